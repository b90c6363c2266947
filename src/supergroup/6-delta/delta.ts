/**
 * Which deltas to try next, by Theorem 6 and its corollaries, and the delta of Theorem 7 that ends the method. L* cannot fall when
 * delta is replaced by a multiple, so a proposal multiplies one row's delta by a factor. The paper's conditions on Nx - b then
 * become conditions on that row's quotients, floor(x_B / delta).
 */

import type { Budget } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { abs, ceilDiv, gcdOf, max, zeros } from "../../core/integer.js";
import { denseRow, type Side } from "../../core/program.js";
import { compare, type Rational } from "../../core/rational.js";
import { solveLp } from "../../lp/exact/simplex.js";
import type { Corner } from "../1-group/corner.js";
import type { Dual } from "../4-ascent/dual.js";
import { isBounded, quotientsOf, valueAt } from "../4-ascent/lagrangian.js";
import type { Supergroup } from "../5-supergroup/supergroup.js";

/** A larger factor than this costs more than several small ones, and tends to gain less. */
const LARGEST_FACTOR = 64n;
/** A round proposes factors for at most this many rows. */
const MOST_ROWS = 4;

function smallestFactor(isGood: (factor: bigint) => boolean): bigint | undefined {
  for (let factor = 2n; factor <= LARGEST_FACTOR; factor++) if (isGood(factor)) return factor;
  return undefined;
}

const isPrime = (n: bigint): boolean => (smallestFactor((factor) => n % factor === 0n) ?? n) === n;

/** The rows whose basic variable is negative at a point of the mixture: those with a multiplier first, least delta first. */
export function violatedRows({ corner, delta }: Supergroup, { mixture, multipliers }: Dual): number[] {
  const isIdle = (i: number): number => Number(multipliers.numerators[i] === 0n);
  return delta
    .flatMap((_, i) => (isBounded(corner, i) && mixture.some(({ point }) => point.basics[i] < 0n) ? [i] : []))
    .sort((a, b) => isIdle(a) - isIdle(b) || Number(delta[a] - delta[b]));
}

/** Factors for one row that make lambda* infeasible in the larger supergroup, by Theorem 6 and its corollaries. */
function factorsFor(row: number, supergroup: Supergroup, dual: Dual): bigint[] {
  const { mixture, multipliers, points, bound, basisDeterminant } = dual;
  const weighted = mixture.map(({ point }) => quotientsOf(supergroup, point)[row]);
  const active = points
    .filter((point) => compare(valueAt(supergroup, multipliers, point), bound as Rational) === 0)
    .map((point) => quotientsOf(supergroup, point)[row]);
  const divisor = gcdOf(weighted);
  const factors = [
    // Corollary 6.1: the factor does not divide d_i, so some point of the mixture gets y > 0.
    smallestFactor((factor) => divisor % factor !== 0n),
    // Corollary 6.2: every known point of X(u*) gets y > 0. If no other point of X(u*) escapes that, the bound must rise.
    smallestFactor((factor) => active.every((quotient) => quotient % factor !== 0n)),
    // Corollary 6.3: d_i divides det Q, so a prime that does not divide det Q does not divide d_i.
    smallestFactor((factor) => isPrime(factor) && basisDeterminant % factor !== 0n),
    // Theorem 6 (ii) at its strongest: every positive quotient becomes 0, so none can make up for the negative ones.
    smallestFactor((factor) => weighted.every((quotient) => quotient < factor)),
  ].filter((factor) => factor !== undefined);
  return factors.length > 0 ? [...new Set(factors)] : [2n];
}

/** The deltas to try. A row gets no proposal once its delta has reached `enough`, which is Theorem 7's. */
export function proposals(supergroup: Supergroup, dual: Dual, enough: Vector | undefined): Vector[] {
  const { delta } = supergroup;
  return violatedRows(supergroup, dual)
    .filter((row) => !enough || delta[row] < enough[row])
    .slice(0, MOST_ROWS)
    .flatMap((row) => factorsFor(row, supergroup, dual).map((factor) => delta.with(row, delta[row] * factor)));
}

/**
 * Theorem 7's delta, at which the bound is the optimum: it exceeds |Nx - b| on a simplex, sum of x <= beta, that holds the LP's region.
 * A region that is unbounded is cut down to the routes that cost at most `ceiling`. Undefined if it is still unbounded.
 */
export function theorem7Delta(corner: Corner, ceiling: Side, budget: Budget): Vector | undefined {
  const { steps, target, costs, determinant } = corner;
  const entriesOf = (row: number): bigint[] => steps.map((step) => step[row]);
  const rows = target.map((side, i) => denseRow(entriesOf(i), undefined, isBounded(corner, i) ? side : undefined));
  rows.push(denseRow(costs, undefined, ceiling));
  const program = { cost: steps.map(() => -1n), lower: zeros(steps.length), upper: steps.map(() => undefined), rows };
  const { status, objective, tableau } = solveLp(program, budget);
  if (status === "unbounded") return undefined;
  const beta = max(0n, -objective / tableau.determinant) + 1n;
  return target.map((side, i) => ceilDiv(abs(side) + beta * entriesOf(i).map(abs).reduce(max, 0n), determinant) + 1n);
}
