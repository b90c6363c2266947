/**
 * Measures each variable up from 0, so that it does not matter where its range was written, or which way round. Doubles
 * need that: near 10^15 they have no digits left for a fraction.
 */

import { abs, log2 } from "../core/integer.js";
import { activity, isFixed, negated, type Point, plus, type Row, type Side } from "../core/program.js";
import { nearestZero } from "./postsolve.js";
import type { PresolveState } from "./state.js";

/** Moving a variable by at most this much costs a double few of its digits. */
const NEAR = 2n ** 20n;

/** Whether the variable is sure to be no further from `bound` than it is from 0, give or take a short move. */
const isSafeOrigin = (bound: bigint, lower: Side, upper: Side): boolean =>
  abs(bound - nearestZero(lower, upper)) <= NEAR ||
  (lower !== undefined && upper !== undefined && upper - lower <= NEAR);

/** The binary digits in the rows' sides, once the origin has moved. */
const sizeOfSides = (rows: readonly Row[], origin: Point): number =>
  rows.reduce((size, row) => size + log2(abs((row.upper ?? row.lower ?? 0n) - activity(row, origin)) + 1n), 0);

/** A far bound, such as -10^15, may stand for infinity. Those are taken as origins only if the sides shrink by it. */
function originOf(state: PresolveState): Point {
  const { lower, upper, rows } = state;
  const atBounds = lower.map((side, j) => (isFixed(state, j) ? 0n : (side ?? upper[j] ?? 0n)));
  const safe = atBounds.map((bound, j) =>
    bound === 0n || isSafeOrigin(bound, lower[j], upper[j]) ? bound : nearestZero(lower[j], upper[j]),
  );
  const isSame = safe.every((value, j) => value === atBounds[j]);
  return isSame || sizeOfSides(rows, atBounds) < sizeOfSides(rows, safe) ? atBounds : safe;
}

export function translate(state: PresolveState): boolean {
  const { cost, lower, upper, budget } = state;
  const isMirrored = lower.map((side, j) => side === undefined && upper[j] !== undefined);
  const origin = originOf(state);
  if (!isMirrored.includes(true) && origin.every((value) => value === 0n)) return false;
  state.rows = state.rows.map((row) => {
    budget.check();
    const shift = -activity(row, origin);
    const coefficients = row.coefficients.map((entry, k) => (isMirrored[row.columns[k]] ? -entry : entry));
    return { columns: row.columns, coefficients, lower: plus(row.lower, shift), upper: plus(row.upper, shift) };
  });
  origin.forEach((value, j) => {
    state.offset += cost[j] * value;
    const [least, most] = [plus(lower[j], -value), plus(upper[j], -value)];
    [cost[j], lower[j], upper[j]] = isMirrored[j] ? [-cost[j], negated(most), negated(least)] : [cost[j], least, most];
  });
  state.undo.push({ kind: "translation", origin, isMirrored });
  return true;
}
