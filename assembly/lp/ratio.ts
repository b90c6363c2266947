// The dual ratio test. A breakpoint is a nonbasic variable that can reduce the leaving one's violation, at `rate` a unit. Those
// that the dual step passes flip to their other bounds, for as long as some violation is left. Breakpoints go in Harris's
// groups, within the tolerance of each other, and the pivot is a large entry of one of the last.
// Rounding is not bounded (see index.ts).
import { Arena, record, swap, Vector, vector } from "../core/memory";
import { DUAL_TOLERANCE, FREE, Lp } from "./lp";

const PIVOT_TOLERANCE: f64 = 1e-9;

@unmanaged
export class Breakpoints {
  variable: Vector<i32>;
  rate: Vector<f64>;
  /** The variable's reduced cost, in the direction in which it moves. */
  price: Vector<f64>;
  groupEnd: Vector<i32>;
  /** How many of the breakpoints, from the first, are to be flipped. */
  flips: i32;
}

export function newBreakpoints(arena: Arena, size: i32): Breakpoints {
  const points = record<Breakpoints>(arena);
  points.variable = vector<i32>(arena, size + 1);
  points.rate = vector<f64>(arena, size + 1);
  points.price = vector<f64>(arena, size + 1);
  points.groupEnd = vector<i32>(arena, size + 1);
  return points;
}

/** The longest step that leaves the breakpoints from..to-1 within the tolerance. */
function harrisStep(points: Breakpoints, from: i32, to: i32): f64 {
  let step = Infinity;
  for (let k = from; k < to; k++) {
    if (points.price[k] + DUAL_TOLERANCE < step * points.rate[k])
      step = (points.price[k] + DUAL_TOLERANCE) / points.rate[k];
  }
  return max(step, 0);
}

/** Brings those of the breakpoints from..to-1 that the step passes to the front, and returns where they end. */
function takePassed(points: Breakpoints, from: i32, to: i32, step: f64): i32 {
  for (let k = from; k < to; k++) {
    if (points.price[k] > step * points.rate[k]) continue;
    swap(points.variable, k, from);
    swap(points.rate, k, from);
    swap(points.price, k, from++);
  }
  return from;
}

function flippingGain(lp: Lp, points: Breakpoints, from: i32, to: i32): f64 {
  let gain: f64 = 0;
  for (let k = from; k < to; k++)
    gain += points.rate[k] * (lp.upper[points.variable[k]] - lp.lower[points.variable[k]]);
  return gain;
}

function largestRate(points: Breakpoints, from: i32, to: i32): i32 {
  let best = from;
  for (let k = from + 1; k < to; k++) if (points.rate[k] > points.rate[best]) best = k;
  return best;
}

/** The entering variable, for a leaving one that must move by `distance`; or -1 if nothing can take it that far. */
export function chooseEntering(lp: Lp, points: Breakpoints, distance: f64): i32 {
  const row = lp.tableauRow;
  const sign: f64 = distance > 0 ? -1 : 1;
  const violation = abs(distance);
  let count = 0;
  for (let k = 0; k < row.count; k++) {
    const j = row.index[k];
    const entry = sign * row.value[j];
    let direction = <f64>lp.direction[j];
    if (direction === FREE) direction = copysign(1.0, entry);
    points.variable[count] = j;
    points.rate[count] = direction * entry;
    points.price[count] = direction * lp.reducedCost[j];
    count += i32(direction * entry > PIVOT_TOLERANCE);
  }
  lp.factor.work += 3 * row.count;

  // First a few long strides, to leave out the breakpoints that are far beyond the end.
  let near = 0;
  let gain: f64 = 0;
  for (let step = 10 * harrisStep(points, 0, count) + 1e-9; near < count && gain < violation; step *= 5) {
    const from = near;
    near = takePassed(points, from, count, step);
    gain += flippingGain(lp, points, from, near);
    lp.factor.work += 2 * count;
    if (near === from) step = harrisStep(points, near, count);
    if (!(step < 1e200)) break;
  }
  if (near === 0 || gain < violation - 1e-9) return -1;

  let groups = 0;
  let end = 0;
  for (gain = 0; end < near && gain < violation; points.groupEnd[groups++] = end) {
    const from = end;
    // The groups reach further once they are many, or a long row would take quadratic time.
    const step = harrisStep(points, from, near);
    end = max(from + 1, takePassed(points, from, near, groups < 32 ? step : 1.05 * step));
    gain += flippingGain(lp, points, from, end);
    lp.factor.work += 3 * (near - from);
  }
  const enough = min(1, 0.1 * points.rate[largestRate(points, 0, end)]);
  let best: i32;
  do {
    points.flips = --groups > 0 ? points.groupEnd[groups - 1] : 0;
    best = largestRate(points, points.flips, points.groupEnd[groups]);
  } while (points.rate[best] < enough && groups > 0);
  return points.variable[best];
}
