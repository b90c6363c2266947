/** Greatest common divisors and rational reconstruction for numbers of thousands of digits, within a budget. */
import { type Budget, spend } from "./budget.js";
import { abs, bitLength, gcd, mod } from "./integer.js";
import { type Pair, reduce } from "./lehmer.js";
import type { Fractions, Rational } from "./rational.js";

/** The same as `gcd`, within a budget. */
export function longGcd(a: bigint, b: bigint, budget: Budget): bigint {
  const [x, y] = [abs(a), abs(b)];
  return gcd(...reduce(x >= y ? [x, y] : [y, x], undefined, 256, (work) => spend(budget, work)));
}

/** The fraction that is congruent to the residue, if there is one whose two parts have `spare` fewer bits than the modulus. */
export function fractionModulo(residue: bigint, modulus: bigint, spare: number, budget: Budget): Rational | undefined {
  const half = Math.floor((bitLength(modulus) - spare) / 2);
  const multiples: Pair = [0n, 1n];
  let [x, y] = reduce([modulus, mod(residue, modulus)], multiples, half + 128, (work) => spend(budget, work));
  let [s, t] = multiples;
  for (const bound = 1n << BigInt(half); y >= bound; ) {
    const quotient = x / y;
    [x, y, s, t] = [y, x - quotient * y, t, s - quotient * t];
  }
  return bitLength(t) > half ? undefined : { numerator: t < 0n ? -y : y, denominator: abs(t) };
}

export function lowestTerms({ numerators, denominator }: Fractions, budget: Budget): Rational[] {
  return numerators.map((numerator) => {
    if (numerator === 0n || denominator === 1n) return { numerator, denominator: 1n };
    const divisor = longGcd(numerator, denominator, budget);
    return { numerator: numerator / divisor, denominator: denominator / divisor };
  });
}
