/** Makes a valid inequality fit to be a row. Every step keeps it valid within the columns' bounds. */
import { abs, bitLength, ceilDiv, floorDiv, gcdOf, largest } from "../../../core/integer.js";
import { isPoint, type LinearRow, type MixedProgram } from "../../../core/mixed.js";
import { add, ceil, divide, floor, multiply, type Rational, rational, subtract, ZERO } from "../../../core/rational.js";
import type { Inequality } from "./derive.js";

/** A cut whose coefficients have at most the first many bits is kept exact. A longer one is rounded to the second many. */
const EXACT_BITS = 50;
const ROUNDED_BITS = 36;
/** Coefficients this many bits below the largest would make the basis hard to factor. */
const RANGE_BITS = 22n;

/** Gives a column another coefficient, and moves the side by the most that this can add. False if that has no limit. */
function replace(cut: Inequality, { lower, upper }: MixedProgram, j: number, next: bigint): boolean {
  const change = next - (cut.coefficients.get(j) as bigint);
  const bound = change === 0n ? ZERO : change > 0n ? upper[j] : lower[j];
  if (!bound) return false;
  if (bound.numerator !== 0n) cut.side = add(cut.side, multiply(rational(change), bound));
  if (next === 0n) cut.coefficients.delete(j);
  else cut.coefficients.set(j, next);
  return true;
}

/** An integer column that meets the side by itself as soon as it is one step from its worst bound needs no larger coefficient. */
function clip(cut: Inequality, program: MixedProgram): void {
  let most = ZERO;
  for (const [j, a] of cut.coefficients) {
    const bound = a > 0n ? program.upper[j] : program.lower[j];
    if (!bound) return;
    if (bound.numerator !== 0n) most = add(most, multiply(rational(a), bound));
  }
  const excess = ceil(subtract(most, cut.side));
  for (const [j, a] of excess > 0n ? cut.coefficients : []) {
    if (!program.integer[j] || abs(a) <= excess) continue;
    const next = a > 0n ? excess : -excess;
    cut.side = add(cut.side, multiply(rational(next - a), (a > 0n ? program.upper[j] : program.lower[j]) as Rational));
    cut.coefficients.set(j, next);
  }
}

/** `isNearUpper` says at which bound a change of a column's coefficient loses least. Undefined if the cut is of no use. */
export function polish(
  cut: Inequality,
  program: MixedProgram,
  isNearUpper: (j: number) => boolean,
): LinearRow | undefined {
  const { coefficients } = cut;
  for (const [j, a] of coefficients)
    if (a === 0n || isPoint(program.lower[j], program.upper[j])) replace(cut, program, j, 0n);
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
  const side = divide(cut.side, rational(divisor));
  const isWhole = columns.every((j) => program.integer[j]);
  const upper = isWhole
    ? rational(floor(side))
    : isRounded || bitLength(side.denominator) > EXACT_BITS
      ? rational(ceil(side))
      : side;
  if (bitLength(upper.numerator) > 4 * EXACT_BITS) return undefined;
  return { columns, coefficients: [...coefficients.values()].map((a) => a / divisor), lower: undefined, upper };
}
