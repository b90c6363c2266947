/** Snapping: finds the number that a rounded one stands for, such as 1/3 for 0.333333333333. */
import { abs, approximate } from "../core/integer.js";
import { compare, magnitude, type Rational, rational, subtract } from "../core/rational.js";
import { parseDecimal } from "./number.js";

/** A double's arithmetic is taken to be off by at most this many units in its last place. */
const ULPS = 4;
/** A decimal counts as short with at most SHORT_DIGITS digits. A double prints with at most DOUBLE_DIGITS. */
const SHORT_DIGITS = 12;
const DOUBLE_DIGITS = 17;
/** A fraction p/q is simple if p q has this many fewer digits than the number, so few numbers are near one by chance. */
const SPARE_DIGITS = 6;
/** A numeral with fewer digits than this is never snapped. For a longer one, a fraction with p q up to 100 is always simple. */
const FEWEST_DIGITS = 6;
/** A number of `digits` or more, within `share` of a decimal of `meantDigits`, is taken for an inexact difference of doubles. */
const DIFFERENCE = { digits: 14, share: 1e-10, meantDigits: 5 };

/** The digits from the first that is not 0 to the last. */
const figuresOf = (numeral: string): string =>
  /[1-9](?:\d*[1-9])?/.exec(numeral.replace(".", "").split(/[ed]/i)[0])?.[0] ?? "";

/** The first convergent of x > 0 that is within the tolerance, if it is simple. */
function fractionNear(x: number, tolerance: number, digits: number): Rational | undefined {
  const most = Math.max(100, 10 ** (Math.min(digits, DOUBLE_DIGITS - 1) - SPARE_DIGITS));
  for (let [rest, p, q, lastP, lastQ] = [x, 1, 0, 0, 1]; ; rest = 1 / (rest - Math.floor(rest))) {
    [p, q, lastP, lastQ] = [Math.floor(rest) * p + lastP, Math.floor(rest) * q + lastQ, p, q];
    if (!(p * q <= most)) return undefined;
    if (Math.abs(p / q - x) <= tolerance) return rational(BigInt(p), BigInt(q));
  }
}

/** A double can be near both a short decimal and a simple fraction. The one with fewer digits is less likely to be chance. */
function nearDouble(x: number): Rational | undefined {
  const tolerance = ULPS * 2 ** (Math.floor(Math.log2(x)) - 52);
  const short = x.toPrecision(SHORT_DIGITS);
  const fraction = fractionNear(x, tolerance, DOUBLE_DIGITS);
  if (Math.abs(Number(short) - x) > tolerance) return fraction;
  const isSimpler = fraction && fraction.numerator * fraction.denominator < BigInt(figuresOf(short));
  return isSimpler ? fraction : parseDecimal(short);
}

/** A difference keeps the errors of its larger operands, so 200.3 - 200.2 is over a thousand units in the last place from 0.1. */
function nearDifference(x: number): Rational | undefined {
  const short = x.toPrecision(DIFFERENCE.meantDigits);
  return Math.abs(Number(short) - x) <= DIFFERENCE.share * x ? parseDecimal(short) : undefined;
}

/** A numeral stands for a fraction that it is the first digits of, whether rounded or cut. */
function nearNumeral(size: Rational, digits: number, mantissa: bigint): Rational | undefined {
  const x = approximate(size.numerator, size.denominator);
  const fraction = fractionNear(x, Math.max(x / Number(mantissa), x * 2 ** -50), digits);
  const unit = { numerator: size.numerator, denominator: size.denominator * mantissa };
  return fraction && compare(magnitude(subtract(size, fraction)), unit) < 0 ? fraction : undefined;
}

/**
 * What a numeral, whose value is given, was likely rounded from; undefined if it looks exact. If it is the print of a double, it
 * was rounded only by a double's arithmetic.
 */
export function snapped(numeral: string, value: Rational, isDouble: boolean): Rational | undefined {
  if (value.denominator === 1n || numeral.length <= FEWEST_DIGITS) return undefined;
  const figures = figuresOf(numeral);
  const { length } = figures;
  const x = Math.abs(approximate(value.numerator, value.denominator));
  if (length < (isDouble ? SHORT_DIGITS + 1 : FEWEST_DIGITS) || !(x > 1e-300 && x < 2 ** 53)) return undefined;
  const meant =
    (length >= DIFFERENCE.digits ? nearDifference(x) : undefined) ??
    (length > SHORT_DIGITS && length <= DOUBLE_DIGITS ? nearDouble(x) : undefined) ??
    (isDouble ? undefined : nearNumeral(magnitude(value), length, BigInt(figures)));
  if (!meant || (meant.numerator === abs(value.numerator) && meant.denominator === value.denominator)) return undefined;
  return value.numerator < 0n ? { ...meant, numerator: -meant.numerator } : meant;
}
