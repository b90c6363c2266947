// Schnorr and Euchner's enumeration. A point is target + sum z[k] * vector[k]. Its coordinates z are chosen from the last
// to the first, each from the nearest plane outwards, for as long as the part fixed so far is within that level's bound.
//
// Rounding contract. Only `enumerateAll` proves anything. The host widens its bounds and `slack` by more than the errors
// of the coefficients, and of the sums here, can add up to; src/search/lattice/rigour.ts has the argument. A coordinate z is an
// exact integer, since a search ends long before it could count to 2^53.
import { report } from "../../core/host";
import { Basis, muAt, reportWork, spend, vectorAt } from "./basis";
import { subtractMultiple } from "./vectors";

const NODE_WORK = 16;
const NODES_PER_SPEND = 1024;

@unmanaged
class Level {
  z: f64;
  centre: f64;
  /** The next move of z, which zigzags about the centre, and its sign. */
  move: f64;
  turn: f64;
  /** The squared length of the part that the levels above have fixed. */
  above: f64;
  square: f64;
  bound: f64;
  /** The highest level whose z has changed since the sums of the level below were made. */
  changed: i32;
}

@unmanaged
export class Enumeration {
  basis: Basis;
  /** f64 for each level: the most that the squared length of the fixed part may be. */
  bounds: usize;
  /** Scratch: a Level for each vector, mu transposed, and the partial sums of each centre, in rows of count + 1. */
  levels: usize;
  columns: usize;
  sums: usize;
  /** f64: the best coordinates so far in a block; or the point that the host is told of, less the centre of the box. */
  found: usize;
  /** How many coordinates have a range, which the weights scale to -1..1. Those after them must be 0. */
  ranged: i32;
  /** The nodes that a search for points may still visit, in thousands. */
  allowance: i32;
  /** For a proof: f64 rows of `ranged` entries, of the orthogonal vectors and of the fixed parts, and one f64 of slack. */
  orthogonal: usize;
  fixed: usize;
  slack: usize;
  /** A proof takes every `parts`th node at this level, from number `part`. */
  splitLevel: i32;
  part: i32;
  parts: i32;
}

function levelAt(search: Enumeration, k: i32): Level {
  return changetype<Level>(search.levels + 64 * k);
}

function enter(level: Level, centre: f64, above: f64): void {
  const z = nearest(centre);
  const turn = copysign(1.0, centre - z);
  level.z = z;
  level.centre = centre;
  level.move = turn;
  level.turn = turn;
  level.above = above;
}

/**
 * Whether the node may still hold a point of the cube. By Hölder's inequality, such a point v has w . w = w . v <= the sum of |w|,
 * where w is the part fixed so far. This test is the one in Wassermann's solvediophant.
 */
function fitsCube(search: Enumeration, k: i32, offset: f64, square: f64): bool {
  const bytes = 16 * ((search.ranged + 1) >> 1);
  const vector = search.orthogonal + k * bytes;
  const fixed = search.fixed + k * bytes;
  const factor = f64x2.splat(offset);
  let sums = f64x2.splat(0);
  for (let at = 0; at < bytes; at += 16) {
    const entries = f64x2.add(v128.load(fixed + bytes + at), f64x2.mul(factor, v128.load(vector + at)));
    v128.store(fixed + at, entries);
    sums = f64x2.add(sums, f64x2.abs(entries));
  }
  return !(square > f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1) + load<f64>(search.slack));
}

/** Tells the host of the point, unless one of its exact coordinates is out of range. True if the host has had enough. */
function submit(search: Enumeration): bool {
  const basis = search.basis;
  const point = search.found;
  const exact = basis.exact;
  memory.copy(point, vectorAt(basis, basis.count), 8 * exact);
  for (let k = 0; k < basis.count; k++) {
    if (levelAt(search, k).z !== 0) subtractMultiple(point, -levelAt(search, k).z, vectorAt(basis, k), exact);
  }
  spend(basis, (basis.count * exact) / 4);
  for (let at = 0; at < 8 * exact; at += 8)
    if (abs(load<f64>(point + at) * load<f64>(basis.weights + at)) > 1.000001) return false;
  return report() !== 0;
}

/** Keeps a shorter vector of the block, and shrinks the bounds to it. */
function keep(search: Enumeration, from: i32, to: i32, square: f64): void {
  const factor = (0.999 * square) / levelAt(search, from).bound;
  for (let k = from; k < to; k++) {
    store<f64>(search.found + 8 * k, levelAt(search, k).z);
    levelAt(search, k).bound *= factor;
  }
}

/**
 * Searches the levels from..to-1. T picks the purpose at compile time: u8 for the shortest vector, u16 for some points, and u32 for
 * a proof. Returns whether it found a vector, or whether the host ended it.
 */
export function enumerate<T>(search: Enumeration, from: i32, to: i32, above: f64): bool {
  const basis = search.basis;
  const stride = 8 * (basis.count + 1);
  for (let k = from; k < to; k++) {
    const level = levelAt(search, k);
    level.square = load<f64>(basis.squares + 8 * k);
    level.bound = load<f64>(search.bounds + 8 * k);
    level.changed = to - 1;
    for (let i = k + 1; i < to; i++) store<f64>(search.columns + k * stride + 8 * i, load<f64>(muAt(basis, i, k)));
    store<f64>(search.sums + k * stride + 8 * to, sizeof<T>() === 1 ? 0 : -load<f64>(muAt(basis, basis.count, k)));
  }
  spend(basis, (to - from) * (to - from));
  const columns = search.columns;
  const sums = search.sums;
  const work = NODES_PER_SPEND * (NODE_WORK + (sizeof<T>() === 4 ? search.ranged / 2 : 0));
  let hasFound = false;
  let nodes = 0;
  let turn = search.part;
  let k = to - 1;
  let level = levelAt(search, k);
  enter(level, load<f64>(sums + k * stride + 8 * to), above);
  while (true) {
    const offset = level.z - level.centre;
    const square = level.above + offset * offset * level.square;
    if (square <= level.bound) {
      if (++nodes === NODES_PER_SPEND) {
        nodes = 0;
        spend(basis, work);
        if (sizeof<T>() === 2 && --search.allowance <= 0) return false;
      }
      let isOpen = sizeof<T>() !== 4 || inline.always(fitsCube(search, k, offset, square));
      if (sizeof<T>() === 4 && isOpen && k === search.splitLevel) {
        isOpen = turn === 0;
        turn = (turn === 0 ? search.parts : turn) - 1;
      }
      if (isOpen && k > from) {
        const changed = level.changed;
        const row = (k - 1) * stride;
        let centre = load<f64>(sums + row + 8 * changed, 8);
        for (let i = changed; i >= k; i--) {
          centre -= levelAt(search, i).z * load<f64>(columns + row + 8 * i);
          store<f64>(sums + row + 8 * i, centre);
        }
        level.changed = k--;
        level = changetype<Level>(changetype<usize>(level) - 64);
        level.changed = max(level.changed, changed);
        inline.always(enter(level, centre, square));
        continue;
      }
      if (sizeof<T>() !== 1) {
        if (isOpen && submit(search)) return true;
      } else if (square > 0) {
        keep(search, from, to, square);
        hasFound = true;
      }
    } else if (sizeof<T>() === 4 && !(square > level.bound)) {
      // A NaN neither fits nor rules anything out, so the proof has failed.
      basis.isSpoilt = 1;
      break;
    } else if (++k === to) break;
    else level = changetype<Level>(changetype<usize>(level) + 64);
    // A vector and its negative are as short, so the last nonzero coordinate is positive.
    if (sizeof<T>() === 1 && level.above === 0) level.z += 1;
    else {
      level.z += level.move;
      level.turn = -level.turn;
      level.move = level.turn - level.move;
    }
  }
  spend(basis, nodes * (work / NODES_PER_SPEND));
  return hasFound;
}

/** Looks for points of the box within the bounds, which are for the part of a point that the basis spans. */
export function enumeratePoints(search: Enumeration): void {
  enumerate<u16>(search, 0, search.basis.count, 0);
  reportWork(search.basis);
}

/** Reports every point of the box that falls to this part. The host has filled in all the coefficients, and must then read `isSpoilt`. */
export function enumerateAll(search: Enumeration): void {
  const basis = search.basis;
  enumerate<u32>(search, 0, basis.count, load<f64>(basis.squares + 8 * basis.count));
  reportWork(basis);
}
