/** Converts a program to doubles, with its ranges rounded outwards, and builds the sparse matrices that the sparse tree reads. */

import { type Budget, spend } from "../core/budget.js";
import { approximate } from "../core/integer.js";
import { entriesOf, type Program, type Row, type Side } from "../core/program.js";
import type { End } from "../core/rational.js";
import type { FloatLp, Matrix } from "./kernels/simplex.js";

/** Products of three numbers of this size stay finite, and no product of three of its inverse is lost. */
const LARGEST_FLOAT = 2 ** 300;

/** A quotient that overflows in `approximate` is larger than this in size. */
const BELOW_OVERFLOW = 2 ** 1021;

/**
 * Rounds the end of a range outwards: down for a lower end (sign -1), and up for an upper one (sign 1). The result is never NaN, and it
 * is infinite only on the side that says nothing. So a lower end of 10^400 gives a large finite number.
 */
export function outwards(end: End, sign: number): number {
  const unknown = sign * Infinity;
  if (!end) return unknown;
  const { numerator, denominator } = end;
  const isWhole = denominator === 1n || numerator % denominator === 0n;
  const value = isWhole
    ? Number(denominator === 1n ? numerator : numerator / denominator)
    : approximate(numerator, denominator);
  if (isWhole && Number.isSafeInteger(value)) return value;
  if (!Number.isFinite(value)) return value === -unknown ? -sign * BELOW_OVERFLOW : unknown;
  return value + sign * Math.max(2 ** -50 * Math.abs(value), 1 / LARGEST_FLOAT);
}

const newMatrix = (lines: number, entries: number): Matrix => ({
  start: new Int32Array(lines + 1),
  index: new Int32Array(entries),
  value: new Float64Array(entries),
});

/** Each entry is the double nearest to the row's. */
function matrixOf(rows: readonly Row[]): Matrix {
  const matrix = newMatrix(rows.length, entriesOf({ rows }));
  rows.forEach(({ columns, coefficients }, i) => {
    const first = matrix.start[i];
    for (let k = 0; k < columns.length; k++) {
      matrix.index[first + k] = columns[k];
      matrix.value[first + k] = Number(coefficients[k]);
    }
    matrix.start[i + 1] = first + columns.length;
  });
  return matrix;
}

/** The columns of a matrix whose lines are its rows. */
export function transposed({ start, index, value }: Matrix, columns: number): Matrix {
  const entries = start[start.length - 1];
  const result = newMatrix(columns, entries);
  for (let k = 0; k < entries; k++) result.start[index[k] + 1]++;
  for (let j = 0; j < columns; j++) result.start[j + 1] += result.start[j];
  const next = result.start.slice();
  for (let i = 0; i + 1 < start.length; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) {
      const at = next[index[k]]++;
      result.index[at] = i;
      result.value[at] = value[k];
    }
  }
  return result;
}

/** The program in doubles, with bounds and sides rounded outwards. Returns undefined if some number is too large. */
export function floatLpOf({ cost, lower, upper, rows, unit = 1n }: Program, budget: Budget): FloatLp | undefined {
  const matrix = matrixOf(rows);
  spend(budget, 15 * matrix.index.length + 60 * (cost.length + rows.length));
  const lp = {
    cost: new Float64Array(cost.length),
    lower: new Float64Array(cost.length + rows.length),
    upper: new Float64Array(cost.length + rows.length),
    rows: matrix,
  };
  let fits = matrix.value.every((entry) => Math.abs(entry) < LARGEST_FLOAT);
  const rounded = (side: Side, sign: number): number => {
    if (side === undefined) return sign * Infinity;
    const value = outwards({ numerator: side, denominator: unit }, sign);
    fits &&= Math.abs(value) < LARGEST_FLOAT;
    return value;
  };
  const place = (j: number, least: Side, most: Side): void => {
    lp.lower[j] = rounded(least, -1);
    lp.upper[j] = rounded(most, 1);
  };
  cost.forEach((price, j) => {
    lp.cost[j] = Number(price);
    fits &&= Math.abs(lp.cost[j]) < LARGEST_FLOAT;
    place(j, lower[j], upper[j]);
  });
  for (const [i, row] of rows.entries()) place(cost.length + i, row.lower, row.upper);
  return fits ? lp : undefined;
}

/** The LP's matrix, with the cost vector as one more row at the end. */
export function withCostRow({ rows: { start, index, value }, cost }: FloatLp): Matrix {
  const priced = [...cost.keys()].filter((j) => cost[j] !== 0);
  const length = index.length + priced.length;
  const matrix = newMatrix(start.length, length);
  matrix.start.fill(length).set(start);
  matrix.index.set(index);
  matrix.index.set(priced, index.length);
  matrix.value.set(value);
  for (let k = 0; k < priced.length; k++) matrix.value[index.length + k] = cost[priced[k]];
  return matrix;
}
