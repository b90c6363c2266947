// The basis as L R U: two triangles from an elimination, and the row operations of Forrest and Tomlin's updates. A basic variable's
// position is its pivot's row. Strong branching's few pivots go in product form instead, so that they can be dropped. Rounding is not
// bounded (see index.ts).

import { tick } from "../core/host";
import { Arena, clear, record, Vector, vector } from "../core/memory";
import { append, Lines, lengthOf, newLines, remove, removeAt, reserve, transpose } from "./lines";
import { Active, beginElimination, choosePivot, eliminate, newActive } from "./markowitz";
import { empty, newSparse, Sparse } from "./sparse";
import { addEta, Etas, gatherEtas, newEtas, newReach, Pivots, Reach, scatterEtas, solveTriangle } from "./triangle";

export const MOST_BRANCH_PIVOTS = 64;
const WORK_PER_TICK: f64 = 5e5;

@unmanaged
export class Factor {
  size: i32;
  lowerColumns: Lines;
  lowerRows: Lines;
  upperColumns: Lines;
  upperRows: Lines;
  lowerPivots: Pivots;
  upperPivots: Pivots;
  pivot: Vector<f64>;
  /** Where each row is in the upper triangle's order, or -1 while it has no pivot. */
  rank: Vector<i32>;
  rowEtas: Etas;
  branchEtas: Etas;
  /** For an update: the entering column before the solve with U, and the leaving row after it. */
  spike: Sparse;
  rowSpike: Sparse;
  updates: i32;
  mostUpdates: i32;

  active: Active;
  /** By active column: its variable, and its pivot's row or -1. */
  variable: Vector<i32>;
  rowOf: Vector<i32>;
  reach: Reach;
  /** Roughly the nanoseconds spent so far, and the part of that which the host has been told of. */
  work: f64;
  reported: f64;
}

/** `capacity` is at least the entries of any basis, and four for each row more. */
export function newFactor(arena: Arena, size: i32, capacity: i32): Factor {
  const factor = record<Factor>(arena);
  factor.size = size;
  factor.mostUpdates = 120 + (size >> 3);
  factor.lowerColumns = newLines(arena, size, capacity);
  factor.lowerRows = newLines(arena, size, capacity);
  factor.upperColumns = newLines(arena, size, capacity);
  factor.upperRows = newLines(arena, size, capacity);
  factor.pivot = vector<f64>(arena, size);
  factor.lowerPivots = record<Pivots>(arena);
  factor.lowerPivots.order = vector<i32>(arena, size);
  factor.upperPivots = record<Pivots>(arena);
  factor.upperPivots.order = vector<i32>(arena, size + factor.mostUpdates);
  factor.upperPivots.value = factor.pivot;
  factor.rank = vector<i32>(arena, size);
  factor.rowEtas = newEtas(arena, factor.mostUpdates, capacity);
  factor.branchEtas = newEtas(arena, MOST_BRANCH_PIVOTS, capacity);
  factor.spike = newSparse(arena, size);
  factor.rowSpike = newSparse(arena, size);
  factor.active = newActive(arena, size, capacity);
  factor.variable = vector<i32>(arena, size);
  factor.rowOf = vector<i32>(arena, size);
  factor.reach = newReach(arena, size);
  return factor;
}

/** Lets the host check its limits. */
export function reportWork(factor: Factor): void {
  const work = factor.work - factor.reported;
  factor.reported = factor.work;
  tick(work);
}

export function spend(factor: Factor, work: f64): void {
  factor.work += work;
  if (factor.work > factor.reported + WORK_PER_TICK) reportWork(factor);
}

function emptyLines(lines: Lines, size: i32): void {
  clear(lines.start, size);
  clear(lines.end, size);
  clear(lines.limit, size);
  lines.top = 0;
  lines.isFull = false;
}

function addPivot(factor: Factor, row: i32, pivot: f64): void {
  factor.pivot[row] = pivot;
  factor.rank[row] = factor.upperPivots.count;
  factor.upperPivots.order[factor.upperPivots.count++] = row;
}

/** Takes the rows' own variables as pivots, and makes the rest of the basis the active matrix. Returns its columns. */
function loadBasis(factor: Factor, matrix: Lines, columns: i32, basic: Vector<i32>): i32 {
  const active = factor.active.columns;
  memory.fill(factor.rank.address(0), 0xff, 4 * factor.size);
  factor.upperPivots.count = 0;
  for (let k = 0; k < factor.size; k++) if (basic[k] >= columns) addPivot(factor, basic[k] - columns, -1);
  let count = 0;
  active.top = 0;
  active.isFull = false;
  for (let k = 0; k < factor.size; k++) {
    const j = basic[k];
    if (j >= columns) continue;
    active.start[count] = active.end[count] = active.top;
    for (let at = matrix.start[j], end = matrix.end[j]; at < end; at++) {
      if (factor.rank[matrix.index[at]] < 0) active.push(count, matrix.index[at], matrix.value[at]);
    }
    active.limit[count] = active.top = active.end[count];
    factor.variable[count] = j;
    factor.rowOf[count++] = -1;
    factor.work += 20 + 6 * lengthOf(matrix, j);
  }
  return count;
}

/** Writes U by columns: from the eliminated rows, and from the matrix in the rows whose own variables are basic. */
function finishUpper(factor: Factor, matrix: Lines, count: i32, slacks: i32): bool {
  const rows = factor.upperRows;
  const columns = factor.upperColumns;
  const size = factor.size;
  for (let k = slacks; k < size; k++) {
    const r = factor.upperPivots.order[k];
    for (let at = rows.end[r] - 1; at >= rows.start[r]; at--) {
      rows.index[at] = factor.rowOf[rows.index[at]];
      if (rows.index[at] < 0) removeAt(rows, r, at);
    }
  }
  transpose(columns, size, rows, size, 0);
  for (let c = 0; c < count && slacks > 0; c++) {
    const j = factor.variable[c];
    const r = factor.rowOf[c];
    for (let at = matrix.start[j], end = matrix.end[j]; at < end && r >= 0; at++) {
      if (factor.rank[matrix.index[at]] >= slacks) continue;
      if (!reserve(columns, r, end - at)) return false;
      columns.push(r, matrix.index[at], matrix.value[at]);
    }
  }
  if (columns.top + 2 * size > rows.capacity) return false;
  transpose(rows, size, columns, size, 2);
  return true;
}

/**
 * Factors the basis, whose variables from `columns` on are the rows' own, and puts each variable in its position. Columns
 * that depend on the others give way to rows' variables. False if there is no room, and then the basis is as it was.
 */
export function factorize(factor: Factor, matrix: Lines, columns: i32, basic: Vector<i32>): bool {
  const size = factor.size;
  const active = factor.active;
  const count = loadBasis(factor, matrix, columns, basic);
  emptyLines(factor.lowerColumns, size);
  emptyLines(factor.upperRows, size);
  beginElimination(active, size, count);
  while (factor.upperPivots.count < size && choosePivot(active, size)) {
    const pivot = eliminate(active, factor.lowerColumns, factor.upperRows);
    if (pivot === 0) return false;
    addPivot(factor, active.row, pivot);
    factor.rowOf[active.column] = active.row;
    spend(factor, 40 + active.work);
    active.work = 0;
  }
  for (let r = 0; r < size; r++) if (factor.rank[r] < 0) addPivot(factor, r, -1);
  if (!finishUpper(factor, matrix, count, size - count)) return false;
  transpose(factor.lowerRows, size, factor.lowerColumns, size, 0);

  // Only the rows that were eliminated have a part in L, but a solve lists its entries as it goes through this order.
  memory.copy(factor.lowerPivots.order.address(0), factor.upperPivots.order.address(0), 4 * size);
  factor.lowerPivots.count = size;
  for (let r = 0; r < size; r++) basic[r] = columns + r;
  for (let c = 0; c < count; c++) if (factor.rowOf[c] >= 0) basic[factor.rowOf[c]] = factor.variable[c];
  factor.updates = factor.rowEtas.count = factor.branchEtas.count = 0;
  spend(factor, 25 * size + 6 * (factor.upperColumns.top + factor.lowerRows.top));
  return true;
}

function keep(copy: Sparse, x: Sparse): void {
  empty(copy);
  for (let k = 0; k < x.count; k++) if (abs(x.value[x.index[k]]) > 1e-14) copy.put(x.index[k], x.value[x.index[k]]);
}

function noteDensity(x: Sparse): void {
  x.density += 0.05 * (<f64>x.count / <f64>x.length - x.density);
}

/** x becomes B^-1 x. */
export function solveColumn(factor: Factor, x: Sparse, isEntering: bool): void {
  let work = solveTriangle(factor.lowerColumns, factor.lowerPivots, false, factor.reach, x);
  work += gatherEtas(factor.rowEtas, false, x);
  if (isEntering) keep(factor.spike, x);
  work += solveTriangle(factor.upperColumns, factor.upperPivots, true, factor.reach, x);
  factor.work += work + scatterEtas(factor.branchEtas, false, x);
  noteDensity(x);
}

/** x becomes x B^-1. */
export function solveRow(factor: Factor, x: Sparse, isLeaving: bool): void {
  let work = gatherEtas(factor.branchEtas, true, x);
  work += solveTriangle(factor.upperRows, factor.upperPivots, false, factor.reach, x);
  if (isLeaving) keep(factor.rowSpike, x);
  work += scatterEtas(factor.rowEtas, true, x);
  factor.work += work + solveTriangle(factor.lowerRows, factor.lowerPivots, true, factor.reach, x);
  noteDensity(x);
}

/**
 * Replaces the column in position r by the one that was last solved as entering, which came to `entry` there. Row r was the
 * last solved as leaving. False if the factor has no room, and is then of no more use.
 */
export function update(factor: Factor, r: i32, entry: f64): bool {
  const columns = factor.upperColumns;
  const rows = factor.upperRows;
  const spike = factor.spike;
  if (factor.updates++ === factor.mostUpdates || !addEta(factor.rowEtas, r, 1, factor.rowSpike, -factor.pivot[r]))
    return false;
  factor.work += 10 * (lengthOf(rows, r) + lengthOf(columns, r) + spike.count) + 5 * factor.rowSpike.count;
  for (let at = rows.start[r]; at < rows.end[r]; at++) remove(columns, rows.index[at], r);
  for (let at = columns.start[r]; at < columns.end[r]; at++) remove(rows, columns.index[at], r);
  rows.end[r] = rows.start[r];
  columns.end[r] = columns.start[r];
  if (!reserve(columns, r, spike.count)) return false;
  for (let k = 0; k < spike.count; k++) {
    const i = spike.index[k];
    if (i === r) continue;
    columns.push(r, i, spike.value[i]);
    append(rows, i, r, spike.value[i]);
  }
  factor.upperPivots.order[factor.rank[r]] = -1;
  addPivot(factor, r, factor.pivot[r] * entry);
  return !rows.isFull;
}
