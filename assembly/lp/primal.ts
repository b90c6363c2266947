// The primal simplex method, with Harris's Devex pricing and ratio test. It starts from a feasible basis, and cleans up after the dual
// simplex's shifted costs are restored. Rounding is not bounded (see index.ts).

import { Vector } from "../core/memory";
import { computeReducedCosts, computeValues, putToRest, refactor } from "./basis";
import { spend } from "./factor";
import { DUAL_TOLERANCE, dualViolation, Lp, LpStatus, nextRandom, PRIMAL_TOLERANCE } from "./lp";
import { exchange, isInconsistent, price, solveEnteringColumn, solveLeavingRow } from "./pivot";

const PIVOT_TOLERANCE: f64 = 1e-9;

export function beginPrimal(lp: Lp, devex: Vector<f64>): void {
  for (let j = 0; j < lp.columns + lp.rows; j++) devex[j] = 1;
}

function chooseEntering(lp: Lp, devex: Vector<f64>): i32 {
  let best = -1;
  let steepest: f64 = 0;
  for (let j = 0, all = lp.columns + lp.rows; j < all; j++) {
    const violation = inline.always(dualViolation(lp, j));
    if (!(violation > DUAL_TOLERANCE && violation * violation > steepest * devex[j])) continue;
    steepest = (violation * violation) / devex[j];
    best = j;
  }
  spend(lp.factor, 2 * (lp.columns + lp.rows));
  return best;
}

/** How far the variable in position r can go, when it falls at this rate. */
function roomOf(lp: Lp, r: i32, rate: f64): f64 {
  const j = lp.basic[r];
  return rate > 0 ? lp.value[j] - lp.lower[j] : lp.upper[j] - lp.value[j];
}

/** The position that blocks the entering variable within its range, as it moves with this sign; or -1. */
function chooseLeaving(lp: Lp, sign: f64, range: f64): i32 {
  const column = lp.column;
  let longest = range;
  for (let k = 0; k < column.count; k++) {
    const rate = sign * column.value[column.index[k]];
    if (abs(rate) > PIVOT_TOLERANCE)
      longest = min(longest, (max(0, roomOf(lp, column.index[k], rate)) + PRIMAL_TOLERANCE) / abs(rate));
  }
  let best = -1;
  let largest = PIVOT_TOLERANCE;
  for (let k = 0; k < column.count && longest < range; k++) {
    const rate = sign * column.value[column.index[k]];
    if (abs(rate) <= largest || roomOf(lp, column.index[k], rate) > longest * abs(rate)) continue;
    largest = abs(rate);
    best = column.index[k];
  }
  lp.factor.work += 12 * column.count;
  return best;
}

function move(lp: Lp, entering: i32, step: f64): void {
  const column = lp.column;
  for (let k = 0; k < column.count; k++) lp.value[lp.basic[column.index[k]]] -= step * column.value[column.index[k]];
  lp.value[entering] += step;
  lp.objective += step * lp.reducedCost[entering];
}

function updateDevex(lp: Lp, devex: Vector<f64>, r: i32, entering: i32): void {
  const row = lp.tableauRow;
  const own = devex[entering] / (row.value[entering] * row.value[entering]);
  for (let k = 0; k < row.count; k++) {
    const j = row.index[k];
    if (own * row.value[j] * row.value[j] > devex[j]) devex[j] = own * row.value[j] * row.value[j];
  }
  devex[lp.basic[r]] = max(1, own);
  if (own > 1e8) beginPrimal(lp, devex);
}

/** Pivots until the basis is optimal, or the pivots or the work run out. Bounds may be moved outwards by about the tolerance. */
export function runPrimal(lp: Lp, devex: Vector<f64>, lastPivot: f64, deadline: f64): LpStatus {
  while (true) {
    if (!lp.isFactored) {
      if (!refactor(lp)) return LpStatus.OutOfRoom;
      computeReducedCosts(lp);
      putToRest(lp, false);
      computeValues(lp);
      lp.renewedAt = lp.factor.work;
    }
    const entering = chooseEntering(lp, devex);
    if (entering < 0) return LpStatus.Optimal;
    if (lp.pivots >= lastPivot || lp.factor.work > deadline) return LpStatus.Unfinished;
    const sign: f64 = lp.reducedCost[entering] < 0 ? 1 : -1;
    const range = lp.upper[entering] - lp.lower[entering];
    solveEnteringColumn(lp, entering);
    const r = chooseLeaving(lp, sign, range);
    if (r < 0 && range < Infinity) {
      move(lp, entering, sign * range);
      lp.direction[entering] = -lp.direction[entering];
      lp.pivots++;
      continue;
    }
    if (r >= 0) {
      solveLeavingRow(lp, r);
      price(lp, lp.row);
    }
    if (lp.factor.updates > 0 && (r < 0 || isInconsistent(lp, r, entering))) {
      lp.isFactored = false;
      continue;
    }
    if (r < 0) return LpStatus.Unbounded;

    // A step of 0 could cycle, so a variable that is at its bound has the bound moved a little.
    const rate = sign * lp.column.value[r];
    const leaving = lp.basic[r];
    const room = max(roomOf(lp, r, rate), 1e-3 * PRIMAL_TOLERANCE * nextRandom(lp));
    const isFixed = lp.lower[leaving] === lp.upper[leaving];
    move(lp, entering, (sign * room) / abs(rate));
    if (rate > 0 || isFixed) lp.lower[leaving] = lp.value[leaving];
    if (rate < 0 || isFixed) lp.upper[leaving] = lp.value[leaving];
    lp.tableauRow.value[entering] = lp.column.value[r];
    updateDevex(lp, devex, r, entering);
    lp.weight[entering] = 1;
    exchange(lp, r, entering, rate > 0 ? 1 : -1);
  }
}
