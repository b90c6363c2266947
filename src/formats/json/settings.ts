/** What another tool's model says besides its matrix: whose it is, its name, and the options to solve it with. */
import type { Model } from "../../model/model.js";
import { ParseError } from "../errors.js";
import { JS_LP, refuseLookalike, YALPS } from "./keys.js";
import { plainOf } from "./text.js";
import { eachEntry, entryOf, isAbsent, mistyped, toRational } from "./values.js";

/** The tools default to opposite senses, so the keys that state the objective decide before any others do. */
export function isYalpsModel(spec: unknown): boolean {
  const hasAny = (...keys: string[]): boolean => keys.some((key) => !isAbsent(entryOf(spec, key)));
  if (hasAny("optimize", "opType")) return false;
  if (hasAny("objective", "direction", "integers")) return true;
  return !hasAny("ints", "unrestricted", "name", "options", "tolerance", "timeout", "external");
}

/** Ignoring one of these would drop a part of the problem. */
const SPEC_KEYS = ["minimize", "maximize", "constant", "objectives", "subjectTo", "bounds", "continuous"];

interface OwnOptions {
  timeout?: number;
  tolerance?: number;
}

/** Says whether the key is one of the options. As in javascript-lp-solver, 0 and false leave an option unset. */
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
