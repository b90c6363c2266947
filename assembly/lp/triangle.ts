// Solves with a triangular matrix, and with products of elementary (eta) matrices. Rounding is not bounded (see index.ts).

import { Arena, record, Vector, vector, zeroVector } from "../core/memory";
import { Lines } from "./lines";
import { NEGLIGIBLE, Sparse } from "./sparse";

/** The order of a triangle's pivots, in which -1 is a gap; and the pivots, by row, or null if they are all 1. */
@unmanaged
export class Pivots {
  order: Vector<i32>;
  count: i32;
  value: Vector<f64> | null;
}

/** What a depth-first search of a triangle needs. */
@unmanaged
export class Reach {
  isSeen: Vector<bool>;
  stack: Vector<i32>;
  cursor: Vector<i32>;
  found: Vector<i32>;
}

export function newReach(arena: Arena, size: i32): Reach {
  const reach = record<Reach>(arena);
  reach.isSeen = zeroVector<bool>(arena, size);
  reach.stack = vector<i32>(arena, size);
  reach.cursor = vector<i32>(arena, size);
  reach.found = vector<i32>(arena, size);
  return reach;
}

/** Lists the rows that x's entries reach, each after all that it reaches (Gilbert and Peierls). Returns their number. */
function search(reach: Reach, lines: Lines, x: Sparse): i32 {
  const isSeen = reach.isSeen;
  const index = lines.index;
  let count = 0;
  for (let k = 0; k < x.count; k++) {
    let i = x.index[k];
    if (isSeen[i]) continue;
    isSeen[i] = true;
    for (let depth = 0, at = lines.start[i]; ; ) {
      const end = lines.end[i];
      while (at < end && isSeen[index[at]]) at++;
      if (at < end) {
        reach.stack[depth] = i;
        reach.cursor[depth++] = at + 1;
        i = index[at];
        isSeen[i] = true;
        at = lines.start[i];
        continue;
      }
      reach.found[count++] = i;
      if (depth === 0) break;
      i = reach.stack[--depth];
      at = reach.cursor[depth];
    }
  }
  for (let k = 0; k < count; k++) isSeen[reach.found[k]] = false;
  return count;
}

/** When x has less than this share of its entries, it pays to find first which entries of the solution can be nonzero. */
const HYPERSPARSE: f64 = 0.1;

/** Each row's entry is divided by its pivot, and then taken that many times from the rows in its line. Returns the work. */
export function solveTriangle(lines: Lines, pivots: Pivots, isBackwards: bool, reach: Reach, x: Sparse): f64 {
  const isSparse = x.density < HYPERSPARSE && x.count < HYPERSPARSE * x.length;
  const order = isSparse ? reach.found : pivots.order;
  const steps = isSparse ? search(reach, lines, x) : pivots.count;
  const stride = isSparse || isBackwards ? -1 : 1;
  const values = x.value;
  const index = lines.index;
  const entry = lines.value;
  const divisors = pivots.value;
  let count = 0;
  let entries = 0;
  for (let k = stride < 0 ? steps - 1 : 0; <u32>k < <u32>steps; k += stride) {
    const i = order[k];
    if (i < 0) continue;
    let value = values[i];
    if (value === 0) continue;
    if (abs(value) < NEGLIGIBLE) {
      values[i] = 0;
      continue;
    }
    if (divisors) values[i] = value /= divisors[i];
    x.index[count++] = i;
    const end = lines.end[i];
    entries += 4 + end - lines.start[i];
    for (let at = lines.start[i]; at < end; at++) values[index[at]] -= value * entry[at];
  }
  x.count = count;
  return isSparse ? 20 + 8 * steps + 3 * entries : steps + 1.5 * entries;
}

/** Elementary matrices. Each is the identity but for one row or column, which has a pivot and some other entries. */
@unmanaged
export class Etas {
  count: i32;
  capacity: i32;
  row: Vector<i32>;
  pivot: Vector<f64>;
  start: Vector<i32>;
  index: Vector<i32>;
  value: Vector<f64>;
}

export function newEtas(arena: Arena, most: i32, capacity: i32): Etas {
  const etas = record<Etas>(arena);
  etas.capacity = capacity;
  etas.row = vector<i32>(arena, most);
  etas.pivot = vector<f64>(arena, most);
  etas.start = zeroVector<i32>(arena, most + 1);
  etas.index = vector<i32>(arena, capacity);
  etas.value = vector<f64>(arena, capacity);
  return etas;
}

/** Appends an eta matrix whose entries off the diagonal are `factor` times those of x. Returns false if there is no room. */
export function addEta(etas: Etas, row: i32, pivot: f64, x: Sparse, factor: f64): bool {
  let end = etas.start[etas.count];
  if (end + x.count > etas.capacity) return false;
  for (let k = 0; k < x.count; k++) {
    const i = x.index[k];
    etas.index[end] = i;
    etas.value[end] = factor * x.value[i];
    end += i32(i !== row);
  }
  if (end === etas.start[etas.count] && pivot === 1) return true;
  etas.row[etas.count] = row;
  etas.pivot[etas.count] = pivot;
  etas.start[++etas.count] = end;
  return true;
}

/** Solves with each eta as a row, which changes one entry of x by a sum over the others. Returns the work. */
export function gatherEtas(etas: Etas, isBackwards: bool, x: Sparse): f64 {
  const values = x.value;
  for (let step = 0; step < etas.count; step++) {
    const k = isBackwards ? etas.count - 1 - step : step;
    const row = etas.row[k];
    let sum = values[row];
    for (let at = etas.start[k], end = etas.start[k + 1]; at < end; at++)
      sum -= etas.value[at] * values[etas.index[at]];
    if (sum !== 0 || values[row] !== 0) x.put(row, sum / etas.pivot[k]);
  }
  return 3 * etas.count + etas.start[etas.count];
}

/** Solves with each eta as a column, which subtracts multiples of one entry of x from the others. Returns the work. */
export function scatterEtas(etas: Etas, isBackwards: bool, x: Sparse): f64 {
  let entries = 0;
  for (let step = 0; step < etas.count; step++) {
    const k = isBackwards ? etas.count - 1 - step : step;
    let value = x.value[etas.row[k]];
    if (abs(value) < NEGLIGIBLE) continue;
    x.value[etas.row[k]] = value /= etas.pivot[k];
    const end = etas.start[k + 1];
    entries += end - etas.start[k];
    for (let at = etas.start[k]; at < end; at++)
      x.put(etas.index[at], x.value[etas.index[at]] - value * etas.value[at]);
  }
  return etas.count + 2 * entries;
}
