/** Supergroups whose tables keep the variables' bounds, up to the one that is exact. */
import { climbLadder } from "../../dual/ladder.js";
import { WEIGHT } from "../parameters.js";
import type { Search } from "../search.js";
import { routeWork, tableBudget } from "../table/budget.js";

export const ladder: Search = {
  stage: "ladder",
  suitsNodes: false,
  plan(state) {
    const [{ relaxation }, budget] = [state, tableBudget(state)];
    if (!relaxation || !budget) return undefined;
    const { corner, network, incumbent } = relaxation;
    return {
      estimate: routeWork(relaxation, network.group.order),
      weight: WEIGHT.ladder(state.groupOdds),
      steps: climbLadder(corner, network.group, incumbent, budget),
    };
  },
};
