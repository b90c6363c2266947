// Garbage collection of the trails, the chains of moves, that no state uses. A trail comes after the one that it extends, so one
// pass marks them and another compacts them.
//
// Overflow contract. There are fewer than 2^28 trails, and `places` has a 32-bit entry for each.
import { Goal, stateAt } from "./states";

function mark(places: usize, trail: i32): void {
  if (trail >= 0) store<i32>(places + 4 * trail, 1);
}

function placeOf(places: usize, trail: i32): i32 {
  return trail < 0 ? trail : load<i32>(places + 4 * trail);
}

/** Keeps the trails of two lists, which must not be the same one, and of the best solution. */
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
