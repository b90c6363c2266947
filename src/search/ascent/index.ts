/** The paper's dual in Gomory's group: a better bound, and multipliers for the enumeration to prune with. */
import { solveDual } from "../../dual/dual.js";
import { noMultipliers } from "../../dual/lagrangian.js";
import type { Listener } from "../../dual/oracle.js";
import { supergroupOf, unitDelta } from "../../dual/supergroup.js";
import type { Budget } from "../../exact/budget.js";
import { ceil } from "../../exact/rational.js";
import { MICROSECOND, type Steps } from "../../exact/work.js";
import { PATIENCE, WEIGHT } from "../parameters.js";
import type { GroupRelaxation } from "../relaxation/relax.js";
import type { Search, SharedState } from "../search.js";
import { retried } from "../shares.js";
import { routeWork, tableBudget } from "../table/budget.js";

/** Hands a dual's bounds and points to the incumbent. */
export const listenerFor = ({ incumbent }: SharedState, relaxation: GroupRelaxation): Listener => ({
  bound: (value) => incumbent.raise(ceil(value)),
  point: ({ route }) => relaxation.incumbent.offer(route),
});

/** The work of one dual: a few Lagrangians for each row, each with its LP. */
export const dualWork = (relaxation: GroupRelaxation, order: bigint): number =>
  (2 + 3 * relaxation.corner.target.length) * (2 * routeWork(relaxation, order) + 100 * MICROSECOND);

function* steps(state: SharedState, relaxation: GroupRelaxation, estimate: number, budget: Budget): Steps<boolean> {
  const { corner, network } = relaxation;
  const supergroup = supergroupOf(corner, network.group, unitDelta(corner), budget);
  const start = { method: "ascent", multipliers: noMultipliers(corner), points: [] } as const;
  const listener = listenerFor(state, relaxation);
  const dual = yield* retried(budget, PATIENCE * estimate, (allowed) =>
    solveDual(supergroup, start, allowed, listener),
  );
  state.dual = { supergroup, dual };
  return dual.bound === undefined;
}

export const ascent: Search = {
  stage: "ascent",
  suitsNodes: false,
  plan(state) {
    const [{ relaxation }, budget] = [state, tableBudget(state)];
    if (!relaxation || !budget) return undefined;
    const estimate = dualWork(relaxation, relaxation.network.group.order);
    return { estimate, weight: WEIGHT.ascent * state.groupOdds, steps: steps(state, relaxation, estimate, budget) };
  },
};
