/**
 * Iterative refinement (Gleixner, Steffy and Wolter). A basis that doubles take for optimal may be wrong in its last digits.
 * Measured from its exact point, with its exact reduced costs as the costs, and magnified until those faults are of size 1, the
 * program is the same one, and doubles can see what to mend.
 */

import { approximate, log2 } from "../core/integer.js";
import type { Program, Side } from "../core/program.js";
import type { Fractions } from "../core/rational.js";
import type { Simplex } from "./kernels/simplex.js";
import { lowerOf, upperOf } from "./vertex.js";

/** How far variable j is above a bound, times the point's denominator. That is a multiple of the program's unit. */
const excessOver = (
  { unit = 1n }: Program,
  { numerators, denominator }: Fractions,
  j: number,
  bound: bigint,
): bigint => (bound === 0n ? numerators[j] : numerators[j] - bound * (unit === 1n ? denominator : denominator / unit));

export interface Faults {
  /** Whether there is any fault at all. Exact arithmetic alone decides this, and so whether the basis is optimal. */
  readonly exist: boolean;
  /** The logarithms to base 2 of the greatest faults, in the simplex's own units. They only choose the magnification. */
  readonly primal: number;
  readonly dual: number;
}

export function faultsOf(
  program: Program,
  point: Fractions,
  reduced: Fractions,
  { scale, objectiveScale }: Simplex,
): Faults {
  let [exist, primal, dual] = [false, Number.NEGATIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let j = 0; j < scale.length; j++) {
    const price = reduced.numerators[j];
    let isPriced = price === 0n;
    for (const [sign, end] of [
      [1n, lowerOf(program, j)],
      [-1n, upperOf(program, j)],
    ] as const) {
      if (end === undefined) continue;
      const room = sign * excessOver(program, point, j, end);
      if (room < 0n) primal = Math.max(primal, log2(room) - log2(point.denominator) - Math.log2(scale[j]));
      exist ||= room < 0n;
      isPriced ||= room === 0n && sign * price > 0n;
    }
    exist ||= !isPriced;
    if (!isPriced)
      dual = Math.max(dual, log2(price) - log2(reduced.denominator) + Math.log2(scale[j] / objectiveScale));
  }
  return { exist, primal, dual };
}

/** Magnified numbers beyond this are too far to matter. */
const FAR = 1e10;

const magnified = (numerator: bigint, denominator: bigint, bits: number): number =>
  numerator === 0n
    ? 0
    : bits >= 0
      ? approximate(numerator << BigInt(bits), denominator)
      : approximate(numerator, denominator << BigInt(-bits));

/** Gives the simplex the program as seen from the point, with the faults magnified. */
export function magnify(
  program: Program,
  point: Fractions,
  reduced: Fractions,
  faults: Faults,
  simplex: Simplex,
): void {
  const [primalBits, dualBits] = [faults.primal, faults.dual].map((bits) =>
    Number.isFinite(bits) ? -Math.floor(bits) : 0,
  );
  const { lower, upper, cost, scale, objectiveScale } = simplex;
  for (let j = 0; j < scale.length; j++) {
    const bound = (end: Side, sign: number): number => {
      if (end === undefined) return sign * Number.POSITIVE_INFINITY;
      const value = 0 - magnified(excessOver(program, point, j, end), point.denominator, primalBits);
      return Math.abs(value) > FAR * scale[j] ? sign * Number.POSITIVE_INFINITY : value;
    };
    [lower[j], upper[j]] = [bound(lowerOf(program, j), -1), bound(upperOf(program, j), 1)];
    const dearest = (FAR * objectiveScale) / scale[j];
    cost[j] = Math.max(-dearest, Math.min(dearest, magnified(reduced.numerators[j], reduced.denominator, dualBits)));
  }
  simplex.restart({ hasNewCosts: true, isFresh: true });
}
