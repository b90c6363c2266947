/** What the moves that are left can add to a state, as the lists of states want it. */
import { MAX_SUM, type Outlook } from "../wasm/knapsack/states.js";
import type { Neighbourhood } from "./moves.js";
import { ROUNDING, tallyWorth } from "./relax.js";

export const fitsKernels = ({ extent }: Neighbourhood): boolean => Math.max(extent.weight, extent.profit) < MAX_SUM / 2;

/**
 * `rise` is the most profit for its weight, net of the tally's price, that a heavier move still has, and `fall` the least
 * that a lighter one gives up. At a price between either and the LP's no move gains, so the Lagrangian has nothing to add.
 */
export function outlookOf(around: Neighbourhood, rise: number, fall: number): Outlook {
  const { prices, excess, extent, fewest, most } = around;
  const tallies = Math.abs(prices.tally) * (Math.abs(fewest) + Math.abs(most) + extent.tally);
  return {
    under: Math.max(0, Math.min(prices.weight, rise)),
    over: Math.max(prices.weight, fall),
    tallyPrice: prices.tally,
    reserve:
      tallyWorth(around, prices.tally) +
      excess +
      2 * ROUNDING * (extent.profit + prices.weight * extent.weight + tallies),
  };
}
