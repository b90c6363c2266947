// The dual simplex method on the dense tableau, with steepest-edge pricing and the bound-flipping ratio test. Rounding: no error is
// bounded here. Whatever the simplex concludes is a claim, until proof.ts has checked it.

import { Arena, record, swap, Vector, vector } from "../../core/memory";
import { NodeBox } from "./box";
import { spend } from "./problem";
import { follow, moveNonbasic, pivot, Tableau } from "./tableau";

export enum DualStatus {
  Optimal,
  /** The variable of `blockedRow` cannot reach its bounds. */
  Infeasible,
  /** The objective has passed the ceiling. */
  TooCostly,
  Unfinished,
}

const PRIMAL_TOLERANCE: f64 = 1e-9;
const DUAL_TOLERANCE: f64 = 1e-9;
const PIVOT_TOLERANCE: f64 = 1e-9;
/** With more breakpoints than this, it pays to halve them before walking through them. */
const FEW_BREAKPOINTS = 24;

@unmanaged
export class Simplex {
  box: NodeBox;
  pivots: f64;
  blockedRow: i32;
  /** 1 if that row's variable is too low, -1 if it is too high. */
  blockedSign: f64;

  // The ratio test. A breakpoint is a slot that can reduce the violation, at `rate` a unit and at `ratio` the cost.
  // Those before `first` are to be flipped to their other bounds, and those from `last` on are out of reach.
  slot: Vector<i32>;
  rate: Vector<f64>;
  ratio: Vector<f64>;
  first: i32;
  last: i32;
  violation: f64;
}

export function newSimplex(arena: Arena, box: NodeBox): Simplex {
  const simplex = record<Simplex>(arena);
  simplex.box = box;
  simplex.slot = vector<i32>(arena, box.problem.columns + 1);
  simplex.rate = vector<f64>(arena, box.problem.columns + 1);
  simplex.ratio = vector<f64>(arena, box.problem.columns + 1);
  return simplex;
}

/** Optimises over the box, until the objective passes `ceiling`, or for at most `pivots` pivots, or to the deadline. */
export function solve(simplex: Simplex, tableau: Tableau, ceiling: f64, pivots: i32): DualStatus {
  const box = simplex.box;
  follow(tableau, box);
  for (let count = 0; !(tableau.objective > ceiling); count++) {
    const r = leavingRow(tableau, box);
    if (r < 0) return DualStatus.Optimal;
    if (count >= pivots || (count > 0 && box.problem.work > box.problem.deadline)) return DualStatus.Unfinished;
    const j = tableau.basic[r];
    const sign: f64 = tableau.value[r] < box.lower[j] ? 1 : -1;
    const bound = sign > 0 ? box.lower[j] : box.upper[j];
    const slot = enteringSlot(simplex, tableau, r, bound - tableau.value[r]);
    if (slot < 0) {
      simplex.blockedRow = r;
      simplex.blockedSign = sign;
      return DualStatus.Infeasible;
    }
    for (let b = 0; b < simplex.first; b++) flip(tableau, box, simplex.slot[b]);
    // A reduced cost that has strayed to the wrong side of 0 would make the step go backwards.
    if (tableau.reducedCost[slot] * tableau.direction[slot] < 0) tableau.reducedCost[slot] = 0;
    pivot(tableau, r, slot, bound, box.lower[j] === box.upper[j] ? 0 : sign);
    simplex.pivots++;
  }
  return DualStatus.TooCostly;
}

function leavingRow(tableau: Tableau, box: NodeBox): i32 {
  const lower = box.lower;
  const upper = box.upper;
  let best = -1;
  let steepest: f64 = 0;
  for (let i = 0, height = tableau.height; i < height; i++) {
    const j = tableau.basic[i];
    const value = tableau.value[i];
    if (value >= lower[j] && value <= upper[j]) continue;
    const violation = value < lower[j] ? lower[j] - value : value - upper[j];
    const slope = (violation * violation) / tableau.weight[i];
    if (slope > steepest && violation > PRIMAL_TOLERANCE + 1e-13 * abs(value)) {
      best = i;
      steepest = slope;
    }
  }
  spend(tableau.problem, 2 * tableau.height);
  return best;
}

function flip(tableau: Tableau, box: NodeBox, slot: i32): void {
  const j = tableau.nonbasic[slot];
  tableau.direction[slot] = -tableau.direction[slot];
  moveNonbasic(tableau, slot, tableau.direction[slot] > 0 ? box.lower[j] : box.upper[j]);
}

/** The slot to pivot on so that row r changes by `change`, after the flips that this leaves listed; or -1. */
function enteringSlot(simplex: Simplex, tableau: Tableau, r: i32, change: f64): i32 {
  listBreakpoints(simplex, tableau, r, change);
  while (simplex.last - simplex.first > FEW_BREAKPOINTS && halve(simplex, tableau));
  const rate = simplex.rate;
  const ratio = simplex.ratio;
  while (simplex.first < simplex.last) {
    // Harris's rule: breakpoints within the tolerance of the nearest count as one, and the largest pivot among them is taken.
    let reach = Infinity;
    for (let b = simplex.first, last = simplex.last; b < last; b++) {
      if (ratio[b] < reach) reach = min(reach, ratio[b] + DUAL_TOLERANCE / rate[b]);
    }
    const end = partition(simplex, reach);
    if (end === simplex.first) break;
    if (passes(simplex, tableau, end)) continue;
    let best = simplex.first;
    for (let b = best + 1; b < end; b++) if (rate[b] > rate[best]) best = b;
    return simplex.slot[best];
  }
  return -1;
}

function listBreakpoints(simplex: Simplex, tableau: Tableau, r: i32, change: f64): void {
  const row = tableau.row[r];
  const direction = tableau.direction;
  const slot = simplex.slot;
  const sign = copysign<f64>(1, change);
  const smallest = PIVOT_TOLERANCE * sqrt(tableau.weight[r]);
  let count = 0;
  for (let k = 0, width = tableau.width; k < width; k++) {
    slot[count] = k;
    count += i32(sign * row[k] * direction[k] > smallest);
  }
  for (let b = 0; b < count; b++) {
    const k = slot[b];
    const rate = abs(row[k]);
    const price = tableau.reducedCost[k] * direction[k];
    simplex.rate[b] = rate;
    simplex.ratio[b] = (0.5 * (price + abs(price))) / rate;
  }
  simplex.first = 0;
  simplex.last = count;
  simplex.violation = abs(change);
  spend(tableau.problem, 40 + tableau.width + 6 * count);
}

/** One step of a quickselect for the breakpoint at which the violation runs out. Says whether it made progress. */
function halve(simplex: Simplex, tableau: Tableau): bool {
  const ratio = simplex.ratio;
  const stride = (simplex.last - simplex.first) >> 2;
  const middle = simplex.first + 2 * stride;
  // The answer is nearly always among the first few, so the least of three samples serves better than their median.
  const reach = min(ratio[middle], min(ratio[middle - stride], ratio[middle + stride]));
  const end = partition(simplex, reach + DUAL_TOLERANCE);
  if (end === simplex.first || end === simplex.last) return false;
  if (!passes(simplex, tableau, end)) simplex.last = end;
  return true;
}

/** Brings the breakpoints with ratios up to `reach` to the front, and returns where they end. */
function partition(simplex: Simplex, reach: f64): i32 {
  const slot = simplex.slot;
  const rate = simplex.rate;
  const ratio = simplex.ratio;
  let end = simplex.first;
  for (let b = end, last = simplex.last; b < last; b++) {
    if (!(ratio[b] <= reach)) continue;
    inline.always(swap(slot, b, end));
    inline.always(swap(rate, b, end));
    inline.always(swap(ratio, b, end));
    end++;
  }
  spend(simplex.box.problem, simplex.last - simplex.first);
  return end;
}

/** If flipping the breakpoints up to `end` would still leave a violation, lists them as flipped. */
function passes(simplex: Simplex, tableau: Tableau, end: i32): bool {
  const box = simplex.box;
  let left = simplex.violation;
  for (let b = simplex.first; b < end; b++) {
    const j = tableau.nonbasic[simplex.slot[b]];
    left -= simplex.rate[b] * (box.upper[j] - box.lower[j]);
    if (!(left > PRIMAL_TOLERANCE)) return false;
  }
  simplex.violation = left;
  simplex.first = end;
  return true;
}
