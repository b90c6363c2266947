/**
 * For each suffix of the columns, and each residue: the least weight of the counts, within their spans, whose steps add up to
 * that residue. Modulo the last column's step this is Gomory's group; a multiple of that is a supergroup, and prunes more.
 *
 * Overflow: the sums of |step| * span and of |weight| * span are below 2^52, so every double here is an exact integer.
 */
import { type Budget, spend } from "../exact/budget.js";
import type { Steps } from "../exact/work.js";

export type Column = { readonly step: number; readonly weight: number; readonly span: number };

export const residueOf = (value: number, modulus: number): number => value - modulus * Math.floor(value / modulus);

const LABEL_WORK = 2;
/** Memory that has not been touched yet is dear. */
const FRESH_LABEL_WORK = 10;

export const residuesWork = (columns: readonly Column[], modulus: number): number =>
  modulus * columns.reduce((sum, { span }) => sum + FRESH_LABEL_WORK + LABEL_WORK * Math.log2(span + 1), 0);

function sweep(from: Float64Array, to: Float64Array, step: number, weight: number): void {
  const { length } = from;
  for (let r = 0, source = residueOf(-step, length); r < length; r++, source++) {
    if (source === length) source = 0;
    const label = from[source] + weight;
    to[r] = label < from[r] ? label : from[r];
  }
}

/** Table k is for the columns after column k. */
export function* residueTables(columns: readonly Column[], modulus: number, budget: Budget): Steps<Float64Array[]> {
  const tables = [new Float64Array(modulus).fill(Number.POSITIVE_INFINITY).fill(0, 0, 1)];
  let spare = new Float64Array(modulus);
  for (const { step, weight, span } of columns.slice(1).reverse()) {
    let table = tables[tables.length - 1].slice();
    spend(budget, FRESH_LABEL_WORK * modulus);
    // Every count up to the span is a sum of some of 1, 2, 4, ... and what is left.
    for (let [left, count] = [span, 1]; left > 0; left -= count, count = Math.min(2 * count, left)) {
      yield LABEL_WORK * modulus;
      sweep(table, spare, count * step, count * weight);
      [table, spare] = [spare, table];
      spend(budget, LABEL_WORK * modulus);
    }
    tables.push(table);
  }
  return tables.reverse();
}
