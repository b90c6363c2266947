/** Euclid's algorithm on long numbers, by Lehmer's method: the leading digits, in doubles, give many steps at a time. */
import { type Budget, spend } from "./budget.js";
import { abs, bitLength, gcd, mod } from "./integer.js";
import type { Fractions, Rational } from "./rational.js";

/** Two consecutive remainders, and the multiples of the second of the first two that they are congruent to. */
type Pair = [bigint, bigint];

const LEADING_BITS = 50;

/** The matrix of the steps that the leading bits of x > y settle. It is the identity if they settle none. */
function leadingSteps(first: number, second: number): [bigint, bigint, bigint, bigint] {
  let [x, y, a, b, c, d] = [first, second, 1, 0, 0, 1];
  while (y + c !== 0 && y + d !== 0) {
    const quotient = Math.floor((x + a) / (y + c));
    if (quotient !== Math.floor((x + b) / (y + d))) break;
    const [nextY, nextC, nextD] = [x - quotient * y, a - quotient * c, b - quotient * d];
    x = y;
    y = nextY;
    a = c;
    b = d;
    c = nextC;
    d = nextD;
  }
  return [BigInt(a), BigInt(b), BigInt(c), BigInt(d)];
}

/** Runs the algorithm on x >= y >= 0 until y has at most `bits` bits, which is 64 or more. The `carried` pair takes the same steps. */
function reduce([first, second]: Pair, carried: Pair | undefined, bits: number, budget: Budget): Pair {
  let [x, y] = [first, second];
  const enough = 1n << BigInt(bits);
  for (let length = y < enough ? 0 : bitLength(x); y >= enough; ) {
    const shift = BigInt(length - LEADING_BITS);
    const leading = Number(x >> shift);
    if (leading < 2 ** (LEADING_BITS - 1)) {
      length = leading === 0 ? bitLength(x) : length - LEADING_BITS + leading.toString(2).length;
      continue;
    }
    let [a, b, c, d] = leadingSteps(leading, Number(y >> shift));
    if (b === 0n) [a, b, c, d] = [0n, 1n, 1n, -(x / y)];
    [x, y] = [a * x + b * y, c * x + d * y];
    if (carried) [carried[0], carried[1]] = [a * carried[0] + b * carried[1], c * carried[0] + d * carried[1]];
    spend(budget, 1000 + length / 4);
  }
  return [x, y];
}

/** The same as `gcd`, and much quicker beyond some hundreds of digits. */
export function longGcd(a: bigint, b: bigint, budget: Budget): bigint {
  const [x, y] = [abs(a), abs(b)];
  return gcd(...reduce(x >= y ? [x, y] : [y, x], undefined, 256, budget));
}

/** The fraction that is congruent to the residue, if there is one whose two parts have `spare` fewer bits than the modulus. */
export function fractionModulo(residue: bigint, modulus: bigint, spare: number, budget: Budget): Rational | undefined {
  const half = Math.floor((bitLength(modulus) - spare) / 2);
  const multiples: Pair = [0n, 1n];
  let [x, y] = reduce([modulus, mod(residue, modulus)], multiples, half + 128, budget);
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
