/** Lists of undominated states, for a knapsack of any capacity. */
import type { Steps } from "../../core/work.js";
import { MEMORY, WEIGHT } from "../parameters.js";
import type { Search, SharedState } from "../search.js";
import { hasUpperBounds } from "../shape.js";
import { knapsackBudget } from "../shares.js";
import { searchCore } from "./core.js";
import { moveIncumbent, preparingWork } from "./incumbent.js";
import type { Knapsack } from "./knapsack.js";
import { neighbourhoodOf } from "./moves.js";

function* steps(state: SharedState, knapsack: Knapsack): Steps<boolean> {
  const budget = knapsackBudget(state, MEMORY.states);
  const around = neighbourhoodOf(knapsack, budget);
  return around !== undefined && (yield* searchCore(around, moveIncumbent(around, state), budget));
}

export const states: Search = {
  stage: "states",
  suitsNodes: false,
  plan(state) {
    const { knapsack, program } = state;
    if (!knapsack) return undefined;
    return {
      estimate: preparingWork(knapsack),
      weight: WEIGHT.states(hasUpperBounds(program)),
      steps: steps(state, knapsack),
    };
  },
};
