/** The exact LP, and the group at its basis, on which all the group's searches stand. */
import type { Program } from "../../core/program.js";
import { MICROSECOND, MILLISECOND, type Steps } from "../../core/work.js";
import { WEIGHT } from "../parameters.js";
import type { Search, SharedState } from "../search.js";
import { groupOddsAt } from "../shape.js";
import { groupBudget, retried } from "../shares.js";
import { relax } from "./relax.js";

const workOf = ({ rows: { length: m }, cost: { length: n } }: Program): number =>
  50 * MICROSECOND + 500 * m ** 3 + 330 * n * m * (m + 2);

function* steps(state: SharedState): Steps<boolean> {
  const allowance = 10 * workOf(state.program) + 50 * MILLISECOND;
  const relaxed = yield* retried(groupBudget(state), allowance, (budget) =>
    relax({ ...state, budget }, state.box, state.bound),
  );
  if (typeof relaxed !== "object") return relaxed === "infeasible";
  state.relaxation = relaxed;
  state.groupOdds = groupOddsAt(relaxed.corner, state.program, state.groupOdds);
  state.log.group(relaxed.network.group);
  return false;
}

export const relaxation: Search = {
  stage: "lp",
  suitsNodes: true,
  plan: (state) => ({
    estimate: workOf(state.program),
    weight: WEIGHT.relaxation(state.groupOdds),
    steps: steps(state),
  }),
};
