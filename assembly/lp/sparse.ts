// Sparse vectors. Rounding is not bounded (see index.ts).
import { Arena, clear, record, Vector, vector, zeroVector } from "../core/memory";

/** Entries below this are taken for zeros that rounding has blurred. */
export const NEGLIGIBLE: f64 = 1e-14;
/** What a listed entry holds in place of 0, so that it is not listed twice. */
const LISTED_ZERO: f64 = 1e-50;

/** All the values, and a list of those that are not 0. */
@unmanaged
export class Sparse {
  length: i32;
  count: i32;
  index: Vector<i32>;
  value: Vector<f64>;
  /** The share of its entries that it has lately had, once solved. */
  density: f64;

  @inline
  put(i: i32, value: f64): void {
    this.index[this.count] = i;
    this.count += i32(this.value[i] === 0);
    this.value[i] = select(LISTED_ZERO, value, value === 0);
  }

  @inline
  add(i: i32, amount: f64): void {
    this.put(i, this.value[i] + amount);
  }
}

export function newSparse(arena: Arena, length: i32): Sparse {
  const x = record<Sparse>(arena);
  x.length = length;
  x.index = vector<i32>(arena, length + 1);
  x.value = zeroVector<f64>(arena, length);
  return x;
}

export function empty(x: Sparse): void {
  if (x.count > x.length >> 2) clear(x.value, x.length);
  else for (let k = 0; k < x.count; k++) x.value[x.index[k]] = 0;
  x.count = 0;
}
