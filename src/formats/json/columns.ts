/** The model objects of YALPS and javascript-lp-solver, with their own defaults. Both give the matrix by columns. */

import { type End, higherEnd, lesserEnd } from "../../exact/mixed.js";
import { ONE } from "../../exact/rational.js";
import type { Model } from "../../model/model.js";
import { quote } from "../../model/quote.js";
import { Draft, type DraftConstraint, type DraftVariable } from "../draft.js";
import { ParseError } from "../errors.js";
import type { ReadOptions } from "../reading.js";
import { plainOf } from "./text.js";
import {
  eachEntry,
  entryOf,
  isAbsent,
  isMap,
  mistyped,
  toRational,
  toSide,
  toText,
  under,
  unknownKey,
} from "./values.js";

const YALPS = ["direction", "objective", "constraints", "variables", "integers", "binaries"];
const JS_LP = ["optimize", "opType", "ints", "unrestricted", "name", "options", "tolerance", "timeout", "external"];

/** What to do in place of each key that cannot be honoured. */
const INSTEAD: Readonly<Record<string, string>> = {
  tolerance: "pass the option gap to solve",
  timeout: "pass the option timeLimit to solve, in seconds",
  keep_solutions: "call solutions",
  external: "leave it out, since no other solver is called",
  weight: "give the constraint a variable for its shortfall, with a cost",
  priority: "give the constraint a variable for its shortfall, with a cost",
};

const refusal = (key: string): ParseError => new ParseError(`this cannot be honoured; ${INSTEAD[key]}`);

const isIterable = (value: unknown): value is Iterable<unknown> =>
  typeof value === "object" && Symbol.iterator in Object(value);

function nameOf(key: unknown): string {
  if (typeof key === "number" || (typeof key === "string" && key !== "")) return String(key);
  throw mistyped("a string or a number as a name", key);
}

/** YALPS takes any iterable of pairs for an object. */
function eachPair(pairs: unknown, visit: (name: string, value: unknown) => void): void {
  if (!isIterable(pairs)) eachEntry(pairs, (key, value) => visit(nameOf(key), value));
  for (const pair of isIterable(pairs) ? pairs : []) {
    if (!Array.isArray(pair)) throw mistyped("a pair of a name and a value", pair);
    const name = nameOf(pair[0]);
    within(name, () => visit(name, pair[1]));
  }
}

function within<Result>(key: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw under(key, error);
  }
}

function senseOf(word: unknown, [least, most]: readonly string[]): Model["sense"] {
  if (word !== least && word !== most) throw mistyped(`"${least}" or "${most}"`, word);
  return word === least ? "minimize" : "maximize";
}

/** The sense, and the name that the variables give their costs under. */
function goalOf(spec: unknown, isYalps: boolean): [Model["sense"], string | undefined] {
  const [senseKey, nameKey] = isYalps ? ["direction", "objective"] : ["opType", "optimize"];
  const words = isYalps ? ["minimize", "maximize"] : ["min", "max"];
  const sense = within(senseKey, () => senseOf(entryOf(spec, senseKey) ?? (isYalps ? "maximize" : "min"), words));
  const given = entryOf(spec, nameKey);
  return within(nameKey, () => {
    if (isYalps || typeof given !== "object" || !given) return [sense, isAbsent(given) ? undefined : nameOf(given)];
    const goals: [Model["sense"], string][] = [];
    eachEntry(given, (name, word) => goals.push([senseOf(word, words), name]));
    if (goals.length === 1) return goals[0];
    throw new ParseError('a compromise between objectives cannot be honoured; a spec can rank them, in "objectives"');
  });
}

/** A name that is repeated has the sides of both. */
function readSides(draft: Draft, row: DraftConstraint, sides: unknown): void {
  const isEquation = !isAbsent(entryOf(sides, "equal"));
  eachEntry(sides, (key, value) => {
    if (isAbsent(value)) return;
    if (key === "weight" || key === "priority") throw refusal(key);
    if (!["min", "max", "equal"].includes(key)) throw unknownKey("min, max and equal");
    if (isEquation && key !== "equal")
      return draft.warn("A constraint with equal is read without its min and max", row.name);
    const side = (sign: -1 | 1): End => (isEquation ? toRational(value, draft) : toSide(value, sign, draft));
    if (key !== "max") row.lower = higherEnd(row.lower, side(-1));
    if (key !== "min") row.upper = lesserEnd(row.upper, side(1));
  });
}

/** The variables that YALPS lists, or all for `true`; or those that javascript-lp-solver flags. */
function chosenIn(draft: Draft, choice: unknown): DraftVariable[] {
  if (isAbsent(choice) || typeof choice === "boolean") return choice ? draft.variables : [];
  const names: string[] = [];
  if (isIterable(choice) && !isMap(choice)) for (const name of choice) names.push(nameOf(name));
  else eachEntry(choice, (name, flag) => plainOf(flag) && names.push(name));
  return names.flatMap((name) => {
    const column = draft.columnOf.get(name);
    if (column === undefined) draft.warn("A name that is given a type is not among the variables", name);
    return column === undefined ? [] : [draft.variables[column]];
  });
}

function readSettings(draft: Draft, spec: unknown, keys: readonly string[]): void {
  eachEntry(spec, (key, value) => {
    if (isAbsent(value)) return;
    if (!keys.includes(key))
      throw unknownKey(`those of ${keys === YALPS ? "YALPS" : "javascript-lp-solver"}: ${keys.join(", ")}`);
    if (key === "name") draft.name = toText(value);
    if (Object.hasOwn(INSTEAD, key) && value) throw refusal(key);
    if (key !== "options") return;
    eachEntry(value, (option, setting) => {
      if (Object.hasOwn(INSTEAD, option) && setting) throw refusal(option);
      draft.warn("An option that tunes another solver's search has no effect", option);
    });
  });
}

export function modelFromColumns(spec: unknown, options?: ReadOptions): Model {
  const draft = new Draft(options);
  const part = (key: string, read: (value: unknown) => void): void => within(key, () => read(entryOf(spec, key)));
  const isYalps = JS_LP.every((key) => key === "name" || isAbsent(entryOf(spec, key)));
  readSettings(draft, spec, isYalps ? YALPS : [...JS_LP, "constraints", "variables", "binaries"]);
  const [sense, goal] = goalOf(spec, isYalps);
  draft.sense = sense;

  const rows = new Map<string, DraftConstraint>();
  part("constraints", (constraints) =>
    eachPair(constraints, (name, sides) => {
      if (isAbsent(sides)) return;
      if (!rows.has(name)) rows.set(name, draft.constraint(name));
      readSides(draft, rows.get(name) as DraftConstraint, sides);
    }),
  );
  let hasCosts = false;
  part("variables", (variables) =>
    eachPair(variables, (name, entries) => {
      if (isAbsent(entries)) return;
      if (draft.columnOf.has(name)) throw new ParseError(`${quote(name)} names an earlier variable too`);
      const column = draft.column(name);
      // An entry that is for neither the objective nor a constraint is the caller's own data. Of two entries, the last counts.
      eachPair(entries, (key, value) => {
        draft.pace(200);
        const row = rows.get(key);
        if (isAbsent(value) || (!row && key !== goal)) return;
        const coefficient = toRational(value, draft);
        if (key === goal) [draft.variables[column].cost, hasCosts] = [coefficient, true];
        if (row?.columns.at(-1) === column) row.coefficients[row.columns.length - 1] = coefficient;
        else if (row) draft.term(row, column, coefficient);
      });
    }),
  );

  if (goal !== undefined && !hasCosts) {
    const column = isYalps ? undefined : draft.columnOf.get(goal);
    if (column === undefined)
      draft.warn("No variable has an entry for the objective, so any solution is optimal", goal);
    else draft.variables[column].cost = ONE;
  }
  if (!isYalps && goal !== undefined && rows.has(goal))
    draft.warn(
      "A constraint on the objective's own name is applied, though javascript-lp-solver leaves it empty",
      goal,
    );
  for (const { name, columns } of rows.values())
    if (columns.length === 0) draft.warn("No variable has an entry for a constraint, so its sum is 0", name);
  const declare = (key: string, kind: Partial<DraftVariable>): void =>
    part(key, (choice) => {
      for (const variable of chosenIn(draft, choice)) Object.assign(variable, kind);
    });
  declare(isYalps ? "integers" : "ints", { integer: true });
  declare("binaries", { integer: true, upper: ONE });
  declare("unrestricted", { lower: undefined });
  return draft.finish();
}
