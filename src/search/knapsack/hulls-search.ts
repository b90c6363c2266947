/** Exact states pruned by relaxed ones, for a knapsack whose lists of states grow too long. */

import type { Steps } from "../../core/work.js";
import { MEMORY, STATES_FIRST_WORK, WEIGHT } from "../parameters.js";
import type { Search, SharedState } from "../search.js";
import { hasUpperBounds } from "../shape.js";
import { knapsackBudget } from "../shares.js";
import { searchHulls } from "./hulls.js";
import { moveIncumbent, preparingWork } from "./incumbent.js";
import { MAX_SUM } from "./kernels/states.js";
import type { Knapsack } from "./knapsack.js";
import { fitsKernels, neighbourhoodOf } from "./moves.js";

function* steps(state: SharedState, knapsack: Knapsack): Steps<boolean> {
  const budget = knapsackBudget(state, MEMORY.hulls);
  const around = neighbourhoodOf(knapsack, budget);
  if (!around || !fitsKernels(around) || !(around.prices.weight > 0 && around.prices.weight < MAX_SUM)) return false;
  return yield* searchHulls(around, moveIncumbent(around, state), budget);
}

const hasItemsAlone = ({ choices, fewest, most }: Knapsack): boolean =>
  fewest === 0 &&
  most === 0 &&
  choices.every(({ options }) => options.length <= 2 && options.every(({ tally }) => tally === 0));

export const hulls: Search = {
  stage: "hulls",
  suitsNodes: false,
  plan(state) {
    const { knapsack, program } = state;
    if (!knapsack || !hasItemsAlone(knapsack)) return undefined;
    const weight = WEIGHT.hulls(hasUpperBounds(program));
    return {
      estimate: ((preparingWork(knapsack) + STATES_FIRST_WORK) * weight) / WEIGHT.states(hasUpperBounds(program)),
      weight,
      steps: steps(state, knapsack),
    };
  },
};
