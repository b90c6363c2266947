/**
 * Bound propagation. In a row sum a x <= b, the slack is b less the least value of the sum over the box. No variable can
 * move further than slack / |a| from the bound at which it gives that least value.
 */

import { type Budget, spend } from "../core/budget.js";
import { abs, ceilDiv, floorDiv } from "../core/integer.js";
import { hasEmptyRange, isInteger, isWithin, type Program, type Row, type Side } from "../core/program.js";

/** A program's bounds, which may be changed. */
export interface Box extends Pick<Program, "integer" | "unit"> {
  readonly lower: Side[];
  readonly upper: Side[];
}

/** The least or the greatest value of a row's sum over a box. */
export interface Extreme {
  /** The sum of the finite terms. */
  readonly sum: bigint;
  /** How many terms are infinite, counted up to 2; at 2, `sum` means nothing. */
  readonly infinite: number;
}

/** The least value given (lower, upper), and the greatest given (upper, lower). */
export function extreme(
  { columns, coefficients }: Pick<Row, "columns" | "coefficients">,
  ifPositive: readonly Side[],
  ifNegative: readonly Side[],
): Extreme {
  let sum = 0n;
  let infinite = 0;
  for (let k = 0; k < columns.length && infinite < 2; k++) {
    const bound = coefficients[k] > 0n ? ifPositive[columns[k]] : ifNegative[columns[k]];
    if (bound === undefined) infinite++;
    else if (bound !== 0n) sum += coefficients[k] * bound;
  }
  return { sum, infinite };
}

/** The row without the sides that hold all over the box. */
export function withoutImpliedSides(row: Row, box: Box): Row {
  const [least, greatest] = [extreme(row, box.lower, box.upper), extreme(row, box.upper, box.lower)];
  const lower = least.infinite === 0 && isWithin(least.sum, row.lower, undefined) ? undefined : row.lower;
  const upper = greatest.infinite === 0 && isWithin(greatest.sum, undefined, row.upper) ? undefined : row.upper;
  return lower === row.lower && upper === row.upper ? row : { ...row, lower, upper };
}

/** Rows that feed each other can raise a bound for ever, so a finite one is not pushed out past this. */
const FAR = 2n ** 64n;

/** A new bound beyond this would do the simplex more harm than good. */
const LARGEST_USEFUL = 2n ** 30n;

/**
 * Which implied bounds are written. "declared": an infinite bound stays so, unless at most two values would remain. "worthwhile":
 * only those that take a fair share off a range, or leave few integers.
 */
export type Tightening = "all" | "declared" | "worthwhile";

/** Whether moving a column's `far` bound in to `bound` gains enough to be worth looking at its rows again. */
function isWorthwhile(bound: bigint, near: Side, far: Side, isWhole: boolean, unit: bigint): boolean {
  if (near !== undefined && (bound === near || (isWhole && abs(bound - near) < 16n * unit))) return true;
  if (abs(bound) > LARGEST_USEFUL * unit) return false;
  return far === undefined || 8n * abs(far - bound) > (near === undefined ? abs(far) + unit : abs(far - near));
}

/** Tightens `box` by one row, and calls `onChange` for each column that changes. Returns false if no point of the box meets the row. */
export function tightenByRow(row: Row, box: Box, tightening: Tightening, onChange: (column: number) => void): boolean {
  return (
    (row.upper === undefined || tightenBySide(row, true, box, tightening, onChange)) &&
    (row.lower === undefined || tightenBySide(row, false, box, tightening, onChange))
  );
}

function tightenBySide(
  row: Row,
  isUpper: boolean,
  box: Box,
  tightening: Tightening,
  onChange: (column: number) => void,
): boolean {
  const { lower, upper, unit = 1n } = box;
  const { columns, coefficients } = row;
  const side = (isUpper ? row.upper : row.lower) as bigint;
  const { sum, infinite } = isUpper ? extreme(row, lower, upper) : extreme(row, upper, lower);
  if (infinite > 1) return true;
  const slack = isUpper ? side - sum : sum - side;
  if (infinite === 0 && slack < 0n) return false;
  const half = slack >> 1n;
  for (let k = 0; k < columns.length; k++) {
    const j = columns[k];
    const capsAbove = coefficients[k] > 0n === isUpper;
    const near = capsAbove ? lower[j] : upper[j];
    const far = capsAbove ? upper[j] : lower[j];
    if (infinite === 1 && near !== undefined) continue;
    const size = abs(coefficients[k]);
    if (far === undefined && tightening === "declared" && (near === undefined || size <= half)) continue;

    // An integer column's reach is rounded down to whole steps. A continuous one's is rounded up, so that no point is lost.
    const isWhole = isInteger(box, j);
    const reach = !isWhole
      ? ceilDiv(slack, size)
      : unit === 1n && slack >= 0n
        ? slack / size
        : unit * floorDiv(slack, size * unit);
    const bound = capsAbove ? (near ?? 0n) + reach : (near ?? 0n) - reach;
    if (far !== undefined && (capsAbove ? bound >= far : bound <= far)) continue;
    if (near === undefined && far !== undefined && reach < -FAR * unit) continue;
    if (tightening === "worthwhile" && columns.length > 1 && !isWorthwhile(bound, near, far, isWhole, unit)) continue;
    (capsAbove ? upper : lower)[j] = bound;
    onChange(j);
  }
  return true;
}

const ROUNDS = 12;

/** Bounds that every point of the program obeys; undefined if they show that there is none. */
export function impliedBounds(program: Program, budget: Budget): Box | undefined {
  const { rows, integer, unit } = program;
  if (hasEmptyRange(program)) return undefined;
  const box: Box = { lower: [...program.lower], upper: [...program.upper], integer, unit };
  // Row i has its turn at the times i, i + m, ..., and skips one if none of its columns has changed since its last.
  const changedAt = new Array<number>(box.lower.length).fill(0);
  let time = 0;
  let lastChange = 0;
  const onChange = (j: number): void => {
    changedAt[j] = lastChange = time;
  };
  for (; time < ROUNDS * rows.length && time <= lastChange + rows.length; time++) {
    const row = rows[time % rows.length];
    const lastTurn = time - rows.length;
    spend(budget, 60 * row.columns.length);
    if (lastTurn >= 0 && !row.columns.some((j) => changedAt[j] >= lastTurn)) continue;
    if (!tightenByRow(row, box, "all", onChange)) return undefined;
  }
  return box;
}
