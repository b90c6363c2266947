/** Tasks in batches, whose outcome does not depend on how many threads there are, or on whether there are any. */
import { type Budget, metered, type Task } from "./budget.js";
import type { Steps } from "./work.js";

/** Inputs, with about the work of them all, and the memory that one of them needs. */
export type Inputs<Input> = { readonly inputs: readonly Input[]; readonly work: number; readonly bytes: number };

/**
 * One step. It passes the outputs to `take` in order, until that returns false. Other threads
 * start on the tasks before the step's turn has come; with none, each task runs only if its output is asked for.
 */
export function* runBatch<Input, Output>(
  task: Task<Input, Output>,
  { inputs, work, bytes }: Inputs<Input>,
  budget: Budget,
  take: (output: Output) => boolean,
): Steps<void> {
  const batch =
    inputs.length > 1 ? budget.executor.start?.(task, inputs, budget, Math.floor(budget.memory / bytes)) : undefined;
  try {
    yield work;
    inputs.every((input, index) => take(batch ? batch.output(index) : task.run(input, metered(budget))));
  } finally {
    batch?.close();
  }
}

/** A search has at least this many batches, since what one finds takes effect only in the next. */
const FEWEST_BATCHES = 8;
const LARGEST_BATCH = 64;

/** How many of `tasks` go in a batch. It is even, as thread counts are. */
export const batchSize = (tasks: number): number => Math.min(2 * Math.ceil(tasks / FEWEST_BATCHES / 2), LARGEST_BATCH);
