// Lifted cover inequalities (Gu, Nemhauser and Savelsbergh). One side of a row is a knapsack over its two-valued
// columns, each taken or complemented so that its weight is positive; the others stand at the bounds that leave most
// room.
//
// Hold some items in and the rest out, but for a cover: a set too heavy to fit, of which at most all but one are taken.
// Then release the held items one at a time, each with the best coefficient that keeps the inequality true. That takes
// the greatest left side within a capacity, which a table of the least weight for each left side gives exactly.
//
// Overflow: the row's weight (see inequality.ts) is below 2^52, which bounds every sum of the items' weights, and of their bounds. No
// coefficient of the cover exceeds 255, so the cover's weight is below 2^61.
import { Arena, record, Vector, vector } from "../../../core/memory";
import { Problem, spendAndTick } from "../problem";
import { sortByKey } from "../sort";
import { addTerm, Inequality, reset } from "./inequality";

const LARGEST_LEFT_SIDE = 255;
const NEARLY_ONE: f64 = 1 - 1e-6;

@unmanaged
export class Knapsack {
  /** The items, as columns, and by column: its coefficient in the row, its value at the point, and a key to sort by. */
  items: Vector<i32>;
  size: i32;
  entry: Vector<i64>;
  value: Vector<f64>;
  key: Vector<f64>;
  /** What the items held in leave of the capacity. */
  room: i64;
  /** The inequality so far has this right side, and its left side is at least z at a least weight of lightest[z]. */
  side: i32;
  lightest: Vector<i64>;
  greatest: i32;
}

export function newKnapsack(arena: Arena, problem: Problem): Knapsack {
  const knapsack = record<Knapsack>(arena);
  knapsack.items = vector<i32>(arena, problem.columns);
  knapsack.entry = vector<i64>(arena, problem.columns);
  knapsack.value = vector<f64>(arena, problem.columns);
  knapsack.key = vector<f64>(arena, problem.columns);
  knapsack.lightest = vector<i64>(arena, LARGEST_LEFT_SIDE + 1);
  return knapsack;
}

/** Replaces `cut`, a valid inequality in compact form, by a lifted cover of it. Says whether it found one. */
export function liftCover(cut: Inequality, knapsack: Knapsack): bool {
  readKnapsack(cut, knapsack);
  const items = knapsack.items;
  sortByKey(items, knapsack.size, knapsack.key);
  spendAndTick(cut.problem, 40 * knapsack.size);
  if (knapsack.room < 0) return false;

  // Items before `held` are held in. The cover is those from there to `end`.
  let held = 0;
  let end = 0;
  let excess = -knapsack.room;
  for (; excess <= 0 && end < knapsack.size; end++) excess += weight(knapsack, items[end]);
  if (excess <= 0 || end > LARGEST_LEFT_SIDE) return false;
  for (; held < end - 1 && knapsack.value[items[held]] > NEARLY_ONE; held++)
    knapsack.room -= weight(knapsack, items[held]);

  reset(cut);
  knapsack.side = -1;
  knapsack.greatest = 0;
  knapsack.lightest[0] = 0;
  for (let k = end - 1; k >= held; k--) {
    // An item that the cover can spare is lifted later, like those outside it.
    if (weight(knapsack, items[k]) < excess) {
      excess -= weight(knapsack, items[k]);
    } else {
      knapsack.side++;
      admit(cut, knapsack, items[k], 1);
    }
  }
  for (let k = held; k < knapsack.size && knapsack.value[items[k]] > 1e-6; k++) liftUp(cut, knapsack, items[k], true);
  for (let k = 0; k < held; k++) if (!liftDown(cut, knapsack, items[k])) return false;
  for (let k = held; k < knapsack.size; k++) liftUp(cut, knapsack, items[k], false);
  cut.side += knapsack.side;
  return true;
}

function readKnapsack(row: Inequality, knapsack: Knapsack): void {
  const problem = row.problem;
  knapsack.size = 0;
  knapsack.room = row.side;
  for (let k = 0; k < row.size; k++) {
    const j = row.support[k];
    const entry = row.coefficient[j];
    const empty = entry > 0 ? problem.lower[j] : problem.upper[j];
    knapsack.room -= entry * (empty as i64);
    if (problem.upper[j] - problem.lower[j] !== 1) continue;
    knapsack.items[knapsack.size++] = j;
    knapsack.entry[j] = entry;
    knapsack.value[j] = abs(row.point[j] - empty);
    // Fullest first, and heaviest first among equals.
    knapsack.key[j] = -nearest(knapsack.value[j] * 1e6) + 1 / (2 + (abs(entry) as f64));
  }
}

function weight(knapsack: Knapsack, j: i32): i64 {
  return abs(knapsack.entry[j]);
}

/** The greatest left side within `room`, which is not negative. */
function greatestWithin(knapsack: Knapsack, room: i64): i32 {
  let z = knapsack.greatest;
  while (knapsack.lightest[z] > room) z--;
  return z;
}

/** Gives item j its coefficient, in the cut and in the table. Left sides past the table's end count as its end. */
function admit(cut: Inequality, knapsack: Knapsack, j: i32, coefficient: i32): void {
  const isComplemented = knapsack.entry[j] < 0;
  const signed: i64 = isComplemented ? -coefficient : coefficient;
  addTerm(cut, j, signed);
  cut.side += signed * ((isComplemented ? cut.problem.upper[j] : cut.problem.lower[j]) as i64);
  if (coefficient === 0) return;
  const lightest = knapsack.lightest;
  const known = knapsack.greatest;
  knapsack.greatest = min(known + coefficient, LARGEST_LEFT_SIDE);
  for (let z = knapsack.greatest; z > 0; z--) {
    const taken = lightest[max(0, z - coefficient)] + weight(knapsack, j);
    lightest[z] = z > known ? taken : min(lightest[z], taken);
  }
  spendAndTick(cut.problem, 3 * knapsack.greatest);
}

/** Releases an item that was held out. One that cannot fit may have any coefficient; if `mayWait`, it stays held. */
function liftUp(cut: Inequality, knapsack: Knapsack, j: i32, mayWait: bool): void {
  const room = knapsack.room - weight(knapsack, j);
  if (cut.isListed[j] || (room < 0 && mayWait)) return;
  admit(cut, knapsack, j, room < 0 ? knapsack.side + 1 : knapsack.side - greatestWithin(knapsack, room));
}

/** Releases an item that was held in. False if the right side would outgrow the table. */
function liftDown(cut: Inequality, knapsack: Knapsack, j: i32): bool {
  knapsack.room += weight(knapsack, j);
  const side = max(knapsack.side, greatestWithin(knapsack, knapsack.room));
  if (side === LARGEST_LEFT_SIDE) return false;
  admit(cut, knapsack, j, side - knapsack.side);
  knapsack.side = side;
  return true;
}
