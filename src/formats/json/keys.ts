/**
 * The keys of other tools' models that we do not read. Most are the caller's own notes, and are ignored with one warning. A key that
 * looks meant to change the answer is refused instead.
 */
import { quote } from "../../model/quote.js";
import { ParseError } from "../errors.js";
import { entryOf, isAbsent } from "./values.js";

/** Each key that we read, with other words that people and tools use for it, in lower case. */
export type Vocabulary = Readonly<Record<string, readonly string[]>>;

const SHARED: Vocabulary = { constraints: [], variables: [], binaries: ["binary", "bin", "bins"] };

export const YALPS: Vocabulary = {
  direction: ["sense"],
  objective: ["optimize", "optimise"],
  integers: ["ints", "int"],
  ...SHARED,
};

export const JS_LP: Vocabulary = {
  opType: ["direction", "sense"],
  optimize: ["objective"],
  ints: ["integers", "integer"],
  unrestricted: ["free"],
  ...SHARED,
};

export const SIDES: Vocabulary = {
  min: ["minimum", "lower", "lb", "gte", ">="],
  max: ["maximum", "upper", "ub", "lte", "<="],
  equal: ["eq", "equalto", "=", "=="],
  weight: [],
  priority: [],
};

/** Whether one added, dropped or changed letter, or two swapped ones, make `word` of `known`. A slip seldom changes the first letter. */
function isTypoOf(word: string, known: string): boolean {
  let at = 0;
  while (at < known.length && word[at] === known[at]) at++;
  const agreeAfter = (inWord: number, inKnown: number): boolean =>
    word.slice(at + inWord) === known.slice(at + inKnown);
  const isSwap = word[at] === known[at + 1] && word[at + 1] === known[at] && agreeAfter(2, 2);
  return at > 0 && (agreeAfter(1, 0) || agreeAfter(0, 1) || agreeAfter(1, 1) || isSwap);
}

/** Throws if `key` seems to stand for a key of the vocabulary that `owner` lacks. */
export function refuseLookalike(key: string, owner: unknown, vocabulary: Vocabulary): void {
  const word = key.trim().toLowerCase();
  for (const [known, others] of Object.entries(vocabulary)) {
    if (isAbsent(entryOf(owner, known)) && (others.includes(word) || isTypoOf(word, known.toLowerCase())))
      throw new ParseError(`unknown key, which looks meant as ${quote(known)}; rename it or leave it out`);
  }
}

/** Far more than other warnings show, since any one of the keys may be a mistake. */
const MOST_NAMED = 30;

export function ignoredWarning(keys: ReadonlySet<string>): string {
  const more = keys.size > MOST_NAMED ? ` and ${keys.size - MOST_NAMED} more` : "";
  return `Keys that have no meaning here are ignored: ${[...keys].slice(0, MOST_NAMED).map(quote).join(", ")}${more}`;
}
