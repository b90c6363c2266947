// Sparse matrices whose lines (rows or columns) can grow. Entries are only moved here, so nothing is rounded.
import { Arena, clear, record, Vector, vector } from "../core/memory";

/** The rows of a matrix, or its columns. Line k is entries start[k]..end[k]-1, and has room up to limit[k]. */
@unmanaged
export class Lines {
  start: Vector<i32>;
  end: Vector<i32>;
  limit: Vector<i32>;
  index: Vector<i32>;
  value: Vector<f64>;
  top: i32;
  capacity: i32;
  /** An entry was lost for want of room. */
  isFull: bool;

  /** Appends to a line that has room. */
  @inline
  push(k: i32, index: i32, value: f64): void {
    const at = this.end[k];
    this.index[at] = index;
    this.value[at] = value;
    this.end[k] = at + 1;
  }
}

export function newLines(arena: Arena, lines: i32, capacity: i32): Lines {
  const matrix = record<Lines>(arena);
  matrix.start = vector<i32>(arena, lines);
  matrix.end = vector<i32>(arena, lines);
  matrix.limit = vector<i32>(arena, lines);
  matrix.index = vector<i32>(arena, capacity);
  matrix.value = vector<f64>(arena, capacity);
  matrix.capacity = capacity;
  return matrix;
}

export function lengthOf(matrix: Lines, k: i32): i32 {
  return matrix.end[k] - matrix.start[k];
}

/** Empties the first `lines` lines, and gives line k room for end[k] entries and `spare` more. The matrix must have that capacity. */
function layOut(matrix: Lines, lines: i32, spare: i32): void {
  let top = 0;
  for (let k = 0; k < lines; k++) {
    matrix.start[k] = top;
    top += matrix.end[k] + spare;
    matrix.end[k] = matrix.start[k];
    matrix.limit[k] = top;
  }
  matrix.top = top;
  matrix.isFull = false;
}

/** Makes room in a line for `more` entries, by moving it to the top if need be. False if the matrix is full. */
export function reserve(matrix: Lines, k: i32, more: i32): bool {
  if (matrix.end[k] + more <= matrix.limit[k]) return true;
  const from = matrix.start[k];
  const to = matrix.end[k];
  const room = to - from + more + ((to - from) >> 1) + 2;
  matrix.isFull = matrix.isFull || matrix.top + room > matrix.capacity;
  if (matrix.isFull) return false;
  matrix.start[k] = matrix.end[k] = matrix.top;
  matrix.limit[k] = matrix.top += room;
  for (let at = from; at < to; at++) matrix.push(k, matrix.index[at], matrix.value[at]);
  return true;
}

export function append(matrix: Lines, k: i32, index: i32, value: f64): void {
  if (matrix.end[k] < matrix.limit[k] || reserve(matrix, k, 1)) matrix.push(k, index, value);
}

/** The position of this index in line k, which must hold it. */
export function find(matrix: Lines, k: i32, index: i32): i32 {
  let at = matrix.end[k] - 1;
  for (const start = matrix.start[k]; at > start && matrix.index[at] !== index; ) at--;
  return at;
}

/** Removes the entry at `at` from line k, and returns its value. The line's last entry takes its place. */
export function removeAt(matrix: Lines, k: i32, at: i32): f64 {
  const value = matrix.value[at];
  const last = matrix.end[k] - 1;
  matrix.end[k] = last;
  matrix.index[at] = matrix.index[last];
  matrix.value[at] = matrix.value[last];
  return value;
}

export function remove(matrix: Lines, k: i32, index: i32): f64 {
  return removeAt(matrix, k, find(matrix, k, index));
}

/** Makes `target`, which has `lines` lines, the transpose of the first `count` lines of `source`. */
export function transpose(target: Lines, lines: i32, source: Lines, count: i32, spare: i32): void {
  clear(target.end, lines);
  for (let k = 0; k < count; k++) {
    for (let at = source.start[k], end = source.end[k]; at < end; at++) target.end[source.index[at]] += 1;
  }
  layOut(target, lines, spare);
  for (let k = 0; k < count; k++) {
    for (let at = source.start[k], end = source.end[k]; at < end; at++)
      target.push(source.index[at], k, source.value[at]);
  }
}
