/** A program while it is being reduced. Columns keep their numbers throughout: one leaves by becoming fixed. */

import type { Budget } from "../core/budget.js";
import type { SparseVector } from "../core/hermite.js";
import type { ColumnBounds, Row, Side } from "../core/program.js";
import { higher, isEmptyRange, lesser, plus, times } from "../core/program.js";
import type { Box, Tightening } from "./bounds.js";
import type { Undo } from "./postsolve.js";

export interface PresolveState extends Box {
  cost: bigint[];
  /** The columns of each row rise. */
  rows: Row[];
  readonly unit: bigint;
  /** The given cost, times `costScale`, is the cost here plus offset / unit. */
  costScale: bigint;
  offset: bigint;
  infeasible: boolean;
  readonly undo: Undo[];
  /** Which of the bounds that the rows imply are written down. */
  readonly tightening: Tightening;
  /** The rows that `tidyRows` has left as they were, and the bounds at which it did. It skips those until a bound moves. */
  readonly tidy: { readonly rows: Set<Row>; bounds: ColumnBounds };
  /** The work that probing may still take. */
  probingWork: number;
  readonly budget: Budget;
}

export function fix({ lower, upper }: Box, j: number, value: bigint): void {
  lower[j] = upper[j] = value;
}

/** Narrows column j to these bounds, each of which may be left out. */
export function restrict(state: PresolveState, j: number, lower: Side, upper: Side): void {
  state.lower[j] = higher(state.lower[j], lower);
  state.upper[j] = lesser(state.upper[j], upper);
  if (isEmptyRange(state.lower[j], state.upper[j])) state.infeasible = true;
}

/** Whether all the row's columns are integers, so that its sum is one. */
export const isIntegral = ({ integer }: PresolveState, { columns }: Row): boolean =>
  !integer || columns.every((j) => integer[j]);

export const vectorOf = ({ columns, coefficients }: Row): SparseVector => ({ indices: columns, entries: coefficients });

/** The row with `amount` added to both its sides. */
export const shifted = (row: Row, amount: bigint): Row => ({
  ...row,
  lower: plus(row.lower, amount),
  upper: plus(row.upper, amount),
});

/** The row times a number other than 0. */
export function multiplied(row: Row, factor: bigint): Row {
  if (factor === 1n) return row;
  const [lower, upper] = factor > 0n ? [row.lower, row.upper] : [row.upper, row.lower];
  return {
    ...row,
    coefficients: row.coefficients.map((entry) => entry * factor),
    lower: times(lower, factor),
    upper: times(upper, factor),
  };
}

export const mirrored = (row: Row): Row => multiplied(row, -1n);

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

/** The row with its columns in rising order. */
export function sorted(row: Row): Row {
  const { columns, coefficients } = row;
  if (columns.every((j, k) => k === 0 || columns[k - 1] < j)) return row;
  const order = [...columns.keys()].sort((a, b) => columns[a] - columns[b]);
  return { ...row, columns: order.map((k) => columns[k]), coefficients: order.map((k) => coefficients[k]) };
}

/** The matrix by columns. */
export function columnsOf(rows: readonly Row[], count: number, budget: Budget): SparseVector[] {
  const vectors: { indices: number[]; entries: bigint[] }[] = [];
  for (let j = 0; j < count; j++) vectors.push({ indices: [], entries: [] });
  rows.forEach(({ columns, coefficients }, i) => {
    if (i % 64 === 0) budget.check();
    for (let k = 0; k < columns.length; k++) {
      vectors[columns[k]].indices.push(i);
      vectors[columns[k]].entries.push(coefficients[k]);
    }
  });
  return vectors;
}
