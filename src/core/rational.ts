import { abs, ascending, ceilDiv, floorDiv, gcd, lcm } from "./integer.js";

/** A fraction in lowest terms with a positive denominator. Plain data, so it crosses threads unchanged. */
export interface Rational {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

export function rational(numerator: bigint, denominator = 1n): Rational {
  if (denominator === 1n) return { numerator, denominator };
  if (denominator === 0n) throw new RangeError("Division by zero");
  const divisor = denominator < 0n ? -gcd(numerator, denominator) : gcd(numerator, denominator);
  return { numerator: numerator / divisor, denominator: denominator / divisor };
}

/** The exact value of a finite double. */
export function fromDouble(value: number): Rational {
  let [scaled, denominator] = [value, 1n];
  for (; !Number.isInteger(scaled); denominator *= 2n) scaled *= 2;
  return { numerator: BigInt(scaled), denominator };
}

export const ZERO: Rational = rational(0n);
export const ONE: Rational = rational(1n);

export const add = (a: Rational, b: Rational): Rational =>
  a.denominator === b.denominator
    ? rational(a.numerator + b.numerator, a.denominator)
    : rational(a.numerator * b.denominator + b.numerator * a.denominator, a.denominator * b.denominator);
export const negate = (a: Rational): Rational => ({ numerator: -a.numerator, denominator: a.denominator });
export const magnitude = (a: Rational): Rational => (a.numerator < 0n ? negate(a) : a);
export const subtract = (a: Rational, b: Rational): Rational => add(a, negate(b));
export const multiply = (a: Rational, b: Rational): Rational =>
  rational(a.numerator * b.numerator, a.denominator * b.denominator);
export const divide = (a: Rational, b: Rational): Rational =>
  rational(a.numerator * b.denominator, a.denominator * b.numerator);
export const compare = (a: Rational, b: Rational): number =>
  ascending(a.numerator * b.denominator, b.numerator * a.denominator);
export const floor = (a: Rational): bigint => floorDiv(a.numerator, a.denominator);
export const ceil = (a: Rational): bigint => ceilDiv(a.numerator, a.denominator);

/** Numbers over one positive denominator, which need not be their least. Sums of them take no gcd. */
export interface Fractions {
  readonly numerators: readonly bigint[];
  readonly denominator: bigint;
}

/** The values as integers over their least common denominator. */
export function overCommonDenominator(values: readonly Rational[]): Fractions {
  let common = 1n;
  for (const { denominator } of values)
    if (denominator !== 1n && common % denominator !== 0n) common = lcm(common, denominator);
  const numerators = values.map(({ numerator, denominator }) =>
    denominator === common || numerator === 0n ? numerator : numerator * (common / denominator),
  );
  return { numerators, denominator: common };
}

/** "13", "-16.5" where the decimal ends, and "11/12" where it does not. */
export function formatRational({ numerator, denominator }: Rational): string {
  if (denominator === 1n) return String(numerator);
  const odd = denominator / (denominator & -denominator);
  if (odd > 1n && odd % 5n !== 0n) return `${numerator}/${denominator}`;
  // A denominator of 2^a 5^b divides 10^k once k reaches its number of binary digits.
  const places = denominator.toString(2).length;
  const power = 10n ** BigInt(places);
  if (power % denominator !== 0n) return `${numerator}/${denominator}`;
  const digits = String(abs(numerator) * (power / denominator)).padStart(places + 1, "0");
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return `${numerator < 0n ? "-" : ""}${digits.slice(0, -places)}.${digits.slice(-places, end)}`;
}

/** One end of a range; undefined is infinite. */
export type End = Rational | undefined;

/** The tighter of two lower ends. On a tie, the first. */
export const higherEnd = (a: End, b: End): End => (a && (!b || compare(a, b) >= 0) ? a : b);
/** The tighter of two upper ends. On a tie, the first. */
export const lesserEnd = (a: End, b: End): End => (a && (!b || compare(a, b) <= 0) ? a : b);

export const isPoint = (lower: End, upper: End): boolean =>
  !!lower && lower.numerator === upper?.numerator && lower.denominator === upper.denominator;

export const areCrossed = (lower: End, upper: End): boolean => !!lower && !!upper && compare(lower, upper) > 0;
