/** What each row shows by itself: that it is of no use, or cannot be met; bounds on its columns; and smaller coefficients. */

import { spend } from "../../../core/budget.js";
import { abs, ceilDiv, floorDiv, gcd, gcdOf } from "../../../core/integer.js";
import type { Side } from "../../../core/program.js";
import { isFixed } from "../../../core/program.js";
import { type Extreme, extreme } from "../../../presolve/bounds.js";
import { narrow, type OpenRow, type State, scaleRow, shiftSides } from "./state.js";

/** The greatest value of `sign` times the row. */
function extremeOf({ lower, upper }: State, row: OpenRow, sign: bigint): Extreme {
  const { sum, infinite } = sign > 0n ? extreme(row, upper, lower) : extreme(row, lower, upper);
  return { sum: sign * sum, infinite };
}

export function dropFixed(state: State, row: OpenRow): void {
  const { columns, coefficients } = row;
  let kept = 0;
  for (let k = 0; k < columns.length; k++) {
    if (!isFixed(state, columns[k])) {
      columns[kept] = columns[k];
      coefficients[kept++] = coefficients[k];
    } else if (state.lower[columns[k]] !== 0n) shiftSides(row, -coefficients[k] * (state.lower[columns[k]] as bigint));
  }
  columns.length = coefficients.length = kept;
}

/** Divides by the coefficients' common factor. A row of integers has its sides rounded, and any other only if they divide. */
function reduceRow({ integer, unit }: State, row: OpenRow): void {
  const isWhole = row.columns.every((j) => integer[j]);
  const common = gcdOf(row.coefficients);
  const divisor = isWhole || common === 1n ? common : gcdOf([common, row.lower ?? 0n, row.upper ?? 0n]);
  const step = isWhole ? unit : 1n;
  if (divisor > 1n) row.coefficients = row.coefficients.map((a) => a / divisor);
  row.lower &&= step * ceilDiv(row.lower, divisor * step);
  row.upper &&= step * floorDiv(row.upper, divisor * step);
}

/** A bound beyond this would do the simplex more harm than good. */
const LARGEST_BOUND = 2n ** 30n;

/** Whether a continuous column's new upper bound, or its lower one negated, is enough of a gain to be worth the churn. */
function isWorthwhile(bound: bigint, old: Side, other: Side, unit: bigint): boolean {
  if (abs(bound) > LARGEST_BOUND * unit) return false;
  return (
    old === undefined || bound === other || 8n * (old - bound) > (other === undefined ? abs(old) + unit : old - other)
  );
}

/** From sign * row <= side, where the greatest value of minus that left side is `opposite`. */
function tightenBounds(state: State, row: OpenRow, sign: bigint, side: bigint, opposite: Extreme): boolean {
  const { lower, upper, integer, unit } = state;
  const slack = side + opposite.sum;
  let changed = false;
  for (let k = 0; k < row.columns.length && opposite.infinite <= 1; k++) {
    // In terms of the column times `turn`, whose coefficient is positive.
    const [j, size] = [row.columns[k], abs(row.coefficients[k])];
    const turn = row.coefficients[k] > 0n === sign > 0n ? 1n : -1n;
    const near = turn > 0n ? lower[j] : upper[j] && -(upper[j] as bigint);
    const far = turn > 0n ? upper[j] : lower[j] && -(lower[j] as bigint);
    if ((near === undefined) !== (opposite.infinite === 1)) continue;
    if (near !== undefined && far !== undefined && size * (far - near) <= slack) continue;
    const bound = (near ?? 0n) + (integer[j] ? floorDiv(slack, size) : ceilDiv(slack, size));
    if (far !== undefined && bound >= far) continue;
    const isNarrow = integer[j] && near !== undefined && bound - near < 16n * unit;
    if (!isNarrow && row.columns.length > 1 && !isWorthwhile(bound, far, near, unit)) continue;
    narrow(state, j, turn > 0n ? undefined : -bound, turn > 0n ? bound : undefined);
    changed = true;
  }
  return changed;
}

/**
 * The row has one side, which its greatest value exceeds by `excess`. An integer column with a larger coefficient meets the
 * side by itself as soon as it is one step from its worst bound, and still does with the coefficient cut down to that.
 */
function tightenCoefficients(
  { lower, upper, integer, unit }: State,
  row: OpenRow,
  sign: bigint,
  excess: bigint,
): boolean {
  const isLarge = (k: number, most: bigint): boolean =>
    integer[row.columns[k]] && abs(row.coefficients[k]) * unit > most;
  if (!row.columns.some((_, k) => isLarge(k, excess))) return false;
  const factor = unit / gcd(excess, unit);
  scaleRow(row, factor);
  const size = (excess * factor) / unit;
  row.columns.forEach((j, k) => {
    if (!isLarge(k, excess * factor)) return;
    const [old, next] = [row.coefficients[k], row.coefficients[k] > 0n ? size : -size];
    row.coefficients[k] = next;
    shiftSides(row, (next - old) * ((old > 0n === sign > 0n ? upper[j] : lower[j]) as bigint));
  });
  return true;
}

/** Says whether it changed a bound, a side or a coefficient. */
function tidyRow(state: State, row: OpenRow): boolean {
  spend(state.budget, 400 + 120 * row.columns.length);
  row.isStale = false;
  dropFixed(state, row);
  if (row.columns.length > 0) reduceRow(state, row);
  const [most, least] = [extremeOf(state, row, 1n), extremeOf(state, row, -1n)];
  const { lower, upper } = row;
  const isTooHigh = upper !== undefined && ((least.infinite === 0 && -least.sum > upper) || upper < (lower ?? upper));
  if (isTooHigh || (lower !== undefined && most.infinite === 0 && most.sum < lower)) {
    state.isInfeasible = true;
    return true;
  }
  if (most.infinite === 0 && most.sum <= (upper ?? most.sum)) row.upper = undefined;
  if (least.infinite === 0 && -least.sum >= (lower ?? -least.sum)) row.lower = undefined;
  row.isGone = row.lower === undefined && row.upper === undefined;
  if (row.isGone) return true;

  const changed = [
    row.upper !== undefined && tightenBounds(state, row, 1n, row.upper, least),
    row.lower !== undefined && !row.isStale && tightenBounds(state, row, -1n, -row.lower, most),
  ];
  if (changed.includes(true)) return true;
  const [sign, side, worst] = row.upper === undefined ? [-1n, -(row.lower as bigint), least] : [1n, row.upper, most];
  const isOneSided = row.lower === undefined || row.upper === undefined;
  row.isStale = isOneSided && worst.infinite === 0 && tightenCoefficients(state, row, sign, worst.sum - side);
  return row.isStale || lower !== row.lower || upper !== row.upper;
}

export function tidyRows(state: State): boolean {
  let changed = false;
  for (const row of state.rows)
    if (row.isStale && !row.isGone && !state.isInfeasible) changed = tidyRow(state, row) || changed;
  return changed;
}
