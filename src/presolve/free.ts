/**
 * Free variables range over a whole lattice, so any basis of it will serve. In the Hermite basis, each equation brings in at most
 * one new free variable, and a direction that changes no row becomes a column of zeros.
 */

import { areIndependent, hermiteEchelon, hermiteNormal, type SparseVector } from "../core/hermite.js";
import { abs } from "../core/integer.js";
import type { Row } from "../core/program.js";
import { isEquation, isFree } from "../core/program.js";
import type { ColumnOperation } from "./postsolve.js";
import { columnsOf, fix, type PresolveState, sorted } from "./state.js";

/** Afterwards the free columns are linearly independent, but for at most one of zeros that has a cost. */
export function changeFreeBasis(state: PresolveState): boolean {
  const { cost, rows, budget } = state;
  const free: number[] = [];
  for (let j = 0; j < cost.length; j++) if (isFree(state, j)) free.push(j);
  if (free.length === 0) return false;
  const equations = [...rows.keys()].filter((i) => isEquation(rows[i]));
  const order = [...equations, ...[...rows.keys()].filter((i) => !isEquation(rows[i]))];
  const m = rows.length;
  const columns = columnsOf(
    order.map((i) => rows[i]),
    cost.length,
    budget,
  );
  // Below its m rows, a vector has its cost, and then its coordinates in the variables that it replaces.
  const given = free.map((j, t): SparseVector => {
    const { indices, entries } = columns[j];
    return cost[j] === 0n
      ? { indices: [...indices, m + 1 + t], entries: [...entries, 1n] }
      : { indices: [...indices, m, m + 1 + t], entries: [...entries, cost[j], 1n] };
  });
  // Inequalities keep the user's coordinates where they can, since those are usually the best to branch on.
  const width = areIndependent(
    free.map((j) => columns[j]),
    budget,
  )
    ? equations.length
    : m + 1;
  const operations: ColumnOperation[] = [];
  const record = (to: number, factor: bigint, from: number): void =>
    void operations.push({ to: free[to], factor, from: free[from] });
  const echelon = hermiteEchelon(given, width, budget, record);
  const isIdle = ({ indices }: SparseVector): boolean => indices[0] > m;
  const anchors = anchorsOf(echelon.filter(isIdle));
  if (anchors) {
    for (const index of anchors) fix(state, free[index - m - 1], 0n);
    changeFreeBasis(state);
    return true;
  }
  const basis = width > m && echelon.some(isIdle) ? hermiteNormal(echelon, m, budget, record) : echelon;
  if (operations.length === 0) return false;
  replaceColumns(state, free, basis, order);
  for (const [t, j] of free.entries()) if (isIdle(basis[t])) fix(state, j, 0n);
  state.undo.push({ kind: "column operations", operations });
  return true;
}

/**
 * For each of the directions that change nothing, a variable that it moves by 1 and the others leave alone. Any point can
 * be moved until those are 0, so fixing them keeps the user's other coordinates.
 */
function anchorsOf(lines: readonly SparseVector[]): number[] | undefined {
  const uses = new Map<number, number>();
  for (const { indices } of lines) for (const index of indices) uses.set(index, (uses.get(index) ?? 0) + 1);
  const anchors = lines.map(({ indices, entries }) =>
    indices.find((index, k) => abs(entries[k]) === 1n && uses.get(index) === 1),
  );
  return lines.length > 0 && anchors.every((index) => index !== undefined) ? anchors : undefined;
}

function replaceColumns(
  state: PresolveState,
  free: readonly number[],
  basis: readonly SparseVector[],
  order: readonly number[],
): void {
  const { cost } = state;
  const rows = state.rows.map((row) => ({
    columns: row.columns.filter((j) => !isFree(state, j)),
    coefficients: row.coefficients.filter((_, k) => !isFree(state, row.columns[k])),
    lower: row.lower,
    upper: row.upper,
  }));
  basis.forEach(({ indices, entries }, t) => {
    cost[free[t]] = entries[indices.indexOf(rows.length)] ?? 0n;
    for (let k = 0; indices[k] < rows.length; k++) {
      rows[order[indices[k]]].columns.push(free[t]);
      rows[order[indices[k]]].coefficients.push(entries[k]);
    }
  });
  state.rows = rows.map((row): Row => sorted(row));
}
