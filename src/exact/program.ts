import { max, min } from "./integer.js";

/** One side of a range; undefined is infinite. */
export type Side = bigint | undefined;

/** The tighter of two lower sides, and of two upper ones. */
export const higher = (a: Side, b: Side): Side => (a === undefined ? b : b === undefined ? a : max(a, b));
export const lesser = (a: Side, b: Side): Side => (a === undefined ? b : b === undefined ? a : min(a, b));

/** lower <= sum of coefficients[k] * x[columns[k]] <= upper. No column repeats and no coefficient is 0. */
export interface Row {
  readonly columns: readonly number[];
  readonly coefficients: readonly bigint[];
  readonly lower: Side;
  readonly upper: Side;
}

/** Minimise cost . x subject to the rows and to lower <= x <= upper. All the data are integers. */
export interface Program {
  readonly cost: readonly bigint[];
  readonly lower: readonly Side[];
  readonly upper: readonly Side[];
  readonly rows: readonly Row[];
}

export type Sides = Pick<Row, "lower" | "upper">;

export type Bounds = Pick<Program, "lower" | "upper">;

export type Point = readonly bigint[];

export const isWithin = (value: bigint, lower: Side, upper: Side): boolean =>
  (lower === undefined || value >= lower) && (upper === undefined || value <= upper);

export function activity({ columns, coefficients }: Pick<Row, "columns" | "coefficients">, point: Point): bigint {
  let sum = 0n;
  for (let k = 0; k < columns.length; k++) {
    const value = point[columns[k]];
    if (value !== 0n) sum += coefficients[k] * value;
  }
  return sum;
}

export const isFeasible = ({ lower, upper, rows }: Program, point: Point): boolean =>
  point.every((value, j) => isWithin(value, lower[j], upper[j])) &&
  rows.every((row) => isWithin(activity(row, point), row.lower, row.upper));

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

/** The least cost that the variables' own bounds allow. */
export function leastCost({ cost, lower, upper }: Program): Side {
  let bound = 0n;
  for (const [j, price] of cost.entries()) {
    const side = price === 0n ? 0n : price > 0n ? lower[j] : upper[j];
    if (side === undefined) return undefined;
    bound += price * side;
  }
  return bound;
}

/** And the greatest. */
export function mostCost(program: Program): Side {
  const least = leastCost({ ...program, cost: program.cost.map((price) => -price) });
  return least && -least;
}
