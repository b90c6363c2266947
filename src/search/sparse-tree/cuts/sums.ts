/** Row aggregation: the sums of rows that are worth rounding are short paths through the continuous columns, and rows of the tableau. */
import { fractionalIn, type SparseMip } from "../mip.js";
import { type CutPoint, slackOf } from "./point.js";
import { type CutCandidate, RowSum, roundWithBounds } from "./rounding.js";

/** One result for each sum that is tried, even in vain, so that the caller can check its work in between. */
type Candidates = Generator<CutCandidate | undefined>;

const TABLEAU_ROWS = 200;
const LARGEST_DENOMINATOR = 1e6;

const distanceToInteger = (value: number): number => Math.abs(value - Math.round(value));

/** A continuous column of the sum that is far from its bounds, and a tight row to cancel it with. */
function nextStep(mip: SparseMip, point: CutPoint, sum: RowSum): { column: number; row: number } | undefined {
  const { start, index } = mip.columns;
  const { isWhole, distance, boundRow, units, lp } = point;
  let best: { column: number; row: number } | undefined;
  let farthest = 1e-6;
  for (const column of sum.support) {
    if (column >= distance.length || isWhole[column] || sum.coefficient[column] === 0 || distance[column] <= farthest)
      continue;
    let least = Infinity;
    for (let k = start[column]; k < start[column + 1]; k++) {
      const [row, activity] = [index[k], distance.length + index[k]];
      const length = lp.rows.start[row + 1] - lp.rows.start[row];
      const slack = slackOf(point, activity) / units[activity];
      if (row === boundRow[column] || sum.coefficient[activity] !== 0 || slack > 1e-6) continue;
      const cost = (lp.lower[activity] === lp.upper[activity] ? 1 : 2) * length * (1 + mip.random());
      if (cost < least) [least, best, farthest] = [cost, { column, row }, distance[column]];
    }
    mip.budget.meter.work += 20 * (start[column + 1] - start[column]);
  }
  return best;
}

/** Starts from each tight row of the program, and cancels one continuous column after another, up to `longest` rows. */
export function* pathCandidates(mip: SparseMip, point: CutPoint, longest: number): Candidates {
  const [sum, scratch] = [new RowSum(point), new RowSum(point)];
  const { start, index } = point.lp.rows;
  const columns = point.distance.length;
  const { givenRows } = mip.relaxation;
  // There may not be time for all, so each round starts somewhere else.
  for (let [k, first] = [0, Math.floor(mip.random() * givenRows)]; k < givenRows; k++) {
    const row = (first + k) % givenRows;
    const own = index.subarray(start[row], start[row + 1]);
    if (slackOf(point, columns + row) > 0.1 * point.units[columns + row]) continue;
    const isVariableBound = own.length === 2 && point.isWhole[own[0]] !== point.isWhole[own[1]];
    if (isVariableBound || own.every((j) => point.distance[j] < 1e-6 && point.boundRow[j] < 0)) continue;
    sum.clear();
    sum.add({ row, times: 1n }, 1);
    for (let length = 1; ; length++) {
      yield roundWithBounds(sum, scratch);
      const step = length < longest ? nextStep(mip, point, sum) : undefined;
      if (!step) break;
      sum.cancel(step.column, step.row);
    }
  }
}

/** The least denominator that makes the multipliers look like integers, if there is a small one. It makes the cut exact. */
function commonDenominator(multipliers: readonly number[]): number | undefined {
  let common = 1;
  for (const multiplier of multipliers) {
    // The denominators of the continued fraction's convergents, until one fits.
    const value = multiplier * common;
    let [previous, denominator] = [0, 1];
    for (let rest = value; distanceToInteger(value * denominator) > 1e-9 * Math.abs(value * denominator); ) {
      rest = 1 / (rest - Math.floor(rest));
      [previous, denominator] = [denominator, Math.floor(rest) * denominator + previous];
      if (!(denominator * common <= LARGEST_DENOMINATOR)) return undefined;
    }
    common *= denominator;
  }
  return common;
}

/** Gomory's cuts, from the most fractional columns. A sum of more than `longest` columns is passed over. */
export function* tableauCandidates(mip: SparseMip, point: CutPoint, longest: number): Candidates {
  const { values, units, distance } = point;
  const [sum, scratch] = [new RowSum(point), new RowSum(point)];
  const ranked = fractionalIn(mip, values).map((j) => ({ j, rank: distanceToInteger(values[j]) * (1 + mip.random()) }));
  for (const { j } of ranked.sort((a, b) => b.rank - a.rank).slice(0, TABLEAU_ROWS)) {
    const multipliers = mip.relaxation.simplex.inverseRow(j);
    if (!multipliers) continue;
    const rows: number[] = [];
    for (let i = 0; i < multipliers.length; i++)
      if (Math.abs(multipliers[i]) * units[distance.length + i] > 1e-10) rows.push(i);
    mip.budget.meter.work += 3 * multipliers.length;
    if (rows.length > longest) continue;
    const own = rows.map((i) => multipliers[i]);
    const smallest = own.reduce((least, value) => Math.min(least, Math.abs(value)), 1);
    const divisor = commonDenominator(own) ?? 2 ** Math.ceil(53 - Math.log2(smallest));
    if (!Number.isFinite(divisor) || !own.every((value) => Number.isFinite(value * divisor))) continue;
    sum.clear();
    for (const [k, row] of rows.entries()) {
      const times = Math.round(own[k] * divisor);
      sum.add({ row, times: BigInt(times) }, times);
      mip.budget.meter.work += 100 + 8 * (point.lp.rows.start[row + 1] - point.lp.rows.start[row]);
    }
    if (sum.support.reduce((count, v) => count + Number(sum.coefficient[v] !== 0), 0) > 3 * longest) continue;
    yield roundWithBounds(sum, scratch, BigInt(divisor));
  }
}
