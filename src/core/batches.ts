/** Tasks in batches, whose outcome does not depend on how many threads there are, or on whether there are any. */
import { type Budget, metered, type Task } from "./budget.js";
import type { Steps } from "./work.js";

/** A batch's inputs, with an estimate of their total work, and the memory that one task needs. */
export type Inputs<Input> = { readonly inputs: readonly Input[]; readonly work: number; readonly bytes: number };

/**
 * Runs a batch as one step, and passes the outputs to `take` in order until that returns false. Other threads start on the tasks
 * before the scheduler reaches the step. With no other thread, a task runs only when its output is asked for.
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

/** How many of a search's tasks go in one batch. The number is even, so that two threads get equal shares. */
export const batchSize = (tasks: number): number => Math.min(2 * Math.ceil(tasks / FEWEST_BATCHES / 2), LARGEST_BATCH);
