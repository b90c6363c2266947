/** Supergroups whose tables keep the variables' bounds, up to the one that is exact. */

import { MILLISECOND } from "../../core/work.js";
import { climbLadder } from "../../supergroup/5-supergroup/ladder.js";
import { WEIGHT } from "../parameters.js";
import type { Search } from "../search.js";
import { routeWork, tableBudget } from "./budget.js";

/** Most rungs are the last that fits in about a millisecond. */
const RUNG_WORK = MILLISECOND / 2;

export const ladder: Search = {
  stage: "ladder",
  suitsNodes: false,
  plan(state) {
    const [{ relaxation }, budget] = [state, tableBudget(state)];
    if (!relaxation || !budget) return undefined;
    const { corner, network, incumbent } = relaxation;
    return {
      estimate: RUNG_WORK + routeWork(relaxation, network.group.order),
      weight: WEIGHT.ladder(state.groupOdds),
      steps: climbLadder(corner, network.group, incumbent, budget),
    };
  },
};
