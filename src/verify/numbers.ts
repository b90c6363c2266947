/** The numbers of a certificate, read from its text. */
import { InputError } from "../core/errors.js";
import { compare, formatRational, type Rational } from "../core/rational.js";
import { toRational } from "../formats/index.js";
import { quote } from "../model/quote.js";
import type { Numbers } from "./certificate.js";
import { Refutation } from "./lagrangian.js";

function numberOf(text: string, place: string): Rational {
  try {
    return toRational(text);
  } catch (error) {
    throw error instanceof InputError ? new Refutation(`${place} is ${quote(text)}, which is not a number`) : error;
  }
}

/** The number of each name, in the order of `names`. A name that is missing or extra refutes the certificate. */
export function numbersNamed(numbers: Numbers, names: readonly string[], place: string): Rational[] {
  const known = new Set(names);
  const unknown = Object.keys(numbers).find((name) => !known.has(name));
  if (unknown !== undefined) throw new Refutation(`${quote(unknown)} does not belong in ${place}`);
  return names.map((name) => {
    if (!Object.hasOwn(numbers, name)) throw new Refutation(`${quote(name)} is missing from ${place}`);
    return numberOf(numbers[name], `${quote(name)} in ${place}`);
  });
}

export function integersNamed(numbers: Numbers, names: readonly string[], place: string, least: bigint): bigint[] {
  return numbersNamed(numbers, names, place).map(({ numerator, denominator }, k) => {
    if (denominator === 1n && numerator >= least) return numerator;
    throw new Refutation(`${quote(names[k])} in ${place} is not an integer of at least ${least}`);
  });
}

/** Refutes the certificate unless the number that it claims is the one that was computed. */
export function confirm(claimed: string, actual: Rational, what: string): void {
  if (compare(numberOf(claimed, what), actual) === 0) return;
  throw new Refutation(`${what} is ${formatRational(actual)}, not ${claimed}`);
}
