/** Jobs, and the runtime that decides where they run. Until an entry point has chosen one, they run on the calling thread. */
import { type Budget, DEFAULT_MEMORY, inPlace, type Watch } from "../core/budget.js";
import { hasPassed } from "../core/clock.js";
import { type Limit, LimitError } from "../core/errors.js";

/** One call of the library, from plain data to plain data. Unlike a task, it may hand out tasks of its own. */
export interface Job<Input, Output> {
  readonly name: string;
  run(input: Input, budget: Budget, report?: (progress: unknown) => void, watch?: Watch<Output>): Output;
  /** A low estimate of its time, from the input. A job that is sure to be long is not tried on the calling thread. */
  milliseconds?(input: Input): number;
  /** Buffers of the output that can change threads without a copy. */
  transfer?(output: Output): ArrayBuffer[];
  /** For a job that returns what it has at a limit: the input that starts again without losing that. */
  restart?(input: Input, partial: Output): Input;
  /** Combines a partial output with the restarted job's output, or with the limit that stopped that job before it had one. */
  join?(partial: Output, rest: Output | Limit, milliseconds: number): Output;
}

/** Finds a job or a task by its name. */
export type Registry = (name: string) => Job<unknown, unknown>;

export interface CallLimits {
  /** A time on this thread's clock, `now()`. */
  readonly deadline: number;
  readonly memory: number;
  readonly threads: number;
  readonly signal?: AbortSignal;
  readonly report?: (progress: unknown) => void;
}

/** Where a call ran, and how much of it ran in parallel. */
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

/** The limits that go with a job to another machine. The time counts from when a worker takes the job. */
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

/** The usage of a call that never left the calling thread. */
export const ALONE: Usage = { place: "caller", threads: 1, tasks: 0, remoteTasks: 0 };

export function budgetOf({ deadline, memory, signal }: CallLimits): Budget {
  const check = (): void => {
    if (signal?.aborted) throw new LimitError("abort");
    if (hasPassed(deadline)) throw new LimitError("time");
  };
  return { check, meter: { work: 0 }, memory, executor: inPlace };
}

export const onThisThread: Runtime = {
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
