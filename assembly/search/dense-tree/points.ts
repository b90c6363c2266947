// Rounds the tableau's point and proposes it to the host, which checks it exactly and lowers the limit if it is good. Rounding:
// whatever the tableau holds, even NaN, every value proposed is an integer within the box.
import { report } from "../../core/host";
import { Arena, record, Vector, vector, zeroVector } from "../../core/memory";
import { NodeBox, roundInto } from "./box";
import { Problem, spendAndTick } from "./problem";
import { readPoint, Tableau } from "./tableau";

const INTEGRALITY: f64 = 1e-6;

@unmanaged
export class Points {
  /** The point that the host reads when `report` calls it. */
  point: Vector<f64>;
  /** By column: whether lowering it, or raising it, can break a row. */
  isLockedDown: Vector<bool>;
  isLockedUp: Vector<bool>;
}

export function newPoints(arena: Arena, problem: Problem): Points {
  const points = record<Points>(arena);
  points.point = vector<f64>(arena, problem.columns);
  points.isLockedDown = zeroVector<bool>(arena, problem.columns);
  points.isLockedUp = zeroVector<bool>(arena, problem.columns);
  return points;
}

export function findLocks(points: Points, problem: Problem): void {
  for (let i = 0; i < problem.rows; i++) {
    const hasLower = problem.lower[problem.columns + i] > -Infinity;
    const hasUpper = problem.upper[problem.columns + i] < Infinity;
    for (let k = problem.start[i], end = problem.start[i + 1]; k < end; k++) {
      const entry = problem.entry[k];
      if (entry === 0) continue;
      if (entry > 0 ? hasLower : hasUpper) points.isLockedDown[problem.column[k]] = true;
      if (entry > 0 ? hasUpper : hasLower) points.isLockedUp[problem.column[k]] = true;
    }
    spendAndTick(problem, problem.start[i + 1] - problem.start[i]);
  }
}

export function isFractional(value: f64): bool {
  return abs(value - nearest(value)) > INTEGRALITY;
}

/** The nearest integer if the value is not fractional. Otherwise it rounds down, unless that can break a row. */
function rounded(points: Points, j: i32, value: f64): f64 {
  if (!isFractional(value)) return nearest(value);
  return points.isLockedDown[j] ? ceil(value) : floor(value);
}

/** Whether rounding the tableau's point breaks no row and leaves it within the limit. */
export function roundsWell(points: Points, tableau: Tableau): bool {
  const problem = tableau.problem;
  let cost = tableau.objective;
  for (let i = 0; i < tableau.height; i++) {
    const j = tableau.basic[i];
    const value = tableau.value[i];
    if (j >= problem.columns || !isFractional(value)) continue;
    if (points.isLockedDown[j] && points.isLockedUp[j]) return false;
    cost += problem.cost[j] * (rounded(points, j, value) - value);
  }
  return cost < problem.limit + 0.5 - 1e-12 * abs(cost);
}

export function offerRounded(points: Points, tableau: Tableau, box: NodeBox): void {
  const point = points.point;
  readPoint(tableau, box, point);
  for (let j = 0; j < box.problem.columns; j++) point[j] = roundInto(box, j, rounded(points, j, point[j]));
  // The host checks every entry.
  spendAndTick(box.problem, 30 * ((box.problem.columns + box.problem.start[box.problem.givenRows]) as f64));
  report();
}
