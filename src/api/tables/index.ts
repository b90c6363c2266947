/** The calls that are one dense table: `groupTable` and `frobenius`. */
import type { Vector } from "../../core/congruence.js";
import { product } from "../../core/integer.js";
import { type Job, runtime } from "../../pool/runtime.js";
import { limitsOf, type Options } from "../options.js";
import { checkedNumbers, frobeniusNumber } from "./frobenius.js";
import { type GroupTable, openGroupTable } from "./hold.js";
import { type CheckedGroup, checkedGroup, type GroupSpec, type Integer } from "./spec.js";
import { buffersOf, type Tabulation, tabulate } from "./tabulate.js";

/** Measured, roughly: the least that a table of this order takes. */
const tableMilliseconds = (order: bigint): number => Number(order) / 3e5;

export const tableJob: Job<CheckedGroup, Tabulation> = {
  name: "table",
  run: tabulate,
  milliseconds: ({ moduli }) => tableMilliseconds(product(moduli)),
  transfer: buffersOf,
};

export const frobeniusJob: Job<Vector, bigint> = {
  name: "frobenius",
  run: frobeniusNumber,
  milliseconds: (numbers) => (numbers.length > 2 ? tableMilliseconds(numbers[0]) : 0),
};

/** The shortest route from 0 to every element of a finite abelian group. Rejects with a LimitError at a limit. */
export async function groupTable(spec: GroupSpec, options: Options = {}): Promise<GroupTable> {
  const { output } = await runtime().run(tableJob, checkedGroup(spec), limitsOf(options));
  return openGroupTable(output);
}

/** The greatest integer that is no sum of the numbers, or -1 if there is none. Rejects with a LimitError at a limit. */
export async function frobenius(numbers: readonly Integer[], options: Options = {}): Promise<bigint> {
  const { output } = await runtime().run(frobeniusJob, checkedNumbers(numbers), limitsOf(options));
  return output;
}
