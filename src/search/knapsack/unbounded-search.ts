/** An exact table, for an unbounded knapsack of small capacity. */

import { type Budget, paced } from "../../core/budget.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { sweepWork } from "../../supergroup/2-route/kernels/sweeper.js";
import { LARGEST_CAPACITY, MEMORY, WEIGHT } from "../parameters.js";
import type { Incumbent } from "../problem.js";
import { integerCutoff } from "../problem.js";
import type { Search } from "../search.js";
import { knapsackBudget } from "../shares.js";
import type { Knapsack, Option } from "./knapsack.js";
import { bestItem, type ItemIncumbent, searchUnbounded, unboundedItems } from "./unbounded.js";

function itemIncumbent({ origin, cost }: Knapsack, incumbent: Incumbent): ItemIncumbent {
  return {
    target: () => cost - (integerCutoff(incumbent) ?? cost + 1n) + 1n,
    offer(counts) {
      const point = origin.slice();
      for (const [{ column, change }, count] of counts) point[column] += count * change;
      if (!incumbent.offer(point)) throw new Error("A knapsack's solution fails its check");
    },
  };
}

function* steps(knapsack: Knapsack, items: readonly Option[], incumbent: Incumbent, budget: Budget): Steps<boolean> {
  const search = searchUnbounded(items, knapsack.room, itemIncumbent(knapsack, incumbent), budget);
  return (yield* paced(search, MILLISECOND, budget)).result;
}

export const unbounded: Search = {
  stage: "table",
  suitsNodes: false,
  plan(state) {
    const { knapsack, incumbent } = state;
    const items = knapsack && knapsack.room <= LARGEST_CAPACITY ? unboundedItems(knapsack) : undefined;
    if (!knapsack || !items) return undefined;
    const estimate = 500 * items.length + 16 * sweepWork(Number(knapsack.room), 4);
    return {
      estimate,
      weight: WEIGHT.unbounded(knapsack.room / bestItem(items).weight),
      steps: steps(knapsack, items, incumbent, knapsackBudget(state, MEMORY.unbounded)),
    };
  },
};
