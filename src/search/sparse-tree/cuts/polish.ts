/** Turns an exact cut into a row that doubles can hold, by tightening and rounding. Each step keeps it valid within the columns' bounds. */

import { abs, bitLength, ceilDiv, floorDiv, gcd, gcdOf, largest } from "../../../core/integer.js";
import { isFixed, isInteger, type Program, type Row } from "../../../core/program.js";
import type { Inequality } from "./derive.js";

/** A cut whose coefficients fit in EXACT_BITS is kept exact. Any other is rounded to ROUNDED_BITS. */
const EXACT_BITS = 50;
const ROUNDED_BITS = 36;
/** Coefficients this many bits below the largest would make the basis hard to factor. */
const RANGE_BITS = 22n;

/** Changes a column's coefficient, and relaxes the side by the most that the change can add. Returns false if that is unbounded. */
function replace(cut: Inequality, { lower, upper }: Program, j: number, next: bigint): boolean {
  const change = next - (cut.coefficients.get(j) as bigint);
  const bound = change === 0n ? 0n : change > 0n ? upper[j] : lower[j];
  if (bound === undefined) return false;
  cut.side += change * bound;
  if (next === 0n) cut.coefficients.delete(j);
  else cut.coefficients.set(j, next);
  return true;
}

/**
 * Coefficient tightening. If the left side can exceed the right by at most `excess`, no integer column needs a larger coefficient: one
 * step from its worst bound already satisfies the cut. For binaries, 5x + 3y <= 6 becomes 2x + 2y <= 2.
 */
function clip(cut: Inequality, program: Program): void {
  let most = 0n;
  for (const [j, a] of cut.coefficients) {
    const bound = a > 0n ? program.upper[j] : program.lower[j];
    if (bound === undefined) return;
    most += a * bound;
  }
  const excess = ceilDiv(most - cut.side, program.unit ?? 1n);
  for (const [j, a] of excess > 0n ? cut.coefficients : []) {
    if (!isInteger(program, j) || abs(a) <= excess) continue;
    const next = a > 0n ? excess : -excess;
    cut.side += (next - a) * ((a > 0n ? program.upper[j] : program.lower[j]) as bigint);
    cut.coefficients.set(j, next);
  }
}

/** `isNearUpper` says at which bound a change of a column's coefficient loses least. Undefined if the cut is of no use. */
export function polish(cut: Inequality, program: Program, isNearUpper: (j: number) => boolean): Row | undefined {
  const { coefficients } = cut;
  for (const [j, a] of coefficients) if (a === 0n || isFixed(program, j)) replace(cut, program, j, 0n);
  clip(cut, program);
  const least = largest([...coefficients.values()]) >> RANGE_BITS;
  for (const [j, a] of coefficients) {
    if (abs(a) < least && !replace(cut, program, j, 0n) && !replace(cut, program, j, a > 0n ? least : -least))
      return undefined;
  }
  if (coefficients.size === 0) return undefined;

  let divisor = gcdOf(coefficients.values());
  const greatest = largest([...coefficients.values()]);
  const isRounded = bitLength(greatest / divisor) > EXACT_BITS;
  if (isRounded) divisor = 1n << BigInt(bitLength(greatest) - ROUNDED_BITS);
  for (const [j, a] of isRounded ? coefficients : []) {
    const ways = isNearUpper(j) ? [ceilDiv, floorDiv] : [floorDiv, ceilDiv];
    if (!ways.some((round) => replace(cut, program, j, divisor * round(a, divisor)))) return undefined;
  }
  const columns = [...coefficients.keys()];
  const { unit = 1n } = program;
  const isWhole = columns.every((j) => isInteger(program, j));
  // Unless its side can be rounded down, a cut stays exact by keeping the part of the common factor that its side lacks.
  const exactDivisor = isWhole || isRounded ? divisor : gcd(divisor, cut.side);
  if (bitLength(greatest / exactDivisor) <= EXACT_BITS) divisor = exactDivisor;
  const upper = isWhole ? unit * floorDiv(cut.side, divisor * unit) : ceilDiv(cut.side, divisor);
  if (bitLength(upper / unit) > 4 * EXACT_BITS) return undefined;
  return { columns, coefficients: [...coefficients.values()].map((a) => a / divisor), lower: undefined, upper };
}
