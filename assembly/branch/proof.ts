// Rigorous bounds from approximate multipliers (Neumaier and Shcherbina). Whatever y is, each feasible x, with row
// activities s = Ax, has
//
//     c . x  =  d . x + y . s,    where d = c - yA,
//
// so c . x is at least the sum of the least values that the terms on the right take between their bounds. With c = 0, a
// positive sum shows that there is no feasible x at all. The tableau supplies y and is trusted for nothing.
//
// Rounding. Let u = 2^-53, let there be n columns and m rows with y_i != 0, and let M be the greatest value over the
// root's box of sum |c_j x_j| + sum |y_i| (|side_i| + sum |a_ij x_j|). A term of d_j is rounded as a datum, as a product
// and in at most m additions, so the computed d moves d . x by at most (m + 2) u M. The final sum has n + m terms of total
// size at most M, each rounded at most twice, and errs by at most (n + m + 2) u M. We subtract 2 (n + 2m + 8) u M: twice
// the total, which covers the terms in u^2, the error in M and the subtraction itself. Dropping every y_i below 2^-330
// rules out underflow, and an overflow makes M infinite, so that the result is -Infinity or NaN and proves nothing.
import { Box, infer } from "./box";
import { Arena, clear, copy, record, Vector, vector } from "./memory";
import { Problem, ROUNDING, rowLength, spend } from "./problem";
import { Tableau } from "./tableau";

const SMALLEST_MULTIPLIER: f64 = 1e-99;

@unmanaged
export class Proof {
  box: Box;
  /** d, as computed. */
  reducedCost: Vector<f64>;
  /** So far: the least value of y . s, the magnitude M, and the number of rows m. */
  sum: f64;
  magnitude: f64;
  rows: i32;
}

export function newProof(arena: Arena, box: Box): Proof {
  const proof = record<Proof>(arena);
  proof.box = box;
  proof.reducedCost = vector<f64>(arena, box.problem.columns);
  return proof;
}

/** A number that no feasible point in the box costs less than. */
export function provedBound(proof: Proof, tableau: Tableau): f64 {
  const problem = tableau.problem;
  copy(proof.reducedCost, problem.cost, problem.columns);
  begin(proof, problem.costMagnitude);
  addNonbasicRows(proof, tableau, tableau.reducedCost, 1);
  return conclude(proof);
}

/** Whether tableau row r, whose variable is too low (sign 1) or too high (-1), proves the box infeasible. */
export function provesInfeasible(proof: Proof, tableau: Tableau, r: i32, sign: f64): bool {
  const problem = tableau.problem;
  clear(proof.reducedCost, problem.columns);
  begin(proof, 0);
  if (tableau.basic[r] >= problem.columns) addRow(proof, problem, tableau.basic[r] - problem.columns, sign);
  addNonbasicRows(proof, tableau, tableau.row[r], -sign);
  return conclude(proof) > 0;
}

/**
 * Reduced-cost fixing, straight after `provedBound` returned `bound`, which is at most the limit. A point that is t away
 * from the bound that x_j had in the sum costs at least bound + |d_j| t, since the error term holds for the whole box.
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

function addRow(proof: Proof, problem: Problem, i: i32, multiplier: f64): void {
  const side = select(problem.lower, problem.upper, multiplier > 0)[problem.columns + i];
  if (!(abs(multiplier) > SMALLEST_MULTIPLIER) || abs(side) === Infinity) return;
  proof.sum += multiplier * side;
  proof.magnitude += abs(multiplier) * (abs(side) + problem.magnitude[i]);
  proof.rows++;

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

function conclude(proof: Proof): f64 {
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
  const bound = sum - ((columns + 2 * proof.rows + 8) as f64) * ROUNDING * proof.magnitude;
  return bound < Infinity ? bound : -Infinity;
}
