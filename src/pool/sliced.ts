/** A job first gets a time slice on the calling thread, in which most jobs end. One that does not starts again on a worker. */

import { now } from "../core/clock.js";
import { LimitError } from "../core/errors.js";
import { warnOnce } from "../core/host.js";
import { ALONE, budgetOf, type CallLimits, type Job, type JobResult, onThisThread, type Runtime } from "./runtime.js";
import { inTurn } from "./turns.js";

export interface SlicePolicy {
  /** Milliseconds for which a job may hold the calling thread. */
  readonly slice: number;
  /** The longer slice for a job that has had no task for another thread. Moving it would gain no speed, and would restart it. */
  readonly serialSlice?: number;
  /** A process's first slices go mostly on compiling code. This many may be repeated, which is quicker than starting a pool. */
  readonly retries: number;
}

/** A worker is ended when it has had nothing to do for this long. */
export const IDLE_MILLISECONDS = 10_000;

/** The host gives no other thread. The message says why. */
export class NoWorker extends Error {}

/** The workers to which a long job goes. */
interface Offload extends Omit<Runtime, "run"> {
  /** Rejects with a NoWorker if none can start, and with a LimitError if the job is stopped before it has any output. */
  run(job: Job<unknown, unknown>, input: unknown, limits: CallLimits): Promise<JobResult<unknown>>;
  /** Whether a job that went there now would have to wait. */
  isFull(): boolean;
}

type Slice<Output> =
  { readonly cut: false; readonly output: Output } | { readonly cut: true; readonly output?: Output };

/** A short job can lose its slice to the garbage collector or the operating system, and should not then wait behind endless ones. */
const TRIES_WHEN_FULL = 3;

function runSlice<Input, Output>(
  job: Job<Input, Output>,
  input: Input,
  limits: CallLimits,
  { slice, serialSlice = slice }: SlicePolicy,
): Slice<Output> {
  const whole = budgetOf(limits);
  const started = now();
  let end = started + serialSlice;
  // The job calls this when it has tasks that other threads could take.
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

export function slicedRuntime(policy: SlicePolicy, offload: Offload): Runtime {
  const { threads, memory, remote } = offload;
  let retriesLeft = policy.retries;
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
          ? !remote && (job.milliseconds?.(input) ?? 0) < policy.slice
          : retriesLeft-- > 0 || (tries < TRIES_WHEN_FULL && offload.isFull());

      for (let tries = 0; isWorthTrying(tries); tries++) {
        const tried = await inTurn(() => runSlice(job, input, limits, policy));
        if (!tried.cut) return { output: whole(tried.output), usage: ALONE };
        if (!tried.output) continue;
        partial = whole(tried.output);
        input = job.restart?.(input, partial) ?? input;
      }
      try {
        budgetOf(limits).check();
        const { output, usage } = await offload.run(job, input, limits).catch((error) => {
          if (!(error instanceof NoWorker)) throw error;
          warnOnce(`long calls will hold the calling thread, because ${error.message}`);
          return onThisThread.run(job, input, limits);
        });
        return { output: whole(output as Output), usage };
      } catch (error) {
        if (!partial || !job.join || !(error instanceof LimitError)) throw error;
        return { output: job.join(partial, error.limit, now() - started), usage: ALONE };
      }
    },
  };
}
