/**
 * Notes are comments in an LP or MPS file that undo the changes made in portable.ts. A note is applied only if it turns the
 * model into an equivalent one, so a file means the same with or without its notes, even after someone has edited it.
 */

import type { Pace } from "../core/budget.js";
import {
  add,
  areCrossed,
  compare,
  higherEnd,
  lesserEnd,
  multiply,
  negate,
  ONE,
  type Rational,
  rational,
  subtract,
  ZERO,
} from "../core/rational.js";
import { type Constraint, isEquality, type Model, type Range, type Variable } from "../model/model.js";
import { escaped } from "../model/quote.js";
import { LIMITS } from "./limits.js";

export type Note =
  | readonly ["model", name: string]
  | readonly ["variable" | "constraint", written: string, original: string]
  | readonly ["divide", row: string, factor: string]
  | readonly ["merge", row: string, twin: string]
  | readonly ["bound" | "objective" | "filler", row: string]
  | readonly ["constant", variable: string]
  | readonly ["maximize", remark: string];

/** The text of the comment, in ASCII on one line. The 1 is the version. */
export const formatNote = (note: Note): string => `supergroup 1 ${JSON.stringify(note).replace(/[^ -~]/g, escaped)}`;

interface State {
  name?: string;
  sense: Model["sense"];
  constant: Rational;
  readonly variables: Variable[];
  readonly rows: (Constraint | undefined)[];
  readonly columnOf: Map<string, number>;
  readonly rowOf: Map<string, number>;
  /** The notes seen, by kind and subject. None applies twice, which keeps the work in proportion to the file. */
  readonly seen: Set<string>;
  /** The digits that dividing rows may yet add. */
  allowance: number;
}

/** `model`, as read from `text`, with the notes in that text applied. */
export function applyNotes(model: Model, text: string, pace: Pace): Model {
  if (!text.includes("supergroup")) return model;
  const indexOf = (items: readonly Named[]): Map<string, number> => new Map(items.map(({ name }, k) => [name, k]));
  const { variables, constraints } = model;
  const state: State = {
    ...model,
    variables: [...variables],
    rows: [...constraints],
    columnOf: indexOf(variables),
    rowOf: indexOf(constraints),
    seen: new Set(),
    allowance: 2 ** 20 + 16 * text.length,
  };
  let skipped = 0;
  for (const [, version, body] of text.matchAll(/^[^\S\n]{0,80}[\\*][^\S\n]supergroup[^\S\n](\d+)[^\S\n](\[.*)/gm)) {
    pace(2000 + 100 * body.length);
    if (version !== "1" || !apply(state, parseNote(body))) skipped++;
  }
  const warning = `Some "supergroup" comments (${skipped}) do not fit this file, which is read without them`;
  const warnings = skipped > 0 ? [...model.warnings, warning] : model.warnings;
  const { name, sense, constant, rows } = state;
  return { name, sense, constant, variables: state.variables, constraints: rows.filter((row) => !!row), warnings };
}

function parseNote(body: string): readonly string[] {
  try {
    const note: unknown[] = body.length > 2 ** 20 ? [] : JSON.parse(body);
    return note.every((part) => typeof part === "string") ? note : [];
  } catch {
    return [];
  }
}

/** Applies one note, if it keeps the model equivalent, and says whether it did. */
function apply(state: State, [kind, subject = "", argument = ""]: readonly string[]): boolean {
  const { variables, rows, columnOf, rowOf, seen } = state;
  if (kind === "model") {
    state.name = subject;
    return true;
  }
  if (kind === "variable") return rename(variables, columnOf, subject, argument);
  if (kind === "constant" || kind === "maximize") {
    const isFirst = !seen.has(kind);
    seen.add(kind);
    return isFirst && (kind === "constant" ? foldConstant(state, subject) : maximize(state));
  }
  const i = rowOf.get(subject) ?? -1;
  const row = rows[i];
  const key = kind === "objective" ? kind : `${kind} ${i}`;
  if (!row || seen.has(key)) return false;
  seen.add(key);
  if (kind === "constraint") return rename(rows, rowOf, subject, argument);
  if (kind === "divide") return divideRow(state, i, row, argument);
  if (kind === "merge") return merge(state, i, row, argument);
  const isFolded =
    !row.when &&
    ((kind === "bound" && foldBound(state, row)) ||
      (kind === "objective" && foldObjective(state, row)) ||
      (kind === "filler" && row.columns.length === 0 && !areCrossed(row.lower, ZERO) && !areCrossed(ZERO, row.upper)));
  if (isFolded) remove(state, subject);
  return isFolded;
}

function remove({ rows, rowOf }: State, name: string): void {
  rows[rowOf.get(name) as number] = undefined;
  rowOf.delete(name);
}

type Named = { name: string };

function rename(items: (Named | undefined)[], indexOf: Map<string, number>, from: string, to: string): boolean {
  const index = indexOf.get(from);
  if (index === undefined || to === "" || indexOf.has(to)) return false;
  items[index] = { ...items[index], name: to };
  indexOf.delete(from);
  indexOf.set(to, index);
  return true;
}

/** The constraint times a positive factor. */
export const scaled = (row: Constraint, factor: Rational): Constraint => ({
  ...row,
  coefficients: row.coefficients.map((coefficient) => multiply(coefficient, factor)),
  lower: row.lower && multiply(row.lower, factor),
  upper: row.upper && multiply(row.upper, factor),
});

function divideRow(state: State, i: number, row: Constraint, digits: string): boolean {
  state.allowance -= digits.length * (row.columns.length + 2);
  if (state.allowance < 0 || digits.length > LIMITS.digits || !/^[1-9]\d*$/.test(digits)) return false;
  state.rows[i] = scaled(row, rational(1n, BigInt(digits)));
  return true;
}

const intersection = (a: Range, b: Range): Range => ({
  lower: higherEnd(a.lower, b.lower),
  upper: lesserEnd(a.upper, b.upper),
});

function merge(state: State, i: number, row: Constraint, twinName: string): boolean {
  const twin = state.rows[state.rowOf.get(twinName) ?? -1];
  if (!twin || twin === row || twin.columns.length !== row.columns.length) return false;
  if (row.when?.column !== twin.when?.column || row.when?.value !== twin.when?.value) return false;
  if (!row.columns.every((j, k) => j === twin.columns[k] && compare(row.coefficients[k], twin.coefficients[k]) === 0))
    return false;
  state.rows[i] = { ...row, ...intersection(row, twin) };
  remove(state, twinName);
  return true;
}

function foldBound({ variables }: State, row: Constraint): boolean {
  if (row.columns.length !== 1 || compare(row.coefficients[0], ONE) !== 0) return false;
  const [j] = row.columns;
  const folded = { ...variables[j], ...intersection(variables[j], row) };
  // A semi-continuous variable must keep both 0 and its threshold in its range.
  const isKept = (value: Rational): boolean => !areCrossed(folded.lower, value) && !areCrossed(value, folded.upper);
  if (folded.threshold && !(isKept(ZERO) && isKept(folded.threshold))) return false;
  variables[j] = folded;
  return true;
}

/** Moves the row `sum - z = side` back into the objective. z must be last, free, continuous, of cost 1 and in no other row. */
function foldObjective(state: State, row: Constraint): boolean {
  const { variables, rows, columnOf } = state;
  const z = variables.length - 1;
  if (!isEquality(row) || row.columns.at(-1) !== z) return false;
  const { name, cost, integer, lower, upper } = variables[z];
  if (integer || lower || upper || compare(cost, ONE) !== 0) return false;
  if (compare(row.coefficients[row.columns.length - 1], negate(ONE)) !== 0) return false;
  if (rows.some((other) => other !== row && other?.columns.includes(z))) return false;
  row.columns.forEach((j, k) => {
    variables[j] = { ...variables[j], cost: add(variables[j].cost, row.coefficients[k]) };
  });
  state.constant = subtract(state.constant, row.lower);
  variables.pop();
  columnOf.delete(name);
  return true;
}

/** Turns a variable's cost back into the objective's constant. The variable must be the last, fixed at 1, and in no row. */
function foldConstant(state: State, name: string): boolean {
  const { variables, rows, columnOf } = state;
  const j = variables.length - 1;
  const variable = variables[j];
  if (variable?.name !== name || !isEquality(variable) || compare(variable.lower, ONE) !== 0) return false;
  if (rows.some((row) => row?.columns.includes(j) || row?.when?.column === j)) return false;
  state.constant = add(state.constant, variable.cost);
  variables.pop();
  columnOf.delete(name);
  return true;
}

/** Turns "minimize f" back into "maximize -f", for which the same points are best. */
function maximize(state: State): boolean {
  if (state.sense !== "minimize") return false;
  [state.sense, state.constant] = ["maximize", negate(state.constant)];
  for (const [j, variable] of state.variables.entries())
    state.variables[j] = { ...variable, cost: negate(variable.cost) };
  return true;
}
