// The bounds at the current node, and the history of how they came about.
//
// Each tightening is a Change that points to the one before it, so a node's box is a single pointer, and nodes share
// what they have in common. A change lives for as long as a later change, an open node or the box refers to it.
// Rounding: none. A column's bounds are integers of at most 2^50 (see problem.ts), and here they are only copied and compared.
import { Arena, acquire, copy, newPool, Pool, record, release, Vector, vector, zeroVector } from "../../core/memory";
import { Problem, spend } from "./problem";

@unmanaged
export class Change {
  previous: Change;
  references: i32;
  column: i32;
  isUpper: bool;
  value: f64;
  old: f64;
}

@unmanaged
export class NodeBox {
  problem: Problem;
  /** For columns and row activities alike. */
  lower: Vector<f64>;
  upper: Vector<f64>;
  /** The start of every history, which stands for the root's box. */
  origin: Change;
  latest: Change;
  changes: Pool<Change>;
  /** The columns that have changed since the last propagation, each listed once. */
  touched: Vector<i32>;
  touchedCount: i32;
  isTouched: Vector<bool>;
  /** The rows that the current round of propagation has yet to look at. */
  queue: Vector<i32>;
  isQueued: Vector<bool>;
  /** For each given row: false if some point of the box violated the row when it was last looked at. It is only a hint. */
  seemsRedundant: Vector<bool>;
}

export function newBox(arena: Arena, problem: Problem, capacity: i32): NodeBox {
  const box = record<NodeBox>(arena);
  box.problem = problem;
  box.lower = vector<f64>(arena, problem.columns + problem.rowCapacity);
  box.upper = vector<f64>(arena, problem.columns + problem.rowCapacity);
  box.origin = hold(record<Change>(arena));
  box.latest = hold(box.origin);
  box.changes = newPool<Change>(arena, capacity);
  box.touched = vector<i32>(arena, problem.columns);
  box.isTouched = zeroVector<bool>(arena, problem.columns);
  box.queue = vector<i32>(arena, problem.givenRows);
  box.isQueued = zeroVector<bool>(arena, problem.givenRows);
  box.seemsRedundant = zeroVector<bool>(arena, problem.rowCapacity);
  return box;
}

/** Takes a reference to a change, which `letGo` gives back. */
export function hold(change: Change): Change {
  change.references++;
  return change;
}

export function letGo(box: NodeBox, change: Change): void {
  while (--change.references === 0) {
    const previous = change.previous;
    release(box.changes, change);
    change = previous;
  }
}

/** Lists the column for the next propagation. */
export function touch(box: NodeBox, column: i32): void {
  if (box.isTouched[column]) return;
  box.isTouched[column] = true;
  box.touched[box.touchedCount++] = column;
}

export function forgetTouched(box: NodeBox): void {
  while (box.touchedCount > 0) box.isTouched[box.touched[--box.touchedCount]] = false;
}

export function freeColumns(box: NodeBox): i32 {
  let count = 0;
  for (let j = 0; j < box.problem.columns; j++) count += i32(box.lower[j] < box.upper[j]);
  return count;
}

/** The integer within the bounds of `column` that is nearest to `value`; for NaN, the lower bound. */
export function roundInto(box: NodeBox, column: i32, value: f64): f64 {
  return value > box.lower[column] ? min(nearest(value), box.upper[column]) : box.lower[column];
}

/** Moves a bound inwards. The caller has checked that a change is available. */
export function tighten(box: NodeBox, column: i32, isUpper: bool, value: f64): void {
  const side = isUpper ? box.upper : box.lower;
  const change = acquire(box.changes);
  change.previous = box.latest;
  change.references = 1;
  change.column = column;
  change.isUpper = isUpper;
  change.value = value;
  change.old = side[column];
  box.latest = change;
  side[column] = value;
  touch(box, column);
}

/** Tightens a bound that is deduced rather than branched on. Returns false, and does nothing, if branching needs the memory left. */
export function infer(box: NodeBox, column: i32, isUpper: bool, value: f64): bool {
  if (box.changes.available <= box.changes.capacity >> 3) return false;
  tighten(box, column, isUpper, value);
  return true;
}

/** Whether a change after `ancestor` has left its column only one value. */
export function hasFixed(box: NodeBox, ancestor: Change): bool {
  for (let change = box.latest; change !== ancestor; change = change.previous) {
    if (box.lower[change.column] === box.upper[change.column]) return true;
  }
  return false;
}

function moveTo(box: NodeBox, change: Change): void {
  hold(change);
  letGo(box, box.latest);
  box.latest = change;
  forgetTouched(box);
}

/** Undoes the changes after `ancestor`, which were all made since the last `jumpTo`. */
export function backtrackTo(box: NodeBox, ancestor: Change): void {
  for (let change = box.latest; change !== ancestor; change = change.previous) {
    const side = change.isUpper ? box.upper : box.lower;
    side[change.column] = change.old;
  }
  moveTo(box, ancestor);
}

/** Replays any history on the root's box, which may have shrunk meanwhile. Says whether anything is left. */
export function jumpTo(box: NodeBox, target: Change): bool {
  const problem = box.problem;
  copy(box.lower, problem.lower, problem.columns + problem.rows);
  copy(box.upper, problem.upper, problem.columns + problem.rows);
  spend(problem, problem.columns + problem.rows);
  moveTo(box, target);
  for (let i = 0; i < problem.givenRows; i++) box.seemsRedundant[i] = true;
  for (let change = target; change !== box.origin; change = change.previous) {
    const j = change.column;
    if (change.isUpper) box.upper[j] = min(box.upper[j], change.value);
    else box.lower[j] = max(box.lower[j], change.value);
    if (box.lower[j] > box.upper[j]) return false;
  }
  return true;
}

/** Makes this box the root's. It must hold every point that is still wanted. */
export function adoptAsRoot(box: NodeBox): void {
  const variables = box.problem.columns + box.problem.rows;
  copy(box.problem.lower, box.lower, variables);
  copy(box.problem.upper, box.upper, variables);
  moveTo(box, box.origin);
}
