/** What the moves that are left can add to a state, and the order that makes this least. */

import type { Outlook } from "./kernels/states.js";
import type { Choice } from "./knapsack.js";
import { isAffordable, type Move, type Neighbourhood } from "./moves.js";
import { ROUNDING, tallyWorth } from "./relax.js";

/**
 * For some moves: the most profit for its weight, net of the tally's price, that a heavier one gains, and the least that a
 * lighter one gives up.
 */
export type Slopes = { readonly rise: number; readonly fall: number };

export const NO_SLOPES: Slopes = { rise: 0, fall: Number.POSITIVE_INFINITY };

export const bestOf = (a: Slopes, b: Slopes): Slopes => ({
  rise: Math.max(a.rise, b.rise),
  fall: Math.min(a.fall, b.fall),
});

export function slopesOf({ prices }: Neighbourhood, moves: readonly Move[]): Slopes {
  let { rise, fall } = NO_SLOPES;
  for (const { weight, profit, tally } of moves) {
    const slope = (Number(profit) - prices.tally * tally) / Number(weight);
    if (weight > 0n) rise = Math.max(rise, slope);
    else if (weight < 0n) fall = Math.min(fall, slope);
  }
  return { rise, fall };
}

/** At a price of weight between either slope and the LP's, no move gains, so the Lagrangian has nothing to add for them. */
export function outlookOf(around: Neighbourhood, { rise, fall }: Slopes): Outlook {
  const { prices, excess, extent, fewest, most } = around;
  const tallies = Math.abs(prices.tally) * (Math.abs(fewest) + Math.abs(most) + extent.tally);
  const margin = 2 * ROUNDING * (extent.profit + prices.weight * extent.weight + tallies);
  return {
    under: Math.min(prices.weight, rise),
    over: Math.max(prices.weight, fall),
    tallyPrice: prices.tally,
    reserve: tallyWorth(around, prices.tally) + excess + margin,
  };
}

/** A choice, and the slopes of all that come after it. */
export type Turn = { readonly choice: Choice<Move>; readonly later: Slopes };

/** The choices that have a move within the gap: heavier and lighter by turns, from the LP's slope outwards. */
export function coreOrder(around: Neighbourhood, gap: number): Turn[] {
  type Ranked = { readonly choice: Choice<Move>; readonly own: Slopes };
  const rising: Ranked[] = [];
  const falling: Ranked[] = [];
  for (const choice of around.choices) {
    const moves = choice.options.filter((move) => isAffordable(move, gap));
    const ranked = { choice, own: slopesOf(around, moves) };
    if (moves.some(({ weight }) => weight >= 0n)) rising.push(ranked);
    if (moves.some(({ weight }) => weight < 0n)) falling.push(ranked);
  }
  rising.sort((a, b) => b.own.rise - a.own.rise);
  falling.sort((a, b) => a.own.fall - b.own.fall);
  const inOrder = new Set<Ranked>();
  for (let k = 0; k < rising.length || k < falling.length; k++) {
    for (const ranked of [rising[k], falling[k]]) if (ranked) inOrder.add(ranked);
  }
  const turns: Turn[] = [];
  let later = NO_SLOPES;
  for (const { choice, own } of [...inOrder].reverse()) {
    turns.push({ choice, later });
    later = bestOf(later, own);
  }
  return turns.reverse();
}
