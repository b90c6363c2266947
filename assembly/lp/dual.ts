// The dual simplex method, with steepest-edge pricing (Forrest and Goldfarb). Rounding is not bounded (see index.ts).

import { Arena, clear, record, Vector, vector, zeroVector } from "../core/memory";
import { computeReducedCosts, computeValues, putToRest, refactor } from "./basis";
import { solveColumn, spend } from "./factor";
import { DUAL_TOLERANCE, dualViolation, FREE, Lp, LpStatus, nextRandom, PRIMAL_TOLERANCE, shiftCost } from "./lp";
import { addColumn, exchange, isInconsistent, price, solveEnteringColumn, solveLeavingRow } from "./pivot";
import { Breakpoints, chooseEntering, newBreakpoints } from "./ratio";
import { empty, Sparse } from "./sparse";

/** After this many steps that gain nothing, the costs are perturbed by about this share. */
const STALLS = 8;
const PERTURBATION: f64 = 5e-7;
const LEAST_WEIGHT: f64 = 1e-4;
/** A violation this small that no pivot can mend is taken for a rounding error, and the bound is moved to meet it. */
const FORGIVEN: f64 = 1e-6;

@unmanaged
export class Dual {
  lp: Lp;
  breakpoints: Breakpoints;
  /** By position: the squared violation. The list has every position at which that is not 0, and perhaps others. */
  violation: Vector<f64>;
  list: Vector<i32>;
  isListed: Vector<bool>;
  listed: i32;
  /** Partial pricing: each search of the list starts at `cursor`, and its length is limited by the mean work of a pivot. */
  cursor: i32;
  pivotWork: f64;
  stalls: i32;
  /** After Infeasible: the variable that cannot reach its bounds, and 1 if it is too low or -1 if it is too high. */
  blocked: i32;
  blockedSign: f64;
}

export function newDual(arena: Arena, lp: Lp): Dual {
  const dual = record<Dual>(arena);
  dual.lp = lp;
  dual.breakpoints = newBreakpoints(arena, lp.columns + lp.rows);
  dual.violation = vector<f64>(arena, lp.rows);
  dual.list = vector<i32>(arena, lp.rows);
  dual.isListed = zeroVector<bool>(arena, lp.rows);
  return dual;
}

export function noteViolation(dual: Dual, lp: Lp, r: i32): void {
  const j = lp.basic[r];
  const value = lp.value[j];
  const amount = value < lp.lower[j] ? lp.lower[j] - value : value - lp.upper[j];
  const isViolated = amount > PRIMAL_TOLERANCE + 1e-12 * abs(value);
  dual.violation[r] = isViolated ? amount * amount : 0;
  if (!isViolated || dual.isListed[r]) return;
  dual.isListed[r] = true;
  dual.list[dual.listed++] = r;
}

export function forgetViolations(dual: Dual): void {
  clear(dual.isListed, dual.lp.rows);
  dual.listed = dual.stalls = 0;
}

/** Prepares the dual simplex. If the `worst` dual violation is beyond the tolerance, costs are shifted until there is none. */
export function beginDual(dual: Dual, worst: f64): void {
  const lp = dual.lp;
  for (let j = 0, end = worst > DUAL_TOLERANCE ? lp.columns + lp.rows : 0; j < end; j++) {
    if (dualViolation(lp, j) <= DUAL_TOLERANCE) continue;
    shiftCost(
      lp,
      j,
      (lp.direction[j] === FREE ? 0 : lp.direction[j] * DUAL_TOLERANCE * nextRandom(lp)) - lp.reducedCost[j],
    );
  }
  computeValues(lp);
  forgetViolations(dual);
  for (let r = 0; r < lp.rows; r++) inline.always(noteViolation(dual, lp, r));
}

/** Factors the basis again, and recomputes all that depends on it. Returns false if the factor has no room. */
function renew(dual: Dual): bool {
  const lp = dual.lp;
  const started = lp.factor.work;
  if (!refactor(lp)) return false;
  computeReducedCosts(lp);
  beginDual(dual, putToRest(lp, true));
  lp.renewedAt = lp.factor.work;
  lp.renewalWork = lp.renewedAt - started;
  return true;
}

function perturb(lp: Lp): void {
  for (let j = 0; j < lp.columns + lp.rows; j++) {
    if (abs(lp.direction[j]) === 1)
      shiftCost(lp, j, lp.direction[j] * PERTURBATION * (1 + abs(lp.cost[j])) * nextRandom(lp));
  }
  lp.isPerturbed = true;
  spend(lp.factor, 5 * (lp.columns + lp.rows));
}

function chooseLeaving(dual: Dual, lp: Lp): i32 {
  let best = -1;
  let steepest: f64 = 0;
  let at = dual.cursor;
  let seen = 0;
  for (const most = 100 + dual.pivotWork / 4; seen < dual.listed && (seen < most || best < 0); ) {
    if (at >= dual.listed) at = 0;
    const r = dual.list[at];
    if (dual.violation[r] === 0) {
      dual.isListed[r] = false;
      dual.list[at] = dual.list[--dual.listed];
      // Unless the search has wrapped round, what came from the end has not been seen.
      if (at < dual.cursor && seen > 0) seen--;
      continue;
    }
    if (dual.violation[r] > steepest * lp.weight[lp.basic[r]] || best < 0) {
      steepest = dual.violation[r] / lp.weight[lp.basic[r]];
      best = r;
    }
    at++;
    seen++;
  }
  dual.cursor = at;
  lp.factor.work += 3 * seen;
  return best;
}

/** Lowers the basic variables by `times` the solved column x. */
function moveBasics(dual: Dual, lp: Lp, x: Sparse, times: f64): void {
  for (let k = 0; k < x.count; k++) {
    const r = x.index[k];
    lp.value[lp.basic[r]] -= times * x.value[r];
    inline.always(noteViolation(dual, lp, r));
  }
  lp.factor.work += 5 * x.count;
}

function flipPassed(dual: Dual, lp: Lp): void {
  const points = dual.breakpoints;
  if (points.flips === 0) return;
  empty(lp.change);
  for (let k = 0; k < points.flips; k++) {
    const j = points.variable[k];
    const bound = lp.direction[j] > 0 ? lp.upper[j] : lp.lower[j];
    addColumn(lp, lp.change, j, bound - lp.value[j]);
    lp.objective += lp.reducedCost[j] * (bound - lp.value[j]);
    lp.value[j] = bound;
    lp.direction[j] = -lp.direction[j];
  }
  solveColumn(lp.factor, lp.change, false);
  moveBasics(dual, lp, lp.change, 1);
}

function updateWeights(lp: Lp, r: i32, entering: i32): void {
  const product = lp.product;
  const column = lp.column;
  empty(product);
  for (let k = 0; k < lp.row.count; k++) product.put(lp.row.index[k], lp.row.value[lp.row.index[k]]);
  solveColumn(lp.factor, product, false);
  const own = lp.weight[lp.basic[r]];
  const inverse = 1 / column.value[r];
  for (let k = 0; k < column.count; k++) {
    const i = column.index[k];
    const ratio = column.value[i] * inverse;
    const weight = lp.weight[lp.basic[i]] + ratio * (ratio * own - 2 * product.value[i]);
    lp.weight[lp.basic[i]] = select(weight, LEAST_WEIGHT, weight > LEAST_WEIGHT);
  }
  lp.weight[entering] = max(own * inverse * inverse, LEAST_WEIGHT);
  lp.factor.work += 3 * (column.count + lp.row.count);
}

function squaredLength(x: Sparse): f64 {
  let sum: f64 = 0;
  for (let k = 0; k < x.count; k++) sum += x.value[x.index[k]] * x.value[x.index[k]];
  return sum;
}

/** Pivots until the basis is optimal, or the objective passes `ceiling`, or the counts of pivots or of work reach their ends. */
export function runDual(dual: Dual, ceiling: f64, lastPivot: f64, deadline: f64): LpStatus {
  const lp = dual.lp;
  const factor = lp.factor;
  while (!(lp.objective > ceiling)) {
    if (!lp.isFactored && (lp.isBranching || !renew(dual)))
      return lp.isBranching ? LpStatus.Unfinished : LpStatus.OutOfRoom;
    const r = chooseLeaving(dual, lp);
    if (r < 0) return LpStatus.Optimal;
    if (lp.pivots >= lastPivot || factor.work > deadline) return LpStatus.Unfinished;
    const started = factor.work;
    const leaving = lp.basic[r];
    solveLeavingRow(lp, r);
    const guessed = lp.weight[leaving];
    lp.weight[leaving] = max(squaredLength(lp.row), LEAST_WEIGHT);
    spend(factor, 50);
    if (guessed < 0.25 * lp.weight[leaving]) continue;

    const isLow = lp.value[leaving] < lp.lower[leaving];
    const bound = isLow ? lp.lower[leaving] : lp.upper[leaving];
    price(lp, lp.row);
    const entering = chooseEntering(lp, dual.breakpoints, bound - lp.value[leaving]);
    if (entering < 0) {
      dual.blocked = leaving;
      dual.blockedSign = isLow ? 1 : -1;
      if (lp.isBranching || !(abs(bound - lp.value[leaving]) < FORGIVEN)) return LpStatus.Infeasible;
      (isLow ? lp.lower : lp.upper)[leaving] = lp.value[leaving];
      dual.violation[r] = 0;
      continue;
    }
    solveEnteringColumn(lp, entering);
    if (isInconsistent(lp, r, entering) && factor.updates + factor.branchEtas.count > 0) {
      lp.isFactored = false;
      continue;
    }
    if (!(lp.column.value[r] * lp.tableauRow.value[entering] > 0)) {
      // Even a fresh factor cannot pivot here. The row waits until the basis has changed.
      dual.violation[r] = 0;
      continue;
    }

    const before = lp.objective;
    flipPassed(dual, lp);
    if (dualViolation(lp, entering) > 0) shiftCost(lp, entering, -lp.reducedCost[entering]);
    const step = (lp.value[leaving] - bound) / lp.column.value[r];
    lp.objective += step * lp.reducedCost[entering];
    moveBasics(dual, lp, lp.column, step);
    lp.value[leaving] = bound;
    lp.value[entering] += step;
    updateWeights(lp, r, entering);
    exchange(lp, r, entering, isLow ? 1 : -1);
    noteViolation(dual, lp, r);
    if (!(lp.objective > before + 1e-11) && ++dual.stalls >= STALLS && !lp.isPerturbed && !lp.isBranching) perturb(lp);
    dual.pivotWork += 0.1 * (factor.work - started - dual.pivotWork);
  }
  return LpStatus.TooCostly;
}
