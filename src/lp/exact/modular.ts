/**
 * Sparse elimination modulo a prime, in doubles. Residues lie within half the prime of 0.
 *
 * Overflow contract: the matrix's size times the prime's square is at most 2^54, so a line's sum of products is exact.
 */
import { type Budget, spend } from "../../core/budget.js";

/** A square matrix, by rows. */
export type SparseRows<Entry> = readonly { readonly columns: readonly number[]; readonly entries: readonly Entry[] }[];

export const symmetricResidue = (value: number, prime: number): number =>
  value - prime * Math.floor(value / prime + 0.5);

/** The greatest prime below `limit`, which is above 3. */
export function primeBelow(limit: number): number {
  for (let candidate = Math.ceil(limit) - 1; ; candidate--) {
    let divisor = 2;
    while (divisor * divisor <= candidate && candidate % divisor !== 0) divisor++;
    if (divisor * divisor > candidate) return candidate;
  }
}

function inverseOf(value: number, prime: number): number {
  let [a, b, s, t] = [value, prime, 1, 0];
  while (b !== 0) {
    const quotient = Math.floor(a / b);
    [a, b, s, t] = [b, a - quotient * b, t, s - quotient * t];
  }
  return symmetricResidue(s * a, prime);
}

/** Step k has entries start[k]..start[k + 1]-1. */
type Lists = { readonly start: number[]; readonly index: number[]; readonly value: number[] };

/** An LU factorization. Each step has a pivot, the multiples of its row that were taken from others, and the rest of its row. */
export interface ModularFactor {
  readonly prime: number;
  readonly row: number[];
  readonly column: number[];
  readonly inverse: number[];
  readonly lower: Lists;
  readonly upper: Lists;
}

type ActiveRow = { columns: number[]; entries: number[] };

/** What is left to eliminate. A column's list may still name rows that have gone, or that have lost their entry. */
interface Active {
  readonly rows: (ActiveRow | undefined)[];
  readonly rowsOf: number[][];
  /** How many entries each column has; -1 once it has gone. */
  readonly counts: Int32Array;
  /** Columns that had one entry left when they were listed, and such rows, with row i written as ~i. */
  readonly singletons: number[];
  /** The columns that may still be left to eliminate. */
  readonly open: number[];
  /** Scratch: each column's index in the row that is being changed, or -1. */
  readonly place: Int32Array;
}

const rowsIn = ({ rows, rowsOf }: Active, column: number): number[] => rowsOf[column].filter((i) => rows[i]);

/** A singleton, or else the shortest row of a shortest column. Undefined if the matrix is singular. */
function choosePivot(active: Active, budget: Budget): [row: number, column: number] | undefined {
  const { rows, counts, singletons, open } = active;
  let column = -1;
  while (column < 0 && singletons.length > 0) {
    const line = singletons.pop() as number;
    if (line >= 0 && counts[line] === 1) column = line;
    else if (line < 0 && rows[~line]?.columns.length === 1) return [~line, (rows[~line] as ActiveRow).columns[0]];
  }
  for (let k = open.length - 1; k >= 0 && (column < 0 || counts[column] > 2); k--) {
    if (counts[open[k]] < 0) open.copyWithin(k, -1).pop();
    else if (column < 0 || counts[open[k]] < counts[column]) column = open[k];
    budget.meter.work += 2;
  }
  let [best, shortest] = [-1, Infinity];
  for (const i of rowsIn(active, column)) {
    const { columns } = rows[i] as ActiveRow;
    if (columns.length < shortest && columns.includes(column)) [best, shortest] = [i, columns.length];
  }
  return best < 0 ? undefined : [best, column];
}

/** Takes `times` the pivot's row from row i. */
function subtractRow(active: Active, i: number, pivotRow: ActiveRow, times: number, prime: number): void {
  const { place } = active;
  const { columns, entries } = active.rows[i] as ActiveRow;
  for (let k = 0; k < columns.length; k++) place[columns[k]] = k;
  for (let k = 0; k < pivotRow.columns.length; k++) {
    const j = pivotRow.columns[k];
    if (place[j] >= 0) entries[place[j]] = symmetricResidue(entries[place[j]] - times * pivotRow.entries[k], prime);
    else {
      columns.push(j);
      entries.push(symmetricResidue(-times * pivotRow.entries[k], prime));
      active.rowsOf[j].push(i);
      active.counts[j]++;
    }
  }
  for (let k = columns.length - 1; k >= 0; k--) {
    place[columns[k]] = -1;
    if (entries[k] !== 0) continue;
    active.counts[columns[k]]--;
    takeOut({ columns, entries }, k);
  }
}

function takeOut({ columns, entries }: ActiveRow, k: number): number {
  const entry = entries[k];
  columns[k] = columns[columns.length - 1];
  entries[k] = entries[entries.length - 1];
  columns.pop();
  entries.pop();
  return entry;
}

/** Factors a matrix of residues. Returns undefined if it is singular modulo the prime. */
export function factorModulo(matrix: SparseRows<number>, prime: number, budget: Budget): ModularFactor | undefined {
  const size = matrix.length;
  const rows = matrix.map(({ columns, entries }): ActiveRow | undefined => ({
    columns: columns.filter((_, k) => entries[k] !== 0),
    entries: entries.filter((entry) => entry !== 0),
  }));
  const rowsOf = matrix.map((): number[] => []);
  for (let i = 0; i < size; i++) for (const j of (rows[i] as ActiveRow).columns) rowsOf[j].push(i);
  const counts = Int32Array.from(rowsOf, (list) => list.length);
  const open = [...rowsOf.keys()];
  const singletons = [
    ...open.filter((i) => rows[i]?.columns.length === 1).map((i) => ~i),
    ...open.filter((j) => counts[j] === 1),
  ];
  const active = { rows, rowsOf, counts, singletons, open, place: new Int32Array(size).fill(-1) };
  const [lower, upper] = [0, 1].map((): Lists => ({ start: [0], index: [], value: [] }));
  const factor: ModularFactor = { prime, row: [], column: [], inverse: [], lower, upper };

  for (let step = 0; step < size; step++) {
    const pivot = choosePivot(active, budget);
    if (!pivot) return undefined;
    const [r, c] = pivot;
    const pivotRow = rows[r] as ActiveRow;
    const inverse = inverseOf(takeOut(pivotRow, pivotRow.columns.indexOf(c)), prime);
    [rows[r], counts[c]] = [undefined, -1];
    let work = 300;
    for (const i of rowsIn(active, c)) {
      const row = rows[i] as ActiveRow;
      const at = row.columns.indexOf(c);
      if (at < 0) continue;
      const times = symmetricResidue(takeOut(row, at) * inverse, prime);
      lower.index.push(i);
      lower.value.push(times);
      if (pivotRow.columns.length > 0) subtractRow(active, i, pivotRow, times, prime);
      if (row.columns.length === 1) singletons.push(~i);
      work += 30 + 3 * row.columns.length + 5 * pivotRow.columns.length;
    }
    pivotRow.columns.forEach((j, k) => {
      upper.index.push(j);
      upper.value.push(pivotRow.entries[k]);
      if (--counts[j] === 1) singletons.push(j);
    });
    factor.row.push(r);
    factor.column.push(c);
    factor.inverse.push(inverse);
    for (const lists of [lower, upper]) lists.start.push(lists.index.length);
    if (step % 16 === 0 || work > 1e4) budget.check();
    budget.meter.work += work;
  }
  return factor;
}

/** Solves Ax = b, or with `isTransposed`, xA = b. It overwrites b, which holds residues. */
export function solveModulo(
  factor: ModularFactor,
  isTransposed: boolean,
  b: Float64Array,
  x: Float64Array,
  budget: Budget,
): void {
  const { prime, row, column, inverse, lower, upper } = factor;
  const [first, second] = isTransposed ? [upper, lower] : [lower, upper];
  const [given, sought] = isTransposed ? [column, row] : [row, column];
  for (let step = 0; step < row.length; step++) {
    let value = symmetricResidue(b[given[step]], prime);
    if (isTransposed) value = symmetricResidue(value * inverse[step], prime);
    b[given[step]] = value;
    if (value === 0) continue;
    for (let k = first.start[step], end = first.start[step + 1]; k < end; k++)
      b[first.index[k]] -= value * first.value[k];
  }
  for (let step = row.length - 1; step >= 0; step--) {
    let sum = b[given[step]];
    for (let k = second.start[step], end = second.start[step + 1]; k < end; k++)
      sum -= second.value[k] * x[second.index[k]];
    sum = symmetricResidue(sum, prime);
    x[sought[step]] = isTransposed ? sum : symmetricResidue(sum * inverse[step], prime);
  }
  spend(budget, 25 * row.length + 2 * (lower.index.length + upper.index.length));
}
