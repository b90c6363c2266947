/**
 * JSON text to values. JSON.parse will not do: it rounds decimals, says nothing of a repeated key, reorders keys
 * that look like integers, and gives no line for an error. Here objects become Maps and numbers keep their digits.
 */
import type { Pace } from "../../core/budget.js";
import { quote } from "../../model/quote.js";
import { lineAt } from "../decode.js";
import { located, ParseError } from "../errors.js";
import { LIMITS } from "../limits.js";

/** A number as it was written. */
export class Numeral {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** The value as JSON.parse would give it, for numbers that need not be exact. */
export const plainOf = (value: unknown): unknown => (value instanceof Numeral ? Number(value.text) : value);

interface Cursor {
  readonly text: string;
  readonly pace: Pace;
  at: number;
  /** How many values have been read. */
  count: number;
  /** The keys that an object has repeated, each with the first position at which that was seen. */
  readonly repeats: Map<string, number>;
}

const BLANKS = /\s*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const WORD = /-?[A-Za-z]+/y;
const PLAIN = /[^"\\\n]*/y;
/** Python writes NaN and Infinity. They are read, so that an error can give their path. */
const WORDS = new Map([true, false, null, Number.NaN, Infinity, -Infinity].map((value) => [String(value), value]));

/** If a key is repeated, its last entry counts. The caller decides whether `repeats` are an error. */
export function parseJson(text: string, pace: Pace): { value: unknown; repeats: ReadonlyMap<string, number> } {
  const cursor: Cursor = { text, pace, at: 0, count: 0, repeats: new Map() };
  try {
    const value = readValue(cursor, 0);
    if (next(cursor) !== undefined) throw unexpected(cursor, "the end of the file");
    return { value, repeats: cursor.repeats };
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw located(error, { line: lineAt(text, Math.min(cursor.at, text.length - 1), pace) });
  }
}

function match(cursor: Cursor, pattern: RegExp): string | undefined {
  const { text, at } = cursor;
  cursor.pace(200);
  pattern.lastIndex = at;
  if (!pattern.test(text)) return undefined;
  cursor.at = pattern.lastIndex;
  return text.slice(at, cursor.at);
}

/** The next character that is not blank. */
function next(cursor: Cursor): string | undefined {
  const character = cursor.text[cursor.at];
  if (character > " " && character <= "~") return character;
  match(cursor, BLANKS);
  return cursor.text[cursor.at];
}

function skip(cursor: Cursor, character: string): boolean {
  if (next(cursor) !== character) return false;
  cursor.at++;
  return true;
}

function unexpected({ text, at }: Cursor, wanted: string): ParseError {
  const found = at < text.length ? quote(text.slice(at, at + 20).split("\n")[0]) : "the end of the file";
  return new ParseError(`expected ${wanted}, found ${found}`);
}

function readValue(cursor: Cursor, depth: number): unknown {
  if (depth > LIMITS.nesting) throw new ParseError(`the nesting is over the limit of ${LIMITS.nesting} levels`);
  cursor.pace(100);
  if (++cursor.count > LIMITS.coefficients)
    throw new ParseError(`the JSON is over the limit of ${LIMITS.coefficients} values`);
  if (next(cursor) === '"') return readString(cursor);
  if (skip(cursor, "{")) return readObject(cursor, depth + 1);
  if (skip(cursor, "[")) return readArray(cursor, depth + 1);
  const numeral = match(cursor, NUMBER);
  if (numeral) return numeral.length < 16 && !/[.eE]/.test(numeral) ? Number(numeral) : new Numeral(numeral);
  const start = { ...cursor };
  const word = match(cursor, WORD) ?? "";
  if (!WORDS.has(word)) throw unexpected(start, "a JSON value");
  return WORDS.get(word);
}

function readString(cursor: Cursor): string {
  const { text } = cursor;
  const start = cursor.at++;
  const plain = match(cursor, PLAIN) as string;
  while (text[cursor.at] === "\\" && cursor.at + 2 <= text.length) {
    cursor.at += 2;
    match(cursor, PLAIN);
  }
  if (text[cursor.at] !== '"') throw new ParseError("a string has no closing quote");
  if (++cursor.at === start + plain.length + 2) return plain;
  try {
    return JSON.parse(text.slice(start, cursor.at));
  } catch {
    throw new ParseError("a string has an escape that JSON does not allow");
  }
}

function readObject(cursor: Cursor, depth: number): Map<string, unknown> {
  const object = new Map<string, unknown>();
  if (skip(cursor, "}")) return object;
  do {
    if (next(cursor) !== '"') throw unexpected(cursor, "a key in double quotes");
    const key = readString(cursor);
    if (object.has(key)) cursor.repeats.set(key, cursor.repeats.get(key) ?? cursor.at);
    if (!skip(cursor, ":")) throw unexpected(cursor, "a colon");
    object.set(key, readValue(cursor, depth));
  } while (skip(cursor, ","));
  if (!skip(cursor, "}")) throw unexpected(cursor, "a comma or }");
  return object;
}

function readArray(cursor: Cursor, depth: number): unknown[] {
  const array: unknown[] = [];
  if (skip(cursor, "]")) return array;
  do array.push(readValue(cursor, depth));
  while (skip(cursor, ","));
  if (!skip(cursor, "]")) throw unexpected(cursor, "a comma or ]");
  return array;
}
