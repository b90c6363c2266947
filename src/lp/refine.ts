/**
 * Iterative refinement (Gleixner, Steffy and Wolter). A basis that doubles take for optimal may have tiny primal or dual violations.
 * Shift the program to the basis's exact point, take its exact reduced costs as the costs, and scale up until those violations are of
 * size 1. The program is equivalent, and doubles can now see what to mend.
 */

import { approximate, log2 } from "../core/integer.js";
import type { Program, Side } from "../core/program.js";
import type { Fractions } from "../core/rational.js";
import type { Simplex } from "./kernels/simplex.js";
import { lowerOf, upperOf } from "./vertex.js";

/** How far variable j is above a bound, times the point's denominator. That is a multiple of the program's unit. */
function excessOver({ unit = 1n }: Program, { numerators, denominator }: Fractions, j: number, bound: bigint): bigint {
  return bound === 0n ? numerators[j] : numerators[j] - bound * (unit === 1n ? denominator : denominator / unit);
}

/** A basis in exact arithmetic: the values and the reduced costs of the columns, and then of the rows' activities. */
type Vertex = { readonly point: Fractions; readonly reduced: Fractions };

interface Violations {
  /** Whether there is any violation at all. Exact arithmetic alone decides this, and so whether the basis is optimal. */
  readonly exist: boolean;
  /** The logarithms to base 2 of the greatest violations, in the simplex's own units. They only choose the magnification. */
  readonly primal: number;
  readonly dual: number;
}

export function violationsOf(program: Program, { point, reduced }: Vertex, simplex: Simplex): Violations {
  const { scale, objectiveScale } = simplex;
  let [exist, primal, dual] = [false, -Infinity, -Infinity];
  for (let j = 0; j < scale.length; j++) {
    const price = reduced.numerators[j];
    let isPriced = price === 0n;
    for (const sign of [1n, -1n]) {
      const end = sign > 0n ? lowerOf(program, j) : upperOf(program, j);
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

function magnified(numerator: bigint, denominator: bigint, bits: number): number {
  if (numerator === 0n) return 0;
  return bits >= 0
    ? approximate(numerator << BigInt(bits), denominator)
    : approximate(numerator, denominator << BigInt(-bits));
}

/** Loads the simplex with the program shifted to the point, and scaled so that the violations are of size 1. */
export function magnify(program: Program, { point, reduced }: Vertex, worst: Violations, simplex: Simplex): void {
  const shiftFor = (bits: number): number => (Number.isFinite(bits) ? -Math.floor(bits) : 0);
  const [primalBits, dualBits] = [shiftFor(worst.primal), shiftFor(worst.dual)];
  const { lower, upper, cost, scale, objectiveScale } = simplex;
  for (let j = 0; j < scale.length; j++) {
    const bound = (end: Side, sign: number): number => {
      if (end === undefined) return sign * Infinity;
      const value = 0 - magnified(excessOver(program, point, j, end), point.denominator, primalBits);
      return Math.abs(value) > FAR * scale[j] ? sign * Infinity : value;
    };
    [lower[j], upper[j]] = [bound(lowerOf(program, j), -1), bound(upperOf(program, j), 1)];
    const dearest = (FAR * objectiveScale) / scale[j];
    cost[j] = Math.max(-dearest, Math.min(dearest, magnified(reduced.numerators[j], reduced.denominator, dualBits)));
  }
  simplex.restart({ hasNewCosts: true, isFresh: true });
}
