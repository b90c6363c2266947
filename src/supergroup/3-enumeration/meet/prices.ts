/**
 * Searching under the Lagrangian's costs. Where the basic variables' bounds bind, nearly every cheap route breaks one. But
 * every solution of cost at most T has (tc + uN)x <= tT + ub, which is the paper's (3). So the search lists the routes of
 * that inequality instead, with the multipliers that leave the fewest.
 */

import type { Budget } from "../../../core/budget.js";
import type { Vector } from "../../../core/congruence.js";
import { approximate, dot, max, min } from "../../../core/integer.js";
import type { Side } from "../../../core/program.js";
import type { BasicBound } from "../../1-group/problem.js";
import { affordableColumns, affordableCount, basicBoundsOf, type GroupProblem } from "../../1-group/problem.js";
import type { Surrogate } from "../enumerate.js";
import { type Entropy, leastEntropy, type Polytope } from "./entropy.js";

/** The routes within `limit`. The cost is the first row, in units of `unit`. */
function polytopeOf(problem: GroupProblem, bounds: BasicBound[], limit: bigint, unit: bigint): Polytope {
  const { costs, steps, moduli } = problem;
  const columns = affordableColumns(problem, limit);
  return {
    rows: [
      columns.map((j) => approximate(costs[j], unit)),
      ...bounds.map(({ row, sign }) => columns.map((j) => approximate(sign * steps[j][row], moduli[row]))),
    ],
    sides: [approximate(limit, unit), ...bounds.map(({ row, side }) => approximate(side, moduli[row]))],
    spans: columns.map((j) => Number(affordableCount(problem, j, limit))),
  };
}

/** A start for the cost's multiplier: a route's steps share its cost about evenly. */
const TYPICAL_STEPS = 16;

/** The bound from the cost alone. One over its multiplier is the share of the limit that a typical route leaves unspent. */
export const costEntropy = (problem: GroupProblem, limit: bigint, budget: Budget): Entropy =>
  leastEntropy(polytopeOf(problem, [], limit, limit || 1n), [TYPICAL_STEPS], budget);

/** Multipliers are rounded to this many binary places. */
const PLACES = 40n;
const scaled = (value: number, scale: bigint): bigint =>
  (BigInt(Math.round(value * 2 ** Number(PLACES))) * scale) >> PLACES;

/** The surrogate constraint of the multipliers, in exact integers, so that it is valid however they were rounded. */
function surrogateOf(problem: GroupProblem, bounds: BasicBound[], priced: Entropy, unit: bigint): Surrogate {
  const [t, ...u] = priced.multipliers;
  const { moduli, steps, costs } = problem;
  const scale = moduli.reduce(max, unit) << PLACES;
  const slope = scaled(t, scale) / unit;
  const multipliers = bounds.map(({ row }, k) => scaled(u[k], scale) / moduli[row]);
  const byRow: Vector = moduli.map((_, i) =>
    bounds.reduce((sum, { row, sign }, k) => (row === i ? sum + sign * multipliers[k] : sum), 0n),
  );
  const offset = bounds.reduce((sum, { side }, k) => sum + side * multipliers[k], 0n);
  return { weights: steps.map((step, j) => slope * costs[j] + dot(step, byRow)), slope, offset };
}

/** Prices that spare less than this, in the logarithm of the number of routes, are not worth their longer numbers. */
const LEAST_SAVING = 0.3;
const MOST_RAISES = 12;
/** A larger number could overflow on its way to a bigint. */
const LARGEST_MULTIPLIER = 2 ** 900;

type Prices = { readonly surrogate: Surrogate; readonly limit: bigint };

/**
 * A surrogate constraint, and the greater limit, up to `ceiling`, at which it leaves as many routes as the costs alone do at `limit`.
 * Undefined if the basic variables' bounds hardly bind. The constraint's weights may be negative.
 */
export function pricesFor(problem: GroupProblem, limit: bigint, ceiling: Side, budget: Budget): Prices | undefined {
  const bounds = basicBoundsOf(problem);
  if (bounds.length === 0) return undefined;
  const unit = limit || 1n;
  const plain = costEntropy(problem, limit, budget);
  const entropyAt = (cost: bigint, start: readonly number[]): Entropy =>
    leastEntropy(polytopeOf(problem, bounds, cost, unit), start, budget);
  let priced = entropyAt(limit, [...plain.multipliers, ...bounds.map(() => 0)]);
  if (!(priced.value < plain.value - LEAST_SAVING)) return undefined;
  let raised = limit;
  // The bound is concave in the limit, and the cost's multiplier is its slope.
  for (let k = 0; k < MOST_RAISES && priced.value < plain.value - LEAST_SAVING && raised !== ceiling; k++) {
    const rise = Math.min((plain.value - priced.value) / priced.multipliers[0], approximate(raised + 1n, unit));
    if (!(Math.abs(rise) < LARGEST_MULTIPLIER)) return undefined;
    raised += scaled(rise, unit);
    raised = min(raised, ceiling ?? raised);
    priced = entropyAt(raised, priced.multipliers);
  }
  if (!priced.multipliers.every((multiplier) => multiplier < LARGEST_MULTIPLIER)) return undefined;
  return { surrogate: surrogateOf(problem, bounds, priced, unit), limit: raised };
}
