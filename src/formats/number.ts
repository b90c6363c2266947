/** Numerals to exact fractions. No value passes through a double unless the double holds it exactly. */
import { bitLength } from "../core/integer.js";
import { type Rational, rational } from "../core/rational.js";
import { quote } from "../model/quote.js";
import { ParseError } from "./errors.js";
import { LIMITS } from "./limits.js";

const SMALL = 1024;
const smallIntegers = new Array<Rational | undefined>(2 * SMALL).fill(undefined);

/** Most coefficients are small integers, and these share their records. */
export function fromInteger(value: number): Rational {
  if (value < -SMALL || value >= SMALL) return rational(BigInt(value));
  smallIntegers[value + SMALL] ??= rational(BigInt(value));
  return smallIntegers[value + SMALL] as Rational;
}

/** The value of up to 15 digits, after any sign and before any ".000"; NaN for other text. */
function shortInteger(text: string): number {
  const first = text[0] === "-" || text[0] === "+" ? 1 : 0;
  let [value, at] = [0, first];
  for (let digit = text.charCodeAt(at) - 48; digit >= 0 && digit <= 9; digit = text.charCodeAt(++at) - 48)
    value = 10 * value + digit;
  if (at === first || at > first + 15) return Number.NaN;
  if (text[at] === ".") for (at++; text[at] === "0"; ) at++;
  return at < text.length ? Number.NaN : text[0] === "-" ? 0 - value : value;
}

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[ed]([+-]?\d+))?$/i;
const FRACTION = /^([+-]?\d+)\/(0*[1-9]\d*)$/;

/** "12", "-.5", "1.5e3", or Fortran's "1.5D3"; undefined for any other text. */
export function parseDecimal(text: string): Rational | undefined {
  const integer = shortInteger(text);
  if (!Number.isNaN(integer)) return fromInteger(integer);
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, whole, decimals = "", exponent = "0"] = match;
  requireDigits(whole.length + decimals.length);
  if (Math.abs(Number(exponent)) > LIMITS.exponent) {
    throw new ParseError(`the exponent of ${quote(text)} is over the limit of ${LIMITS.exponent}`);
  }
  const digits = BigInt(sign + whole + decimals);
  const shift = Number(exponent) - decimals.length;
  return shift >= 0 ? rational(digits * 10n ** BigInt(shift)) : overPowerOfTen(digits, -shift);
}

/** digits / 10^places in lowest terms. The only common factors can be 2 and 5, which are found far sooner than a gcd. */
function overPowerOfTen(digits: bigint, places: number): Rational {
  if (places < 30 || digits === 0n) return rational(digits, 10n ** BigInt(places));
  const twos = Math.min(places, bitLength(digits & -digits) - 1);
  let [numerator, fives] = [digits >> BigInt(twos), 0];
  for (let step = numerator % 5n === 0n ? 2 ** Math.floor(Math.log2(places)) : 0; step >= 1; step /= 2) {
    const power = 5n ** BigInt(step);
    if (fives + step <= places && numerator % power === 0n) [numerator, fives] = [numerator / power, fives + step];
  }
  return { numerator, denominator: (5n ** BigInt(places - fives)) << BigInt(places - twos) };
}

/** A decimal, or a fraction such as "-11/12". */
export function parseRational(text: string): Rational | undefined {
  if (!text.includes("/")) return parseDecimal(text);
  requireDigits(text.length - 1);
  const match = FRACTION.exec(text);
  return match ? rational(BigInt(match[1]), BigInt(match[2])) : undefined;
}

function requireDigits(count: number): void {
  if (count > LIMITS.digits) throw new ParseError(`a number is over the limit of ${LIMITS.digits} digits`);
}

/** 1 for "inf" or "+Infinity", -1 for their negatives, and 0 for any other text. */
export function infinitySign(text: string): number {
  const isInfinity = text.charCodeAt(text.length - 1) > 57 && /^[+-]?(?:inf|infinity|\u221e)$/i.test(text);
  return !isInfinity ? 0 : text[0] === "-" ? -1 : 1;
}

/** A numeral whose value is 0 or 1; undefined for any other text. */
export function parseBit(text: string): 0 | 1 | undefined {
  const value = parseDecimal(text);
  return value?.numerator === 0n ? 0 : value && value.numerator === value.denominator ? 1 : undefined;
}
