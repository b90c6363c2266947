/** Checks on the values in a spec. An error gains its path as it is thrown outwards, so a valid model builds no strings. */
import { abs } from "../../core/integer.js";
import { kindOf } from "../../core/kind.js";
import { type Rational, rational } from "../../core/rational.js";
import { quote } from "../../model/quote.js";
import { ParseError } from "../errors.js";
import { fromInteger, infinitySign, parseDecimal, parseRational } from "../number.js";
import type { Reading } from "../reading.js";
import { Numeral } from "./text.js";

/** `error`, with `key` put before its path. */
export function withPathPrefix(key: string | number, error: unknown): unknown {
  if (!(error instanceof ParseError)) return error;
  const step =
    typeof key === "number" ? `[${key}]` : /^[\p{L}_$][\p{L}\d_$]{0,59}$/u.test(key) ? key : `[${quote(key)}]`;
  const { path = "" } = error;
  return new ParseError(error.reason, { path: path === "" || path[0] === "[" ? step + path : `${step}.${path}` });
}

export function mistyped(wanted: string, value: unknown): ParseError {
  return new ParseError(`expected ${wanted}, found ${describe(value)}`);
}

export const isMap = (value: unknown): value is ReadonlyMap<unknown, unknown> =>
  value instanceof Map || (!isLiteral(value) && kindOf(value) === "Map");

/** One entry of a plain object or a Map. */
export const entryOf = (object: unknown, key: string): unknown =>
  isMap(object) ? object.get(key) : Object(object)[key];

export function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (value instanceof Numeral) return value.text.slice(0, 60);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (typeof (value as Partial<PromiseLike<unknown>>).then === "function") return "a promise; await it first";
  const kind = kindOf(value);
  return kind === "Object" ? "an object" : kind === "Array" ? "an array" : `a value of the type ${kind}`;
}

/** Visits the entries of a plain object or a Map, in order. */
export function eachEntry(object: unknown, visit: (key: string, value: unknown) => void): void {
  const map = isMap(object) ? object : undefined;
  if (!map && !isPlain(object)) throw mistyped("an object", object);
  for (const key of map?.keys() ?? Object.keys(object as object)) {
    if (typeof key !== "string") throw mistyped("a string as a key", key);
    try {
      visit(key, map ? map.get(key) : (object as Record<string, unknown>)[key]);
    } catch (error) {
      throw withPathPrefix(key, error);
    }
  }
}

const isLiteral = (value: unknown): boolean =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;

const isPlain = (value: unknown): boolean =>
  isLiteral(value) || (kindOf(value) === "Object" && !(value instanceof Numeral));

export function eachItem(array: unknown, visit: (value: unknown) => void): void {
  if (!Array.isArray(array)) throw mistyped("an array", array);
  for (let index = 0; index < array.length; index++) {
    try {
      visit(array[index]);
    } catch (error) {
      throw withPathPrefix(index, error);
    }
  }
}

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);

/** Data tools write null for what is left out. */
export const isAbsent = (value: unknown): value is undefined | null => value === undefined || value === null;

/** The exact value of a `Numeric`. With a `reading`, a number that looks rounded may be snapped (see snap.ts). */
export function toRational(value: unknown, reading?: Reading): Rational {
  if (Number.isSafeInteger(value)) return fromInteger(value as number);
  if (typeof value === "bigint") return rational(value);
  const { numerator, denominator } = (typeof value === "object" ? (value ?? {}) : {}) as Partial<Rational>;
  if (typeof numerator === "bigint" && typeof denominator === "bigint" && denominator !== 0n)
    return rational(numerator, denominator);
  if (typeof value === "string") reading?.pace(value.length * (100 + value.length / 10));
  const numeral = value instanceof Numeral ? value.text : typeof value === "number" ? String(value) : undefined;
  const read = (text: string): Rational | undefined =>
    reading ? reading.decimal(text, typeof value === "number") : parseDecimal(text);
  const exact = typeof value === "string" ? parseRational(value.trim()) : numeral && read(numeral);
  if (!exact) throw mistyped("a finite number", value);
  if (numeral && abs(exact.numerator) > SAFE * exact.denominator) {
    throw new ParseError(
      `${describe(value)} is past 2^53, where a number may have been rounded; give it as a string or a bigint`,
    );
  }
  return exact;
}

/** A lower (-1) or upper (1) side; undefined if it is infinite. */
export function toSide(value: unknown, sign: -1 | 1, reading: Reading): Rational | undefined {
  const isOpen = typeof value === "string" ? infinitySign(value) === sign : value === sign * Number.POSITIVE_INFINITY;
  return isOpen ? undefined : toRational(value, reading);
}
