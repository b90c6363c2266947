// The dense tree's heuristics. Each is a short search of its own, over a part of the root's box or with a greedy way of branching.
// Rounding: they only propose points, which the host checks, so no error here can change an answer.

import { Vector } from "../../core/memory";
import { infer, NodeBox } from "./box";
import { Brancher, Choice, listCandidates } from "./branching";
import { spend } from "./problem";
import { Relaxation } from "./relaxation";
import { sortByKey } from "./sort";
import { readPoint, Tableau } from "./tableau";

/** Rounds up the variable with the largest fraction. Setting a column to 1 settles far more than setting it to 0 does. */
export function chooseDive(brancher: Brancher, tableau: Tableau): Choice {
  const count = listCandidates(brancher, tableau);
  let best: f64 = -1;
  for (let c = 0; c < count; c++) {
    const i = brancher.candidates[c];
    const fraction = tableau.value[i] - floor(tableau.value[i]);
    if (fraction <= best) continue;
    best = fraction;
    brancher.column = tableau.basic[i];
    brancher.value = tableau.value[i];
    brancher.downFirst = false;
  }
  return count > 0 ? Choice.Branch : Choice.Integral;
}

function fix(box: NodeBox, j: i32, value: f64): void {
  if (value > box.lower[j] && value <= box.upper[j]) infer(box, j, false, value);
  if (value < box.upper[j] && value >= box.lower[j]) infer(box, j, true, value);
}

/** Fixes the root's nonbasic columns where they rest, but for the `size` of least reduced cost. */
export function confineToCore(relaxation: Relaxation, root: Tableau, size: i32): void {
  const slots = relaxation.simplex.slot;
  const prices = relaxation.simplex.ratio;
  let count = 0;
  for (let k = 0; k < root.width; k++) {
    prices[k] = abs(root.reducedCost[k]);
    if (root.nonbasic[k] < root.problem.columns && root.direction[k] !== 0) slots[count++] = k;
  }
  sortByKey(slots, count, prices);
  for (let c = size; c < count; c++) fix(relaxation.box, root.nonbasic[slots[c]], root.rest[slots[c]]);
  spend(root.problem, 100 * (count as f64));
}

/** RINS (Danna, Rothberg and Le Pape): fixes the columns in which the root's point agrees with `best`. */
export function confineToRins(relaxation: Relaxation, root: Tableau, best: Vector<f64>): void {
  const point = relaxation.builder.point;
  readPoint(root, relaxation.box, point);
  for (let j = 0; j < root.problem.columns; j++) if (abs(point[j] - best[j]) < 1e-6) fix(relaxation.box, j, best[j]);
}
