/** What the two searches of a knapsack start with. */

import { max } from "../../core/integer.js";
import { MICROSECOND } from "../../core/work.js";
import { integerCutoff } from "../problem.js";
import type { SharedState } from "../search.js";
import type { Knapsack } from "./knapsack.js";
import { type MoveIncumbent, type Neighbourhood, pointAfter } from "./moves.js";

/** The work of measuring a knapsack from its break solution, and of putting its choices in order. */
export const preparingWork = ({ choices }: Knapsack): number => (20 + 2 * choices.length) * MICROSECOND;

/** A profit over the break solution is that much less cost. This raises the bound to the LP's. */
export function moveIncumbent(
  around: Neighbourhood,
  { incumbent, bound }: Pick<SharedState, "incumbent" | "bound">,
): MoveIncumbent {
  const { cost, leastProfit } = around;
  incumbent.raise(cost - BigInt(Math.floor(around.bound)));
  return {
    target() {
      const cutoff = integerCutoff(incumbent);
      return cutoff === undefined ? leastProfit : max(leastProfit, cost - cutoff + 1n);
    },
    ceiling: () => cost - (bound() as bigint),
    offer(moves) {
      if (!incumbent.offer(pointAfter(around, moves))) throw new Error("A knapsack's solution fails its check");
    },
    exclude: (profit) => incumbent.raise(cost - profit + 1n),
  };
}
