/** Where jobs run. Until an entry point has chosen, that is the calling thread. */
import { type Budget, DEFAULT_MEMORY, inPlace, type Watch } from "../core/budget.js";
import { hasPassed } from "../core/clock.js";
import { type Limit, LimitError } from "../core/errors.js";
import { warnOnce } from "../core/host.js";

/** One call of the library, from plain data to plain data. Unlike a task, it may hand out tasks of its own. */
export interface Job<Input, Output> {
  readonly name: string;
  run(input: Input, budget: Budget, report?: (progress: unknown) => void, watch?: Watch<Output>): Output;
  /** The least that it will take, if the input tells. A job that is sure to be long is not tried in place. */
  milliseconds?(input: Input): number;
  /** Buffers of the output that can change threads without a copy. */
  transfer?(output: Output): ArrayBuffer[];
  /** For a job that returns what it has at a limit: the input that starts again without losing that. */
  restart?(input: Input, partial: Output): Input;
  /** The whole, from a partial output and what followed it: the rest, or the limit that left no more to show. */
  join?(partial: Output, rest: Output | Limit, milliseconds: number): Output;
}

/** Finds a job or a task by its name. */
export type Registry = (name: string) => Job<unknown, unknown>;

export interface CallLimits {
  /** By this thread's `now()`. */
  readonly deadline: number;
  readonly memory: number;
  readonly threads: number;
  readonly signal?: AbortSignal;
  readonly report?: (progress: unknown) => void;
}

/** Who did the work. */
export interface Usage {
  /** Where it ended: on the calling thread, on the pool, or in a worker process behind Redis. */
  readonly place: "caller" | "pool" | "redis";
  /** How many threads worked on it side by side. */
  readonly threads: number;
  /** The tasks that it handed to other threads, and to Redis. */
  readonly tasks: number;
  readonly remoteTasks: number;
}

export type JobResult<Output> = { readonly output: Output; readonly usage: Usage };

/** What goes with a job to another machine. Its clock starts when it is taken up. */
export type Allowance = { readonly milliseconds: number; readonly memory: number };

/** Worker processes elsewhere, which know jobs and tasks by name. */
export interface Remote {
  run(name: string, input: unknown, allowance: Allowance, signal: AbortSignal): Promise<unknown>;
}

export interface Runtime {
  /** The defaults for a call's limits. */
  readonly threads: number;
  readonly memory: number;
  readonly remote?: Remote;
  run<Input, Output>(job: Job<Input, Output>, input: Input, limits: CallLimits): Promise<JobResult<Output>>;
}

export const ALONE: Usage = { place: "caller", threads: 1, tasks: 0, remoteTasks: 0 };

export function budgetOf({ deadline, memory, signal }: CallLimits): Budget {
  const check = (): void => {
    if (signal?.aborted) throw new LimitError("abort");
    if (hasPassed(deadline)) throw new LimitError("time");
  };
  return { check, meter: { work: 0 }, memory, executor: inPlace };
}

const onThisThread: Runtime = {
  threads: 1,
  memory: DEFAULT_MEMORY,
  run: async (job, input, limits) => ({ output: job.run(input, budgetOf(limits), limits.report), usage: ALONE }),
};

let current = onThisThread;

export const runtime = (): Runtime => current;

/** Each entry point chooses once, before any call. */
export function useRuntime(chosen: Runtime): void {
  current = chosen;
}

/** A worker is ended when it has had nothing to do for this long. */
export const IDLE_MILLISECONDS = 10_000;

/** The host gives no other thread. The message says why. */
export class NoWorker extends Error {}

/** What `moved` gives; or if there is no thread for it, what the job gives on this one. */
export async function orOnThisThread<Input, Output>(
  moved: Promise<JobResult<unknown>>,
  job: Job<Input, Output>,
  input: Input,
  limits: CallLimits,
): Promise<JobResult<Output>> {
  try {
    return (await moved) as JobResult<Output>;
  } catch (error) {
    if (!(error instanceof NoWorker)) throw error;
    warnOnce(`long calls will hold the calling thread, because ${error.message}`);
    return onThisThread.run(job, input, limits);
  }
}
