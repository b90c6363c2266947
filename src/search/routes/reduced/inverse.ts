/** An approximate inverse of a basis, in doubles, and the rigorous bounds on lattice coordinates that it gives. */
import { type Budget, spend } from "../../../core/budget.js";
import type { Vector } from "../../../core/congruence.js";
import { approximate } from "../../../core/integer.js";
import type { Box } from "../../../presolve/bounds.js";

/** Row k gives coordinate k of a point: W is near the inverse of U, whose columns are the basis vectors. */
export type Inverse = readonly Float64Array[];

/** Gauss-Jordan elimination with partial pivoting. */
export function approximateInverse(basis: readonly Vector[], budget: Budget): Inverse {
  const n = basis.length;
  const rows = basis.map((_, j) => {
    const row = new Float64Array(2 * n);
    for (let k = 0; k < n; k++) row[k] = Number(basis[k][j]);
    row[n + j] = 1;
    return row;
  });
  for (let k = 0; k < n; k++) {
    spend(budget, 6 * n * n);
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivotRow = rows[k];
    for (let j = 2 * n - 1; j >= k; j--) pivotRow[j] /= pivotRow[k];
    for (const row of rows) {
      const factor = row[k];
      if (row !== pivotRow && factor !== 0) for (let j = k; j < 2 * n; j++) row[j] -= factor * pivotRow[j];
    }
  }
  return rows.map((row) => row.subarray(n));
}

/** Moves `point` by lattice vectors towards half of `spans`, by Babai's rounding. Each pass gains many digits. */
export function centred(point: Vector, basis: readonly Vector[], inverse: Inverse, spans: Vector): Vector {
  const moved = point.slice();
  for (let pass = 0; pass < 3; pass++) {
    const offset = moved.map((entry, j) => approximate(2n * entry - spans[j], 2n));
    const multiples = inverse.map((row) => Math.round(row.reduce((sum, entry, j) => sum + entry * offset[j], 0)));
    if (!multiples.every(Number.isFinite)) break;
    multiples.forEach((multiple, k) => {
      const factor = BigInt(multiple);
      if (multiple !== 0) for (let j = 0; j < moved.length; j++) moved[j] -= factor * basis[k][j];
    });
    if (multiples.every((multiple) => Math.abs(multiple) < 2 ** 20)) break;
  }
  return moved;
}

/** More than the relative error of a sum of up to 2^20 products of rounded numbers, against the sum of their sizes. */
const SLACK = 2 ** -30;

/**
 * Bounds on the z with 0 <= origin + Uz <= spans. With d = Uz and R = I - WU, z = Wd + Rz; so if R's norm r is at most a
 * half, then z is within 2r max|Wd| of Wd. Where r is larger, or anything overflows, the bounds are infinite.
 */
export function enclosure(basis: readonly Vector[], inverse: Inverse, origin: Vector, spans: Vector): Box {
  const vectors = basis.map((vector) => new Float64Array(vector.map(Number)));
  const lows = origin.map((entry) => Number(-entry));
  const highs = origin.map((entry, j) => Number(spans[j] - entry));
  let residual = 0;
  let largest = 0;
  const ranges = inverse.map((row, k) => {
    let error = 0;
    vectors.forEach((vector, l) => {
      let [sum, size] = [k === l ? -1 : 0, 1];
      for (let j = 0; j < row.length; j++) {
        sum += row[j] * vector[j];
        size += Math.abs(row[j] * vector[j]);
      }
      error += Math.abs(sum) + SLACK * size;
    });
    residual = Math.max(residual, error);
    let [least, most, size] = [0, 0, 0];
    row.forEach((entry, j) => {
      least += entry * (entry > 0 ? lows[j] : highs[j]);
      most += entry * (entry > 0 ? highs[j] : lows[j]);
      size += Math.abs(entry) * (Math.abs(lows[j]) + Math.abs(highs[j]));
    });
    largest = Math.max(largest, size);
    return { least, most };
  });
  const margin = (3 * residual + SLACK) * largest;
  const isSound = residual <= 0.5 && margin < Number.POSITIVE_INFINITY;
  return {
    lower: ranges.map(({ least }) => (isSound ? BigInt(Math.ceil(least - margin)) : undefined)),
    upper: ranges.map(({ most }) => (isSound ? BigInt(Math.floor(most + margin)) : undefined)),
  };
}
