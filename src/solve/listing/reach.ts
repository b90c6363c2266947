/**
 * How far from the optimum each band of costs reaches, in steps of the costs' common divisor. Every band walks the cheaper ones'
 * routes again, so they should be few. But routes multiply fast, and a band gives no point until it has been searched to its end.
 *
 * A point is a route from the LP's vertex, whose length is the sum of its reduced costs. The routes up to a length can be estimated,
 * and a steady share of them are points. That sizes the bands, and the list is the same however wrong it is.
 */
import { type Budget, spend } from "../../core/budget.js";
import { abs, approximate, max } from "../../core/integer.js";
import type { Program } from "../../core/program.js";
import type { Fractions } from "../../core/rational.js";
import { MILLISECOND } from "../../core/work.js";
import { reducedCosts } from "../../lp/vertex.js";
import { momentsOf } from "../../supergroup/3-enumeration/meet/entropy.js";

/** The columns, and the rows' activities, that cost something to move. A step of cost is `unit` in their weights. */
export interface Arcs {
  readonly arcs: readonly { readonly weight: bigint; readonly span: number }[];
  readonly unit: bigint;
}

/**
 * A record of the list when the bands had reached this length. `routes` is the logarithm of the number of routes up to that length,
 * which grows as the length to the `power`.
 */
export type BandMark = {
  readonly length: bigint;
  readonly listed: number;
  readonly routes: number;
  readonly power: number;
};

const WIDEST = 2 ** 53;
const POWER = { least: 0.5, most: 512, halvings: 8 };

/**
 * A band aims to make the list from `least` to `usual` times as long. While the bands have taken less than `quick` work, it may aim
 * higher: at `few` points, or, once the list has `sure` points, at all that are wanted, if that is at most `most` times as many.
 */
const AIM = { least: 1.1, usual: 5, few: 160, sure: 64, most: 32, quick: 20 * MILLISECOND };
/** Falling just short of what is wanted costs a whole band more, so the last band aims this much beyond the points that are missing. */
const SPARE = { factor: 1.2, points: 3 };
/** The points grow as this power of the routes, until a list of more than `weight` points shows another. */
const YIELD = { power: 0.9, weight: 30, least: 0.25 };

export function arcsOf(program: Program, prices: Fractions, step: bigint, budget: Budget): Arcs {
  const { numerators, denominator } = reducedCosts(program, program.cost, prices, budget);
  const ranges = [...program.lower.map((lower, j) => ({ lower, upper: program.upper[j] })), ...program.rows];
  const arcs = ranges.map(({ lower, upper }, j) => ({
    weight: abs(numerators[j]),
    span: lower === undefined || upper === undefined ? WIDEST : Math.min(WIDEST, Number(upper - lower)),
  }));
  return { arcs: arcs.filter(({ weight }) => weight > 0n), unit: denominator * step };
}

/**
 * Estimates the routes up to `length`. Let a route's chance fall as exp(-power * its length / `length`). At the power for which
 * `length` is the mean, the entropy is about the logarithm of their number. That power is found by bisection, since the Newton
 * steps of `leastEntropy` can stall where every arc is dear.
 */
export function markAt({ arcs, unit }: Arcs, length: bigint, listed: number, budget: Budget): BandMark {
  const whole = unit * length;
  const open = arcs
    .filter(({ weight }) => weight <= whole)
    .map(({ weight, span }) => ({ share: approximate(weight, whole), span }));
  spend(budget, 20 * arcs.length + 40 * POWER.halvings * open.length);
  let { least, most } = POWER;
  for (let k = 0; k < POWER.halvings; k++) {
    const middle = Math.sqrt(least * most);
    const mean = open.reduce((sum, { share, span }) => sum + share * momentsOf(middle * share, span).mean, 0);
    if (mean > 1) least = middle;
    else most = middle;
  }
  const power = Math.sqrt(least * most);
  const routes = open.reduce((sum, { share, span }) => sum + momentsOf(power * share, span).log, power);
  return { length, listed, routes, power };
}

function growthOf(listed: number, wanted: number, work: number): number {
  const rest = Math.max(AIM.least, 1 + (SPARE.factor * (wanted - listed + SPARE.points)) / listed);
  const bold = listed >= AIM.sure && rest <= AIM.most ? rest : AIM.few / listed;
  return Math.min(rest, Math.max(AIM.usual, Math.min(bold, AIM.quick / work)));
}

/** Where the next band ends. `work` is what the bands have taken so far, and `wanted` may be infinite. */
export function nextLength(before: BandMark | undefined, now: BandMark, wanted: number, work: number): bigint {
  const { length, listed, routes, power } = now;
  const known = before && routes > before.routes ? before.listed : 0;
  const seen = before && known ? Math.log(listed / known) / (routes - before.routes) : 0;
  const yields = Math.max(YIELD.least, (YIELD.weight * YIELD.power + known * seen) / (YIELD.weight + known));
  const rise = Math.log(growthOf(listed, wanted, work)) / yields / power;
  // The entropy of many arcs goes as the square root of the length.
  const factor = 1 + rise + Math.min(rise, 1) ** 2 / 4;
  return max(length + 1n, (length * BigInt(Math.ceil(2 ** 20 * factor))) >> 20n);
}
