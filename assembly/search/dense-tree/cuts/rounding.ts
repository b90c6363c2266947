// Mixed-integer rounding, in integers. Rows are added up with integer multipliers; all the data being integers, each
// row's distance from a side is an integer variable like any other. Measuring every variable from one of its bounds
// gives
//
//     sum g_v t_v = b,    t_v >= 0 integer.
//
// For a divisor D and r = b mod D, the function F(g) = (D - r) floor(g / D) + max(0, g mod D - r) is superadditive with
// F(0) = 0, so sum F(g_v) t_v <= F(b). With multipliers from a row of the tableau this is Gomory's cut; but it is valid
// for any multipliers, so they may come from doubles. Since |F(g)| <= |g|, the cut weighs at most 4 times the sum.
//
// Overflow: a sum of rows is refused unless its weight (see inequality.ts) is below 2^57, so the cut's is below 2^59.
import { Arena, record, Vector, vector } from "../../../core/memory";
import { Problem, spend } from "../problem";
import { Tableau } from "../tableau";
import { addRow, EXACT_WEIGHT, floorDiv, Inequality, isNearerUpper, reset, rowWeight } from "./inequality";

/** 2^57: the most that a sum of rows may weigh. */
const HEAVIEST: f64 = 0x200000000000000;
/** A right side this near a multiple of the divisor gives a cut that rounding errors would swamp. */
const LEAST_FRACTION: f64 = 0.005;
const LARGEST_DENOMINATOR: f64 = 1e4;

/** The rows to add up. */
@unmanaged
export class Combination {
  size: i32;
  row: Vector<i32>;
  /** Which side the row's activity is measured from. */
  fromUpper: Vector<bool>;
  multiplier: Vector<f64>;
}

export function newCombination(arena: Arena, problem: Problem): Combination {
  const combination = record<Combination>(arena);
  combination.row = vector<i32>(arena, problem.rowCapacity);
  combination.fromUpper = vector<bool>(arena, problem.rowCapacity);
  combination.multiplier = vector<f64>(arena, problem.rowCapacity);
  return combination;
}

export function include(combination: Combination, row: i32, fromUpper: bool, multiplier: f64): void {
  combination.row[combination.size] = row;
  combination.fromUpper[combination.size] = fromUpper;
  combination.multiplier[combination.size++] = multiplier;
}

function sideOf(problem: Problem, combination: Combination, k: i32): f64 {
  return (combination.fromUpper[k] ? problem.upper : problem.lower)[problem.columns + combination.row[k]];
}

/** Infinite if a row is not exact in doubles, or lacks its side. */
function weightOf(problem: Problem, combination: Combination): f64 {
  let total: f64 = 0;
  for (let k = 0; k < combination.size; k++) {
    const weight = rowWeight(problem, combination.row[k], sideOf(problem, combination, k));
    total += weight < EXACT_WEIGHT ? abs(combination.multiplier[k]) * weight : Infinity;
  }
  return total;
}

function rounded(g: i64, divisor: i64, remainder: i64): i64 {
  const quotient = floorDiv(g, divisor);
  return (divisor - remainder) * quotient + max(0, g - quotient * divisor - remainder);
}

/** Derives the cut of a combination whose multipliers are integers. Says whether there is one. */
export function roundCombination(cut: Inequality, combination: Combination, divisor: i64): bool {
  const problem = cut.problem;
  if (!(weightOf(problem, combination) < HEAVIEST)) return false;
  reset(cut);
  for (let k = 0; k < combination.size; k++) {
    addRow(cut, combination.row[k], sideOf(problem, combination, k), combination.multiplier[k] as i64);
  }
  let b = cut.side;
  for (let k = 0; k < cut.size; k++) b -= cut.coefficient[cut.support[k]] * nearerBound(cut, cut.support[k]);
  const remainder = b - divisor * floorDiv(b, divisor);
  if ((min(remainder, divisor - remainder) as f64) < LEAST_FRACTION * (divisor as f64)) return false;

  // A column is bound + t, or bound - t from its upper bound.
  cut.side = rounded(b, divisor, remainder);
  for (let k = 0; k < cut.size; k++) {
    const j = cut.support[k];
    const sign: i64 = isNearerUpper(cut, j) ? -1 : 1;
    cut.coefficient[j] = sign * rounded(sign * cut.coefficient[j], divisor, remainder);
    cut.side += cut.coefficient[j] * nearerBound(cut, j);
  }
  spend(problem, 12 * cut.size);
  // So is an activity, which entered the equation with its multiplier negated. In an equality, t is 0.
  for (let k = 0; k < combination.size; k++) {
    const i = combination.row[k];
    if (problem.lower[problem.columns + i] === problem.upper[problem.columns + i]) continue;
    const sign: i64 = combination.fromUpper[k] ? -1 : 1;
    const coefficient = sign * rounded(-sign * (combination.multiplier[k] as i64), divisor, remainder);
    if (coefficient !== 0) addRow(cut, i, sideOf(problem, combination, k), coefficient);
  }
  return true;
}

function nearerBound(cut: Inequality, j: i32): i64 {
  return (isNearerUpper(cut, j) ? cut.problem.upper[j] : cut.problem.lower[j]) as i64;
}

/** Derives Gomory's cut from row r of the tableau. */
export function gomoryCut(cut: Inequality, combination: Combination, tableau: Tableau, r: i32): bool {
  const problem = cut.problem;
  const row = tableau.row[r];
  combination.size = 0;
  for (let k = 0; k < tableau.width; k++) {
    const i = tableau.nonbasic[k] - problem.columns;
    if (i >= 0 && abs(row[k]) > 1e-11) include(combination, i, tableau.direction[k] < 0, row[k] * problem.scale[i]);
  }
  spend(problem, tableau.width);
  const finest = floor(HEAVIEST / 2 / max(1, weightOf(problem, combination)));
  if (!(finest >= 2)) return false;
  const denominator = commonDenominator(combination);
  const divisor = denominator <= min(LARGEST_DENOMINATOR, finest) ? denominator : finest;
  for (let k = 0; k < combination.size; k++) combination.multiplier[k] = nearest(combination.multiplier[k] * divisor);
  return roundCombination(cut, combination, divisor as i64);
}

/** If the multipliers look like fractions with a small denominator, that one; it makes the cut small and exact. */
function commonDenominator(combination: Combination): f64 {
  let common: f64 = 1;
  for (let k = 0; k < combination.size && common <= LARGEST_DENOMINATOR; k++) {
    // The denominators of the continued fraction's convergents, until one fits.
    const value = combination.multiplier[k] * common;
    let previous: f64 = 0;
    let denominator: f64 = 1;
    for (let rest = value; denominator <= LARGEST_DENOMINATOR && !isNearlyInteger(value * denominator); ) {
      rest = 1 / (rest - floor(rest));
      const next = floor(rest) * denominator + previous;
      previous = denominator;
      denominator = next;
    }
    common *= denominator;
  }
  return common;
}

function isNearlyInteger(value: f64): bool {
  return abs(value - nearest(value)) < 1e-8;
}
