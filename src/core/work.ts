/**
 * Work is what choices are made by, in place of the clock. Its unit is about a nanosecond of a warm process, but it is
 * counted from the sizes of things, so it is the same on every run, on every machine, and on any number of threads.
 */
import { log2 } from "./integer.js";

export const MICROSECOND = 1e3;
export const MILLISECOND = 1e6;

/** A computation that can be set aside between its steps. Before each, it yields the work that it expects the step to take. */
export type Steps<Result> = Generator<number, Result, void>;

/** Takes all the steps at once. */
export function finish<Result>(steps: Steps<Result>): Result {
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}

/** The work of one product and one sum of bigints of about this size. */
export function bigintWork(size: bigint): number {
  const words = size === 0n ? 0 : log2(size) / 64;
  return 25 + 15 * words + 1.5 * words * words;
}

/** The work of Euclid's algorithm, which gains about two bits a step. */
export const gcdWork = (size: bigint): number => (size === 0n ? 0 : log2(size) * bigintWork(size));
