/**
 * A basis of a linear program, kept fraction-free: the inverse is held as integers over the determinant, and each pivot
 * divides exactly (Bareiss), so no number outgrows a minor of the matrix.
 *
 * With n columns, variable n + i is the activity of row i: the program reads Ax - s = 0, with bounds on x and on s.
 */

import { type Budget, requireMemory, spend } from "../../core/budget.js";
import { unit, zeros } from "../../core/integer.js";
import type { Program, Side } from "../../core/program.js";
import { bigintWork } from "../../core/work.js";

export interface SparseColumn {
  readonly rows: number[];
  readonly entries: bigint[];
}

export interface Tableau {
  readonly columns: readonly SparseColumn[];
  readonly cost: readonly bigint[];
  readonly lower: readonly Side[];
  readonly upper: readonly Side[];
  /** The variable that is basic in each position. */
  readonly basis: number[];
  readonly isBasic: Uint8Array;
  /** Where each nonbasic variable rests: at a bound, or at 0 if it is free. 0 for basic variables. */
  readonly resting: bigint[];
  /** |det B|. */
  determinant: bigint;
  /** The inverse of B, times the determinant. */
  readonly inverse: bigint[][];
}

/** Where to start: the variables to make basic, and those nonbasic ones that rest at their upper bounds. */
export interface TableauStart {
  readonly basis: readonly number[];
  readonly atUpper?: readonly number[];
}

const BYTES_PER_ENTRY = 48;

/** The tableau at `start`. Variables that depend on earlier ones stay nonbasic, and row activities fill the basis. */
export function tableauAt(program: Program, start: TableauStart, budget: Budget): Tableau {
  const { rows } = program;
  const n = program.cost.length;
  requireMemory(budget, BYTES_PER_ENTRY * rows.length ** 2);
  spend(budget, 5000 + 200 * n);
  const columns = program.cost.map((): SparseColumn => ({ rows: [], entries: [] }));
  rows.forEach((row, i) => {
    spend(budget, 50 * row.columns.length);
    for (let k = 0; k < row.columns.length; k++) {
      columns[row.columns[k]].rows.push(i);
      columns[row.columns[k]].entries.push(row.coefficients[k]);
    }
    columns.push({ rows: [i], entries: [-1n] });
  });
  const lower = program.lower.concat(rows.map((row) => row.lower));
  const upper = program.upper.concat(rows.map((row) => row.upper));
  const tableau: Tableau = {
    columns,
    cost: program.cost.concat(zeros(rows.length)),
    lower,
    upper,
    basis: rows.map((_, i) => n + i),
    isBasic: new Uint8Array(columns.length).fill(1, n),
    resting: lower.map((side, j) => (j < n ? (side ?? upper[j] ?? 0n) : 0n)),
    determinant: 1n,
    inverse: rows.map((_, i) => {
      spend(budget, 4 * rows.length);
      return unit(rows.length, i, -1n);
    }),
  };
  const wanted = new Set(start.basis);
  for (const j of wanted) {
    if (tableau.isBasic[j]) continue;
    const column = transformed(tableau, j);
    const position = column.findIndex((entry, i) => entry !== 0n && !wanted.has(tableau.basis[i]));
    if (position < 0) continue;
    const leaving = tableau.basis[position];
    pivot(tableau, position, j, column, lower[leaving] ?? upper[leaving] ?? 0n, budget);
  }
  for (const j of start.atUpper ?? []) if (!tableau.isBasic[j]) tableau.resting[j] = upper[j] ?? tableau.resting[j];
  return tableau;
}

export function dotColumn(vector: readonly bigint[], { rows, entries }: SparseColumn): bigint {
  let sum = 0n;
  for (let k = 0; k < rows.length; k++) sum += vector[rows[k]] * entries[k];
  return sum;
}

/** Column j in terms of the basis, times the determinant: raising x_j by 1 lowers the basic variables by this. */
export const transformed = ({ inverse, columns }: Tableau, j: number): bigint[] =>
  inverse.map((row) => dotColumn(row, columns[j]));

/** Makes `entering`, whose transformed column is `column`, basic in `position`. The variable there comes to `rest`. */
export function pivot(
  tableau: Tableau,
  position: number,
  entering: number,
  column: readonly bigint[],
  rest: bigint,
  budget: Budget,
): void {
  const { inverse, determinant, basis, isBasic, resting } = tableau;
  const negative = column[position] < 0n;
  const next = negative ? -column[position] : column[position];
  if (negative) inverse[position] = inverse[position].map((entry) => -entry);
  const pivotRow = inverse[position];
  const operation = 3 * bigintWork(next);
  inverse.forEach((row, i) => {
    const factor = column[i];
    if (i === position || (factor === 0n && next === determinant)) return;
    let changed = 0;
    for (let k = 0; k < row.length; k++) {
      if (row[k] === 0n && pivotRow[k] === 0n) continue;
      row[k] = (row[k] * next - factor * pivotRow[k]) / determinant;
      changed++;
    }
    spend(budget, 10 * row.length + changed * operation);
  });
  tableau.determinant = next;
  isBasic[basis[position]] = 0;
  resting[basis[position]] = rest;
  isBasic[entering] = 1;
  resting[entering] = 0n;
  basis[position] = entering;
}

/** The basic variables' values, by position, times the determinant. */
export function basicValues({ columns, resting, inverse }: Tableau): bigint[] {
  const side: SparseColumn = { rows: inverse.map((_, i) => i), entries: zeros(inverse.length) };
  resting.forEach((value, j) => {
    if (value === 0n) return;
    const { rows, entries } = columns[j];
    for (let k = 0; k < rows.length; k++) side.entries[rows[k]] -= entries[k] * value;
  });
  return inverse.map((row) => dotColumn(row, side));
}

/** The row prices y = c_B B^-1, times the determinant, for the given cost of each basic position. */
export function prices({ inverse }: Tableau, basicCosts: readonly bigint[]): bigint[] {
  const y = zeros(inverse.length);
  basicCosts.forEach((cost, i) => {
    if (cost !== 0n) for (let k = 0; k < y.length; k++) y[k] += cost * inverse[i][k];
  });
  return y;
}

/** c - yA for every variable, times the determinant. */
export function tableauReducedCosts(tableau: Tableau): bigint[] {
  const { cost, basis, columns, determinant } = tableau;
  const basicCosts = basis.map((j) => cost[j]);
  const y = prices(tableau, basicCosts);
  return columns.map((column, j) => cost[j] * determinant - dotColumn(y, column));
}
