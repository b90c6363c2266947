// The steps of a pivot that both simplex methods share: solving for its row and column, and exchanging the two variables. Rounding is
// not bounded (see index.ts).
import { MOST_BRANCH_PIVOTS, solveColumn, solveRow, spend, update } from "./factor";
import { lengthOf } from "./lines";
import { Lp } from "./lp";
import { empty, Sparse } from "./sparse";
import { addEta } from "./triangle";

/** A factor is kept for at least LEAST_UPDATES updates, and then until the pivots have cost as much as RENEWALS refactorings. */
const LEAST_UPDATES = 40;
const RENEWALS: f64 = 6;

/** Adds `times` variable j's column of the rows. */
export function addColumn(lp: Lp, x: Sparse, j: i32, times: f64): void {
  if (j >= lp.columns) {
    x.add(j - lp.columns, -times);
    return;
  }
  const matrix = lp.byColumn;
  for (let at = matrix.start[j], end = matrix.end[j]; at < end; at++) {
    x.add(matrix.index[at], times * matrix.value[at]);
  }
  lp.factor.work += 5 + 2 * lengthOf(matrix, j);
}

/** Computes x times the rows (the PRICE step) into `tableauRow`. */
export function price(lp: Lp, x: Sparse): void {
  const matrix = lp.byRow;
  const out = lp.tableauRow;
  const index = matrix.index;
  const entry = matrix.value;
  const sums = out.value;
  empty(out);
  let entries = 0;
  for (let k = 0; k < x.count; k++) entries += lengthOf(matrix, x.index[k]);
  const isDense = entries > lp.columns >> 1;
  for (let k = 0; k < x.count; k++) {
    const i = x.index[k];
    const times = x.value[i];
    const end = matrix.end[i];
    if (isDense) for (let at = matrix.start[i]; at < end; at++) sums[index[at]] += times * entry[at];
    else for (let at = matrix.start[i]; at < end; at++) out.add(index[at], times * entry[at]);
    out.put(lp.columns + i, -times);
  }
  let count = out.count;
  for (let j = 0, end = isDense ? lp.columns : 0; j < end; j++) {
    out.index[count] = j;
    count += i32(sums[j] !== 0);
  }
  out.count = count;
  lp.factor.work += 8 * x.count + (isDense ? entries + lp.columns : 3 * entries);
}

/** Solves for row r of B^-1, into `row`. */
export function solveLeavingRow(lp: Lp, r: i32): void {
  empty(lp.row);
  lp.row.put(r, 1);
  solveRow(lp.factor, lp.row, !lp.isBranching);
}

export function solveEnteringColumn(lp: Lp, j: i32): void {
  empty(lp.column);
  addColumn(lp, lp.column, j, 1);
  solveColumn(lp.factor, lp.column, !lp.isBranching);
}

/** Whether the pivot's entry, as the row and the column have it, shows that the factor has lost its accuracy. */
export function isInconsistent(lp: Lp, r: i32, entering: i32): bool {
  const entry = lp.column.value[r];
  return !(abs(entry - lp.tableauRow.value[entering]) <= 1e-7 * abs(entry));
}

/**
 * Makes `entering` basic in position r, once its column and that row are solved, and the values are moved. The variable
 * there comes to rest with this direction.
 */
export function exchange(lp: Lp, r: i32, entering: i32, direction: i8): void {
  const factor = lp.factor;
  const row = lp.tableauRow;
  const leaving = lp.basic[r];
  const reducedCost = lp.reducedCost;
  const step = reducedCost[entering] / row.value[entering];
  for (let k = 0, end = step === 0 ? 0 : row.count; k < end; k++) {
    const j = row.index[k];
    reducedCost[j] = select<f64>(reducedCost[j] - step * row.value[j], 0, lp.position[j] < 0);
  }
  reducedCost[entering] = 0;
  reducedCost[leaving] = -step;
  lp.direction[entering] = 0;
  lp.direction[leaving] = lp.lower[leaving] === lp.upper[leaving] ? 0 : direction;
  lp.position[entering] = r;
  lp.position[leaving] = -1;
  lp.basic[r] = entering;
  lp.pivots++;

  const entry = lp.column.value[r];
  if (lp.isBranching) {
    lp.isFactored = addEta(factor.branchEtas, r, entry, lp.column, 1) && factor.branchEtas.count < MOST_BRANCH_PIVOTS;
  } else {
    const isStale = factor.updates >= LEAST_UPDATES && factor.work - lp.renewedAt > RENEWALS * lp.renewalWork;
    lp.isFactored = !isStale && update(factor, r, entry);
  }
  spend(factor, 100 + 2 * row.count);
}
