// Bound propagation. If a row's least activity over the box leaves `slack` below its upper side, then no variable can
// move further than slack / |entry| from the bound that gave the least; likewise for the greatest and the lower side.
// Rounding: every slack is widened by a bound on its error (see `slack`), so no feasible point is ever cut off.

import { forgetTouched, infer, NodeBox } from "./box";
import { Problem, ROUNDING, rowLength, spend, spendAndTick } from "./problem";

/** Wide integer ranges can shrink by one unit a round for ever. */
const MAX_ROUNDS = 12;

/** Propagates the rows of the touched columns. False is a proof that the box holds no feasible point. */
export function propagate(box: NodeBox): bool {
  let feasible = true;
  for (let round = 0; feasible && round < MAX_ROUNDS && box.touchedCount > 0; round++) {
    for (let k = 0, count = queueTouchedRows(box); k < count; k++) {
      const i = box.queue[k];
      box.isQueued[i] = false;
      feasible = feasible && propagateRow(box, box.problem, i);
    }
  }
  forgetTouched(box);
  return feasible;
}

function queueTouchedRows(box: NodeBox): i32 {
  const problem = box.problem;
  let count = 0;
  for (let t = 0; t < box.touchedCount && count < problem.givenRows; t++) {
    const j = box.touched[t];
    for (let k = problem.columnStart[j], end = problem.columnStart[j + 1]; k < end; k++) {
      const i = problem.rowOf[k];
      if (box.isQueued[i]) continue;
      box.isQueued[i] = true;
      box.queue[count++] = i;
    }
  }
  forgetTouched(box);
  return count;
}

/** Whether every point of the box satisfies row i, up to rounding. */
export function isRedundant(box: NodeBox, i: i32): bool {
  const problem = box.problem;
  let extremes = f64x2.splat(0);
  for (let k = problem.start[i], end = problem.start[i + 1]; k < end; k++) {
    const j = problem.column[k];
    const signed = f64x2(problem.entry[k], -problem.entry[k]);
    const atLower = f64x2.mul(signed, f64x2.splat(box.lower[j]));
    extremes = f64x2.add(extremes, f64x2.pmin(atLower, f64x2.mul(signed, f64x2.splat(box.upper[j]))));
  }
  spend(problem, 5 + rowLength(problem, i));
  box.seemsRedundant[i] = isWithinSides(box, i, extremes);
  return box.seemsRedundant[i];
}

function isWithinSides(box: NodeBox, i: i32, extremes: v128): bool {
  const activity = box.problem.columns + i;
  return i64x2.all_true(f64x2.ge(extremes, f64x2(box.lower[activity], -box.upper[activity])));
}

function propagateRow(box: NodeBox, problem: Problem, i: i32): bool {
  const lower = box.lower;
  const upper = box.upper;
  const entry = problem.entry;
  const column = problem.column;
  const end = problem.start[i + 1];
  // Lane 0 is the least activity and lane 1 the greatest, negated.
  let extremes = f64x2.splat(0);
  let widest = f64x2.splat(0);
  for (let k = problem.start[i]; k < end; k++) {
    const j = column[k];
    const signed = f64x2(entry[k], -entry[k]);
    const atLower = f64x2.mul(signed, f64x2.splat(lower[j]));
    const atUpper = f64x2.mul(signed, f64x2.splat(upper[j]));
    extremes = f64x2.add(extremes, f64x2.pmin(atLower, atUpper));
    widest = f64x2.pmax(widest, f64x2.sub(atUpper, atLower));
  }
  spendAndTick(problem, 10 + 2 * rowLength(problem, i));
  const below = slack(problem, i, upper[problem.columns + i], f64x2.extract_lane(extremes, 0));
  const above = slack(problem, i, -lower[problem.columns + i], f64x2.extract_lane(extremes, 1));
  if (below < 0 || above < 0) return false;
  box.seemsRedundant[i] = isWithinSides(box, i, extremes);
  const least = min(below, above);
  if (f64x2.extract_lane(widest, 0) <= least && f64x2.extract_lane(widest, 1) <= least) return true;

  for (let k = problem.start[i]; k < end; k++) {
    const j = column[k];
    const size = abs(entry[k]);
    if (!(size * (upper[j] - lower[j]) > least)) continue;
    // Rounding is monotone and integers up to 2^53 are doubles, so the floor of a rounded quotient is never too small.
    const highest = lower[j] + floor((entry[k] > 0 ? below : above) / size);
    const lowest = upper[j] - floor((entry[k] > 0 ? above : below) / size);
    if (lowest > highest) return false;
    if (highest < upper[j]) infer(box, j, true, highest);
    if (lowest > lower[j]) infer(box, j, false, lowest);
  }
  spend(problem, 2 * rowLength(problem, i));
  return true;
}

/**
 * At least side - least, in exact arithmetic. Each term of `least` is rounded twice as an entry and a product, and then
 * once for each addition. The margin is twice what those roundings can lose, which covers the few that are made here.
 */
function slack(problem: Problem, i: i32, side: f64, least: f64): f64 {
  return side - least + ((rowLength(problem, i) + 8) as f64) * ROUNDING * (problem.magnitude[i] + abs(side));
}
