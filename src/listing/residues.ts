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

const LABEL_WORK = 3;
const LEAST_BYTES = 2 ** 22;

export const residuesWork = (columns: readonly Column[], modulus: number): number =>
  modulus * columns.reduce((sum, { span }) => sum + LABEL_WORK * Math.ceil(Math.log2(span + 1)), 0);

function sweep(from: Float64Array, to: Float64Array, step: number, weight: number): void {
  const { length } = from;
  const shift = residueOf(step, length) | 0;
  for (let r = 0; r < shift; r++) to[r] = Math.min(from[r], from[r - shift + length] + weight);
  for (let r = shift; r < length; r++) to[r] = Math.min(from[r], from[r - shift] + weight);
}

/** The memory of the last tables that were given up. Pages that have been touched are ten times as quick to fill as new ones. */
let unused: WeakRef<ArrayBufferLike> | undefined;

export function releaseTables(tables: readonly Float64Array[]): void {
  if (tables.length > 0) unused = new WeakRef(tables[0].buffer);
}

function labelsFor(length: number): Float64Array {
  const buffer = unused?.deref();
  unused = undefined;
  // Room to spare costs nothing until it is touched.
  const isFit = buffer && buffer.byteLength >= 8 * length;
  return new Float64Array(isFit ? buffer : new ArrayBuffer(Math.max(8 * length, LEAST_BYTES)), 0, length);
}

/** Table k is for the columns after column k. */
export function* residueTables(columns: readonly Column[], modulus: number, budget: Budget): Steps<Float64Array[]> {
  const labels = labelsFor((columns.length + 1) * modulus);
  const tableAt = (k: number): Float64Array => labels.subarray(k * modulus, (k + 1) * modulus);
  const [tables, spare] = [columns.map((_, k) => tableAt(k)), tableAt(columns.length)];
  tables[columns.length - 1].fill(Number.POSITIVE_INFINITY).fill(0, 0, 1);
  for (let k = columns.length - 1; k > 0; k--) {
    const { step, weight, span } = columns[k];
    // Every count up to the span is a sum of some of 1, 2, 4, ... and what is left.
    const counts = [Math.min(1, span)];
    for (let left = span - counts[0]; left > 0; left -= counts[counts.length - 1])
      counts.push(Math.min(2 * counts[counts.length - 1], left));
    let from = tables[k];
    for (const [place, count] of counts.entries()) {
      const to = (counts.length - place) % 2 === 1 ? tables[k - 1] : spare;
      yield LABEL_WORK * modulus;
      sweep(from, to, count * step, count * weight);
      from = to;
      spend(budget, LABEL_WORK * modulus);
    }
  }
  return tables;
}
