/** A job first gets a slice of the calling thread, in which most end. The rest start again on another. */

import { now } from "../core/clock.js";
import { LimitError } from "../core/errors.js";
import { ALONE, budgetOf, type CallLimits, type Job, type JobResult, type Runtime } from "./runtime.js";
import { inTurn } from "./turns.js";

export interface SlicePolicy {
  /** Milliseconds for which a job may hold the calling thread. */
  readonly slice: number;
  /** The same while it has had no task for another thread. Moving such a job only frees this one, and starts it again. */
  readonly serialSlice?: number;
  /** A process's first slices go mostly on compiling code. This many are given again, which is quicker than a new pool. */
  readonly retries: number;
}

/** Where a long job goes. */
export interface Offload extends Runtime {
  /** Whether a job that went there now would have to wait. */
  isFull(): boolean;
}

type Slice<Output> =
  { readonly cut: false; readonly output: Output } | { readonly cut: true; readonly output?: Output };

/** A short job can lose its slice to the collector or the scheduler, and should not then wait behind endless ones. */
const TRIES_WHEN_FULL = 3;

function runSlice<Input, Output>(
  job: Job<Input, Output>,
  input: Input,
  limits: CallLimits,
  slice: number,
  serialSlice: number,
): Slice<Output> {
  const whole = budgetOf(limits);
  const started = now();
  let end = started + serialSlice;
  const start = (): undefined => {
    if (limits.threads > 1) end = started + slice;
  };
  let cut = false;
  const check = (): void => {
    whole.check();
    if (now() < end) return;
    cut = true;
    throw new LimitError("time");
  };
  try {
    const output = job.run(input, { ...whole, check, executor: { ...whole.executor, start } }, limits.report);
    return { cut, output };
  } catch (error) {
    if (cut && error instanceof LimitError) return { cut };
    throw error;
  }
}

export function slicedRuntime({ slice, serialSlice = slice, retries }: SlicePolicy, offload: Offload): Runtime {
  const { threads, memory, remote } = offload;
  let retriesLeft = retries;
  return {
    threads,
    memory,
    remote,
    async run<Input, Output>(job: Job<Input, Output>, first: Input, limits: CallLimits): Promise<JobResult<Output>> {
      const started = now();
      let input = first;
      let partial: Output | undefined;
      const whole = (rest: Output): Output => (partial && job.join ? job.join(partial, rest, now() - started) : rest);

      const isWorthTrying = (tries: number): boolean =>
        tries === 0
          ? !remote && (job.milliseconds?.(input) ?? 0) < slice
          : retriesLeft-- > 0 || (tries < TRIES_WHEN_FULL && offload.isFull());

      for (let tries = 0; isWorthTrying(tries); tries++) {
        const tried = await inTurn(() => runSlice(job, input, limits, slice, serialSlice));
        if (!tried.cut) return { output: whole(tried.output), usage: ALONE };
        if (!tried.output) continue;
        partial = whole(tried.output);
        input = job.restart?.(input, partial) ?? input;
      }
      try {
        budgetOf(limits).check();
        const { output, usage } = await offload.run(job, input, limits);
        return { output: whole(output), usage };
      } catch (error) {
        if (!partial || !job.join || !(error instanceof LimitError)) throw error;
        return { output: job.join(partial, error.limit, now() - started), usage: ALONE };
      }
    },
  };
}
