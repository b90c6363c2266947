// Rigorous bounds from approximate multipliers (Neumaier and Shcherbina). Whatever y is, each feasible x, with row
// activities s = Ax, has
//
//     c . x  =  d . x + y . s,    where d = c - yA,
//
// so c . x is at least the sum of the least values that the terms on the right take between their bounds. With c = 0, a
// positive sum shows that there is no feasible x at all. The tableau supplies y and is trusted for nothing.
//
// Rounding. Let u = 2^-53, let there be n columns and m rows with y_i != 0, and let M be the greatest value over the
// root's box of sum |c_j x_j| + sum |y_i| (|side_i| + sum |a_ij x_j|). A term of d_j is rounded as a datum, as a
// product and in at most m additions, so the computed d moves d . x by at most (m + 2) u M. The final sum has n + m
// terms of total size at most M, each rounded at most twice, and errs by at most (n + m + 2) u M. We subtract 2 (n + 2m
// + 8) u M: twice the total, which covers the terms in u^2, the error in M and the subtraction itself. Dropping every
// y_i below 10^-99 rules out underflow, and an overflow makes M infinite, so that the result is -Infinity or NaN and
// proves nothing.

import { Arena, clear, copy, record, Vector, vector } from "../../core/memory";
import { infer, NodeBox } from "./box";
import { Problem, ROUNDING, rowLength, spend, spendAndTick } from "./problem";
import { Tableau } from "./tableau";

const SMALLEST_MULTIPLIER: f64 = 1e-99;

@unmanaged
export class Proof {
  box: NodeBox;
  /** d, as computed. */
  reducedCost: Vector<f64>;
  /** So far: the least value of y . s, the magnitude M, and the number of rows m. */
  sum: f64;
  magnitude: f64;
  rows: i32;
  /** Those rows, and their multipliers. */
  row: Vector<i32>;
  multiplier: Vector<f64>;
  /** For each column, |c_j| + sum |y_i a_ij|. Only `sharpen` computes it. */
  size: Vector<f64>;
}

export function newProof(arena: Arena, box: NodeBox): Proof {
  const proof = record<Proof>(arena);
  proof.box = box;
  proof.reducedCost = vector<f64>(arena, box.problem.columns);
  proof.row = vector<i32>(arena, box.problem.rowCapacity);
  proof.multiplier = vector<f64>(arena, box.problem.rowCapacity);
  proof.size = vector<f64>(arena, box.problem.columns);
  return proof;
}

/** A number that no feasible point in the box costs less than. */
export function provedBound(proof: Proof, tableau: Tableau): f64 {
  const problem = tableau.problem;
  copy(proof.reducedCost, problem.cost, problem.columns);
  begin(proof, problem.costMagnitude);
  addNonbasicRows(proof, tableau, tableau.reducedCost, 1);
  const sum = total(proof);
  const error = roundingError(proof);
  const matters = error > 1e-3 && (error > 1e-3 * (problem.limit - sum) || error > 1e-6 * abs(sum));
  return orNothing(matters ? sharpen(proof, 1) : sum - error);
}

/** Whether tableau row r, whose variable is too low (sign 1) or too high (-1), proves the box infeasible. */
export function provesInfeasible(proof: Proof, tableau: Tableau, r: i32, sign: f64): bool {
  const problem = tableau.problem;
  clear(proof.reducedCost, problem.columns);
  begin(proof, 0);
  if (tableau.basic[r] >= problem.columns) addRow(proof, problem, tableau.basic[r] - problem.columns, sign);
  addNonbasicRows(proof, tableau, tableau.row[r], -sign);
  return orNothing(total(proof) - roundingError(proof)) > 0 || orNothing(sharpen(proof, 0)) > 0;
}

/**
 * Reduced-cost fixing, straight after `provedBound` returned `bound`, which is at most the limit. A point that is t
 * away from the bound that x_j had in the sum costs at least bound + |d_j| t, since the error term holds for the whole
 * box.
 */
export function fixByReducedCost(proof: Proof, tableau: Tableau, bound: f64): void {
  const box = proof.box;
  const problem = box.problem;
  const gap = (problem.limit - bound) * (1 + 2 * ROUNDING);
  for (let k = 0, width = tableau.width; k < width; k++) {
    const j = tableau.nonbasic[k];
    if (j >= problem.columns) continue;
    const price = proof.reducedCost[j];
    const range = box.upper[j] - box.lower[j];
    if (!(abs(price) * range > gap)) continue;
    // Rounding is monotone and integers up to 2^53 are doubles, so the floor of a rounded quotient is never too small.
    const reach = floor(gap / abs(price));
    if (reach < range) infer(box, j, price > 0, price > 0 ? box.lower[j] + reach : box.upper[j] - reach);
  }
  spend(problem, 2 * tableau.width);
}

function begin(proof: Proof, magnitude: f64): void {
  proof.sum = 0;
  proof.magnitude = magnitude;
  proof.rows = 0;
}

/** Takes as multipliers the entries of `prices` in the slots of row activities. */
function addNonbasicRows(proof: Proof, tableau: Tableau, prices: Vector<f64>, sign: f64): void {
  const problem = tableau.problem;
  for (let k = 0, width = tableau.width; k < width; k++) {
    const i = tableau.nonbasic[k] - problem.columns;
    if (i >= 0) addRow(proof, problem, i, sign * prices[k]);
  }
}

/** The side at which multiplier * activity is least. */
function sideFor(problem: Problem, i: i32, multiplier: f64): f64 {
  return select(problem.lower, problem.upper, multiplier > 0)[problem.columns + i];
}

function addRow(proof: Proof, problem: Problem, i: i32, multiplier: f64): void {
  const side = sideFor(problem, i, multiplier);
  if (!(abs(multiplier) > SMALLEST_MULTIPLIER) || abs(side) === Infinity) return;
  proof.sum += multiplier * side;
  proof.magnitude += abs(multiplier) * (abs(side) + problem.magnitude[i]);
  proof.row[proof.rows] = i;
  proof.multiplier[proof.rows++] = multiplier;

  const d = proof.reducedCost;
  const entry = problem.entry;
  const column = problem.column;
  const end = problem.start[i + 1];
  let k = problem.start[i];
  if (rowLength(problem, i) === problem.columns) {
    const multipliers = f64x2.splat(multiplier);
    for (let at = d.address(0); k + 1 < end; k += 2, at += 16) {
      v128.store(at, f64x2.sub(v128.load(at), f64x2.mul(multipliers, v128.load(entry.address(k)))));
    }
    spend(problem, 8 + (problem.columns >> 2));
  } else spend(problem, 8 + end - k);
  for (; k < end; k++) d[column[k]] -= multiplier * entry[k];
}

/** The sum of the least values of the terms, as computed. */
function total(proof: Proof): f64 {
  const d = proof.reducedCost;
  const lower = proof.box.lower;
  const upper = proof.box.upper;
  const columns = proof.box.problem.columns;
  let sums = f64x2.splat(0);
  let j = 0;
  for (; j + 1 < columns; j += 2) {
    const prices = v128.load(d.address(j));
    const atLower = f64x2.mul(prices, v128.load(lower.address(j)));
    sums = f64x2.add(sums, f64x2.pmin(atLower, f64x2.mul(prices, v128.load(upper.address(j)))));
  }
  let sum = proof.sum + f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  if (j < columns) sum += min(d[j] * lower[j], d[j] * upper[j]);
  spend(proof.box.problem, 20 + columns);
  return sum;
}

function roundingError(proof: Proof): f64 {
  return ((proof.box.problem.columns + 2 * proof.rows + 8) as f64) * ROUNDING * proof.magnitude;
}

function orNothing(bound: f64): f64 {
  return bound < Infinity ? bound : -Infinity;
}

/**
 * The bound again, for a box so wide that M is of no use; `costWeight` is 1, or 0 for c = 0. The true d_j is within
 * e_j = 2 (m + 4) u size_j of the computed one. If that settles its sign, only one bound of x_j matters, and the term
 * loses e_j times that bound; if not, the term is at least -(|d_j| + e_j) max |x_j|. The sum then errs by at most (n +
 * m + 4) u times the size of its own terms, and we subtract twice that. Each d_j is left at the least size that it can
 * have.
 */
function sharpen(proof: Proof, costWeight: f64): f64 {
  const box = proof.box;
  const problem = box.problem;
  const size = proof.size;
  let sum = proof.sum;
  let magnitude: f64 = 0;
  for (let j = 0; j < problem.columns; j++) size[j] = costWeight * abs(problem.cost[j]);
  for (let r = 0; r < proof.rows; r++) {
    const i = proof.row[r];
    const multiplier = proof.multiplier[r];
    magnitude += abs(multiplier * sideFor(problem, i, multiplier));
    for (let k = problem.start[i], end = problem.start[i + 1]; k < end; k++) {
      size[problem.column[k]] += abs(multiplier * problem.entry[k]);
    }
    spendAndTick(problem, rowLength(problem, i));
  }
  for (let j = 0; j < problem.columns; j++) {
    const d = proof.reducedCost[j];
    const error = ((proof.rows + 4) as f64) * ROUNDING * size[j];
    const isSettled = abs(d) > error;
    const x = isSettled ? (d > 0 ? box.lower[j] : box.upper[j]) : max(abs(box.lower[j]), abs(box.upper[j]));
    sum += (isSettled ? d * x : -abs(d) * x) - error * abs(x);
    magnitude += (abs(d) + error) * abs(x);
    proof.reducedCost[j] = isSettled ? d - copysign(error, d) : 0;
  }
  spend(problem, 4 * problem.columns);
  return sum - ((problem.columns + proof.rows + 4) as f64) * ROUNDING * magnitude;
}
