/** Arithmetic on bigints that the language leaves out. */
import { bitLength, reduce } from "./lehmer.js";

export { bitLength };

export const abs = (a: bigint): bigint => (a < 0n ? -a : a);
export const min = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const max = (a: bigint, b: bigint): bigint => (a > b ? a : b);
export const ascending = (a: bigint, b: bigint): number => (a < b ? -1 : a > b ? 1 : 0);

/** The remainder in 0..modulus-1. */
export function mod(a: bigint, modulus: bigint): bigint {
  const remainder = a % modulus;
  return remainder < 0n ? remainder + modulus : remainder;
}

export function floorDiv(a: bigint, b: bigint): bigint {
  const quotient = a / b;
  return a < 0n !== b < 0n && quotient * b !== a ? quotient - 1n : quotient;
}

export const ceilDiv = (a: bigint, b: bigint): bigint => -floorDiv(-a, b);

const LONG = 1n << 1024n;
const NEGATIVE_LONG = -LONG;

/** Never negative; gcd(0, 0) is 0. */
export function gcd(a: bigint, b: bigint): bigint {
  let x = a;
  let y = b;
  if (y > LONG || y < NEGATIVE_LONG) [x, y] = reduce([max(abs(x), abs(y)), min(abs(x), abs(y))], undefined, 256);
  while (y !== 0n) {
    const remainder = x % y;
    x = y;
    y = remainder;
  }
  return abs(x);
}

export function gcdOf(values: Iterable<bigint>): bigint {
  let divisor = 0n;
  for (const value of values) {
    divisor = gcd(value, divisor);
    if (divisor === 1n) break;
  }
  return divisor;
}

export const lcm = (a: bigint, b: bigint): bigint => (a === 0n || b === 0n ? 0n : abs((a / gcd(a, b)) * b));

/** [g, s, t] with g = gcd(a, b) = sa + tb. */
export function extendedGcd(a: bigint, b: bigint): [bigint, bigint, bigint] {
  let [g, next, s, nextS] = [a, b, 1n, 0n];
  while (next !== 0n) {
    const quotient = g / next;
    [g, next, s, nextS] = [next, g - quotient * next, nextS, s - quotient * nextS];
  }
  const t = b === 0n ? 0n : (g - s * a) / b;
  return g < 0n ? [-g, -s, -t] : [g, s, t];
}

/** The logarithm of |a| to base 2, which is finite at any size but 0. */
export function log2(a: bigint): number {
  const size = Math.abs(Number(a));
  return size < Number.POSITIVE_INFINITY ? Math.log2(size) : bitLength(a);
}

/** The greatest absolute value among these, or 0 if there are none. */
export function largest(values: readonly bigint[]): bigint {
  let [least, most] = [0n, 0n];
  for (const value of values) {
    if (value > most) most = value;
    else if (value < least) least = value;
  }
  return max(most, -least);
}

/** The double nearest a/b to within a few units in the last place, even where a and b overflow doubles. */
export function approximate(a: bigint, b: bigint): number {
  const top = Number(a);
  const bottom = Number(b);
  if (Number.isFinite(top) && Number.isFinite(bottom)) return top / bottom;
  const shift = bitLength(a) - bitLength(b);
  return Number(((a << 64n) >> BigInt(shift)) / b) * 2 ** -64 * 2 ** shift;
}

export function dot(a: readonly bigint[], b: readonly bigint[]): bigint {
  let sum = 0n;
  for (let i = 0; i < a.length; i++) if (b[i] !== 0n) sum += a[i] * b[i];
  return sum;
}

export const product = (values: readonly bigint[]): bigint => values.reduce((total, value) => total * value, 1n);

export const zeros = (length: number): bigint[] => new Array<bigint>(length).fill(0n);

/** The vector with `value` at `index` and 0 elsewhere. */
export function unit(length: number, index: number, value = 1n): bigint[] {
  const vector = zeros(length);
  vector[index] = value;
  return vector;
}
