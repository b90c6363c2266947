/** Reads our own JSON form, a spec. Tiny models pass through here in microseconds, so it builds the records without a `Draft`. */

import type { Pace } from "../../core/budget.js";
import { ONE, type Rational, ZERO } from "../../core/rational.js";
import { orZero } from "../../model/conditions.js";
import type { Model, Objective } from "../../model/model.js";
import { quote } from "../../model/quote.js";
import { lineAt } from "../decode.js";
import { type DraftConstraint, type DraftVariable, nameApart, requireBinary } from "../draft.js";
import { ParseError } from "../errors.js";
import { requireCount } from "../limits.js";
import { Reading, type ReadOptions, withWarnings } from "../reading.js";
import { modelFromColumns } from "./columns.js";
import type { ModelSpec } from "./spec.js";
import { parseJson, plainOf } from "./text.js";
import { eachEntry, eachItem, entryOf, isAbsent, mistyped, toRational, toSide, withPathPrefix } from "./values.js";

interface DraftObjective extends Pick<DraftConstraint, "columns" | "coefficients"> {
  sense?: Model["sense"];
  constant?: Rational;
}

interface SpecState {
  readonly reading: Reading;
  name: string | undefined;
  /** What the model's own keys say of its objective. */
  readonly objective: DraftObjective;
  objectives: Objective[] | undefined;
  readonly variables: DraftVariable[];
  readonly constraints: DraftConstraint[];
  readonly columnOf: Map<string, number>;
  coefficients: number;
}

const unknownKey = (known: string): ParseError => new ParseError(`unknown key; the keys here are ${known}`);

function toText(value: unknown): string {
  if (typeof value !== "string") throw mistyped("a string", value);
  return value;
}

/** Whether it is a model of YALPS or of javascript-lp-solver. */
const isColumnSpec = (spec: unknown): boolean => entryOf(spec, "variables") !== undefined;

/** A spec may not repeat a key. Other tools' files are written for JSON.parse, which keeps the last entry. */
export function readJson(text: string, options: ReadOptions, pace: Pace): Model {
  const { value, repeats } = parseJson(text, pace);
  const reading = new Reading(options);
  for (const [key, at] of repeats) {
    if (!isColumnSpec(value))
      throw new ParseError(`the key ${quote(key)} is repeated`, { line: lineAt(text, at - 1, pace) });
    reading.warn("Of a key that is repeated in one object, only the last entry counts", key);
  }
  return withWarnings(modelFromSpec(value as ModelSpec, options), reading);
}

/** Checks every part of `spec`, which may come from anywhere. A fault is a ParseError that gives its path. */
export function modelFromSpec<Name extends string>(spec: ModelSpec<Name>, options?: ReadOptions): Model {
  if (isColumnSpec(spec)) return modelFromColumns(spec, options);
  const state: SpecState = {
    reading: new Reading(options),
    name: undefined,
    objective: { columns: [], coefficients: [] },
    objectives: undefined,
    variables: [],
    constraints: [],
    columnOf: new Map(),
    coefficients: 0,
  };
  const version = entryOf(spec, "version") ?? 1;
  if (![1, 2].includes(plainOf(version) as number))
    throw withPathPrefix("version", mistyped("1 or 2, the versions known to this release", version));
  let declares = false;
  eachEntry(spec, (key, value) => {
    if (key === "bounds" || key === "continuous") declares = true;
    else readPart(state, key, value);
  });
  if (declares) eachEntry(spec, (key, value) => readDeclaration(state, key, value));
  const { name, objective, objectives, variables, constraints } = state;
  if (objectives && (objective.sense || objective.constant))
    throw new ParseError("a model with objectives has no minimize, maximize or constant of its own", {
      path: "objectives",
    });
  const { sense, constant = ZERO, columns, coefficients } = objectives?.[0] ?? objective;
  if (!sense && constraints.length === 0) throw new ParseError("a model needs minimize, maximize or subjectTo");
  for (let k = 0; k < columns.length; k++) variables[columns[k]].cost = coefficients[k];
  constraints.forEach(({ when }, i) => {
    if (when) requireBinary(variables[when.column], { path: `subjectTo[${i}].when` });
  });
  nameApart(constraints, (repeated, i) => {
    throw new ParseError(`${quote(repeated)} names an earlier constraint too`, { path: `subjectTo[${i}].name` });
  });
  const warnings = state.reading.warnings();
  const model = { name, sense: sense ?? "minimize", constant, variables, constraints, warnings };
  return objectives && objectives.length > 1 ? { ...model, tieBreakers: objectives.slice(1) } : model;
}

function readPart(state: SpecState, key: string, value: unknown): void {
  if (isAbsent(value) || key === "version") return;
  if (key === "subjectTo") eachItem(value, (item) => readConstraint(state, item));
  else if (key === "objectives") state.objectives = readObjectives(state, value);
  else if (key === "name") state.name = toText(value);
  else if (!readObjectivePart(state, state.objective, key, value))
    throw unknownKey("version, name, minimize, maximize, constant, objectives, subjectTo, bounds and continuous");
}

function columnFor({ columnOf, variables }: SpecState, name: string): number {
  const known = columnOf.get(name);
  if (known !== undefined) return known;
  if (name === "") throw new ParseError("a variable needs a name");
  columnOf.set(name, variables.length);
  requireCount(variables.push({ name, cost: ZERO, integer: true, lower: ZERO, upper: undefined }), "variables");
  return variables.length - 1;
}

/** Reads the key if it belongs to an objective, and says whether it did. */
function readObjectivePart(state: SpecState, objective: DraftObjective, key: string, value: unknown): boolean {
  if (key === "constant") objective.constant = toRational(value, state.reading);
  else if (key !== "minimize" && key !== "maximize") return false;
  else if (objective.sense) throw new ParseError("a model has minimize or maximize, not both");
  else {
    objective.sense = key;
    readTerms(state, objective, value);
  }
  return true;
}

function readObjectives(state: SpecState, specs: unknown): Objective[] {
  const objectives: Objective[] = [];
  eachItem(specs, (spec) => {
    const objective: DraftObjective = { columns: [], coefficients: [] };
    eachEntry(spec, (key, value) => {
      if (!isAbsent(value) && !readObjectivePart(state, objective, key, value))
        throw unknownKey("minimize, maximize and constant");
    });
    const { sense, constant = ZERO, columns, coefficients } = objective;
    if (!sense) throw new ParseError("an objective needs minimize or maximize");
    objectives.push({ sense, constant, columns, coefficients });
  });
  return objectives;
}

function readConstraint(state: SpecState, spec: unknown): void {
  const constraint: DraftConstraint = { name: "", columns: [], coefficients: [], lower: undefined, upper: undefined };
  let hasTerms = false;
  let relations = 0;
  eachEntry(spec, (key, value) => {
    if (key === "terms") {
      hasTerms = true;
      readTerms(state, constraint, value);
    } else if (key === "name") constraint.name = isAbsent(value) ? "" : toText(value);
    else if (key === "when") readIndicator(state, constraint, value);
    else relations = readRelation(state, constraint, key, value, relations, 'name, terms, when, "<=", ">=" and "="');
  });
  if (!hasTerms) throw new ParseError("a constraint needs terms");
  if (relations === 0) throw new ParseError('a constraint needs "<=", ">=" or "="');
  requireCount(state.constraints.push(constraint), "constraints");
}

function readIndicator(state: SpecState, constraint: DraftConstraint, spec: unknown): void {
  if (isAbsent(spec)) return;
  eachEntry(spec, (name, given) => {
    if (constraint.when) throw new ParseError("a constraint can depend on one variable only");
    const { numerator, denominator } = toRational(given);
    if (numerator !== 0n && numerator !== denominator) throw mistyped("0 or 1", given);
    constraint.when = { column: columnFor(state, name), value: numerator === 0n ? 0 : 1 };
  });
  if (!constraint.when) throw new ParseError("expected a binary variable with 0 or 1, such as { open: 1 }");
}

function readTerms(state: SpecState, { columns, coefficients }: DraftObjective, terms: unknown): void {
  eachEntry(terms, (name, value) => {
    state.reading.pace(200);
    const column = columnFor(state, name);
    const coefficient = toRational(value, state.reading);
    if (coefficient.numerator === 0n) return;
    requireCount(++state.coefficients, "coefficients");
    columns.push(column);
    coefficients.push(coefficient);
  });
}

const LOWER = 1;
const UPPER = 2;

/** Reads one of "<=", ">=" and "=". `given` has a bit for each side that was set before, and the result adds this key's. */
function readRelation(
  { reading }: SpecState,
  range: DraftConstraint | DraftVariable,
  key: string,
  value: unknown,
  given: number,
  keys: string,
): number {
  const sides = key === "=" ? LOWER | UPPER : key === ">=" ? LOWER : key === "<=" ? UPPER : 0;
  if (sides === 0) throw unknownKey(keys);
  if (isAbsent(value)) return given;
  if (sides & given) throw new ParseError('"=" cannot go with another relation');
  if (sides === LOWER) range.lower = toSide(value, -1, reading);
  else if (sides === UPPER) range.upper = toSide(value, 1, reading);
  else range.lower = range.upper = toRational(value, reading);
  return sides | given;
}

/** Bounds and types are read last, when every variable is known. */
function readDeclaration(state: SpecState, key: string, value: unknown): void {
  const { columnOf, variables } = state;
  const variableNamed = (name: string): DraftVariable => {
    const column = columnOf.get(name);
    if (column === undefined) throw new ParseError(`${quote(name)} is not in the objective or in any constraint`);
    return variables[column];
  };
  if (isAbsent(value)) return;
  if (key === "bounds") eachEntry(value, (name, bound) => readBound(state, variableNamed(name), bound));
  if (key !== "continuous") return;
  eachItem(value, (name) => {
    variableNamed(toText(name)).integer = false;
  });
}

function readBound(state: SpecState, variable: DraftVariable, bound: unknown): void {
  if (bound === "binary") variable.upper = ONE;
  else if (bound === "free") variable.lower = undefined;
  else if (typeof bound === "object" && bound !== null) {
    let [given, mayBeZero] = [0, false];
    eachEntry(bound, (key, value) => {
      if (key === ">=" && value === null)
        state.reading.warn('A lower bound of null is read as 0; write "-inf" for none', variable.name);
      if (key !== "orZero") given = readRelation(state, variable, key, value, given, '"<=", ">=", "=" and orZero');
      else if (typeof value === "boolean") mayBeZero = value;
      else if (!isAbsent(value)) throw mistyped("true or false", value);
    });
    if (mayBeZero) Object.assign(variable, orZero(variable));
  } else if (!isAbsent(bound)) throw mistyped('"binary", "free" or relations such as { "<=": 5 }', bound);
}
