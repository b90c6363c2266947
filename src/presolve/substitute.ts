/** An equation in which a variable has the coefficient 1 or -1 gives that variable as an integer sum of the others. */

import { combine } from "../core/hermite.js";
import type { Row } from "../core/program.js";
import { isEquation, isFree, plus } from "../core/program.js";
import { eliminate } from "./slacks.js";
import { columnsOf, mirrored, type PresolveState, rowOf, vectorOf } from "./state.js";

/** How many entries one substitution may add to the matrix. */
const FILL = 4096;

/** Substitutes where no row is left behind to hold the variable's bounds: it has none, or they pass to one other. */
export function substituteUnits(state: PresolveState): boolean {
  const { rows, cost, budget } = state;
  const isCandidate = (row: Row, k: number): boolean =>
    (row.columns.length === 2 || isFree(state, row.columns[k])) &&
    (row.coefficients[k] === 1n || row.coefficients[k] === -1n);
  if (!rows.some((row) => isEquation(row) && row.columns.some((_, k) => isCandidate(row, k)))) return false;
  const rowsWith = columnsOf(rows, cost.length, budget).map(({ indices }) => new Set(indices));
  let effort = 64 * FILL + 4 * rows.reduce((sum, { columns }) => sum + columns.length, 0);
  let changed = false;
  for (let i = 0; i < rows.length && effort > 0; i++) {
    const row = rows[i];
    if (!isEquation(row)) continue;
    const candidates = [...row.columns.keys()].filter((k) => isCandidate(row, k));
    if (candidates.length === 0) continue;
    const height = (k: number): number => rowsWith[row.columns[k]].size;
    const k = candidates.reduce((best, other) => (height(other) < height(best) ? other : best));
    if ((height(k) - 1) * (row.columns.length - 2) > FILL) continue;
    for (const other of rowsWith[row.columns[k]]) effort -= rows[other].columns.length + row.columns.length;
    substitute(state, i, k, rowsWith);
    changed = true;
  }
  return changed;
}

/** `rowsWith` lists, for each column, at least the rows that hold it. */
function substitute(state: PresolveState, i: number, position: number, rowsWith: readonly Set<number>[]): void {
  const { rows } = state;
  const row = rows[i].coefficients[position] > 0n ? rows[i] : mirrored(rows[i]);
  const j = row.columns[position];
  const side = row.lower as bigint;
  for (const other of rowsWith[j]) {
    state.budget.check();
    const target = rows[other];
    const factor = other === i ? undefined : target.coefficients[target.columns.indexOf(j)];
    if (factor === undefined) continue;
    const shift = -factor * side;
    rows[other] = rowOf(
      combine(1n, vectorOf(target), -factor, vectorOf(row)),
      plus(target.lower, shift),
      plus(target.upper, shift),
    );
    for (const column of row.columns) rowsWith[column].add(other);
  }
  rows[i] = eliminate(state, row, position);
}
