/**
 * The Frobenius number: the greatest integer that is no sum of the given ones. Modulo the least number a, the shortest route
 * to a residue is the least sum in that class, so the answer is the longest of those routes, less a (Brauer and Shockley).
 */

import type { Budget } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { InputError } from "../../core/errors.js";
import { ascending, gcdOf } from "../../core/integer.js";
import { type Job, runtime } from "../../pool/runtime.js";
import { buildTable, longestRoute } from "../../supergroup/2-route/table.js";
import { limitsOf, type Options } from "../options.js";
import { type Integer, toInteger } from "./spec.js";
import { requireDenseOrder, tableMilliseconds } from "./tabulate.js";

/** The distinct numbers, in rising order. */
export function checkedNumbers(numbers: readonly Integer[]): Vector {
  if (!Array.isArray(numbers) || numbers.length === 0)
    throw new InputError("The Frobenius number needs a list of numbers");
  const integers = Array.from(numbers, (number, k) => toInteger(number, `numbers[${k}]`, 1n));
  const divisor = gcdOf(integers);
  if (divisor > 1n)
    throw new InputError(`The numbers are all multiples of ${divisor}, so they have no Frobenius number`);
  return [...new Set(integers)].sort(ascending);
}

/** -1 if every nonnegative integer is a sum. Throws a LimitError at a limit. */
export function frobeniusNumber([least, ...others]: Vector, budget: Budget): bigint {
  // With one arc, the longest route takes it a - 1 times.
  if (others.length === 1) return (least - 1n) * others[0] - least;
  requireDenseOrder("The least number", least);
  const arcs = others.map((cost) => ({ step: Number(cost % least), cost }));
  const { table, release } = buildTable([Number(least)], arcs, { reachable: Number(least) }, budget);
  try {
    return longestRoute(table, budget) - least;
  } finally {
    release();
  }
}

export const frobeniusJob: Job<Vector, bigint> = {
  name: "frobenius",
  run: frobeniusNumber,
  milliseconds: (numbers) => (numbers.length > 2 ? tableMilliseconds(numbers[0]) : 0),
};

/**
 * The greatest integer that is no sum of the numbers, or -1 if there is none. Rejects with a LimitError at a limit.
 * @example
 * console.log(await frobenius([6, 9, 20])); // 43n
 */
export async function frobenius(numbers: readonly Integer[], options: Options = {}): Promise<bigint> {
  return (await runtime().run(frobeniusJob, checkedNumbers(numbers), limitsOf(options))).output;
}
