// An inequality in 64-bit integers, sum of coefficient[j] * x[j] <= side, on its way to becoming a cut. Every step
// here keeps it true for all feasible integer points of the root's box; doubles only choose between valid steps.
//
// Overflow: the weight of an inequality is |side| + sum |coefficient[j]| * max(1, |x[j]|) at its greatest over the box.
// Callers keep it below 2^61, and no intermediate value here exceeds three times as much.
import { Arena, record, Vector, vector, zeroVector } from "../../../core/memory";
import { Problem, reach, spend, spendAndTick } from "../problem";

/** Cuts with larger coefficients are rounded to this many bits, which keeps the tableau well conditioned. */
const COEFFICIENT_BITS = 16;
/** 2^60: the most that the remainders of a division may weigh. */
const HEAVIEST_REMAINDERS: f64 = 0x1000000000000000;
/** Rows below this weight are exact in doubles, whatever the rounding of the weight itself. */
export const EXACT_WEIGHT: f64 = 0x10000000000000;

@unmanaged
export class Inequality {
  problem: Problem;
  /** The point to cut off. */
  point: Vector<f64>;
  coefficient: Vector<i64>;
  side: i64;
  /** The columns whose coefficients may be nonzero. */
  support: Vector<i32>;
  size: i32;
  isListed: Vector<bool>;
}

export function newInequality(arena: Arena, problem: Problem): Inequality {
  const inequality = record<Inequality>(arena);
  inequality.problem = problem;
  inequality.point = vector<f64>(arena, problem.columns);
  inequality.coefficient = zeroVector<i64>(arena, problem.columns);
  inequality.support = vector<i32>(arena, problem.columns);
  inequality.isListed = zeroVector<bool>(arena, problem.columns);
  return inequality;
}

/** Makes it 0 <= 0. */
export function reset(inequality: Inequality): void {
  for (let k = 0; k < inequality.size; k++) {
    inequality.coefficient[inequality.support[k]] = 0;
    inequality.isListed[inequality.support[k]] = false;
  }
  inequality.size = 0;
  inequality.side = 0;
}

export function addTerm(inequality: Inequality, j: i32, coefficient: i64): void {
  inequality.coefficient[j] += coefficient;
  if (inequality.isListed[j]) return;
  inequality.isListed[j] = true;
  inequality.support[inequality.size++] = j;
}

/** The weight of row i, in integers, with the given (scaled) side. */
export function rowWeight(problem: Problem, i: i32, side: f64): f64 {
  return (problem.magnitude[i] + abs(side)) / problem.scale[i];
}

/** Adds multiplier * (the activity of row i - side) to the left. The row's weight is below EXACT_WEIGHT. */
export function addRow(inequality: Inequality, i: i32, side: f64, multiplier: i64): void {
  const problem = inequality.problem;
  const unscale = 1 / problem.scale[i];
  for (let k = problem.start[i], end = problem.start[i + 1]; k < end; k++) {
    const j = problem.column[k];
    const term = multiplier * ((problem.entry[k] * unscale) as i64);
    inline.always(addTerm(inequality, j, term));
  }
  inequality.side += multiplier * ((side * unscale) as i64);
  spendAndTick(problem, 10 + 2 * (problem.start[i + 1] - problem.start[i]));
}

/** Makes the inequality one side of row i. The row's weight is below EXACT_WEIGHT. */
export function loadRow(inequality: Inequality, i: i32, side: f64, isUpper: bool): void {
  reset(inequality);
  addRow(inequality, i, side, isUpper ? 1 : -1);
}

export function floorDiv(a: i64, divisor: i64): i64 {
  return a / divisor - i64(a % divisor < 0);
}

export function isNearerUpper(inequality: Inequality, j: i32): bool {
  return 2 * inequality.point[j] > inequality.problem.lower[j] + inequality.problem.upper[j];
}

/** Moves fixed columns to the side, and unlists the zeros. */
export function compact(inequality: Inequality): void {
  const problem = inequality.problem;
  let size = 0;
  for (let k = 0; k < inequality.size; k++) {
    const j = inequality.support[k];
    if (problem.lower[j] === problem.upper[j]) {
      inequality.side -= inequality.coefficient[j] * (problem.lower[j] as i64);
      inequality.coefficient[j] = 0;
    }
    if (inequality.coefficient[j] === 0) inequality.isListed[j] = false;
    else inequality.support[size++] = j;
  }
  spend(problem, 3 * inequality.size);
  inequality.size = size;
}

/** Strengthens the inequality, and makes its coefficients small. False if that would overflow. */
export function polish(inequality: Inequality): bool {
  compact(inequality);
  clip(inequality);
  let divisor: i64 = 0;
  let largest: i64 = 0;
  let totalReach: f64 = 0;
  for (let k = 0; k < inequality.size; k++) {
    const size = abs(inequality.coefficient[inequality.support[k]]);
    if (divisor !== 1) divisor = gcd(size, divisor);
    largest = max(largest, size);
    totalReach += reach(inequality.problem, inequality.support[k]);
  }
  if (divisor === 0) return true;
  if (largest / divisor > 1 << COEFFICIENT_BITS) divisor = largest >> COEFFICIENT_BITS;
  if ((divisor as f64) * totalReach > HEAVIEST_REMAINDERS) return false;
  if (divisor > 1) divide(inequality, divisor);
  return true;
}

function gcd(a: i64, b: i64): i64 {
  while (b !== 0) {
    const remainder = a % b;
    a = b;
    b = remainder;
  }
  return a;
}

/**
 * Let the left exceed the side by at most `excess`. A variable with a larger coefficient satisfies the inequality alone
 * as soon as it is one step from its worst bound, and still does if the coefficient is cut down to the excess.
 */
function clip(inequality: Inequality): void {
  const problem = inequality.problem;
  let excess = -inequality.side;
  for (let k = 0; k < inequality.size; k++) {
    const j = inequality.support[k];
    const a = inequality.coefficient[j];
    excess += a * ((a > 0 ? problem.upper[j] : problem.lower[j]) as i64);
  }
  for (let k = 0; excess > 0 && k < inequality.size; k++) {
    const j = inequality.support[k];
    const a = inequality.coefficient[j];
    const clipped = max(-excess, min(a, excess));
    inequality.side -= (a - clipped) * ((a > 0 ? problem.upper[j] : problem.lower[j]) as i64);
    inequality.coefficient[j] = clipped;
  }
  spend(problem, 5 * inequality.size);
}

/**
 * Chvatal's rounding. Write each coefficient as divisor * q + e, for any integer q. Then divisor * sum q x is at most
 * the side less the least value of sum e x, and it is a multiple of the divisor.
 */
function divide(inequality: Inequality, divisor: i64): void {
  const problem = inequality.problem;
  for (let k = 0; k < inequality.size; k++) {
    const j = inequality.support[k];
    const a = inequality.coefficient[j];
    let quotient = floorDiv(a + (divisor >> 1), divisor);
    // Unless the remainder is mere noise, give it the sign that loses nothing at the bound where the point is.
    const loss = (abs(a - quotient * divisor) as f64) * (problem.upper[j] - problem.lower[j]);
    if (loss > 0.25 * (divisor as f64))
      quotient = isNearerUpper(inequality, j) ? -floorDiv(-a, divisor) : floorDiv(a, divisor);
    const remainder = a - quotient * divisor;
    inequality.side -= remainder * ((remainder > 0 ? problem.lower[j] : problem.upper[j]) as i64);
    inequality.coefficient[j] = quotient;
  }
  inequality.side = floorDiv(inequality.side, divisor);
  spend(problem, 10 * inequality.size);
  compact(inequality);
}

/** How far the point lies beyond the inequality. */
export function depth(inequality: Inequality): f64 {
  let violation = -(inequality.side as f64);
  let squares: f64 = 1e-9;
  for (let k = 0; k < inequality.size; k++) {
    const a = inequality.coefficient[inequality.support[k]] as f64;
    violation += a * inequality.point[inequality.support[k]];
    squares += a * a;
  }
  return violation / sqrt(squares);
}
