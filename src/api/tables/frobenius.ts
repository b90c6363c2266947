/**
 * The Frobenius number: the greatest integer that is no sum of the given ones. Modulo the least number a, the shortest route
 * to a residue is the least sum in that class, so the answer is the longest of those routes, less a (Brauer and Shockley).
 */

import type { Budget } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { InputError, LimitError } from "../../core/errors.js";
import { ascending, gcdOf } from "../../core/integer.js";
import { MAX_DENSE_ORDER } from "../../supergroup/2-route/kernels/layout.js";
import { buildTable, longestRoute } from "../../supergroup/2-route/table.js";
import { type Integer, toInteger } from "./spec.js";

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
  if (least > MAX_DENSE_ORDER) {
    throw new LimitError(
      "memory",
      `The least number is ${least}, and a table holds at most ${MAX_DENSE_ORDER} elements`,
    );
  }
  const arcs = others.map((cost) => ({ step: Number(cost % least), cost }));
  const { table, release } = buildTable([Number(least)], arcs, { reachable: Number(least) }, budget);
  try {
    return longestRoute(table, budget) - least;
  } finally {
    release();
  }
}
