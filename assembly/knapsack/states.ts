// Lists of undominated states of a knapsack. A state is the sum of some moves. A list is in order of tally and then of
// weight, and among states of one tally the profit rises with the weight. It ends in a sentinel.
//
// Overflow contract. Every sum of moves, the room and the target are below 2^62 in size, and every tally is below 2^29.
// Weights and profits are exact. Only the test of promise is in doubles, and the host's `reserve` covers its rounding.
import { tick } from "../host";

@unmanaged
export class State {
  weight: i64;
  profit: i64;
  tally: i32;
  /** The last of its moves in the trails, or -1. */
  trail: i32;
}

export const STATE: usize = 24;
const SENTINEL: i32 = 1 << 30;

/** What a solution must meet, and the best one so far. */
@unmanaged
export class Goal {
  room: i64;
  /** The least profit that is still wanted. */
  target: i64;
  fewest: i32;
  most: i32;
  /** Pairs of an earlier trail and a move's number. */
  trails: usize;
  trailCount: i32;
  /** The trail of the state that last raised the target. */
  best: i32;
}

const WORK_PER_STATE: f64 = 5;
const STATES_PER_TICK: i32 = 1 << 16;

export function stateAt(list: usize, index: i32): State {
  return changetype<State>(list + STATE * index);
}

function addTrail(goal: Goal, earlier: i32, move: i32): i32 {
  store<i32>(goal.trails + 8 * goal.trailCount, earlier);
  store<i32>(goal.trails + 8 * goal.trailCount, move, 4);
  return goal.trailCount++;
}

export function closeList(list: usize, count: i32): void {
  stateAt(list, count).tally = SENTINEL;
}

/**
 * Writes the undominated states among `kept`, and `moved` with the move made, and returns their number. A state is dropped
 * if even so it falls short of the target: each unit of room left earns `under`, each unit too many costs `over`, each
 * unit of tally costs `tallyPrice`, and `reserve` is added. There is room for a new trail for each of `moved`.
 */
export function mergeStates(
  goal: Goal,
  kept: usize,
  moved: usize,
  total: i32,
  out: usize,
  weight: i64,
  profit: i64,
  tally: i32,
  move: i32,
  under: f64,
  over: f64,
  tallyPrice: f64,
  reserve: f64,
): i32 {
  const room = goal.room;
  let target = goal.target;
  let lastTally = SENTINEL;
  let lastProfit: i64 = 0;
  let count = 0;
  for (let left = total; left > 0; left--) {
    if ((left & (STATES_PER_TICK - 1)) === 0) tick(WORK_PER_STATE * STATES_PER_TICK);
    const a = changetype<State>(kept);
    const b = changetype<State>(moved);
    let w = b.weight + weight;
    let p = b.profit + profit;
    let t = b.tally + tally;
    let trail = b.trail;
    const isKept = a.tally !== t ? a.tally < t : a.weight !== w ? a.weight < w : a.profit >= p;
    if (isKept) {
      w = a.weight;
      p = a.profit;
      t = a.tally;
      trail = a.trail;
      kept += STATE;
    } else moved += STATE;
    if (t === lastTally && p <= lastProfit) continue;
    lastTally = t;
    lastProfit = p;

    const isBest = p >= target && w <= room && t >= goal.fewest && t <= goal.most;
    if (isBest) target = p + 1;
    const promise = <f64>(p - target) + select<f64>(under, over, w <= room) * <f64>(room - w) - tallyPrice * <f64>t;
    const isPromising = promise + reserve >= 0;
    if (!isBest && !isPromising) continue;
    if (!isKept) trail = addTrail(goal, trail, move);
    if (isBest) goal.best = trail;
    if (!isPromising) continue;
    const state = inline.always(stateAt(out, count++));
    state.weight = w;
    state.profit = p;
    state.tally = t;
    state.trail = trail;
  }
  goal.target = target;
  closeList(out, count);
  tick(WORK_PER_STATE * (total & (STATES_PER_TICK - 1)));
  return count;
}

/** The first of the states from..to-1 that comes after this tally and weight. */
function firstAfter(list: usize, from: i32, to: i32, tally: i32, weight: i64): i32 {
  while (from < to) {
    const middle = (from + to) >> 1;
    const state = stateAt(list, middle);
    if (state.tally < tally || (state.tally === tally && state.weight <= weight)) from = middle + 1;
    else to = middle;
  }
  return from;
}

/** Looks for the best solution that is one state and this move. There is room for one new trail. */
export function pairStates(goal: Goal, list: usize, count: i32, weight: i64, profit: i64, tally: i32, move: i32): void {
  let best = -1;
  let from = firstAfter(list, 0, count, goal.fewest - tally - 1, i64.MAX_VALUE);
  while (from < count && stateAt(list, from).tally + tally <= goal.most) {
    const own = stateAt(list, from).tally;
    const heaviest = firstAfter(list, from, count, own, goal.room - weight) - 1;
    if (heaviest >= from && stateAt(list, heaviest).profit + profit >= goal.target) {
      goal.target = stateAt(list, heaviest).profit + profit + 1;
      best = heaviest;
    }
    from = firstAfter(list, heaviest + 1, count, own, i64.MAX_VALUE);
  }
  if (best >= 0) goal.best = addTrail(goal, stateAt(list, best).trail, move);
}
