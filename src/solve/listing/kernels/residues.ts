/**
 * For each suffix of the columns, and each residue: the least weight of the counts, within their spans, whose steps add up to
 * that residue. Modulo the last column's step this is Gomory's group; a multiple of that is a supergroup, and prunes more.
 */
import { type Budget, spend } from "../../../core/budget.js";
import { lotSizes } from "../../../core/lots.js";
import type { Workspace } from "../../../core/wasm/workspace.js";
import { MILLISECOND, type Steps } from "../../../core/work.js";

export type ResidueKernels = Record<"sweepResidues", (...args: number[]) => void>;

/** The sums of |step| * span and of |weight| * span are below 2^50. */
export type ResidueColumn = { readonly step: number; readonly weight: number; readonly span: number };

export const floorMod = (value: number, modulus: number): number => value - modulus * Math.floor(value / modulus);

const CACHED_BYTES = 2 ** 23;
const STEP_WORK = MILLISECOND / 4;

export const residuesBytes = (columns: readonly ResidueColumn[], modulus: number): number =>
  8 * (columns.length + 1) * modulus;

/** Large tables leave the cache, and their pages are new. */
const sweepWork = (columns: readonly ResidueColumn[], modulus: number): number =>
  modulus * (residuesBytes(columns, modulus) > CACHED_BYTES ? 3 : 0.6);

export const residuesWork = (columns: readonly ResidueColumn[], modulus: number): number =>
  sweepWork(columns, modulus) * columns.reduce((sum, { span }) => sum + Math.ceil(Math.log2(span + 1)), 0);

/** Returns the address of each table. Table k is for the columns after column k. */
export function* residueTables(
  space: Workspace<ResidueKernels>,
  columns: readonly ResidueColumn[],
  modulus: number,
  budget: Budget,
): Steps<number[]> {
  const spare = space.allocate(residuesBytes(columns, modulus));
  const tables = columns.map((_, k) => spare + 8 * (k + 1) * modulus);
  new Float64Array(space.memory.buffer, tables.at(-1), modulus).fill(Number.POSITIVE_INFINITY).fill(0, 0, 1);
  for (let k = columns.length - 1, end = budget.meter.work + STEP_WORK; k > 0; k--) {
    const { step, weight, span } = columns[k];
    const counts = span > 0 ? lotSizes(span) : [0];
    let from = tables[k];
    for (const [place, count] of counts.entries()) {
      const to = (counts.length - place) % 2 === 1 ? tables[k - 1] : spare;
      space.kernels.sweepResidues(from, to, modulus, floorMod(count * step, modulus), count * weight);
      from = to;
      spend(budget, sweepWork(columns, modulus));
      if (budget.meter.work < end) continue;
      yield STEP_WORK;
      end = budget.meter.work + STEP_WORK;
    }
  }
  return tables;
}
