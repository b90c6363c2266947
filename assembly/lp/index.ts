// The exports of the sparse revised simplex. src/lp/kernels is the host's side.
//
// Contract, for this whole folder: every number that the host gives is finite or an infinite bound, and no entry is 0. Rounding errors
// are not bounded, so nothing that comes back is exact, or even sure to be near the truth. The host must prove what it claims.

import { Arena, take, Vector, vector } from "../core/memory";
import { forgetViolations, noteViolation, runDual } from "./dual";
import { reportWork, spend } from "./factor";
import { Lp, LpStatus, loadCosts, newLp } from "./lp";
import { newSolver, Phase, Solver, solve } from "./phases";
import { solveLeavingRow } from "./pivot";
import { scaleLp } from "./scaling";

/** The head of the host's block. After `top` come the addresses of the arrays that the host reads and writes. */
@unmanaged
class Block extends Arena {
  start: Vector<i32>;
  end: Vector<i32>;
  column: Vector<i32>;
  entry: Vector<f64>;
  cost: Vector<f64>;
  lower: Vector<f64>;
  upper: Vector<f64>;
  scale: Vector<f64>;
  /** For each variable: its value, and its place: 0 in the basis, 1 at its lower bound and -1 at its upper. */
  value: Vector<f64>;
  place: Vector<i8>;
  /** For each row: a dual value, or an entry of a row of the basis's inverse. */
  multiplier: Vector<f64>;
  lp: Lp;
  solver: Solver;
  /** What `simplexUndoBranch` must put back, besides the LP's saved arrays. */
  objective: f64;
  isShifted: bool;
  branchColumn: i32;
  savedLower: f64;
  savedUpper: f64;
}

/** Lays out the block. `capacity` is the number of entries that each part of the factor may have. */
export function simplexOpen(block: Block, columns: i32, rows: i32, entries: i32, capacity: i32): void {
  block.top = changetype<usize>(block);
  take(block, offsetof<Block>());
  const lp = newLp(block, columns, rows, entries, capacity);
  block.lp = lp;
  block.solver = newSolver(block, lp);
  block.start = lp.byRow.start;
  block.end = lp.byRow.end;
  block.column = lp.byRow.index;
  block.entry = lp.byRow.value;
  block.cost = lp.givenCost;
  block.lower = lp.givenLower;
  block.upper = lp.givenUpper;
  block.scale = lp.scale;
  block.value = vector<f64>(block, columns + rows);
  block.place = vector<i8>(block, columns + rows);
  block.multiplier = vector<f64>(block, rows);
}

/** Scales the program, once the host has written it. Returns the objective's scale. */
export function simplexScale(block: Block): f64 {
  scaleLp(block.lp);
  loadCosts(block.lp);
  return block.lp.objectiveScale;
}

/** Reads the basis from `place`. Basic variables beyond the number of rows are ignored, and rows' activities make up any shortfall. */
export function simplexLoadBasis(block: Block): void {
  const lp = block.lp;
  let count = 0;
  for (let j = 0; j < lp.columns + lp.rows; j++) {
    lp.direction[j] = block.place[j];
    if (block.place[j] === 0 && count < lp.rows) lp.basic[count++] = j;
  }
  for (let j = lp.columns; count < lp.rows; j++) if (block.place[j] !== 0) lp.basic[count++] = j;
  lp.isFactored = false;
  block.solver.phase = Phase.Start;
}

export function simplexStoreBasis(block: Block): void {
  const lp = block.lp;
  for (let j = 0; j < lp.columns + lp.rows; j++) {
    const isUpper = lp.direction[j] < 0 || (lp.direction[j] === 0 && lp.reducedCost[j] < 0);
    block.place[j] = isUpper ? -1 : 1;
  }
  for (let r = 0; r < lp.rows; r++) block.place[lp.basic[r]] = 0;
}

/** Makes the next solve read the host's bounds again, and its costs too if they are new. With `isFresh`, the basis is factored again. */
export function simplexRestart(block: Block, hasNewCosts: bool, isFresh: bool): void {
  block.solver.phase = Phase.Start;
  if (hasNewCosts) block.lp.isShifted = true;
  if (isFresh) block.lp.isFactored = false;
}

/** Goes on for at most this many pivots and about this much work, or until the objective passes the ceiling. */
export function simplexSolve(block: Block, ceiling: f64, pivots: f64, work: f64): LpStatus {
  const lp = block.lp;
  const status = solve(block.solver, ceiling / lp.objectiveScale, lp.pivots + pivots, lp.factor.work + work);
  reportWork(lp.factor);
  return status;
}

/** Strong branching: from an optimal basis, moves one basic column's bounds and takes a few pivots. `simplexUndoBranch` must follow. */
export function simplexStrongBranch(
  block: Block,
  column: i32,
  lower: f64,
  upper: f64,
  ceiling: f64,
  pivots: f64,
): LpStatus {
  const lp = block.lp;
  const dual = block.solver.dual;
  memory.copy(lp.saved, lp.cost.address(0), lp.stateBytes);
  block.objective = lp.objective;
  block.isShifted = lp.isShifted;
  block.branchColumn = column;
  block.savedLower = lp.lower[column];
  block.savedUpper = lp.upper[column];
  lp.lower[column] = lower / lp.scale[column];
  lp.upper[column] = upper / lp.scale[column];
  lp.isBranching = true;
  if (lp.position[column] >= 0) noteViolation(dual, lp, lp.position[column]);
  const started = lp.factor.work;
  const status = runDual(dual, ceiling / lp.objectiveScale, lp.pivots + pivots, Infinity);
  spend(lp.factor, <f64>lp.stateBytes / 10);
  lp.renewedAt += lp.factor.work - started;
  reportWork(lp.factor);
  return status;
}

export function simplexUndoBranch(block: Block): void {
  const lp = block.lp;
  memory.copy(lp.cost.address(0), lp.saved, lp.stateBytes);
  lp.objective = block.objective;
  lp.isShifted = block.isShifted;
  lp.lower[block.branchColumn] = block.savedLower;
  lp.upper[block.branchColumn] = block.savedUpper;
  lp.factor.branchEtas.count = 0;
  lp.isBranching = false;
  lp.isFactored = true;
  forgetViolations(block.solver.dual);
}

export function simplexObjective(block: Block): f64 {
  return block.lp.objective * block.lp.objectiveScale;
}

export function simplexPivots(block: Block): f64 {
  return block.lp.pivots;
}

export function simplexReadValues(block: Block): void {
  const lp = block.lp;
  for (let j = 0; j < lp.columns + lp.rows; j++) block.value[j] = lp.value[j] * lp.scale[j];
}

/** A row's dual value is the reduced cost of its activity, when that has no cost of its own. */
export function simplexReadDuals(block: Block): void {
  const lp = block.lp;
  for (let i = 0, j = lp.columns; i < lp.rows; i++, j++)
    block.multiplier[i] = (lp.reducedCost[j] * lp.objectiveScale) / lp.scale[j];
}

function readRow(block: Block, times: f64): void {
  const lp = block.lp;
  memory.fill(block.multiplier.address(0), 0, 8 * lp.rows);
  for (let k = 0; k < lp.row.count; k++) {
    const i = lp.row.index[k];
    block.multiplier[i] = (times * lp.row.value[i]) / lp.scale[lp.columns + i];
  }
}

/** After Infeasible: the multipliers of Farkas's proof, signed as dual values are. Returns the variable that is blocked. */
export function simplexReadRay(block: Block): i32 {
  const dual = block.solver.dual;
  readRow(block, -dual.blockedSign);
  return dual.blocked;
}

/** The multipliers of the rows whose sum has the basic variable j with coefficient 1, and no other. False if j is not basic. */
export function simplexReadInverseRow(block: Block, j: i32): bool {
  const lp = block.lp;
  if (lp.position[j] < 0 || !lp.isFactored) return false;
  solveLeavingRow(lp, lp.position[j]);
  readRow(block, lp.scale[j]);
  reportWork(lp.factor);
  return true;
}
