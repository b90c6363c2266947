// One round of cuts at the root: from single rows first, since those are as sparse as the rows, and then Gomory's.
// Overflow: doubles only choose here. A row is turned into integers only if its weight (see inequality.ts) is below 2^52.

import { Arena, record, Vector, vector } from "../../../core/memory";
import { NodeBox } from "../box";
import { activityAt, Problem } from "../problem";
import { sortByKey } from "../sort";
import { readPoint, Tableau } from "../tableau";
import { Knapsack, liftCover, newKnapsack } from "./cover";
import { compact, depth, EXACT_WEIGHT, Inequality, loadRow, newInequality, polish, rowWeight } from "./inequality";
import { consider } from "./pool";
import { Combination, gomoryCut, include, newCombination, roundCombination } from "./rounding";

const DIVISORS_TRIED = 6;
const GOMORY_ROWS_TRIED = 100;

@unmanaged
export class Separator {
  cut: Inequality;
  combination: Combination;
  knapsack: Knapsack;
  order: Vector<i32>;
  key: Vector<f64>;
  /** The first row of this round. */
  firstNew: i32;
}

export function newSeparator(arena: Arena, problem: Problem): Separator {
  const separator = record<Separator>(arena);
  separator.cut = newInequality(arena, problem);
  separator.combination = newCombination(arena, problem);
  separator.knapsack = newKnapsack(arena, problem);
  separator.order = vector<i32>(arena, problem.rowCapacity);
  separator.key = vector<f64>(arena, problem.rowCapacity);
  return separator;
}

/** Appends cuts that the root's point violates, Gomory's with at most `longest` terms, and returns their number. */
export function separate(separator: Separator, root: Tableau, box: NodeBox, longest: i32): i32 {
  const problem = root.problem;
  readPoint(root, box, separator.cut.point);
  separator.firstNew = problem.rows;
  for (let i = 0; i < problem.givenRows && problem.rows < problem.rowCapacity; i++) {
    if (!isPromising(separator.cut, i)) continue;
    separateSide(separator, i, true);
    separateSide(separator, i, false);
  }
  separateGomory(separator, root, longest);
  return problem.rows - separator.firstNew;
}

function isFractional(value: f64): bool {
  return abs(value - nearest(value)) > 1e-4;
}

/** A row yields nothing unless it holds a fractional column and entries of different sizes. */
function isPromising(cut: Inequality, i: i32): bool {
  const problem = cut.problem;
  let hasFraction = false;
  let hasLargeEntry = false;
  for (let k = problem.start[i], end = problem.start[i + 1]; k < end; k++) {
    hasFraction = hasFraction || (problem.entry[k] !== 0 && isFractional(cut.point[problem.column[k]]));
    hasLargeEntry = hasLargeEntry || abs(problem.entry[k]) > problem.scale[i];
  }
  return hasFraction && hasLargeEntry;
}

function separateSide(separator: Separator, i: i32, isUpper: bool): void {
  const cut = separator.cut;
  const problem = cut.problem;
  const side = (isUpper ? problem.upper : problem.lower)[problem.columns + i];
  // Entries are scaled to below 2, so with more slack than that, no rounding of one column makes the row bind.
  if (!(rowWeight(problem, i, side) < EXACT_WEIGHT) || abs(side - activityAt(problem, i, cut.point)) > 2) return;
  loadRow(cut, i, side, isUpper);
  consider(cut, separator.firstNew, problem.columns);
  loadRow(cut, i, side, isUpper);
  compact(cut);
  if (liftCover(cut, separator.knapsack)) consider(cut, separator.firstNew, problem.columns);

  const combination = separator.combination;
  combination.size = 0;
  include(combination, i, isUpper, isUpper ? 1 : -1);
  const divisor = bestDivisor(cut, combination, i);
  if (divisor > 0 && roundCombination(cut, combination, divisor)) consider(cut, separator.firstNew, problem.columns);
}

/** Of the entries of row i's fractional columns, the one that rounds it to the deepest cut; or 0. */
function bestDivisor(cut: Inequality, combination: Combination, i: i32): i64 {
  const problem = cut.problem;
  let best: i64 = 0;
  let deepest: f64 = 0;
  for (let k = problem.start[i], tried = 0; k < problem.start[i + 1] && tried < DIVISORS_TRIED; k++) {
    const divisor = (abs(problem.entry[k]) / problem.scale[i]) as i64;
    if (divisor < 2 || !isFractional(cut.point[problem.column[k]])) continue;
    tried++;
    if (!roundCombination(cut, combination, divisor) || !polish(cut) || depth(cut) <= deepest) continue;
    deepest = depth(cut);
    best = divisor;
  }
  return best;
}

/** Tries the tableau's rows in order of the depth that their fractions and lengths promise. */
function separateGomory(separator: Separator, root: Tableau, longest: i32): void {
  let count = 0;
  for (let r = 0; r < root.height; r++) {
    if (root.basic[r] >= root.problem.columns || !isFractional(root.value[r])) continue;
    const fraction = root.value[r] - floor(root.value[r]);
    separator.key[r] = root.weight[r] / (fraction * (1 - fraction));
    separator.order[count++] = r;
  }
  sortByKey(separator.order, count, separator.key);
  for (let k = 0; k < min(count, GOMORY_ROWS_TRIED); k++) {
    const isDerived = gomoryCut(separator.cut, separator.combination, root, separator.order[k]);
    if (isDerived) consider(separator.cut, separator.firstNew, longest);
  }
}
