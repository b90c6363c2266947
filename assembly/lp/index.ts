// The sparse revised simplex, as the host sees it. src/lp/kernels is the other side.
//
// Contract: every number that the host gives is finite or an infinite bound, and no entry is 0. Nothing that comes back is
// exact, or even sure to be near the truth. Whoever uses it must prove what it claims.
import { Arena, take, Vector, vector } from "../core/memory";
import { forgetViolations, noteViolation, runDual } from "./dual";
import { reportWork, spend } from "./factor";
import { Lp, loadCosts, newLp, Outcome, solveLeavingRow } from "./lp";
import { newSolver, Phase, Solver, solve } from "./phases";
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
  /** What a trial must put back. */
  objective: f64;
  isShifted: bool;
  trialColumn: i32;
  trialLower: f64;
  trialUpper: f64;
}

/** `capacity` is the entries that each part of the factor may have. */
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

/** Once the host has written the program. Returns the objective's scale. */
export function simplexScale(block: Block): f64 {
  scaleLp(block.lp);
  loadCosts(block.lp);
  return block.lp.objectiveScale;
}

/** Takes the basis from the places. If they name too few variables or too many, rows' variables make up the difference. */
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

/** After the host has changed bounds, or costs too. With `isFresh`, the basis is factored again. */
export function simplexRestart(block: Block, hasNewCosts: bool, isFresh: bool): void {
  block.solver.phase = Phase.Start;
  if (hasNewCosts) block.lp.isShifted = true;
  if (isFresh) block.lp.isFactored = false;
}

/** Goes on for at most this many pivots and about this much work, or until the objective passes the ceiling. */
export function simplexSolve(block: Block, ceiling: f64, pivots: f64, work: f64): Outcome {
  const lp = block.lp;
  const outcome = solve(block.solver, ceiling / lp.objectiveScale, lp.pivots + pivots, lp.factor.work + work);
  reportWork(lp.factor);
  return outcome;
}

/** From an optimal basis, moves the bounds of one basic column, and takes a few pivots. `simplexEndTrial` must follow. */
export function simplexTrial(block: Block, column: i32, lower: f64, upper: f64, ceiling: f64, pivots: f64): Outcome {
  const lp = block.lp;
  const dual = block.solver.dual;
  memory.copy(lp.saved, lp.cost.address(0), lp.stateBytes);
  block.objective = lp.objective;
  block.isShifted = lp.isShifted;
  block.trialColumn = column;
  block.trialLower = lp.lower[column];
  block.trialUpper = lp.upper[column];
  lp.lower[column] = lower / lp.scale[column];
  lp.upper[column] = upper / lp.scale[column];
  lp.isTrial = true;
  if (lp.position[column] >= 0) noteViolation(dual, lp, lp.position[column]);
  const started = lp.factor.work;
  const outcome = runDual(dual, ceiling / lp.objectiveScale, lp.pivots + pivots, Infinity);
  spend(lp.factor, <f64>lp.stateBytes / 10);
  lp.renewedAt += lp.factor.work - started;
  reportWork(lp.factor);
  return outcome;
}

export function simplexEndTrial(block: Block): void {
  const lp = block.lp;
  memory.copy(lp.cost.address(0), lp.saved, lp.stateBytes);
  lp.objective = block.objective;
  lp.isShifted = block.isShifted;
  lp.lower[block.trialColumn] = block.trialLower;
  lp.upper[block.trialColumn] = block.trialUpper;
  lp.factor.trialEtas.count = 0;
  lp.isTrial = false;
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
