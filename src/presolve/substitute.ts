/** Substitution: an equation gives one of its columns in terms of the others, and that column goes from every row. */

import { spend } from "../core/budget.js";
import { combine } from "../core/hermite.js";
import { abs, gcd } from "../core/integer.js";
import { bitLength } from "../core/lehmer.js";
import type { Row } from "../core/program.js";
import { entriesOf, isEquation, isFree, isInteger, isPure, plus, times } from "../core/program.js";
import type { PresolveState } from "./state.js";
import { columnsOf, fix, isIntegral, mirrored, multiplied, shifted, vectorOf, withoutEntry } from "./state.js";

/** How many entries one substitution may add to the matrix, in a pure program and in any other. */
const FILL = { pure: 4096, mixed: 200 };
/** The most bits that substitutions for continuous columns may leave in the costs' scale. A pivot may have half as many. */
const MOST_BITS = 40;

/** Whether solving the equation for the column at `position` keeps that an integer, if it must be, and keeps the numbers short. */
function isSolvable(state: PresolveState, row: Row, position: number): boolean {
  const [j, pivot] = [row.columns[position], row.coefficients[position]];
  if (isInteger(state, j))
    return abs(pivot) === 1n && isIntegral(state, row) && (row.lower as bigint) % state.unit === 0n;
  return (
    bitLength(pivot) <= MOST_BITS / 2 &&
    (state.cost[j] % pivot === 0n || bitLength(state.costScale * pivot) <= MOST_BITS)
  );
}

/** Substitutes where no row is left behind to hold the column's bounds: in doubleton equations, and for free columns. */
export function substituteColumns(state: PresolveState): boolean {
  const { rows, cost, budget } = state;
  const isCandidate = (row: Row, k: number): boolean =>
    (row.columns.length === 2 || isFree(state, row.columns[k])) && isSolvable(state, row, k);
  if (!rows.some((row) => isEquation(row) && row.columns.some((_, k) => isCandidate(row, k)))) return false;

  const rowsWith = columnsOf(rows, cost.length, budget).map(({ indices }) => new Set(indices));
  const fill = isPure(state) ? FILL.pure : FILL.mixed;
  let effort = 64 * FILL.pure + 4 * entriesOf(state);
  let changed = false;
  for (let i = 0; i < rows.length && effort > 0; i++) {
    const row = rows[i];
    const candidates = isEquation(row) ? [...row.columns.keys()].filter((k) => isCandidate(row, k)) : [];
    if (candidates.length === 0) continue;
    const height = (k: number): number => rowsWith[row.columns[k]].size;
    const k = candidates.reduce((best, other) => (height(other) < height(best) ? other : best));
    if (height(k) > 2 && (height(k) - 1) * (row.columns.length - 2) > fill) continue;
    for (const other of rowsWith[row.columns[k]]) effort -= rows[other].columns.length + row.columns.length;
    substitute(state, i, k, rowsWith);
    changed = true;
  }
  return changed;
}

/** `rowsWith` lists, for each column, at least the rows that hold it. */
function substitute(state: PresolveState, i: number, position: number, rowsWith: readonly Set<number>[]): void {
  const { rows } = state;
  const equation = rows[i].coefficients[position] > 0n ? rows[i] : mirrored(rows[i]);
  const [j, pivot] = [equation.columns[position], equation.coefficients[position]];
  for (const other of rowsWith[j]) {
    const entry = other === i ? undefined : rows[other].coefficients[rows[other].columns.indexOf(j)];
    if (entry === undefined) continue;
    spend(state.budget, 50 * (rows[other].columns.length + equation.columns.length));
    const divisor = gcd(pivot, entry);
    const target = multiplied(rows[other], pivot / divisor);
    const { indices, entries } = combine(1n, vectorOf(target), -entry / divisor, vectorOf(equation));
    rows[other] = shifted(
      { ...target, columns: indices, coefficients: entries },
      (-entry / divisor) * (equation.lower as bigint),
    );
    for (const column of equation.columns) rowsWith[column].add(other);
  }
  rows[i] = eliminate(state, equation, position);
}

/**
 * Takes a column out of the only row that holds it, and returns what is left, which now stands for the column's bounds. Its
 * coefficient is positive. Unless the row is an equation, that coefficient is 1 and the column has no cost.
 */
export function eliminate(state: PresolveState, row: Row, position: number): Row {
  const [column, pivot] = [row.columns[position], row.coefficients[position]];
  const bounds = { lower: state.lower[column], upper: state.upper[column] };
  if (state.cost[column] !== 0n) {
    const factor = pivot / gcd(pivot, state.cost[column]);
    if (factor > 1n) {
      state.cost = state.cost.map((price) => price * factor);
      [state.costScale, state.offset] = [state.costScale * factor, state.offset * factor];
    }
    const price = state.cost[column] / pivot;
    for (const [k, j] of row.columns.entries()) state.cost[j] -= price * row.coefficients[k];
    state.offset += price * (row.lower as bigint);
  }
  const rest = withoutEntry(row, position);
  fix(state, column, 0n);
  state.undo.push({ kind: "elimination", column, pivot, bounds, rest });
  return {
    ...rest,
    lower: plus(row.lower, times(bounds.upper, -pivot)),
    upper: plus(row.upper, times(bounds.lower, -pivot)),
  };
}
