/** Tasks in batches, whose outcome does not depend on how many threads there are, or on whether there are any. */
import { type Budget, metered, type Task } from "./budget.js";

/** The outputs, in order. On one thread a task runs only when its output is asked for, so a caller that stops early saves the rest. */
export function* inOrder<Input, Output>(
  task: Task<Input, Output>,
  inputs: readonly Input[],
  budget: Budget,
): Generator<Output, void, void> {
  const { executor } = budget;
  if (inputs.length > 1 && (executor.threads > 1 || executor.isRemote)) yield* executor.map(task, inputs, budget);
  else for (const input of inputs) yield task.run(input, metered(budget));
}

/** A search has at least this many batches, since what one finds takes effect only in the next. */
const FEWEST_BATCHES = 16;
const LARGEST_BATCH = 64;

/** How many of `tasks` go in a batch, if `fitting` of them fit in memory at once. It is even, as thread counts are. */
export const batchSize = (tasks: number, fitting: number): number =>
  Math.max(1, Math.min(2 * Math.ceil(tasks / FEWEST_BATCHES / 2), LARGEST_BATCH, Math.floor(fitting)));
