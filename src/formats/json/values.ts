/** Checks on the values in a spec. Errors get their path on the way out, so that a sound model builds no strings. */
import { abs } from "../../exact/integer.js";
import { type Rational, rational } from "../../exact/rational.js";
import { quote } from "../../model/quote.js";
import { ParseError } from "../errors.js";
import { fromInteger, infinitySign, parseDecimal, parseRational } from "../number.js";
import { Numeral } from "./text.js";

/** `error`, with `key` put before its path. */
export function under(key: string | number, error: unknown): unknown {
  if (!(error instanceof ParseError)) return error;
  const step =
    typeof key === "number" ? `[${key}]` : /^[\p{L}_$][\p{L}\d_$]{0,59}$/u.test(key) ? key : `[${quote(key)}]`;
  const { path = "" } = error;
  return new ParseError(error.reason, { path: path === "" || path[0] === "[" ? step + path : `${step}.${path}` });
}

export function mistyped(wanted: string, value: unknown): ParseError {
  return new ParseError(`expected ${wanted}, found ${describe(value)}`);
}

function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (value instanceof Numeral) return value.text.slice(0, 60);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return Array.isArray(value) ? "an array" : "an object";
}

/** Visits the entries of a plain object or a Map, in order. */
export function eachEntry(object: unknown, visit: (key: string, value: unknown) => void): void {
  const isMap = object instanceof Map;
  if (!isMap && !isPlain(object)) throw mistyped("an object", object);
  for (const key of isMap ? object.keys() : Object.keys(object)) {
    if (typeof key !== "string") throw mistyped("a string as a key", key);
    try {
      visit(key, isMap ? object.get(key) : object[key]);
    } catch (error) {
      throw under(key, error);
    }
  }
}

const isPlain = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" &&
  value !== null &&
  (Object.getPrototypeOf(value) === Object.prototype ||
    (Object.prototype.toString.call(value) === "[object Object]" && !(value instanceof Numeral)));

export function eachItem(array: unknown, visit: (value: unknown) => void): void {
  if (!Array.isArray(array)) throw mistyped("an array", array);
  for (let index = 0; index < array.length; index++) {
    try {
      visit(array[index]);
    } catch (error) {
      throw under(index, error);
    }
  }
}

export function toText(value: unknown): string {
  if (typeof value !== "string") throw mistyped("a string", value);
  return value;
}

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);

/** The exact value of a `Numeric`. */
export function toRational(value: unknown): Rational {
  if (Number.isSafeInteger(value)) return fromInteger(value as number);
  if (typeof value === "bigint") return rational(value);
  const numeral = value instanceof Numeral ? value.text : typeof value === "number" ? String(value) : undefined;
  const exact = typeof value === "string" ? parseRational(value.trim()) : numeral && parseDecimal(numeral);
  if (!exact) throw mistyped("a finite number", value);
  if (numeral && abs(exact.numerator) > SAFE * exact.denominator) {
    throw new ParseError(
      `${describe(value)} is past 2^53, where a number may have been rounded; give it as a string or a bigint`,
    );
  }
  return exact;
}

/** A lower (-1) or upper (1) side; undefined if it is infinite. */
export function toSide(value: unknown, sign: -1 | 1): Rational | undefined {
  const isOpen = typeof value === "string" ? infinitySign(value) === sign : value === sign * Number.POSITIVE_INFINITY;
  return isOpen ? undefined : toRational(value);
}
