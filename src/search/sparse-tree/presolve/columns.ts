/** Columns that can go: those that nothing stops from moving the cheap way, and those that an equation determines. */

import { spend } from "../../../core/budget.js";
import { abs, bitLength, gcd } from "../../../core/integer.js";
import type { Side } from "../../../core/program.js";
import { entriesOf } from "../../../core/program.js";
import { divide, multiply, rational, subtract } from "../../../core/rational.js";
import { unlockedValues } from "../../../presolve/dominance.js";
import { dropFixed } from "./rows.js";
import { narrow, type OpenRow, type State, scaleRow, shiftSides } from "./state.js";

export function fixUnlocked(state: State): boolean {
  const rows = state.rows.filter(({ isGone }) => !isGone);
  state.budget.meter.work += 10 * entriesOf({ rows });
  const values = unlockedValues({ ...state, rows });
  for (const [j, value] of values) narrow(state, j, value, value);
  return values.length > 0;
}

/** The most entries that a substitution may add, and the most bits that it may leave in a coefficient or the costs' scale. */
const MOST_FILL = 200;
const MOST_BITS = 40;

const rowsWith = ({ rowsOf }: State, j: number): OpenRow[] =>
  [...new Set(rowsOf[j])].filter((row) => !row.isGone && row.columns.includes(j));

/** Takes column j, whose coefficient in the equation is `pivot`, out of the row. */
function eliminate(state: State, row: OpenRow, equation: OpenRow, j: number, pivot: bigint): void {
  scaleRow(row, abs(pivot) / gcd(pivot, row.coefficients[row.columns.indexOf(j)]));
  const times = row.coefficients[row.columns.indexOf(j)] / pivot;
  equation.columns.forEach((column, k) => {
    let at = row.columns.indexOf(column);
    if (at < 0) {
      at = row.columns.push(column) - 1;
      state.rowsOf[column].push(row);
    }
    row.coefficients[at] = (row.coefficients[at] ?? 0n) - times * equation.coefficients[k];
    if (row.coefficients[at] !== 0n) return;
    row.columns.splice(at, 1);
    row.coefficients.splice(at, 1);
  });
  shiftSides(row, -times * (equation.upper as bigint));
  row.isStale = true;
  spend(state.budget, (50 + row.columns.length) * equation.columns.length);
}

/** Solves the equation for its k-th column. What is left of it is a row that holds that column's bounds. */
function substitute(state: State, equation: OpenRow, k: number, others: readonly OpenRow[]): void {
  const [j, pivot, side] = [equation.columns[k], equation.coefficients[k], equation.upper as bigint];
  for (const row of others) eliminate(state, row, equation, j, pivot);
  const factor = abs(pivot) / gcd(pivot, state.cost[j]);
  if (factor > 1n)
    [state.cost, state.costScale, state.offset] = [
      state.cost.map((price) => price * factor),
      state.costScale * factor,
      state.offset * factor,
    ];
  const times = state.cost[j] / pivot;
  equation.columns.forEach((column, at) => {
    state.cost[column] -= times * equation.coefficients[at];
  });
  state.offset += times * side;

  const [columns, coefficients] = [equation.columns.toSpliced(k, 1), equation.coefficients.toSpliced(k, 1)];
  const rest = (bound: Side): Side => (bound === undefined ? undefined : side - pivot * bound);
  const sides = [rest(state.upper[j]), rest(state.lower[j])];
  const [lower, upper] = pivot > 0n ? sides : sides.reverse();
  Object.assign(equation, { columns: [...columns], coefficients: [...coefficients], lower, upper, isStale: true });
  state.lower[j] = state.upper[j] = 0n;
  state.undo.push((values) => {
    const left = columns.reduce(
      (sum, column, at) => subtract(sum, multiply(rational(coefficients[at]), values[column])),
      rational(side, state.unit),
    );
    values[j] = divide(left, rational(pivot));
  });
}

/** Whether solving the equation for its k-th column keeps that whole, if it must be, and the numbers short. */
function isSolvable(
  { integer, unit, cost, costScale }: State,
  { columns, coefficients, upper }: OpenRow,
  k: number,
): boolean {
  const [j, pivot] = [columns[k], coefficients[k]];
  if (integer[j])
    return (
      columns.every((column, at) => integer[column] && coefficients[at] % pivot === 0n) &&
      (upper as bigint) % (pivot * unit) === 0n
    );
  return bitLength(pivot) <= MOST_BITS / 2 && (cost[j] % pivot === 0n || bitLength(costScale * pivot) <= MOST_BITS);
}

/** Takes out a column of each equation of two, and each continuous column that is free. The proofs have no use for those. */
export function substituteColumns(state: State): boolean {
  const { integer, lower, upper, rowsOf } = state;
  let changed = false;
  for (const row of state.rows) {
    if (row.isGone || row.lower === undefined || row.lower !== row.upper) continue;
    dropFixed(state, row);
    const isFree = (j: number): boolean => !integer[j] && lower[j] === undefined && upper[j] === undefined;
    const wanted = [...row.columns.keys()].filter(
      (k) => (row.columns.length === 2 || isFree(row.columns[k])) && isSolvable(state, row, k),
    );
    if (wanted.length === 0) continue;
    const k = wanted.reduce((a, b) => (rowsOf[row.columns[b]].length < rowsOf[row.columns[a]].length ? b : a));
    const others = rowsWith(state, row.columns[k]).filter((other) => other !== row);
    if (others.length > 1 && others.length * (row.columns.length - 2) > MOST_FILL) continue;
    substitute(state, row, k, others);
    changed = true;
  }
  return changed;
}
