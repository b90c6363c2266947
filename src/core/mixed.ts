/** Programs in which some variables are continuous. Coefficients are still integers, but bounds and sides are fractions. */
import { dot } from "./integer.js";
import { activity, type Program, type Side } from "./program.js";
import { compare, type Fractions, type Rational, rational } from "./rational.js";

/** One end of a range; undefined is infinite. */
export type End = Rational | undefined;

export interface Interval {
  readonly lower: End;
  readonly upper: End;
}

/** lower <= sum of coefficients[k] * x[columns[k]] <= upper. No column repeats and no coefficient is 0. */
export interface LinearRow extends Interval {
  readonly columns: readonly number[];
  readonly coefficients: readonly bigint[];
}

/** Minimise cost . x subject to the rows and to lower <= x <= upper. */
export interface LinearProgram {
  readonly cost: readonly bigint[];
  readonly lower: readonly End[];
  readonly upper: readonly End[];
  readonly rows: readonly LinearRow[];
}

/** The bounds of an integer column are integers. */
export interface MixedProgram extends LinearProgram {
  readonly integer: readonly boolean[];
}

/** The tighter of two lower ends, and of two upper ones. On a tie, the first. */
export const higherEnd = (a: End, b: End): End => (a && (!b || compare(a, b) >= 0) ? a : b);
export const lesserEnd = (a: End, b: End): End => (a && (!b || compare(a, b) <= 0) ? a : b);

export const isEmpty = (lower: End, upper: End): boolean => !!lower && !!upper && compare(lower, upper) > 0;

export const isPoint = (lower: End, upper: End): boolean =>
  !!lower && lower.numerator === upper?.numerator && lower.denominator === upper.denominator;

export const hasEmptyRange = ({ lower, upper, rows }: LinearProgram): boolean =>
  lower.some((end, j) => isEmpty(end, upper[j])) || rows.some((row) => isEmpty(row.lower, row.upper));

/** The sign of numerator / denominator less the end, times some positive number. */
export const excessOver = (numerator: bigint, denominator: bigint, end: Rational): bigint =>
  (end.denominator === 1n ? numerator : numerator * end.denominator) - (end.numerator && end.numerator * denominator);

const isBetween = (numerator: bigint, denominator: bigint, lower: End, upper: End): boolean =>
  (!lower || excessOver(numerator, denominator, lower) >= 0n) &&
  (!upper || excessOver(numerator, denominator, upper) <= 0n);

export const satisfies = (
  { lower, upper, integer, rows }: MixedProgram,
  { numerators, denominator }: Fractions,
): boolean =>
  numerators.every(
    (value, j) => isBetween(value, denominator, lower[j], upper[j]) && (!integer[j] || value % denominator === 0n),
  ) && rows.every((row) => isBetween(activity(row, numerators), denominator, row.lower, row.upper));

export const costOf = ({ cost }: Pick<LinearProgram, "cost">, { numerators, denominator }: Fractions): Rational =>
  rational(dot(cost, numerators), denominator);

const endOf = (side: Side): End => (side === undefined ? undefined : rational(side));

export const asMixed = ({ cost, lower, upper, rows }: Program): MixedProgram => ({
  cost,
  lower: lower.map(endOf),
  upper: upper.map(endOf),
  integer: cost.map(() => true),
  rows: rows.map(({ columns, coefficients, lower, upper }) => ({
    columns,
    coefficients,
    lower: endOf(lower),
    upper: endOf(upper),
  })),
});
