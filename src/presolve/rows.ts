/** What each row shows by itself: that it is redundant or cannot be met, bounds on its columns, and smaller coefficients. */

import { spend } from "../core/budget.js";
import { abs, ceilDiv, floorDiv, gcd, gcdOf } from "../core/integer.js";
import type { Row } from "../core/program.js";
import { isEmptyRange, isFixed, isInteger, isWithin } from "../core/program.js";
import { extreme, tightenByRow, withoutImpliedSides } from "./bounds.js";
import type { PresolveState } from "./state.js";
import { isIntegral, multiplied, restrict, shifted } from "./state.js";

const SWEEPS = 16;

/** Simplifies the rows and tightens the bounds by them, until little changes. It leaves no fixed column in any row. */
export function tidyRows(state: PresolveState): void {
  const { lower, upper, tidy } = state;
  let changed = true;
  for (let sweep = 0; changed && sweep < SWEEPS; sweep++) {
    const hasMoved = lower.map((side, j) => side !== tidy.bounds.lower[j] || upper[j] !== tidy.bounds.upper[j]);
    tidy.bounds = { lower: [...lower], upper: [...upper] };
    const onChange = (j: number): void => {
      changed = hasMoved[j] = true;
    };
    changed = false;
    const isTidy = (row: Row): boolean => tidy.rows.has(row) && !row.columns.some((j) => hasMoved[j]);
    mapRows(state, (row) => (isTidy(row) ? row : simplify(state, row, onChange)));
  }
  if (changed) mapRows(state, (row) => normalize(state, row));
}

function mapRows(state: PresolveState, map: (row: Row) => Row | undefined): void {
  const rows: Row[] = [];
  for (const row of state.rows) {
    if (state.infeasible) return;
    const result = map(row);
    if (result) rows.push(result);
  }
  state.rows = rows;
}

/** What is left of the row, if anything. */
function simplify(state: PresolveState, given: Row, onChange: (column: number) => void): Row | undefined {
  const row = normalize(state, given);
  if (!row) return undefined;
  if (row.columns.length === 1 && abs(row.coefficients[0]) === 1n) {
    const { lower, upper } = multiplied(row, row.coefficients[0]);
    restrict(state, row.columns[0], lower, upper);
    onChange(row.columns[0]);
    return undefined;
  }
  if (!tightenByRow(row, state, state.tightening, onChange)) state.infeasible = true;
  const needed = withoutImpliedSides(row, state);
  if (needed.lower === undefined && needed.upper === undefined) return undefined;
  // An equation stays one: its two sides are worth more to the other reductions than its coefficients could be.
  const kept = row.lower === row.upper ? row : needed;
  const tightened = tightenCoefficients(state, kept);
  // New coefficients may give new bounds, so such a row is looked at again.
  if (tightened === kept) state.tidy.rows.add(kept);
  else onChange(kept.columns[0]);
  return tightened;
}

/** The row without its fixed columns and divided by their common factor; undefined if it is empty. */
function normalize(state: PresolveState, given: Row): Row | undefined {
  spend(state.budget, 400 + 120 * given.columns.length);
  let row = given.columns.some((j) => isFixed(state, j)) ? withoutFixed(state, given) : given;
  const common = gcdOf(row.coefficients);
  // A sum of integers has its sides rounded inwards. Any other row is divided only by what divides its sides too.
  const [divisor, step] = isIntegral(state, row)
    ? [common, state.unit]
    : [gcdOf([common, row.lower ?? 0n, row.upper ?? 0n]), 1n];
  if (divisor > 1n || (divisor === 1n && step > 1n)) {
    row = {
      ...row,
      coefficients: divisor > 1n ? row.coefficients.map((entry) => entry / divisor) : row.coefficients,
      lower: row.lower && step * ceilDiv(row.lower, divisor * step),
      upper: row.upper && step * floorDiv(row.upper, divisor * step),
    };
  }
  if (common === 0n ? !isWithin(0n, row.lower, row.upper) : isEmptyRange(row.lower, row.upper)) state.infeasible = true;
  return common === 0n || state.infeasible ? undefined : row;
}

function withoutFixed(state: PresolveState, row: Row): Row {
  const columns: number[] = [];
  const coefficients: bigint[] = [];
  let shift = 0n;
  row.columns.forEach((j, k) => {
    if (!isFixed(state, j)) {
      columns.push(j);
      coefficients.push(row.coefficients[k]);
    } else if (state.lower[j] !== 0n) shift -= row.coefficients[k] * (state.lower[j] as bigint);
  });
  return shifted({ ...row, columns, coefficients }, shift);
}

/**
 * Coefficient tightening, for a row with one side. Let the worst corner of the box break it by `excess`. An integer column with a
 * larger coefficient satisfies the row as soon as it is one step from that corner, and still does with the coefficient cut down.
 */
function tightenCoefficients(state: PresolveState, given: Row): Row {
  const { lower, upper, unit } = state;
  if (given.lower !== undefined && given.upper !== undefined) return given;
  const { sum, infinite } = given.lower === undefined ? extreme(given, upper, lower) : extreme(given, lower, upper);
  const excess = abs(sum - ((given.lower ?? given.upper) as bigint));
  const wholeExcess = excess / unit;
  const isLarge = (j: number, k: number): boolean => isInteger(state, j) && abs(given.coefficients[k]) > wholeExcess;
  if (infinite > 0 || !given.columns.some(isLarge)) return given;

  // The new coefficient is excess / unit, so the row is first multiplied by whatever makes that an integer.
  const factor = unit / gcd(excess, unit);
  const [row, size] = [multiplied(given, factor), (excess * factor) / unit];
  let shift = 0n;
  const coefficients = row.coefficients.map((entry, k) => {
    if (!isLarge(row.columns[k], k)) return entry;
    const capped = entry > 0n ? size : -size;
    const corner = entry > 0n === (row.lower === undefined) ? upper : lower;
    shift += (capped - entry) * (corner[row.columns[k]] as bigint);
    return capped;
  });
  return shifted({ ...row, coefficients }, shift);
}
