/**
 * A mixed program while it is being reduced. Every bound and side is a whole number of one small unit, so that the passes
 * need no fractions. An integer column's bounds are multiples of `unit`, which is how many of those make 1.
 */
import type { Budget } from "../../../core/budget.js";
import { abs, bitLength, ceilDiv, floorDiv, lcm } from "../../../core/integer.js";
import type { End, MixedProgram } from "../../../core/mixed.js";
import type { Side } from "../../../core/program.js";
import { overCommonDenominator, type Rational } from "../../../core/rational.js";

export interface OpenRow {
  columns: number[];
  coefficients: bigint[];
  lower: Side;
  upper: Side;
  /** A bound of one of its columns has moved since it was last looked at. */
  isStale: boolean;
  isGone: boolean;
}

export interface State {
  readonly unit: bigint;
  readonly integer: readonly boolean[];
  cost: bigint[];
  readonly lower: Side[];
  readonly upper: Side[];
  readonly rows: OpenRow[];
  /** The rows that each column is in, and perhaps some that it has left. */
  readonly rowsOf: OpenRow[][];
  /** The given cost, times `costScale`, is the cost here plus `offset` units. */
  costScale: bigint;
  offset: bigint;
  /** Each finds the value of a column that was taken out, from those that were left. They are run last to first. */
  readonly undo: ((values: Rational[]) => void)[];
  isInfeasible: boolean;
  readonly budget: Budget;
}

/** A pass says whether it changed anything. */
export type Pass = (state: State) => boolean;

/** The unit is made finer so that rows of one column become exact bounds, but only up to this many bits. */
const UNIT_BITS = 96;

export function stateOf({ cost, lower, upper, integer, rows }: MixedProgram, budget: Budget): State {
  const ends = [...lower, ...upper, ...rows.map((row) => row.lower), ...rows.map((row) => row.upper)];
  const least = overCommonDenominator(
    ends.filter((end): end is Rational => !!end && end.denominator !== 1n),
  ).denominator;
  let finer = 1n;
  for (const { columns, coefficients } of rows) {
    const k = columns.length <= 2 ? columns.findIndex((j) => !integer[j]) : -1;
    const next = k < 0 || finer % coefficients[k] === 0n ? finer : lcm(finer, abs(coefficients[k]));
    if (next !== finer && bitLength(next * least) <= UNIT_BITS) finer = next;
  }
  const unit = least * finer;
  const inUnits = (end: End): Side =>
    end && (unit === end.denominator ? end.numerator : end.numerator * (unit / end.denominator));
  const rowsOf = cost.map((): OpenRow[] => []);
  const open = rows.map(({ columns, coefficients, lower, upper }): OpenRow => {
    const row = {
      columns: [...columns],
      coefficients: [...coefficients],
      lower: inUnits(lower),
      upper: inUnits(upper),
      isStale: true,
      isGone: false,
    };
    for (const j of columns) rowsOf[j].push(row);
    budget.meter.work += 100 + 20 * columns.length;
    return row;
  });
  const bounds = { lower: lower.map(inUnits), upper: upper.map(inUnits) };
  return {
    unit,
    integer,
    cost: [...cost],
    ...bounds,
    rows: open,
    rowsOf,
    costScale: 1n,
    offset: 0n,
    undo: [],
    isInfeasible: false,
    budget,
  };
}

/** Narrows column j to these bounds, each of which may be left out. */
export function narrow(state: State, j: number, least: Side, most: Side): void {
  const { unit, integer, lower, upper } = state;
  const isWhole = integer[j] && unit !== 1n;
  if (least !== undefined && least > (lower[j] ?? least - 1n)) lower[j] = isWhole ? unit * ceilDiv(least, unit) : least;
  if (most !== undefined && most < (upper[j] ?? most + 1n)) upper[j] = isWhole ? unit * floorDiv(most, unit) : most;
  const [from, to] = [lower[j], upper[j]];
  if (from !== undefined && to !== undefined && from > to) state.isInfeasible = true;
  for (const row of state.rowsOf[j]) row.isStale = true;
}

export function shiftSides(row: OpenRow, amount: bigint): void {
  if (row.lower !== undefined) row.lower += amount;
  if (row.upper !== undefined) row.upper += amount;
}

/** Multiplies the row by a positive number. */
export function scaleRow(row: OpenRow, factor: bigint): void {
  if (factor === 1n) return;
  row.coefficients = row.coefficients.map((a) => a * factor);
  row.lower &&= row.lower * factor;
  row.upper &&= row.upper * factor;
}
