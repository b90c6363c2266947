// A linear program in doubles, at a basis. Variables 0..columns-1 are x, and variable columns + i is the activity of row i,
// so the rows read Ax - s = 0 and everything else is a bound. The simplex works on scaled copies of the host's numbers.
import { Arena, record, take, Vector, vector, zeroVector } from "../core/memory";
import { Factor, factorize, newFactor, solveColumn, solveRow, spend } from "./factor";
import { empty, Lines, lengthOf, newLines, newSparse, Sparse } from "./sparse";

export const PRIMAL_TOLERANCE: f64 = 1e-8;
export const DUAL_TOLERANCE: f64 = 1e-8;

/** The direction of a nonbasic variable with no bound. */
export const FREE: i8 = 2;

/** src/lp/kernels/exports.ts has the same list. */
export enum Outcome {
  Optimal,
  /** The row vector proves it, if doubles are right. */
  Infeasible,
  Unbounded,
  /** The objective has passed the ceiling. */
  TooCostly,
  Unfinished,
  /** The factor needs more memory. */
  OutOfRoom,
}

@unmanaged
export class Lp {
  columns: i32;
  rows: i32;
  byRow: Lines;
  byColumn: Lines;
  /** What the host gave, for every variable. */
  givenCost: Vector<f64>;
  givenLower: Vector<f64>;
  givenUpper: Vector<f64>;
  /** The host's value is this many times the simplex's. It is a power of two, as is the objective's. */
  scale: Vector<f64>;
  objectiveScale: f64;

  /** The arrays that a pivot changes lie together, from here on, so that a trial can put them back. */
  cost: Vector<f64>;
  value: Vector<f64>;
  reducedCost: Vector<f64>;
  /** For a basic variable: the squared length of its row of B^-1. */
  weight: Vector<f64>;
  /** The way in which a nonbasic variable may move: 1 up, -1 down, or FREE. 0 if it is fixed or basic. */
  direction: Vector<i8>;
  /** A variable's place in the basis, or -1; and the variable in each place. */
  position: Vector<i32>;
  basic: Vector<i32>;
  stateBytes: usize;
  saved: usize;
  lower: Vector<f64>;
  upper: Vector<f64>;
  objective: f64;
  /** Some costs have been moved: to keep the basis dual feasible, or to break ties. */
  isShifted: bool;
  isPerturbed: bool;
  isTrial: bool;

  factor: Factor;
  isFactored: bool;
  /** The work of the last factoring, with all that followed from it, and the factor's count when that was done. */
  renewalWork: f64;
  renewedAt: f64;
  /** The leaving row of B^-1, and of the tableau; the entering column of the tableau; and two more to solve with. */
  row: Sparse;
  tableauRow: Sparse;
  column: Sparse;
  product: Sparse;
  change: Sparse;
  pivots: f64;
  seed: u32;
}

export function newLp(arena: Arena, columns: i32, rows: i32, entries: i32, capacity: i32): Lp {
  const lp = record<Lp>(arena);
  const all = columns + rows;
  lp.columns = columns;
  lp.rows = rows;
  lp.byRow = newLines(arena, rows, entries);
  lp.byColumn = newLines(arena, columns, entries);
  lp.givenCost = vector<f64>(arena, all);
  lp.givenLower = vector<f64>(arena, all);
  lp.givenUpper = vector<f64>(arena, all);
  lp.scale = vector<f64>(arena, all);
  lp.cost = vector<f64>(arena, all);
  lp.value = zeroVector<f64>(arena, all);
  lp.reducedCost = vector<f64>(arena, all);
  lp.weight = vector<f64>(arena, all);
  lp.direction = zeroVector<i8>(arena, all);
  lp.position = vector<i32>(arena, all);
  lp.basic = vector<i32>(arena, rows);
  lp.stateBytes = arena.top - lp.cost.address(0);
  lp.saved = take(arena, lp.stateBytes);
  lp.lower = vector<f64>(arena, all);
  lp.upper = vector<f64>(arena, all);
  lp.factor = newFactor(arena, rows, capacity);
  lp.row = newSparse(arena, rows);
  lp.tableauRow = newSparse(arena, all);
  lp.column = newSparse(arena, rows);
  lp.product = newSparse(arena, rows);
  lp.change = newSparse(arena, rows);
  for (let j = 0; j < all; j++) lp.weight[j] = 1;
  return lp;
}

/** In 1..2, from a sequence that is the same on every run. */
export function scatter(lp: Lp): f64 {
  lp.seed = lp.seed * 1664525 + 1013904223;
  return 1 + <f64>lp.seed / 0x100000000;
}

export function loadBounds(lp: Lp): void {
  for (let j = 0, all = lp.columns + lp.rows; j < all; j += 2) {
    const scale = v128.load(lp.scale.address(j));
    v128.store(lp.lower.address(j), f64x2.div(v128.load(lp.givenLower.address(j)), scale));
    v128.store(lp.upper.address(j), f64x2.div(v128.load(lp.givenUpper.address(j)), scale));
  }
}

export function loadCosts(lp: Lp): void {
  for (let j = 0; j < lp.columns + lp.rows; j++) lp.cost[j] = (lp.givenCost[j] * lp.scale[j]) / lp.objectiveScale;
  lp.isShifted = lp.isPerturbed = false;
}

/** Moves a nonbasic variable's cost, and so its reduced cost alone. */
export function shiftCost(lp: Lp, j: i32, amount: f64): void {
  lp.cost[j] += amount;
  lp.reducedCost[j] += amount;
  lp.objective += amount * lp.value[j];
  lp.isShifted = true;
}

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

/** The tableau's row becomes x times the rows. */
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

/** Solves for row r of B^-1, and of the tableau. */
export function solveLeavingRow(lp: Lp, r: i32): void {
  empty(lp.row);
  lp.row.put(r, 1);
  solveRow(lp.factor, lp.row, !lp.isTrial);
}

export function solveEnteringColumn(lp: Lp, j: i32): void {
  empty(lp.column);
  addColumn(lp, lp.column, j, 1);
  solveColumn(lp.factor, lp.column, !lp.isTrial);
}

/** The basic variables, and the objective, from the nonbasic ones. */
export function computeValues(lp: Lp): void {
  const x = lp.change;
  const density = x.density;
  empty(x);
  let objective: f64 = 0;
  for (let j = 0, all = lp.columns + lp.rows; j < all; j++) {
    if (lp.value[j] === 0 || lp.position[j] >= 0) continue;
    addColumn(lp, x, j, -lp.value[j]);
    objective += lp.cost[j] * lp.value[j];
  }
  x.density = 1;
  solveColumn(lp.factor, x, false);
  x.density = density;
  for (let r = 0; r < lp.rows; r++) {
    lp.value[lp.basic[r]] = x.value[r];
    objective += lp.cost[lp.basic[r]] * x.value[r];
  }
  lp.objective = objective;
  spend(lp.factor, lp.columns + 4 * lp.rows);
}

export function computeReducedCosts(lp: Lp): void {
  const y = lp.change;
  const density = y.density;
  empty(y);
  for (let r = 0; r < lp.rows; r++) if (lp.cost[lp.basic[r]] !== 0) y.put(r, lp.cost[lp.basic[r]]);
  y.density = 1;
  solveRow(lp.factor, y, false);
  y.density = density;
  price(lp, y);
  for (let j = 0, all = lp.columns + lp.rows; j < all; j++) {
    lp.reducedCost[j] = select<f64>(lp.cost[j] - lp.tableauRow.value[j], 0, lp.position[j] < 0);
  }
  spend(lp.factor, 2 * (lp.columns + lp.rows));
}

/** Factors the basis afresh. A variable that has to leave it keeps its value, until it is put to rest. */
export function refactor(lp: Lp): bool {
  lp.isFactored = factorize(lp.factor, lp.byColumn, lp.columns, lp.basic);
  memory.fill(lp.position.address(0), 0xff, 4 * (lp.columns + lp.rows));
  for (let r = 0; r < lp.rows; r++) {
    lp.position[lp.basic[r]] = r;
    lp.direction[lp.basic[r]] = 0;
  }
  return lp.isFactored;
}

/** How far a nonbasic variable's reduced cost is on the side that would move it. */
export function dualViolation(lp: Lp, j: i32): f64 {
  return lp.direction[j] === FREE ? abs(lp.reducedCost[j]) : -lp.reducedCost[j] * lp.direction[j];
}

/**
 * Puts each nonbasic variable at a bound. One that has two takes the one that its reduced cost asks for, if `mayFlip`. Returns
 * the greatest dual violation that is left.
 */
export function putToRest(lp: Lp, mayFlip: bool): f64 {
  let worst: f64 = 0;
  for (let j = 0, all = lp.columns + lp.rows; j < all; j++) {
    if (lp.position[j] >= 0) continue;
    const lower = lp.lower[j];
    const upper = lp.upper[j];
    const price = lp.reducedCost[j];
    let direction: i8 = lp.direction[j] < 0 ? -1 : 1;
    if (lower === upper) direction = 0;
    else if (lower === -Infinity) direction = upper === Infinity ? FREE : -1;
    else if (upper === Infinity) direction = 1;
    else if (mayFlip && abs(price) > DUAL_TOLERANCE) direction = price > 0 ? 1 : -1;
    lp.direction[j] = direction;
    lp.value[j] = direction === FREE ? 0 : direction < 0 ? upper : lower;
    const violation = direction === FREE ? abs(price) : -price * direction;
    if (violation > worst) worst = violation;
  }
  spend(lp.factor, 3 * (lp.columns + lp.rows));
  return worst;
}
