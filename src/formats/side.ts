/** Bounds and right sides in LP and MPS files, where some numbers stand for infinity. */
import { abs } from "../exact/integer.js";
import { type Rational, ZERO } from "../exact/rational.js";
import { quote } from "../model/quote.js";
import type { Draft } from "./draft.js";
import { ParseError } from "./errors.js";
import { infinitySign, parseDecimal } from "./number.js";

export interface WrittenSide {
  readonly value: Rational;
  /** "always" for the word `inf`, whose value is only its sign. "if open" for 1e30 and beyond. */
  readonly infinite?: "always" | "if open";
}

export const ZERO_SIDE: WrittenSide = { value: ZERO };
const CUSTOMARY_INFINITY = 10n ** 30n;

export function requireDecimal(text: string): Rational {
  const value = parseDecimal(text);
  if (!value) throw new ParseError(`expected a finite number, found ${quote(text)}`);
  return value;
}

/** Only a numeral with an exponent can stand for infinity. One written out in digits is exact at any size. */
export function parseSide(text: string): WrittenSide {
  const sign = infinitySign(text);
  if (sign !== 0) return { value: { numerator: BigInt(sign), denominator: 1n }, infinite: "always" };
  const value = requireDecimal(text);
  const huge = value.denominator === 1n && abs(value.numerator) >= CUSTOMARY_INFINITY && /[ed]/i.test(text);
  return huge ? { value, infinite: "if open" } : { value };
}

/** The side's value where it is used as `role`; undefined where it leaves that side open. */
export function resolveSide(
  draft: Draft,
  { value, infinite }: WrittenSide,
  role: "lower" | "upper" | "equal",
): Rational | undefined {
  if (!infinite) return value;
  if (role !== (value.numerator < 0n ? "lower" : "upper")) {
    if (infinite === "if open") return value;
    const relation = { lower: "at least", upper: "at most", equal: "equal to" }[role];
    throw new ParseError(`nothing can be ${relation} ${value.numerator < 0n ? "-" : "+"}infinity`);
  }
  if (abs(value.numerator) > CUSTOMARY_INFINITY) {
    draft.warn("A side beyond 1e30 is read as infinite; write it out in digits to keep it finite");
  }
  return undefined;
}
