/** Bounds and right sides in LP and MPS files, where some numbers stand for infinity. */
import { abs } from "../core/integer.js";
import { type Rational, ZERO } from "../core/rational.js";
import { quote } from "../model/quote.js";
import { ParseError } from "./errors.js";
import { infinitySign } from "./number.js";
import type { Reading } from "./reading.js";

export interface WrittenSide {
  readonly value: Rational;
  /**
   * When the value stands for infinity. "always" is for the word `inf`, whose value is only its sign. From 1e30 it does "if open",
   * that is, as an upper side if positive and as a lower side if negative. From 1e20 it does only "to others", CPLEX and HiGHS.
   */
  readonly infinite?: "always" | "if open" | "to others";
}

export const ZERO_SIDE: WrittenSide = { value: ZERO };
const CUSTOMARY_INFINITY = 10n ** 30n;
const OTHERS_INFINITY = 10n ** 20n;

export function requireDecimal(reading: Reading, text: string): Rational {
  const value = reading.decimal(text);
  if (!value) throw new ParseError(`expected a finite number, found ${quote(text)}`);
  return value;
}

/** Only a numeral with an exponent can stand for infinity. One written out in digits is exact at any size. */
export function parseSide(reading: Reading, text: string): WrittenSide {
  const sign = infinitySign(text);
  if (sign !== 0) return { value: { numerator: BigInt(sign), denominator: 1n }, infinite: "always" };
  const value = requireDecimal(reading, text);
  const huge = value.denominator === 1n && abs(value.numerator) >= OTHERS_INFINITY && /[ed]/i.test(text);
  return huge ? { value, infinite: abs(value.numerator) >= CUSTOMARY_INFINITY ? "if open" : "to others" } : { value };
}

/** The side's value where it is used as `role`; undefined where it leaves that side open. */
export function resolveSide(
  reading: Reading,
  { value, infinite }: WrittenSide,
  role: "lower" | "upper" | "equal",
): Rational | undefined {
  if (!infinite) return value;
  if (role !== (value.numerator < 0n ? "lower" : "upper")) {
    if (infinite !== "always") return value;
    const relation = { lower: "at least", upper: "at most", equal: "equal to" }[role];
    throw new ParseError(`nothing can be ${relation} ${value.numerator < 0n ? "-" : "+"}infinity`);
  }
  if (infinite === "to others") {
    reading.warn(
      "A side from 1e20 up to 1e30 is read as finite, though CPLEX and HiGHS take it for infinity; write inf for that",
    );
    return value;
  }
  if (abs(value.numerator) > CUSTOMARY_INFINITY) {
    reading.warn("A side beyond 1e30 is read as infinite; write it out in digits to keep it finite");
  }
  return undefined;
}
