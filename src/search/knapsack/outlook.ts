/** Bounds what the remaining moves can add to a state (its outlook), and orders the moves so that this bound falls quickly. */
import type { Outlook } from "./kernels/states.js";
import type { Choice } from "./knapsack.js";
import { type CentredKnapsack, isAffordable, type Move } from "./moves.js";
import { ROUNDING, tallyWorth } from "./relax.js";

/** Profit per unit of weight, net of the tally's price: the most that a heavier move gains, and the least that a lighter one loses. */
export type Slopes = { readonly rise: number; readonly fall: number };

export const NO_SLOPES: Slopes = { rise: 0, fall: Number.POSITIVE_INFINITY };

export const bestSlopes = (a: Slopes, b: Slopes): Slopes => ({
  rise: Math.max(a.rise, b.rise),
  fall: Math.min(a.fall, b.fall),
});

export function slopesOf({ prices }: CentredKnapsack, moves: readonly Move[]): Slopes {
  let { rise, fall } = NO_SLOPES;
  for (const { weight, profit, tally } of moves) {
    const slope = (Number(profit) - prices.tally * tally) / Number(weight);
    if (weight > 0n) rise = Math.max(rise, slope);
    else if (weight < 0n) fall = Math.min(fall, slope);
  }
  return { rise, fall };
}

/**
 * The outlook when the remaining moves have these slopes. At any price of weight between one of the slopes and the LP's price, none
 * of those moves gains, so the Lagrangian bound needs no term for them.
 */
export function outlookOf(centred: CentredKnapsack, { rise, fall }: Slopes): Outlook {
  const { prices, excess, extent, fewest, most } = centred;
  const tallies = Math.abs(prices.tally) * (Math.abs(fewest) + Math.abs(most) + extent.tally);
  const margin = 2 * ROUNDING * (extent.profit + prices.weight * extent.weight + tallies);
  return {
    under: Math.min(prices.weight, rise),
    over: Math.max(prices.weight, fall),
    tallyPrice: prices.tally,
    reserve: tallyWorth(centred, prices.tally) + excess + margin,
  };
}

/** A choice, and the slopes of all that come after it. */
type CoreEntry = { readonly choice: Choice<Move>; readonly later: Slopes };

/** The choices that have a move within the gap: heavier and lighter by turns, from the LP's slope outwards. */
export function coreOrder(centred: CentredKnapsack, gap: number): CoreEntry[] {
  type Ranked = { readonly choice: Choice<Move>; readonly own: Slopes };
  const rising: Ranked[] = [];
  const falling: Ranked[] = [];
  for (const choice of centred.choices) {
    const moves = choice.options.filter((move) => isAffordable(move, gap));
    const ranked = { choice, own: slopesOf(centred, moves) };
    if (moves.some(({ weight }) => weight >= 0n)) rising.push(ranked);
    if (moves.some(({ weight }) => weight < 0n)) falling.push(ranked);
  }
  rising.sort((a, b) => b.own.rise - a.own.rise);
  falling.sort((a, b) => a.own.fall - b.own.fall);
  const inOrder = new Set<Ranked>();
  for (let k = 0; k < rising.length || k < falling.length; k++) {
    for (const ranked of [rising[k], falling[k]]) if (ranked) inOrder.add(ranked);
  }
  const entries: CoreEntry[] = [];
  let later = NO_SLOPES;
  for (const { choice, own } of [...inOrder].reverse()) {
    entries.push({ choice, later });
    later = bestSlopes(later, own);
  }
  return entries.reverse();
}
