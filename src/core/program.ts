/** The one form in which presolve and every search see a model: a linear, pure integer or mixed program whose data are bigints. */

import { dot, max, min } from "./integer.js";
import type { Fractions, Rational } from "./rational.js";
import { rational } from "./rational.js";

/** One side of a range; undefined is infinite. */
export type Side = bigint | undefined;

/** lower <= sum of coefficients[k] * x[columns[k]] <= upper. No column repeats and no coefficient is 0. */
export interface Row {
  readonly columns: readonly number[];
  readonly coefficients: readonly bigint[];
  readonly lower: Side;
  readonly upper: Side;
  /** A cut follows from the other rows for every point that is still wanted, so a search may drop it again. */
  readonly isCut?: boolean;
}

/** Minimise cost . x subject to the rows and to lower <= x <= upper. A pure integer program leaves out the last two fields. */
export interface Program {
  readonly cost: readonly bigint[];
  readonly lower: readonly Side[];
  readonly upper: readonly Side[];
  readonly rows: readonly Row[];
  /** For each column, whether it must be an integer. */
  readonly integer?: readonly boolean[];
  /**
   * The common denominator of all the bounds and sides, which hold only their numerators: with a unit of 10, x <= 2.5 has an upper
   * bound of 25. The bounds of an integer column are multiples of it. Points and costs are not scaled.
   */
  readonly unit?: bigint;
}

export type Sides = Pick<Row, "lower" | "upper">;
export type ColumnBounds = Pick<Program, "lower" | "upper">;
export type Point = readonly bigint[];

export const isPure = ({ integer }: Pick<Program, "integer">): boolean => !integer;
export const isInteger = ({ integer }: Pick<Program, "integer">, j: number): boolean => !integer || integer[j];
export const isFixed = ({ lower, upper }: ColumnBounds, j: number): boolean =>
  lower[j] !== undefined && lower[j] === upper[j];
export const isFree = ({ lower, upper }: ColumnBounds, j: number): boolean =>
  lower[j] === undefined && upper[j] === undefined;
export const isEquation = (row: Row): row is Row & { lower: bigint } =>
  row.lower !== undefined && row.lower === row.upper;

/** The tighter of two lower sides. */
export const higher = (a: Side, b: Side): Side => (a === undefined ? b : b === undefined ? a : max(a, b));
/** The tighter of two upper sides. */
export const lesser = (a: Side, b: Side): Side => (a === undefined ? b : b === undefined ? a : min(a, b));
export const negated = (side: Side): Side => side && -side;
export const plus = (a: Side, b: Side): Side => (a === undefined || b === undefined ? undefined : a + b);
export const times = (side: Side, factor: bigint): Side => side && side * factor;

export const isWithin = (value: bigint, lower: Side, upper: Side): boolean =>
  (lower === undefined || value >= lower) && (upper === undefined || value <= upper);

export const isEmptyRange = (lower: Side, upper: Side): boolean =>
  lower !== undefined && upper !== undefined && lower > upper;

/** Whether the bounds of some column, or the sides of some row, have crossed. */
export const hasEmptyRange = ({ lower, upper, rows }: Program): boolean =>
  lower.some((side, j) => isEmptyRange(side, upper[j])) || rows.some((row) => isEmptyRange(row.lower, row.upper));

export const entriesOf = ({ rows }: { readonly rows: readonly Pick<Row, "columns">[] }): number =>
  rows.reduce((count, { columns }) => count + columns.length, 0);

export function activity({ columns, coefficients }: Pick<Row, "columns" | "coefficients">, point: Point): bigint {
  let sum = 0n;
  for (let k = 0; k < columns.length; k++) {
    const value = point[columns[k]];
    if (value !== 0n) sum += coefficients[k] * value;
  }
  return sum;
}

/** Whether the point, divided by the denominator, meets every bound and row, and is an integer wherever it must be. */
export function isFeasible(program: Program, point: Point, denominator = 1n): boolean {
  const { lower, upper, rows, unit = 1n } = program;
  const fits =
    unit === denominator
      ? isWithin
      : (value: bigint, least: Side, most: Side) =>
          isWithin(value * unit, times(least, denominator), times(most, denominator));
  if (denominator !== 1n && point.some((value, j) => isInteger(program, j) && value % denominator !== 0n)) return false;
  return (
    point.every((value, j) => fits(value, lower[j], upper[j])) &&
    rows.every((row) => fits(activity(row, point), row.lower, row.upper))
  );
}

export const costAt = ({ cost }: Pick<Program, "cost">, { numerators, denominator }: Fractions): Rational =>
  rational(dot(cost, numerators), denominator);

/** A row from one coefficient for each column. */
export function denseRow(entries: readonly bigint[], lower: Side, upper: Side): Row {
  const columns: number[] = [];
  const coefficients: bigint[] = [];
  for (let j = 0; j < entries.length; j++) {
    if (entries[j] === 0n) continue;
    columns.push(j);
    coefficients.push(entries[j]);
  }
  return { columns, coefficients, lower, upper };
}

/** The same program with another unit, which must leave every bound and side an integer. */
export function withUnit(program: Program, unit: bigint): Program {
  const { lower, upper, rows, unit: old = 1n } = program;
  if (unit === old) return program;
  const convert = (side: Side): Side => side && (side * unit) / old;
  const converted = rows.map((row) => ({ ...row, lower: convert(row.lower), upper: convert(row.upper) }));
  return { ...program, lower: lower.map(convert), upper: upper.map(convert), rows: converted, unit };
}

/** The least cost that the columns' own bounds allow, times the unit. */
export function leastCost({ cost, lower, upper }: Program): Side {
  let bound = 0n;
  for (const [j, price] of cost.entries()) {
    const side = price === 0n ? 0n : price > 0n ? lower[j] : upper[j];
    if (side === undefined) return undefined;
    bound += price * side;
  }
  return bound;
}

/** The greatest cost that the columns' own bounds allow, times the unit. */
export const mostCost = (program: Program): Side =>
  negated(leastCost({ ...program, cost: program.cost.map((price) => -price) }));
