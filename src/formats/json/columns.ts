/** The model objects of YALPS and javascript-lp-solver, with their own defaults. Both give the matrix by columns. */

import type { End } from "../../core/rational.js";
import { higherEnd, lesserEnd, ONE } from "../../core/rational.js";
import type { Model } from "../../model/model.js";
import { Draft, type DraftConstraint, type DraftVariable, nameApart } from "../draft.js";
import { ParseError } from "../errors.js";
import type { ReadOptions } from "../reading.js";
import { ignoredWarning, isYalpsModel, readSettings, refuseLookalike, SIDES } from "./keys.js";
import { plainOf } from "./text.js";
import {
  describe,
  eachEntry,
  entryOf,
  isAbsent,
  isMap,
  mistyped,
  toRational,
  toSide,
  withPathPrefix,
} from "./values.js";

/** A model while it is read. Keys are compared as a Map compares them, so in YALPS's models 1 is not "1", and an object is only itself. */
interface ColumnsState {
  readonly draft: Draft;
  readonly isYalps: boolean;
  readonly rows: Map<unknown, DraftConstraint>;
  /** A key that is repeated makes a variable each time. */
  readonly columns: Map<unknown, DraftVariable[]>;
  readonly ignored: Set<string>;
}

const isIterable = (value: unknown): value is Iterable<unknown> =>
  typeof value === "object" && Symbol.iterator in Object(value);

/** YALPS takes any value as a key. javascript-lp-solver's keys are those of plain objects, which are strings. */
function keyOf({ isYalps }: ColumnsState, given: unknown): unknown {
  const key = plainOf(given);
  if (isYalps) return key;
  if (typeof key === "number" || typeof key === "string") return String(key);
  throw mistyped("a string or a number as a name", given);
}

/** Empty for a key such as an object, whose variable or constraint is then named by its position. */
const nameOf = (key: unknown): string =>
  typeof key === "object" || typeof key === "function" || typeof key === "symbol" ? "" : String(key);

/** The key as messages show it. */
const labelOf = (key: unknown): string => (typeof key === "string" ? key : describe(key));

/** YALPS takes any iterable of pairs for an object. javascript-lp-solver takes an array for one, with its indices as the keys. */
function eachPair(state: ColumnsState, pairs: unknown, visit: (key: unknown, value: unknown) => void): void {
  const isIndexed = Array.isArray(pairs) && !pairs.some((item) => Array.isArray(item) || typeof item === "string");
  const entries = isIndexed ? { ...pairs } : pairs;
  if (!isIterable(entries)) eachEntry(entries, visit);
  for (const pair of isIterable(entries) ? entries : []) {
    if (!Array.isArray(pair)) throw mistyped("a pair of a name and a value", pair);
    const key = keyOf(state, pair[0]);
    atKey(key, () => visit(key, pair[1]));
  }
}

/** Calls `read`, and puts the key before the path of any ParseError that it throws. */
function atKey<Result>(key: unknown, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw withPathPrefix(labelOf(key), error);
  }
}

function senseOf(word: unknown, [least, most]: readonly string[]): Model["sense"] {
  if (word !== least && word !== most) throw mistyped(`"${least}" or "${most}"`, word);
  return word === least ? "minimize" : "maximize";
}

/** The sense, and the key that the variables give their costs under. That is undefined if there is no objective. */
function goalOf(state: ColumnsState, spec: unknown): [Model["sense"], unknown] {
  const { isYalps } = state;
  const [senseKey, nameKey] = isYalps ? ["direction", "objective"] : ["opType", "optimize"];
  const words = isYalps ? ["minimize", "maximize"] : ["min", "max"];
  const sense = atKey(senseKey, () => senseOf(entryOf(spec, senseKey) ?? (isYalps ? "maximize" : "min"), words));
  const given = plainOf(entryOf(spec, nameKey));
  return atKey(nameKey, () => {
    if (isAbsent(given)) return [sense, undefined];
    if (isYalps || typeof given !== "object") return [sense, keyOf(state, given)];
    const goals: [Model["sense"], string][] = [];
    eachEntry(given, (name, word) => goals.push([senseOf(word, words), name]));
    if (goals.length === 1) return goals[0];
    throw new ParseError('a compromise between objectives cannot be honoured; a spec can rank them, in "objectives"');
  });
}

/** javascript-lp-solver lets a constraint with a weight or a priority be broken at a cost, unless the priority is "required" or 0. */
function requireHard(sides: unknown): void {
  const priority = plainOf(entryOf(sides, "priority"));
  if (priority === "required" || priority === 0) return;
  throw new ParseError("this cannot be honoured; give the constraint a variable for its shortfall, with a cost");
}

function ignoreInConstraint({ ignored }: ColumnsState, sides: unknown, key: string, value: unknown): void {
  refuseLookalike(key, sides, SIDES);
  if (typeof plainOf(value) === "number" && ["min", "max", "equal"].every((side) => isAbsent(entryOf(sides, side))))
    throw new ParseError("unknown key, in a constraint that has no min, max or equal");
  ignored.add(`constraints.*.${key}`);
}

/** A key that is repeated has the sides of both. */
function readConstraint(state: ColumnsState, rowKey: unknown, sides: unknown): void {
  if (isAbsent(sides)) return;
  const { draft, rows } = state;
  const row = rows.get(rowKey) ?? draft.constraint(nameOf(rowKey));
  rows.set(rowKey, row);
  const isEquation = !isAbsent(entryOf(sides, "equal"));
  eachEntry(sides, (key, value) => {
    if (isAbsent(value)) return;
    if (key === "weight" || key === "priority") return requireHard(sides);
    if (!Object.hasOwn(SIDES, key)) return ignoreInConstraint(state, sides, key, value);
    if (isEquation && key !== "equal")
      return draft.warn("A constraint with equal is read without its min and max", labelOf(rowKey));
    const side = (sign: -1 | 1): End => {
      if (isEquation) return toRational(value, draft);
      return plainOf(value) === sign * Number.MAX_VALUE ? undefined : toSide(value, sign, draft);
    };
    if (key !== "max") row.lower = higherEnd(row.lower, side(-1));
    if (key !== "min") row.upper = lesserEnd(row.upper, side(1));
  });
}

const MISTYPED_KEY = "As in YALPS, an entry is ignored if its key has another type than it was declared with";

/** Reads each variable's cost and coefficients. Returns whether any variable has an entry for the objective. */
function readVariables(state: ColumnsState, variables: unknown, goal: unknown): boolean {
  const { draft, rows, columns } = state;
  const printed = new Set([...rows.keys(), goal ?? ""].map(nameOf).filter(Boolean));
  let hasCosts = false;
  eachPair(state, variables, (columnKey, entries) => {
    if (isAbsent(entries)) return;
    const column = draft.newColumn(nameOf(columnKey));
    const variable = draft.variables[column];
    if (!columns.get(columnKey)?.push(variable)) columns.set(columnKey, [variable]);
    // An entry that is for neither the objective nor a constraint is the caller's own data. Of two entries, the last counts.
    eachPair(state, entries, (key, value) => {
      draft.pace(200);
      if (isAbsent(value)) return;
      const row = rows.get(key);
      const isCost = goal !== undefined && key === goal;
      if (!row && !isCost) return printed.has(nameOf(key)) && draft.warn(MISTYPED_KEY, nameOf(key));
      const coefficient = toRational(value, draft);
      if (isCost) [variable.cost, hasCosts] = [coefficient, true];
      if (row?.columns.at(-1) === column) row.coefficients[row.columns.length - 1] = coefficient;
      else if (row) draft.term(row, column, coefficient);
    });
  });
  return hasCosts;
}

const isFlag = (value: unknown): boolean => isAbsent(value) || typeof value === "boolean" || value === 0 || value === 1;

/** The variables that YALPS lists, or all for `true`; or those that javascript-lp-solver flags, in an object or an array. */
function chosenIn(state: ColumnsState, given: unknown): DraftVariable[] {
  const { draft, isYalps, columns } = state;
  if (isAbsent(given) || typeof given === "boolean") return given ? draft.variables : [];
  const choice = !isYalps && Array.isArray(given) && given.map(plainOf).every(isFlag) ? { ...given } : given;
  const keys = new Set<unknown>();
  if (isIterable(choice) && !isMap(choice)) for (const key of choice) keys.add(keyOf(state, key));
  else eachPair(state, choice, (key, flag) => plainOf(flag) && keys.add(key));
  return [...keys].flatMap((key) => {
    if (!columns.has(key)) draft.warn("A name that is given a type is not among the variables", labelOf(key));
    return columns.get(key) ?? [];
  });
}

/** Results are by name, so each variable needs one of its own. */
function nameVariables(draft: Draft): void {
  const unnamed = draft.variables.filter(({ name }) => name === "");
  const repeated: DraftVariable[] = [];
  nameApart(draft.variables, (_, j) => repeated.push(draft.variables[j]), "x");
  for (const { name } of [...unnamed, ...repeated])
    draft.warn("A variable whose key gives it no name of its own is named by its position", name);
}

export function modelFromColumns(spec: unknown, options?: ReadOptions): Model {
  const draft = new Draft(options);
  const isYalps = isYalpsModel(spec);
  const state: ColumnsState = { draft, isYalps, rows: new Map(), columns: new Map(), ignored: new Set() };
  const { rows, columns, ignored } = state;
  const part = <Result>(key: string, read: (value: unknown) => Result): Result =>
    atKey(key, () => read(entryOf(spec, key)));
  const { name, defaults } = readSettings(spec, isYalps, ignored);
  const [sense, goal] = goalOf(state, spec);
  [draft.name, draft.sense] = [name, sense];

  part("constraints", (constraints) => eachPair(state, constraints, (key, sides) => readConstraint(state, key, sides)));
  const hasCosts = part("variables", (variables) => readVariables(state, variables, goal));
  nameVariables(draft);

  if (goal !== undefined && !hasCosts) {
    const variable = isYalps ? undefined : columns.get(goal)?.[0];
    if (variable) variable.cost = ONE;
    else draft.warn("No variable has an entry for the objective, so any solution is optimal", labelOf(goal));
  }
  if (!isYalps && rows.has(goal))
    draft.warn(
      "A constraint on the objective's own name is applied, though javascript-lp-solver leaves it empty",
      labelOf(goal),
    );
  for (const [key, row] of rows)
    if (row.columns.length === 0)
      draft.warn("No variable has an entry for a constraint, so its sum is 0", labelOf(key));
  const declare = (key: string, kind: Partial<DraftVariable>): void =>
    part(key, (choice) => {
      for (const variable of chosenIn(state, choice)) Object.assign(variable, kind);
    });
  declare(isYalps ? "integers" : "ints", { integer: true });
  declare("binaries", { integer: true, upper: ONE });
  declare("unrestricted", { lower: undefined });
  if (ignored.size > 0) draft.warn(ignoredWarning(ignored));
  return defaults ? { ...draft.finish(), defaults } : draft.finish();
}
