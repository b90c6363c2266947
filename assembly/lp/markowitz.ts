// Gaussian elimination of a sparse basis, by Markowitz's rule: each pivot is large enough for its column, and makes little fill.
// Rounding is not bounded (see index.ts).

import { Arena, clear, record, Vector, vector, zeroVector } from "../core/memory";
import { append, find, Lines, lengthOf, newLines, remove, removeAt, reserve, transpose } from "./lines";
import { NEGLIGIBLE } from "./sparse";

/** A pivot is at least this share of its column's largest entry. */
const THRESHOLD: f64 = 0.1;
const SINGULAR: f64 = 1e-11;
/** The search ends once it has a pivot, and has seen this many lines. */
const LINES_SEARCHED = 4;

/** The lines of each length, in doubly linked lists. The `previous` of a list's first line is ~length. */
@unmanaged
class Buckets {
  first: Vector<i32>;
  next: Vector<i32>;
  previous: Vector<i32>;
}

function newBuckets(arena: Arena, size: i32): Buckets {
  const buckets = record<Buckets>(arena);
  buckets.first = vector<i32>(arena, size + 1);
  buckets.next = vector<i32>(arena, size);
  buckets.previous = vector<i32>(arena, size);
  return buckets;
}

function link(buckets: Buckets, k: i32, length: i32): void {
  const next = buckets.first[length];
  buckets.next[k] = next;
  buckets.previous[k] = ~length;
  if (next >= 0) buckets.previous[next] = k;
  buckets.first[length] = k;
}

function unlink(buckets: Buckets, k: i32): void {
  const next = buckets.next[k];
  const previous = buckets.previous[k];
  if (previous < 0) buckets.first[~previous] = next;
  else buckets.next[previous] = next;
  if (next >= 0) buckets.previous[next] = previous;
}

/** What is left to eliminate. Only the columns hold its values. */
@unmanaged
export class Active {
  columns: Lines;
  rows: Lines;
  columnsByLength: Buckets;
  rowsByLength: Buckets;
  /** Each column's largest entry, or 0 until that is asked for. */
  largest: Vector<f64>;
  /** By row: its multiplier for the current pivot, and the last column in which it was seen. */
  multiplier: Vector<f64>;
  seen: Vector<i32>;
  /** The pivot that was chosen. */
  row: i32;
  column: i32;
  work: f64;
}

export function newActive(arena: Arena, size: i32, capacity: i32): Active {
  const active = record<Active>(arena);
  active.columns = newLines(arena, size, capacity);
  active.rows = newLines(arena, size, capacity);
  active.columnsByLength = newBuckets(arena, size);
  active.rowsByLength = newBuckets(arena, size);
  active.largest = vector<f64>(arena, size);
  active.multiplier = zeroVector<f64>(arena, size);
  active.seen = vector<i32>(arena, size);
  return active;
}

/** Starts on the first `count` columns, once they are filled in. */
export function beginElimination(active: Active, size: i32, count: i32): void {
  transpose(active.rows, size, active.columns, count, 0);
  clear(active.largest, count);
  memory.fill(active.columnsByLength.first.address(0), 0xff, 4 * (size + 1));
  memory.fill(active.rowsByLength.first.address(0), 0xff, 4 * (size + 1));
  for (let c = 0; c < count; c++) link(active.columnsByLength, c, lengthOf(active.columns, c));
  for (let r = 0; r < size; r++)
    if (lengthOf(active.rows, r) > 0) link(active.rowsByLength, r, lengthOf(active.rows, r));
}

function largestIn(active: Active, c: i32): f64 {
  const columns = active.columns;
  let largest = active.largest[c];
  if (largest > 0) return largest;
  for (let at = columns.start[c], end = columns.end[c]; at < end; at++) {
    if (abs(columns.value[at]) > largest) largest = abs(columns.value[at]);
  }
  active.largest[c] = largest;
  return largest;
}

/** Chooses the next pivot, of a matrix with `size` rows. False if no entry that is left will do. */
export function choosePivot(active: Active, size: i32): bool {
  const columns = active.columns;
  const rows = active.rows;
  let least = Infinity;
  let searched = 0;
  for (let length = 1; length <= size; length++) {
    const others = <f64>(length - 1);
    for (let c = active.columnsByLength.first[length]; c >= 0; c = active.columnsByLength.next[c]) {
      const enough = max(SINGULAR, THRESHOLD * largestIn(active, c));
      for (let at = columns.start[c], end = columns.end[c]; at < end; at++) {
        const fill = others * (lengthOf(rows, columns.index[at]) - 1);
        if (fill >= least || abs(columns.value[at]) < enough) continue;
        least = fill;
        active.row = columns.index[at];
        active.column = c;
      }
      active.work += 10 + 3 * length;
      if (least < Infinity && (++searched >= LINES_SEARCHED || least <= others * others)) return true;
    }
    for (let r = active.rowsByLength.first[length]; r >= 0; r = active.rowsByLength.next[r]) {
      for (let at = rows.start[r], end = rows.end[r]; at < end; at++) {
        const c = rows.index[at];
        const fill = others * (lengthOf(columns, c) - 1);
        if (fill >= least) continue;
        active.work += 10 + lengthOf(columns, c);
        // A row's only entry changes no other row, so it need not be large.
        const enough = length > 1 ? max(SINGULAR, THRESHOLD * largestIn(active, c)) : SINGULAR;
        if (abs(columns.value[find(columns, c, r)]) < enough) continue;
        least = fill;
        active.row = r;
        active.column = c;
      }
      if (least < Infinity && (++searched >= LINES_SEARCHED || least <= others * length)) return true;
    }
  }
  return least < Infinity;
}

/** Takes the pivot's row times `entry` from column c, by the multipliers in line r of `lower`. */
function updateColumn(active: Active, c: i32, entry: f64, lower: Lines, r: i32): void {
  const columns = active.columns;
  const multiplier = active.multiplier;
  const seen = active.seen;
  let missing = lengthOf(lower, r);
  active.work += 2 * (missing + lengthOf(columns, c));
  for (let at = columns.end[c] - 1, start = columns.start[c]; at >= start; at--) {
    const i = columns.index[at];
    if (multiplier[i] === 0) continue;
    seen[i] = c;
    missing--;
    const value = columns.value[at] - entry * multiplier[i];
    columns.value[at] = value;
    if (abs(value) >= NEGLIGIBLE) continue;
    removeAt(columns, c, at);
    remove(active.rows, i, c);
  }
  if (missing === 0 || !reserve(columns, c, missing)) return;
  for (let at = lower.start[r], end = lower.end[r]; at < end; at++) {
    const i = lower.index[at];
    if (seen[i] === c) continue;
    columns.push(c, i, -entry * lower.value[at]);
    append(active.rows, i, c, 0);
  }
}

/**
 * Eliminates the chosen pivot, and returns it. Its multipliers become its row's line of `lower`, and the rest of its row
 * that of `upper`, by active column. Returns 0 if some matrix is full.
 */
export function eliminate(active: Active, lower: Lines, upper: Lines): f64 {
  const columns = active.columns;
  const rows = active.rows;
  const r = active.row;
  const c = active.column;
  unlink(active.columnsByLength, c);
  unlink(active.rowsByLength, r);
  const pivot = remove(columns, c, r);
  remove(rows, r, c);
  if (!reserve(lower, r, lengthOf(columns, c)) || !reserve(upper, r, lengthOf(rows, r))) return 0;
  for (let at = columns.start[c], end = columns.end[c]; at < end; at++) {
    const i = columns.index[at];
    active.multiplier[i] = columns.value[at] / pivot;
    active.seen[i] = -1;
    lower.push(r, i, active.multiplier[i]);
    unlink(active.rowsByLength, i);
    active.work += 20 + (lengthOf(rows, i) >> 1);
    remove(rows, i, c);
  }
  for (let at = rows.start[r], end = rows.end[r]; at < end && !columns.isFull && !rows.isFull; at++) {
    const other = rows.index[at];
    active.work += 20 + (lengthOf(columns, other) >> 1);
    const entry = remove(columns, other, r);
    upper.push(r, other, entry);
    if (lengthOf(lower, r) > 0) updateColumn(active, other, entry, lower, r);
    active.largest[other] = 0;
    unlink(active.columnsByLength, other);
    link(active.columnsByLength, other, lengthOf(columns, other));
  }
  for (let at = lower.start[r], end = lower.end[r]; at < end; at++) {
    const i = lower.index[at];
    active.multiplier[i] = 0;
    link(active.rowsByLength, i, lengthOf(rows, i));
  }
  return columns.isFull || rows.isFull ? 0 : pivot;
}
