// The program in doubles: minimise cost . x over a finite box, with each row's activity between its sides.
//
// Variables 0..columns-1 are x. Variable columns + i is the activity of row i, and its bounds are the row's sides.
//
// Contract: the bounds of x are integers of at most 2^50 in size. Every other number is an integer below 2^330, or the
// double nearest to it; a missing side is infinite. Rows are scaled by powers of two, which is exact.
import { tick } from "../../core/host";
import { Arena, record, Vector, vector, zeroVector } from "../../core/memory";

/** Twice the largest relative error of one rounding: 2^-52. */
export const ROUNDING: f64 = f64.EPSILON;

const WORK_PER_TICK: f64 = 5e5;

@unmanaged
export class Problem {
  /** Only points that cost at most this are wanted. The host keeps it current, rounded up. */
  limit: f64;
  /** The work so far, in roughly nanoseconds. It is counted, not timed, so that every run takes the same path. */
  work: f64;
  /** The part of `work` that the host has been told of. */
  reported: f64;
  /** The value of `work` at which the host wants control back. */
  deadline: f64;

  columns: i32;
  rows: i32;
  /** The rows that the host gave. Those after them are cuts. */
  givenRows: i32;
  rowCapacity: i32;
  entryCapacity: i32;
  cost: Vector<f64>;
  /** The root's box: it holds every point that is still wanted. */
  lower: Vector<f64>;
  upper: Vector<f64>;
  /** Row i is entries start[i]..start[i + 1]-1. A row of full length lists its columns in order, and may hold zeros. */
  start: Vector<i32>;
  column: Vector<i32>;
  entry: Vector<f64>;
  /** What each row of integers was multiplied by. */
  scale: Vector<f64>;
  /** At least the greatest sum of |entry * x| over the root's box, for each row and for the cost. */
  magnitude: Vector<f64>;
  costMagnitude: f64;
  /** The given rows that column j is in: rowOf[columnStart[j]..columnStart[j + 1]-1]. */
  columnStart: Vector<i32>;
  rowOf: Vector<i32>;
}

/** A problem whose cost, bounds and rows are for the host to fill in, before `prepare`. */
export function newProblem(arena: Arena, columns: i32, rows: i32, rowCapacity: i32, entryCapacity: i32): Problem {
  const problem = record<Problem>(arena);
  problem.columns = columns;
  problem.rows = rows;
  problem.givenRows = rows;
  problem.rowCapacity = rowCapacity;
  problem.entryCapacity = entryCapacity;
  problem.cost = vector<f64>(arena, columns);
  problem.lower = vector<f64>(arena, columns + rowCapacity);
  problem.upper = vector<f64>(arena, columns + rowCapacity);
  problem.start = vector<i32>(arena, rowCapacity + 1);
  problem.column = vector<i32>(arena, entryCapacity);
  problem.entry = vector<f64>(arena, entryCapacity);
  problem.scale = vector<f64>(arena, rowCapacity);
  problem.magnitude = vector<f64>(arena, rowCapacity);
  problem.columnStart = zeroVector<i32>(arena, columns + 2);
  problem.rowOf = vector<i32>(arena, entryCapacity);
  return problem;
}

export function prepare(problem: Problem): void {
  for (let i = 0; i < problem.rows; i++) scaleRow(problem, i);
  measure(problem);
  indexColumns(problem);
}

export function spend(problem: Problem, work: f64): void {
  problem.work += work;
}

/** Spends, and lets the host check its limits if it is time to. Every long loop passes through here. */
export function spendAndTick(problem: Problem, work: f64): void {
  problem.work += work;
  if (problem.work >= problem.reported + WORK_PER_TICK) reportWork(problem);
}

export function reportWork(problem: Problem): void {
  const work = problem.work - problem.reported;
  problem.reported = problem.work;
  tick(work);
}

export function rowLength(problem: Problem, i: i32): i32 {
  return problem.start[i + 1] - problem.start[i];
}

/** Brings the largest entry of row i into 1..2. */
export function scaleRow(problem: Problem, i: i32): void {
  const entry = problem.entry;
  const end = problem.start[i + 1];
  let largest: f64 = 1;
  for (let k = problem.start[i]; k < end; k++) if (abs(entry[k]) > largest) largest = abs(entry[k]);
  const scale = 1 / reinterpret<f64>(reinterpret<u64>(largest) & 0x7ff0000000000000);
  for (let k = problem.start[i]; k < end; k++) entry[k] *= scale;
  problem.lower[problem.columns + i] *= scale;
  problem.upper[problem.columns + i] *= scale;
  problem.scale[i] = scale;
  spendAndTick(problem, 2 * rowLength(problem, i));
}

/** The greatest |x_j| in the root's box, or 1 if that is more. */
export function reach(problem: Problem, j: i32): f64 {
  const below = -problem.lower[j];
  const above = problem.upper[j];
  const farthest = select(below, above, below > above);
  return select(farthest, 1, farthest > 1);
}

export function measureRow(problem: Problem, i: i32): void {
  let sum: f64 = 0;
  for (let k = problem.start[i], end = problem.start[i + 1]; k < end; k++) {
    const j = problem.column[k];
    sum += abs(problem.entry[k]) * inline.always(reach(problem, j));
  }
  problem.magnitude[i] = sum;
  spendAndTick(problem, 2 * rowLength(problem, i));
}

/** Renews the magnitudes. They stay valid as the root's box shrinks, but smaller ones give sharper proofs. */
export function measure(problem: Problem): void {
  for (let i = 0; i < problem.rows; i++) measureRow(problem, i);
  let sum: f64 = 0;
  for (let j = 0; j < problem.columns; j++) sum += abs(problem.cost[j]) * reach(problem, j);
  problem.costMagnitude = sum;
}

/** A counting sort of the entries by column. */
function indexColumns(problem: Problem): void {
  const next = problem.columnStart;
  const column = problem.column;
  for (let k = 0, end = problem.start[problem.rows]; k < end; k++) next[column[k] + 2] += 1;
  for (let j = 0; j < problem.columns; j++) next[j + 2] += next[j + 1];
  for (let i = 0; i < problem.rows; i++) {
    for (let k = problem.start[i], end = problem.start[i + 1]; k < end; k++) {
      problem.rowOf[next[column[k] + 1]] = i;
      next[column[k] + 1] += 1;
    }
    spendAndTick(problem, 3 * rowLength(problem, i));
  }
}

export function activityAt(problem: Problem, i: i32, point: Vector<f64>): f64 {
  const entry = problem.entry;
  const column = problem.column;
  let sum: f64 = 0;
  for (let k = problem.start[i], end = problem.start[i + 1]; k < end; k++) sum += entry[k] * point[column[k]];
  spendAndTick(problem, rowLength(problem, i));
  return sum;
}
