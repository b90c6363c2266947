// A linear program in doubles, at a basis. Variables 0..columns-1 are x, and variable columns + i is the activity of row i,
// so the rows read Ax - s = 0 and everything else is a bound. The simplex works on scaled copies of the host's numbers.
// Rounding is not bounded (see index.ts).
import { Arena, record, take, Vector, vector, zeroVector } from "../core/memory";
import { Factor, newFactor } from "./factor";
import { Lines, newLines } from "./lines";
import { newSparse, Sparse } from "./sparse";

export const PRIMAL_TOLERANCE: f64 = 1e-8;
export const DUAL_TOLERANCE: f64 = 1e-8;

/** The direction of a nonbasic variable with no bound. */
export const FREE: i8 = 2;

/** src/lp/kernels/simplex.ts has the same list. */
export enum LpStatus {
  Optimal,
  /** The leaving row of B^-1 is Farkas's proof, unless rounding has misled the simplex. */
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
  /** The host's value of a variable is this many times the simplex's. Every scale is a power of two. */
  scale: Vector<f64>;
  objectiveScale: f64;

  /** The arrays that a pivot changes lie together, from `cost` to `basic`, so that strong branching can save them in one copy. */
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
  /** The size of those arrays, and the address of their saved copy. */
  stateBytes: usize;
  saved: usize;
  lower: Vector<f64>;
  upper: Vector<f64>;
  objective: f64;
  /** Some costs have been moved: to keep the basis dual feasible, or to break ties. */
  isShifted: bool;
  isPerturbed: bool;
  isBranching: bool;

  factor: Factor;
  isFactored: bool;
  /** The work of the last refactoring, with its new values and reduced costs, and the factor's `work` when that ended. */
  renewalWork: f64;
  renewedAt: f64;
  /** The leaving row of B^-1, and of the tableau; the entering column of the tableau; and two scratch vectors for other solves. */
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

/** A pseudo-random number in 1..2, from a sequence that is the same on every run. The seed wraps round by design. */
export function nextRandom(lp: Lp): f64 {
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

/** How far a nonbasic variable's reduced cost is on the side that would move it. */
export function dualViolation(lp: Lp, j: i32): f64 {
  return lp.direction[j] === FREE ? abs(lp.reducedCost[j]) : -lp.reducedCost[j] * lp.direction[j];
}
