// Turns a stored half route and a streamed one whose keys share a cell into a whole route. The columns that were omitted from the
// lists must make up the difference of the keys, and the inverse of their own keys says how many of each that takes.
//
// Rounding contract. A route has fewer than 2^16 items, so the difference of its long keys is within 2^-48 of the truth.
// The host keeps each row of the inverse below 2^38 in its sum of sizes, so a count is within 2^-9 of its integer.
import { Screen, setTerm, submit } from "../screen";
import { ItemSet, Items } from "./lists";

/** Room, the weight that a route leaves unspent, is counted in units of 2^20, rounded up. */
export const ROOM_SHIFT = 20;
const TOLERANCE: f64 = 1.0 / 64;
const UNIT: f64 = 1.0 / 18446744073709551616.0;

/** With room r, the omitted columns move each lane by at least low + r * lowSlope, and at most high + r * highSlope. */
@unmanaged
export class Box {
  low: v128;
  lowSlope: v128;
  high: v128;
  highSlope: v128;
  /** The bits of each lane that name a cell. */
  mask: v128;
}

@unmanaged
export class Matcher {
  /** What a route may cost. The host may lower it. */
  limit: i32;
  items: Items;
  box: Box;
  screen: Screen;
  /** How many columns are omitted. They are the screen's first. */
  omitted: i32;
  /** Five f64 for each omitted column: its row of the inverse, and its cost rounded down. */
  inverse: usize;
  /** Scratch: the four u64 that the route lacks, the terms so far, and the least and the greatest of a side's items. */
  lack: usize;
  terms: i32;
  least: i32;
  greatest: i32;
}

export function lowCorner(box: Box, room: i32): v128 {
  return i32x4.add(box.low, i32x4.mul(box.lowSlope, i32x4.splat((room >> ROOM_SHIFT) + 1)));
}

export function highCorner(box: Box, room: i32): v128 {
  return i32x4.add(box.high, i32x4.mul(box.highSlope, i32x4.splat((room >> ROOM_SHIFT) + 1)));
}

/** Adds the items of a set to the route, and takes their long keys from what it lacks. */
function take(matcher: Matcher, last: ItemSet): void {
  const items = matcher.items;
  const lack = matcher.lack;
  for (let set = last; set.parent !== null; set = changetype<ItemSet>(set.parent)) {
    const item = set.item;
    const key = items.keys + 32 * item;
    v128.store(lack, i64x2.sub(v128.load(lack), v128.load(key)));
    v128.store(lack, i64x2.sub(v128.load(lack, 16), v128.load(key, 16)), 16);
    const column = load<i32>(items.columns + 4 * item);
    setTerm(matcher.screen, matcher.terms++, column, load<f64>(items.multiples + 8 * item));
    matcher.least = min(matcher.least, item);
    matcher.greatest = max(matcher.greatest, item);
  }
}

/** Adds the omitted columns to the route. False if no counts of them, within `room`, make up what it lacks. */
function complete(matcher: Matcher, room: i32): bool {
  let cost: f64 = 0;
  for (let column = 0; column < matcher.omitted; column++) {
    const row = matcher.inverse + 40 * column;
    let value: f64 = 0;
    for (let at = 0; at < 32; at += 8) value += load<f64>(row + at) * UNIT * <f64>load<i64>(matcher.lack + at);
    const count = nearest(value);
    if (count < 0 || abs(value - count) > TOLERANCE) return false;
    cost += count * load<f64>(row, 32);
    if (count > 0) setTerm(matcher.screen, matcher.terms++, column, count);
  }
  return !(cost > <f64>room + 2);
}

/** Submits the route of a stored pair of sets and a streamed pair, unless it is certain to fail. Returns the work that this took. */
export function match(matcher: Matcher, stored: ItemSet, stored2: ItemSet, streamed: ItemSet, streamed2: ItemSet): i32 {
  const room = matcher.limit - (stored.cost + stored2.cost) - (streamed.cost + streamed2.cost);
  if (room < 0) return 15;
  const difference = i32x4.sub(i32x4.add(streamed.key, streamed2.key), i32x4.add(stored.key, stored2.key));
  const below = i32x4.lt_s(difference, lowCorner(matcher.box, room));
  if (v128.any_true(v128.or(below, i32x4.gt_s(difference, highCorner(matcher.box, room))))) return 20;

  const items = matcher.items;
  memory.copy(matcher.lack, items.keys + 32 * items.count, 32);
  matcher.terms = 0;
  matcher.greatest = -1;
  take(matcher, stored);
  take(matcher, stored2);
  const dearestStored = matcher.greatest;
  matcher.least = items.count;
  take(matcher, streamed);
  take(matcher, streamed2);
  // If a stored item is not cheaper than every streamed one, the same route is also found at its proper split.
  if (dearestStored < matcher.least && complete(matcher, room)) submit(matcher.screen, matcher.terms);
  return 30 + 10 * matcher.terms;
}
