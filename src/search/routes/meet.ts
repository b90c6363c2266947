/** Meeting in the middle, which needs no table, and so takes a group of any order. */
import { MICROSECOND } from "../../core/work.js";
import { meetInTheMiddle } from "../../supergroup/3-enumeration/meet/search.js";
import { MEMORY, WEIGHT } from "../parameters.js";
import type { Search } from "../search.js";
import { groupBudget } from "../shares.js";
import { tableBudget } from "./budget.js";

export const sparse: Search = {
  stage: "sparse",
  suitsNodes: true,
  plan(state) {
    if (!state.relaxation) return undefined;
    const { corner, network, incumbent } = state.relaxation;
    const budget = groupBudget(state, MEMORY.routes - (tableBudget(state) ? MEMORY.tables : 0));
    return {
      estimate: (200 + corner.steps.length) * MICROSECOND,
      weight: WEIGHT.sparse * state.groupOdds,
      steps: meetInTheMiddle(network, corner, incumbent, budget, !state.without.includes("prices")),
    };
  },
};
