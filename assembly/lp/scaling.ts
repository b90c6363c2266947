// Scales entries, bounds and costs to near 1, so that tolerances mean something. Rounding: the factors are powers of two, so scaling is
// exact unless it overflows or underflows, and nothing relies on that (see index.ts).

import { Vector } from "../core/memory";
import { spend } from "./factor";
import { Lines, transpose } from "./lines";
import { Lp } from "./lp";

const PASSES = 3;
/** A typical bound is brought within this many powers of two of 1. */
const BOUND_EXPONENT: f64 = 8;

function exponentOf(value: f64): f64 {
  return <f64>(<i32>((reinterpret<u64>(value) >> 52) & 0x7ff) - 1023);
}

function powerOfTwo(exponent: f64): f64 {
  return reinterpret<f64>((<u64>(<i64>nearest<f64>(max<f64>(-1000, min<f64>(1000, exponent))) + 1023)) << 52);
}

/** Sets each line's factor to undo the geometric mean of its extreme entries, or if not `isCentred`, its largest. */
function balance(lines: Lines, count: i32, own: Vector<f64>, other: Vector<f64>, isCentred: bool): void {
  for (let k = 0; k < count; k++) {
    let least = Infinity;
    let most: f64 = 0;
    for (let at = lines.start[k], end = lines.end[k]; at < end; at++) {
      const size = abs(lines.value[at]) * other[lines.index[at]];
      if (size < least) least = size;
      if (size > most) most = size;
    }
    own[k] =
      most === 0
        ? 1
        : powerOfTwo(-exponentOf(isCentred ? 1.4 * sqrt(most) * sqrt(max(least, 1e-9 * most)) : 1.4 * most));
  }
}

/** The mean exponent of the finite numbers that are not 0, each divided by its scale or multiplied; 0 if there are none. */
function meanExponent(lp: Lp, one: Vector<f64>, other: Vector<f64>, sign: f64): f64 {
  let sum: f64 = 0;
  let count: f64 = 0;
  for (let k = 0, all = lp.columns + lp.rows; k < 2 * all; k++) {
    const value = (k & 1 ? one : other)[k >> 1];
    if (value === 0 || abs(value) === Infinity) continue;
    sum += exponentOf(value) + sign * exponentOf(lp.scale[k >> 1]);
    count++;
  }
  return sum / max(1, count);
}

/** Scales the rows that the host has written, and lists them by column. */
export function scaleLp(lp: Lp): void {
  const rows = lp.byRow;
  const columnFactor = lp.scale;
  const rowFactor = changetype<Vector<f64>>(lp.scale.address(lp.columns));
  transpose(lp.byColumn, lp.columns, rows, lp.rows, 0);
  for (let j = 0; j < lp.columns; j++) columnFactor[j] = 1;
  for (let pass = 0; pass < PASSES; pass++) {
    balance(rows, lp.rows, rowFactor, columnFactor, true);
    balance(lp.byColumn, lp.columns, columnFactor, rowFactor, true);
    spend(lp.factor, 5 * lp.byColumn.top + 20 * (lp.rows + lp.columns));
  }
  balance(rows, lp.rows, rowFactor, columnFactor, false);
  for (let i = 0; i < lp.rows; i++) {
    for (let at = rows.start[i]; at < rows.end[i]; at++) rows.value[at] *= rowFactor[i] * columnFactor[rows.index[at]];
    rowFactor[i] = 1 / rowFactor[i];
  }
  transpose(lp.byColumn, lp.columns, rows, lp.rows, 0);

  const bounds = meanExponent(lp, lp.givenLower, lp.givenUpper, -1);
  const unit = powerOfTwo(bounds - max(-BOUND_EXPONENT / 2, min(BOUND_EXPONENT, bounds)));
  for (let j = 0; j < lp.columns + lp.rows; j++) lp.scale[j] *= unit;
  lp.objectiveScale = powerOfTwo(meanExponent(lp, lp.givenCost, lp.givenCost, 1));
  spend(lp.factor, 12 * lp.byColumn.top + 20 * (lp.rows + lp.columns));
}
