/**
 * The keys of another tool's model, apart from its matrix: they tell whose model it is, its name and its options. Keys that we do
 * not read are mostly the caller's own notes, and are ignored with one warning. A key that looks meant to change the answer is refused.
 */
import type { Model } from "../../model/model.js";
import { quote } from "../../model/quote.js";
import { ParseError } from "../errors.js";
import { plainOf } from "./text.js";
import { eachEntry, entryOf, isAbsent, mistyped, toRational } from "./values.js";

/** Each key that we read, with other words that people and tools use for it, in lower case. */
type Vocabulary = Readonly<Record<string, readonly string[]>>;

const SHARED: Vocabulary = { constraints: [], variables: [], binaries: ["binary", "bin", "bins"] };

const YALPS: Vocabulary = {
  direction: ["sense"],
  objective: ["optimize", "optimise"],
  integers: ["ints", "int"],
  ...SHARED,
};

const JS_LP: Vocabulary = {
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

/** Whether one added, dropped or changed letter, or two swapped ones, make `word` of `known`. A typo seldom changes the first letter. */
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

/** The warning names this many keys. That is far more than other warnings do, since any one of the keys may be a mistake. */
const MOST_NAMED = 30;

export function ignoredWarning(keys: ReadonlySet<string>): string {
  const more = keys.size > MOST_NAMED ? ` and ${keys.size - MOST_NAMED} more` : "";
  return `Keys that have no meaning here are ignored: ${[...keys].slice(0, MOST_NAMED).map(quote).join(", ")}${more}`;
}

/** The tools default to opposite senses, so the keys that state the objective decide before any others do. */
export function isYalpsModel(spec: unknown): boolean {
  const hasAny = (...keys: string[]): boolean => keys.some((key) => !isAbsent(entryOf(spec, key)));
  if (hasAny("optimize", "opType")) return false;
  if (hasAny("objective", "direction", "integers")) return true;
  return !hasAny("ints", "unrestricted", "name", "options", "tolerance", "timeout", "external");
}

/** The keys of our own JSON form. Ignoring one of these would drop a part of the problem. */
const SPEC_KEYS = ["minimize", "maximize", "constant", "objectives", "subjectTo", "bounds", "continuous"];

type OwnOptions = { timeout?: number; tolerance?: number };

/** Reads the key if it is an option, and says whether it was. As in javascript-lp-solver, 0 and false leave an option unset. */
function readOption(options: OwnOptions, key: string, value: unknown): boolean {
  if (key !== "timeout" && key !== "tolerance") return false;
  const amount = typeof value === "string" && !Number.isNaN(Number(value)) ? Number(value) : plainOf(value);
  if (!amount) return true;
  if (typeof amount !== "number" || amount < 0)
    throw mistyped(key === "timeout" ? "a number of milliseconds, at least 0" : "a share such as 0.05", value);
  options[key] = amount;
  return true;
}

/** Checks every key of the model, and adds to `ignored` those that have no effect. */
export function readSettings(spec: unknown, isYalps: boolean, ignored: Set<string>): Pick<Model, "name" | "defaults"> {
  const vocabulary = isYalps ? YALPS : JS_LP;
  const [outer, inner]: OwnOptions[] = [{}, {}];
  let name: string | undefined;
  eachEntry(spec, (key, value) => {
    if (isAbsent(value) || Object.hasOwn(vocabulary, key) || readOption(outer, key, value)) return;
    if (key === "name" && typeof value === "string") name = value;
    else if (key === "options") {
      eachEntry(value, (option, setting) => readOption(inner, option, setting) || ignored.add(`options.${option}`));
    } else if (key === "external") {
      if (value) throw new ParseError("this cannot be honoured; leave it out, since no other solver is called");
    } else if (key === "unrestricted") {
      throw new ParseError(
        "YALPS has no such key; with optimize, opType and ints, the model is javascript-lp-solver's",
      );
    } else if (SPEC_KEYS.includes(key)) {
      throw new ParseError('this key belongs to a spec, which has no "variables"; write the model in one form');
    } else {
      refuseLookalike(key, spec, vocabulary);
      ignored.add(key);
    }
  });
  // If an option is in both places, these are the ones that javascript-lp-solver takes.
  const [timeout, tolerance] = [inner.timeout ?? outer.timeout, outer.tolerance ?? inner.tolerance];
  if (!timeout && !tolerance) return { name };
  // A tolerance may be any size, and the widest gap is 1.
  const gap = tolerance ? toRational(Math.min(tolerance, 1)) : undefined;
  return { name, defaults: { timeLimit: timeout && timeout / 1000, gap } };
}
