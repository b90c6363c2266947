/**
 * Undoes a unimodular change of variables, which leaves the variables free and turns their bounds into rows.
 *
 * A free variable may take on any multiple of another. So if a row's free entries have gcd 1, Euclid's algorithm on the
 * columns leaves it a single entry, 1 or -1, and the row is a bound again. The smallest rows are the likeliest to have
 * been bounds, so they go first. A variable whose bounds the row implies is as good as free, as are running totals.
 */

import { abs, floorDiv, gcdOf, largest, log2, max } from "../core/integer.js";
import type { Row, Side } from "../core/program.js";
import { isEquation, isFree, negated, plus } from "../core/program.js";
import { type Box, type Extreme, extreme } from "./bounds.js";
import type { ColumnOperation } from "./postsolve.js";
import { mirrored, type PresolveState, sorted } from "./state.js";

/** A row with more entries than this is no bound in disguise, unless it has a free variable. */
const LONGEST_ROW = 8;
/** The result is kept only if the matrix has no more entries and no longer ones. If no column stays free, they may gain this many bits. */
const MOST_GROWTH = 2;
/** The pass gives up after writing this many words for each entry of the matrix, and so many more. */
const EFFORT = { perEntry: 50, least: 1e6 };

/** The rows, and then the cost, while their columns are combined. */
interface Matrix {
  readonly rows: readonly Map<number, bigint>[];
  readonly rowsWith: readonly Set<number>[];
  readonly operations: ColumnOperation[];
  effort: number;
}

function matrixOf({ rows, cost }: PresolveState): Matrix {
  const maps = rows.map(({ columns, coefficients }) => new Map(columns.map((j, k) => [j, coefficients[k]])));
  maps.push(new Map([...cost.entries()].filter(([, price]) => price !== 0n)));
  const rowsWith = cost.map(() => new Set<number>());
  for (const [i, row] of maps.entries()) for (const j of row.keys()) rowsWith[j].add(i);
  return { rows: maps, rowsWith, operations: [], effort: EFFORT.least + EFFORT.perEntry * countEntries(maps) };
}

const countEntries = (rows: Matrix["rows"]): number => rows.reduce((count, row) => count + row.size, 0);
const largestEntry = (rows: Matrix["rows"]): bigint =>
  rows.reduce((most, row) => max(most, largest([...row.values()])), 1n);

const rowFrom = (entries: Map<number, bigint>, { lower, upper }: Row): Row =>
  sorted({ columns: [...entries.keys()], coefficients: [...entries.values()], lower, upper });

function addColumn(matrix: Matrix, to: number, factor: bigint, from: number): void {
  if (factor === 0n) return;
  const { rows, rowsWith } = matrix;
  for (const i of rowsWith[from]) {
    const entry = (rows[i].get(to) ?? 0n) + factor * (rows[i].get(from) as bigint);
    if (entry === 0n) {
      rows[i].delete(to);
      rowsWith[to].delete(i);
    } else {
      rows[i].set(to, entry);
      rowsWith[to].add(i);
      matrix.effort -= 1 + log2(entry) / 64;
    }
  }
  matrix.operations.push({ to, factor, from });
}

/** A column with coefficient 1 or -1 whose bounds follow from the row and from the other columns' bounds. */
function impliedFreeColumn(row: Row, { lower, upper }: Box): number | undefined {
  const { columns, coefficients } = row;
  const isUnit = (entry: bigint): boolean => entry === 1n || entry === -1n;
  if (!coefficients.some(isUnit)) return undefined;
  const [least, greatest] = [extreme(row, lower, upper), extreme(row, upper, lower)];
  /** The sum without the term whose own share of it is `own`. */
  const others = ({ sum, infinite }: Extreme, own: Side): Side =>
    infinite === (own === undefined ? 1 : 0) ? sum - (own ?? 0n) : undefined;
  return columns.find((j, k) => {
    if (!isUnit(coefficients[k])) return false;
    const [low, high] = coefficients[k] > 0n ? [lower[j], upper[j]] : [negated(upper[j]), negated(lower[j])];
    const from = plus(row.lower, negated(others(greatest, high)));
    const to = plus(row.upper, negated(others(least, low)));
    return (
      (low === undefined || (from !== undefined && from >= low)) &&
      (high === undefined || (to !== undefined && to <= high))
    );
  });
}

/** Leaves one of the `free` columns in row i, and returns it. Undefined if the effort runs out. */
function euclid(matrix: Matrix, i: number, free: readonly number[], { budget }: PresolveState): number | undefined {
  const entry = (j: number): bigint => matrix.rows[i].get(j) ?? 0n;
  let left = free;
  while (left.length > 1) {
    budget.check();
    if (matrix.effort < 0) return undefined;
    const least = left.reduce((best, j) => (abs(entry(j)) < abs(entry(best)) ? j : best));
    for (const j of left)
      if (j !== least) addColumn(matrix, j, -floorDiv(2n * entry(j) + entry(least), 2n * entry(least)), least);
    left = left.filter((j) => entry(j) !== 0n);
  }
  return left[0];
}

/** Turns row i into the bounds of one column, if it can. */
function makeBound(matrix: Matrix, i: number, box: Box, state: PresolveState): void {
  const [entries, given] = [matrix.rows[i], state.rows[i]];
  if (given.lower === undefined && given.upper === undefined) return;
  const free = [...entries.keys()].filter((j) => isFree(box, j));
  const isUnimodular = gcdOf(free.map((j) => entries.get(j) as bigint)) === 1n;
  if (!isUnimodular && !mayImplyBounds(given)) return;
  const j = isUnimodular ? euclid(matrix, i, free, state) : impliedFreeColumn(rowFrom(entries, given), box);
  if (j === undefined) return;
  const sign = entries.get(j) as bigint;
  for (const [k, entry] of [...entries]) if (k !== j) addColumn(matrix, k, -sign * entry, j);
  const { lower, upper } = sign > 0n ? given : mirrored(given);
  [box.lower[j], box.upper[j]] = [lower, upper];
}

const mayImplyBounds = (row: Row): boolean => row.columns.length <= LONGEST_ROW && !isEquation(row);

export function restoreBounds(state: PresolveState): boolean {
  const { rows, cost, budget } = state;
  const hasFree = ({ columns }: Row): boolean => columns.some((j) => isFree(state, j));
  if (!rows.some((row) => hasFree(row) || (mayImplyBounds(row) && impliedFreeColumn(row, state) !== undefined)))
    return false;
  const matrix = matrixOf(state);
  const [count, size] = [countEntries(matrix.rows), log2(largestEntry(matrix.rows))];
  const box: Box = { lower: [...state.lower], upper: [...state.upper] };
  const norms = rows.map(({ coefficients }) => log2(coefficients.reduce((sum, entry) => sum + abs(entry), 0n)));
  for (const i of [...rows.keys()].sort((a, b) => norms[a] - norms[b])) {
    budget.check();
    makeBound(matrix, i, box, state);
    if (matrix.effort < 0) return false;
  }
  const { operations } = matrix;
  const growth = cost.some((_, j) => isFree(box, j)) ? 0 : MOST_GROWTH;
  const hasGrown = countEntries(matrix.rows) > count || log2(largestEntry(matrix.rows)) > size + growth;
  if (operations.length === 0 || hasGrown) return false;

  state.rows = rows.map((row, i) => rowFrom(matrix.rows[i], row));
  for (let j = 0; j < cost.length; j++) {
    [cost[j], state.lower[j], state.upper[j]] = [matrix.rows[rows.length].get(j) ?? 0n, box.lower[j], box.upper[j]];
  }
  state.undo.push({ kind: "column operations", operations });
  return true;
}
