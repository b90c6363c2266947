// Relaxed lists of states. A hull stands for a set of states by its support in seven directions: lane k is the greatest
// a_k profit - b_k weight in the set. So a move is one vector sum, and a union is one vector maximum. The first lane is
// the profit, the fourth has the LP's slope, and the seventh is minus the weight. An eighth holds the weight of the state
// that is best in the fourth, and a list is in order of that.
//
// Overflow contract. All of it is in doubles, which stay finite. The host's margins cover the rounding of every sum.
import { tick } from "../../core/host";
import { closeList, Goal, STATE, stateAt } from "./states";

const HULL: usize = 64;
const PROFIT: usize = 0;
const FLATTER: usize = 16;
const CENTRE: usize = 24;
const STEEPER: usize = 32;
const LIGHTNESS: usize = 48;
const KEY: usize = 56;

/** A segment of the LP over the moves that are left: its weight, its profit and their ratio. */
const SEGMENT: usize = 24;

const WORK_PER_HULL: f64 = 14;
const HULLS_PER_TICK: i32 = 1 << 15;

function isBelow(a0: v128, a1: v128, a2: v128, a3: v128, b: usize): bool {
  const front = v128.and(f64x2.le(a0, v128.load(b)), f64x2.le(a1, v128.load(b, 16)));
  const back = v128.and(
    f64x2.le(a2, v128.load(b, 32)),
    f64x2.le(f64x2.splat(f64x2.extract_lane(a3, 0)), v128.load64_splat(b, LIGHTNESS)),
  );
  return i64x2.all_true(v128.and(front, back));
}

function isShort(a: v128, b: v128): v128 {
  return f64x2.gt(f64x2.neg(a), b);
}

/** Whether the sum is below 0 in none of the seven lanes. */
function reaches(a0: v128, a1: v128, a2: v128, a3: v128, b: usize): bool {
  const front = v128.or(isShort(a0, v128.load(b)), isShort(a1, v128.load(b, 16)));
  const lightness = isShort(f64x2.splat(f64x2.extract_lane(a3, 0)), v128.load64_splat(b, LIGHTNESS));
  return !v128.any_true(v128.or(front, v128.or(isShort(a2, v128.load(b, 32)), lightness)));
}

function unite(hull: usize, a0: v128, a1: v128, a2: v128, a3: v128): void {
  v128.store(hull, f64x2.pmax(v128.load(hull), a0));
  v128.store(hull, f64x2.pmax(v128.load(hull, 16), a1), 16);
  v128.store(hull, f64x2.pmax(v128.load(hull, 32), a2), 32);
  store<f64>(hull, max(load<f64>(hull, LIGHTNESS), f64x2.extract_lane(a3, 0)), LIGHTNESS);
}

/** The moves that are left, as a bound on what they can add to a hull. */
@unmanaged
class Rest {
  room: f64;
  /** The margin for rounding, less the target profit. */
  reserve: f64;
  /** The b_k: each lane's price of weight. */
  slopes: usize;
  /** In each lane: the most that the moves add, plus b_k times the room, less a_k times the target, plus the margin. */
  support: usize;
  /** The LP's segments, by falling ratio. Those before `middle` are in the knapsack. A move that has been made has weight 0. */
  segments: usize;
  segmentCount: i32;
  middle: i32;
}

/**
 * Writes the hulls of `list` and, if `step` is not 0, those with its lanes added, and returns their number. Hulls that
 * cannot reach the target are dropped, and those whose keys are less than `cell` apart are united.
 */
export function mergeHulls(rest: Rest, list: usize, count: i32, out: usize, step: usize, cell: f64): i32 {
  const end = list + HULL * count;
  const support = rest.support;
  const segments = rest.segments;
  const centre = load<f64>(rest.slopes, CENTRE);
  let kept = list;
  let moved = step ? list : end;
  let last = out - HULL;
  let cellEnd = -Infinity;

  // The LP's solution for the room that a hull leaves. The rooms fall, so it starts from the first and walks back.
  let at = rest.middle;
  let weight: f64 = 0;
  let profit: f64 = 0;
  const widest = rest.room - load<f64>(list, KEY) - (step ? min(load<f64>(step, KEY), 0) : 0);
  for (; at < rest.segmentCount && weight + load<f64>(segments + SEGMENT * at) <= widest; at++) {
    weight += load<f64>(segments + SEGMENT * at);
    profit += load<f64>(segments + SEGMENT * at, 8);
  }

  const total = step ? 2 * count : count;
  for (let left = total; left > 0; left--) {
    if ((left & (HULLS_PER_TICK - 1)) === 0) tick(WORK_PER_HULL * HULLS_PER_TICK);
    const isKept =
      moved === end || (kept < end && load<f64>(kept, KEY) <= load<f64>(moved, KEY) + load<f64>(step, KEY));
    const from = isKept ? kept : moved;
    let a0 = v128.load(from);
    let a1 = v128.load(from, 16);
    let a2 = v128.load(from, 32);
    let a3 = v128.load(from, 48);
    if (isKept) kept += HULL;
    else {
      a0 = f64x2.add(a0, v128.load(step));
      a1 = f64x2.add(a1, v128.load(step, 16));
      a2 = f64x2.add(a2, v128.load(step, 32));
      a3 = f64x2.add(a3, v128.load(step, 48));
      moved += HULL;
    }
    if (!inline.always(reaches(a0, a1, a2, a3, support))) continue;

    const key = f64x2.extract_lane(a3, 1);
    const value = f64x2.extract_lane(a1, 1);
    while (at > 0 && weight > rest.room - key) {
      at--;
      weight -= load<f64>(segments + SEGMENT * at);
      profit -= load<f64>(segments + SEGMENT * at, 8);
    }
    if (at < rest.segmentCount) {
      // A support is convex in the slope, so between two lanes it is below their chord.
      const slope = load<f64>(segments + SEGMENT * at, 16);
      const beside = slope < centre ? f64x2.extract_lane(a1, 0) : f64x2.extract_lane(a2, 0);
      const share = (slope - centre) / (load<f64>(rest.slopes + (slope < centre ? FLATTER : STEEPER)) - centre);
      if (share <= 1 && value + share * (beside - value) + profit + slope * (rest.room - weight) + rest.reserve < 0)
        continue;
    }

    if (key < cellEnd) {
      if (value > load<f64>(last, CENTRE)) store<f64>(last, key, KEY);
      inline.always(unite(last, a0, a1, a2, a3));
    } else if (last < out || !inline.always(isBelow(a0, a1, a2, a3, last))) {
      last += HULL;
      v128.store(last, a0);
      v128.store(last, a1, 16);
      v128.store(last, a2, 32);
      v128.store(last, a3, 48);
      cellEnd = key + cell;
    }
  }
  tick(WORK_PER_HULL * (total & (HULLS_PER_TICK - 1)) + 2 * abs(at - rest.middle));
  return <i32>((last + HULL - out) / HULL);
}

/** Copies a list, and after it writes for each hull the most profit up to it, and the greatest lightness from it on. */
export function storeHulls(list: usize, count: i32, out: usize): void {
  memory.copy(out, list, HULL * count);
  const index = out + HULL * count;
  let profit = -Infinity;
  let lightness = -Infinity;
  for (let k = 0, back = count - 1; k < count; k++, back--) {
    profit = max(profit, load<f64>(list + HULL * k, PROFIT));
    lightness = max(lightness, load<f64>(list + HULL * back, LIGHTNESS));
    store<f64>(index + 16 * k, profit);
    store<f64>(index + 16 * back, lightness, 8);
  }
}

const BLOCK: i32 = 64;

/** Writes the state's lanes, measured from the goal. `lanes` holds the a_k, the b_k and the margins. */
function measure(goal: Goal, list: usize, k: i32, lanes: usize, out: usize): void {
  const profit = f64x2.splat(<f64>(stateAt(list, k).profit - goal.target));
  const room = f64x2.splat(<f64>(goal.room - stateAt(list, k).weight));
  for (let at: usize = 0; at < HULL; at += 16) {
    const sum = f64x2.add(f64x2.mul(profit, v128.load(lanes + at)), f64x2.mul(room, v128.load(lanes + at, HULL)));
    v128.store(out + at, f64x2.add(sum, v128.load(lanes + at, 2 * HULL)));
  }
}

function completes(lanes: usize, hull: usize): bool {
  return inline.always(
    reaches(v128.load(lanes), v128.load(lanes, 16), v128.load(lanes, 32), v128.load(lanes, 48), hull),
  );
}

/**
 * Keeps the states that some stored hull may complete to the target, and returns their number. Near states go in blocks,
 * whose own hull picks the few that each must try. `scratch` has room for 65 hulls, and an address for each stored one.
 */
export function keepCompletable(
  goal: Goal,
  list: usize,
  count: i32,
  hulls: usize,
  hullCount: i32,
  lanes: usize,
  cell: f64,
  scratch: usize,
): i32 {
  const index = hulls + HULL * hullCount;
  const block = scratch + HULL * BLOCK;
  const candidates = block + HULL;
  let kept = 0;
  let work = 0;
  for (let first = 0, size = 0; first < count; first += size) {
    const reach = <f64>stateAt(list, first).weight + max(cell, 4 * BLOCK);
    measure(goal, list, first, lanes, scratch);
    memory.copy(block, scratch, HULL);
    for (size = 1; size < BLOCK && first + size < count && <f64>stateAt(list, first + size).weight < reach; size++) {
      const own = scratch + HULL * size;
      measure(goal, list, first + size, lanes, own);
      inline.always(unite(block, v128.load(own), v128.load(own, 16), v128.load(own, 32), v128.load(own, 48)));
    }

    let from = 0;
    for (let to = hullCount; from < to; ) {
      const middle = (from + to) >> 1;
      if (load<f64>(index + 16 * middle) + load<f64>(block, PROFIT) < 0) from = middle + 1;
      else to = middle;
    }
    let found = 0;
    for (; from < hullCount; from++, work += 3) {
      if (load<f64>(index + 16 * from, 8) + load<f64>(block, LIGHTNESS) < 0) break;
      if (inline.always(completes(block, hulls + HULL * from)))
        store<usize>(candidates + 4 * found++, hulls + HULL * from);
    }

    for (let k = 0; k < size; k++) {
      let tried = 0;
      while (tried < found && !inline.always(completes(scratch + HULL * k, load<usize>(candidates + 4 * tried))))
        tried++;
      if (tried < found) memory.copy(list + STATE * kept++, list + STATE * (first + k), STATE);
      work += 15 + 3 * tried;
    }
    work += 40;
    if (work < 1 << 18) continue;
    tick(work);
    work = 0;
  }
  closeList(list, kept);
  tick(work);
  return kept;
}
