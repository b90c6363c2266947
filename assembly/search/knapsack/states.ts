// Lists of undominated states of a knapsack. A state is the sum of some moves. A list is in order of tally and then of weight, and
// among states of one tally the profit rises with the weight. It ends in a sentinel.
//
// Overflow contract. Every sum of moves, the room and the target are below 2^62 in size, every tally is below 2^29, and there are
// fewer than 2^28 trails. Weights and profits are exact. Only `isPromising` is in doubles, and the host's `reserve` covers its
// rounding.
import { tick } from "../../core/host";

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
  /** A trail is the chain of a state's moves. Each is stored as a pair: the trail that it extends, and a move's number. */
  trails: usize;
  trailCount: i32;
  /** The trail of the state that last raised the target. */
  best: i32;
}

const WORK_PER_STATE: f64 = 6;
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

/** The terms of an upper bound on the profit that a state can be completed to. See `isPromising`. */
@unmanaged
class Outlook {
  /** The price of each unit of room that a state leaves, and of each unit that it is over. */
  under: f64;
  over: f64;
  tallyPrice: f64;
  reserve: f64;
}

function isPromising(outlook: Outlook, surplus: i64, left: i64, tally: i32): bool {
  const worth = (left >= 0 ? outlook.under : outlook.over) * <f64>left - outlook.tallyPrice * <f64>tally;
  return !(<f64>surplus + worth + outlook.reserve < 0);
}

/**
 * Writes the undominated states among `kept`, and `moved` with the move made, and returns their number. A state is dropped
 * if its outlook is short of the target. There is room for a new trail for each of `moved`.
 */
export function mergeStates(
  goal: Goal,
  outlook: Outlook,
  kept: usize,
  moved: usize,
  movedCount: i32,
  out: usize,
  weight: i64,
  profit: i64,
  tally: i32,
  move: i32,
): i32 {
  const room = goal.room;
  const first = out;
  // If no move is left that is lighter, the first state that is too heavy ends the last tally.
  let end = movedCount;
  if (outlook.over === Infinity && end > 0)
    end = firstAfter(moved, 0, end, stateAt(moved, end - 1).tally, room - weight);
  let target = goal.target;
  let lastTally = SENTINEL;
  let lastProfit: i64 = 0;
  let counted = kept;
  for (let k = 0; k <= end; k++) {
    const b = inline.always(stateAt(moved, k));
    const w = b.weight + weight;
    const p = b.profit + profit;
    const t = k < end ? b.tally + tally : SENTINEL - 1;
    if (((k + 1) & (STATES_PER_TICK - 1)) === 0) {
      tick(WORK_PER_STATE * (<f64>STATES_PER_TICK + <f64>((kept - counted) / STATE)));
      counted = kept;
    }
    if (k < end && !inline.always(isPromising(outlook, p - target, room - w, t))) continue;

    for (; ; kept += STATE) {
      const a = changetype<State>(kept);
      const ownTally = a.tally;
      const ownWeight = a.weight;
      const ownProfit = a.profit;
      if (ownTally !== t ? ownTally > t : ownWeight + <i64>(ownProfit < p) > w) break;
      if (ownTally === lastTally && ownProfit <= lastProfit) continue;
      lastTally = ownTally;
      lastProfit = ownProfit;
      if (!inline.always(isPromising(outlook, ownProfit - target, room - ownWeight, ownTally))) continue;
      v128.store(out, v128.load(kept));
      store<i64>(out, load<i64>(kept, 16), 16);
      out += STATE;
    }
    if (k === end || (t === lastTally && p <= lastProfit)) continue;
    lastTally = t;
    lastProfit = p;
    const state = changetype<State>(out);
    state.weight = w;
    state.profit = p;
    state.tally = t;
    state.trail = addTrail(goal, b.trail, move);
    out += STATE;
    if (p >= target && w <= room && t >= goal.fewest && t <= goal.most) {
      target = p + 1;
      goal.best = state.trail;
    }
  }
  goal.target = target;
  closeList(out, 0);
  tick(WORK_PER_STATE * (<f64>(end & (STATES_PER_TICK - 1)) + <f64>((kept - counted) / STATE)));
  return <i32>((out - first) / STATE);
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

function mark(places: usize, trail: i32): void {
  if (trail >= 0) store<i32>(places + 4 * trail, 1);
}

function placeOf(places: usize, trail: i32): i32 {
  return trail < 0 ? trail : load<i32>(places + 4 * trail);
}

/**
 * Frees every trail but those of two different lists and of the best solution. A trail comes after the one that it extends, so one
 * pass marks them and another compacts them. `places` has a 32-bit entry for each.
 */
export function collectTrails(goal: Goal, places: usize, one: usize, ones: i32, other: usize, others: i32): void {
  const trails = goal.trails;
  memory.fill(places, 0, 4 * goal.trailCount);
  mark(places, goal.best);
  for (let k = 0; k < ones; k++) mark(places, stateAt(one, k).trail);
  for (let k = 0; k < others; k++) mark(places, stateAt(other, k).trail);
  for (let k = goal.trailCount - 1; k >= 0; k--) if (placeOf(places, k)) mark(places, load<i32>(trails + 8 * k));

  let count = 0;
  for (let k = 0; k < goal.trailCount; k++) {
    if (!placeOf(places, k)) continue;
    store<i32>(trails + 8 * count, placeOf(places, load<i32>(trails + 8 * k)));
    store<i32>(trails + 8 * count, load<i32>(trails + 8 * k, 4), 4);
    store<i32>(places + 4 * k, count++);
  }
  goal.trailCount = count;
  goal.best = placeOf(places, goal.best);
  for (let k = 0; k < ones; k++) stateAt(one, k).trail = placeOf(places, stateAt(one, k).trail);
  for (let k = 0; k < others; k++) stateAt(other, k).trail = placeOf(places, stateAt(other, k).trail);
}
