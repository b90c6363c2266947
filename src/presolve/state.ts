/** A program while it is being reduced. Columns keep their numbers throughout: one leaves by becoming fixed. */

import type { Budget } from "../core/budget.js";
import type { SparseVector } from "../core/hermite.js";
import { higher, isEmptyRange, lesser, negated, type Row, type Side } from "../core/program.js";
import type { Box } from "./bounds.js";

export interface PresolveState extends Box {
  readonly cost: bigint[];
  /** The columns of each row rise. */
  rows: Row[];
  offset: bigint;
  infeasible: boolean;
  /** Run last to first, these turn a point of the program as it is now into one of the program as it was. */
  readonly undo: ((point: bigint[]) => void)[];
  /** The steps left for probing. */
  effort: number;
  readonly budget: Budget;
}

/** A reduction, which says whether it changed anything. It may count on the rows holding no fixed column. */
export type Pass = (state: PresolveState) => boolean;

/** The value in the range that is nearest to 0. */
export const nearestZero = (lower: Side, upper: Side): bigint => lesser(higher(0n, lower), upper) as bigint;

export function fix({ lower, upper }: Box, j: number, value: bigint): void {
  lower[j] = upper[j] = value;
}

export function restrict(state: PresolveState, j: number, lower: Side, upper: Side): void {
  state.lower[j] = higher(state.lower[j], lower);
  state.upper[j] = lesser(state.upper[j], upper);
  if (isEmptyRange(state.lower[j], state.upper[j])) state.infeasible = true;
}

export const vectorOf = ({ columns, coefficients }: Row): SparseVector => ({ indices: columns, entries: coefficients });

export const rowOf = ({ indices, entries }: SparseVector, lower: Side, upper: Side): Row => ({
  columns: indices,
  coefficients: entries,
  lower,
  upper,
});

/** The row times -1. */
export const mirrored = ({ columns, coefficients, lower, upper }: Row): Row => ({
  columns,
  coefficients: coefficients.map((entry) => -entry),
  lower: negated(upper),
  upper: negated(lower),
});

/** The row without its entry at `position`, and with the same sides. */
export const withoutEntry = (row: Row, position: number): Row => ({
  ...row,
  columns: row.columns.toSpliced(position, 1),
  coefficients: row.coefficients.toSpliced(position, 1),
});

/** How many rows each column is in. */
export function heightsOf({ rows, cost }: PresolveState): Int32Array {
  const heights = new Int32Array(cost.length);
  for (const { columns } of rows) for (const j of columns) heights[j]++;
  return heights;
}

export function sorted(row: Row): Row {
  const { columns, coefficients, lower, upper } = row;
  if (columns.every((j, k) => k === 0 || columns[k - 1] < j)) return row;
  const order = [...columns.keys()].sort((a, b) => columns[a] - columns[b]);
  return { columns: order.map((k) => columns[k]), coefficients: order.map((k) => coefficients[k]), lower, upper };
}

/** The matrix by columns. */
export function columnsOf(rows: readonly Row[], count: number, budget: Budget): SparseVector[] {
  const vectors: { indices: number[]; entries: bigint[] }[] = [];
  for (let j = 0; j < count; j++) vectors.push({ indices: [], entries: [] });
  rows.forEach(({ columns, coefficients }, i) => {
    budget.check();
    for (let k = 0; k < columns.length; k++) {
      vectors[columns[k]].indices.push(i);
      vectors[columns[k]].entries.push(coefficients[k]);
    }
  });
  return vectors;
}
