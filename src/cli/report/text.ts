/** Names and numbers as people read them. */

import { approximate } from "../../core/integer.js";
import { compare, divide, magnitude, subtract } from "../../core/rational.js";
import { toRational } from "../../formats/index.js";
import { escaped } from "../../model/quote.js";

/** Control and format characters become escapes, which JSON also reads back as themselves. */
export const printable = (text: string): string => text.replace(/[\p{Cc}\p{Cf}\u2028\u2029]/gu, escaped);

export const duration = (milliseconds: number): string =>
  milliseconds < 1000
    ? `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`
    : `${(milliseconds / 1000).toFixed(1)} s`;

/** The distance from the bound to the objective, as a share of the larger. */
export function gapOf(bound: string, objective: string): string {
  const [low, high] = [toRational(bound), toRational(objective)];
  if (compare(low, high) === 0) return "0%";
  const [, larger] = [magnitude(low), magnitude(high)].sort(compare);
  const { numerator, denominator } = divide(magnitude(subtract(high, low)), larger);
  return `${Number((100 * approximate(numerator, denominator)).toPrecision(3))}%`;
}

/** An integer of 16 digits or more is shortened to the form 1.234e17. */
export const brief = (exact: string): string =>
  /^\d{16,}$/.test(exact) ? `${exact[0]}.${exact.slice(1, 4)}e${exact.length - 1}` : exact;
