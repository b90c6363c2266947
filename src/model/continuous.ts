/**
 * Implied integers: continuous variables that can be kept to a grid. Each gets a step h such that asking x / h to be an integer
 * keeps the optimum, feasibility and boundedness. Once the other variables are fixed on their grids, a vertex of what is left has
 * each continuous variable at a bound or determined by one row, so h is the gcd of the values that it can take there.
 */
import type { Pace } from "../core/budget.js";
import { InputError } from "../core/errors.js";
import { gcd, lcm } from "../core/integer.js";
import { divide, multiply, ONE, type Rational, rational, ZERO } from "../core/rational.js";
import { gcdWork } from "../core/work.js";
import { type Constraint, isEquality, type Model, type Range } from "./model.js";
import { quote } from "./quote.js";

export type GridSteps = (Rational | undefined)[];
/** For each variable that had no step at first, the rows that it is in. */
type Columns = { readonly row: Constraint; readonly coefficient: Rational }[][];

/** The step of each variable that has one by these rules, 1 for an integer. Certificates of version 1 count in these. */
export function gridSteps(model: Model, pace: Pace): GridSteps {
  const { variables, constraints } = model;
  const steps: GridSteps = variables.map((variable) =>
    variable.integer ? ONE : isEquality(variable) ? rational(1n, variable.lower.denominator) : undefined,
  );
  const entries: Columns = variables.map(() => []);
  for (const row of constraints) {
    if (!row.lower && !row.upper) continue;
    row.columns.forEach((j, k) => {
      if (!steps[j]) entries[j].push({ row, coefficient: row.coefficients[k] });
    });
  }
  findForcedIntegers(model, entries, steps, pace);
  for (const row of constraints) if (row.lower || row.upper) findSlacks(model, row, entries, steps, pace);
  findObjective(model, entries, steps, pace);
  variables.forEach((variable, j) => {
    if (entries[j].length === 0 && variable.cost.numerator === 0n) steps[j] ??= orOne(stepWithSides(ZERO, variable));
  });
  return steps;
}

/** The greatest rational of which both are integer multiples. */
export const commonStep = (a: Rational, b: Rational): Rational =>
  rational(gcd(a.numerator, b.numerator), lcm(a.denominator, b.denominator));

/** The step made positive, or 1 if it is 0, where any step will do. */
export const orOne = (step: Rational): Rational => (step.numerator === 0n ? ONE : commonStep(step, ZERO));

/** The common step of `step` and of the range's sides times `scale`. */
export const stepWithSides = (step: Rational, { lower = ZERO, upper = ZERO }: Range, scale = ONE): Rational =>
  commonStep(step, commonStep(multiply(lower, scale), multiply(upper, scale)));

/** Counts the work of the gcd that put `value` in lowest terms, and returns `value`. */
export function reported(value: Rational, pace: Pace): Rational {
  pace(200 + gcdWork(value.denominator) + gcdWork(value.numerator));
  return value;
}

/** The step of the row's sides and of its terms that have one. */
export function rowStep(row: Constraint, steps: GridSteps, pace: Pace): Rational {
  const withTerm = (step: Rational, j: number, k: number): Rational =>
    reported(commonStep(step, multiply(row.coefficients[k], steps[j] ?? ZERO)), pace);
  return stepWithSides(row.columns.reduce(withTerm, ZERO), row);
}

/** An equality with one unknown left may force it to be an integer, and that may leave one unknown in another. */
function findForcedIntegers({ constraints }: Model, entries: Columns, steps: GridSteps, pace: Pace): void {
  const unknowns = new Map(
    constraints.filter(isEquality).map((row) => [row, row.columns.filter((j) => !steps[j]).length]),
  );
  const ready = [...unknowns.keys()].filter((row) => unknowns.get(row) === 1);
  for (const row of ready) {
    const k = row.columns.findIndex((j) => !steps[j]);
    if (k < 0 || divide(rowStep(row, steps, pace), row.coefficients[k]).denominator !== 1n) continue;
    steps[row.columns[k]] = ONE;
    for (const { row: other } of entries[row.columns[k]]) {
      if (!isEquality(other)) continue;
      unknowns.set(other, (unknowns.get(other) as number) - 1);
      if (unknowns.get(other) === 1) ready.push(other);
    }
  }
}

/** A slack is in one row only, and has a cost only if that row is an equality. */
function findSlacks({ variables }: Model, row: Constraint, entries: Columns, steps: GridSteps, pace: Pace): void {
  const slacks = row.columns.filter((j) => !steps[j]);
  const isSlack = (j: number): boolean =>
    entries[j].length === 1 && (isEquality(row) || variables[j].cost.numerator === 0n);
  // With no integer variable beside them, several such variables are a linear program in their own right.
  if (slacks.length === 0 || !slacks.every(isSlack) || (slacks.length > 1 && slacks.length === row.columns.length))
    return;
  let step = rowStep(row, steps, pace);
  for (const j of slacks) step = reported(stepWithSides(step, variables[j], entries[j][0].coefficient), pace);
  for (const j of slacks) steps[j] = orOne(divide(step, entries[j][0].coefficient));
}

/** The one variable with a cost stands for the objective, as z does in: minimise z subject to z >= each of some sums. */
function findObjective({ variables }: Model, entries: Columns, steps: GridSteps, pace: Pace): void {
  const priced = [...variables.keys()].filter((j) => variables[j].cost.numerator !== 0n && !isEquality(variables[j]));
  const [z] = priced;
  if (priced.length !== 1 || steps[z]) return;
  if (!entries[z].every(({ row }) => row.columns.every((j) => j === z || steps[j]))) return;
  const candidates = entries[z].map(({ row, coefficient }) => divide(rowStep(row, steps, pace), coefficient));
  const step = candidates.reduce((common, other) => reported(commonStep(common, other), pace), ZERO);
  steps[z] = orOne(stepWithSides(step, variables[z]));
}

/** The error for something that needs a pure integer program. */
export function refusal({ variables }: Model, steps: GridSteps): InputError {
  const names = variables.filter((_, j) => !steps[j]).map(({ name }) => name);
  const listed = names.slice(0, 5).map(quote).join(", ") + (names.length > 5 ? ` and ${names.length - 5} more` : "");
  const subject = names.length === 1 ? `variable ${listed} is` : `variables ${listed} are`;
  return new InputError(
    `The ${subject} continuous, and the group's bounds and the paper's methods need a pure integer program. ` +
      "Solve it with the default method",
  );
}
