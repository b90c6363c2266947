/** Node's runtime. A job first gets a slice of the calling thread, in which most end; the rest move to the pool. */
import { availableParallelism, totalmem } from "node:os";
import { DEFAULT_MEMORY } from "../exact/budget.js";
import { LimitError } from "../exact/errors.js";
import { ALONE, budgetOf, type Job, type Limits, type Remote, type Run, type Runtime } from "./runtime.js";
import { inTurn } from "./turns.js";

export interface Policy {
  /** Milliseconds for which a job may hold the calling thread. */
  readonly slice: number;
  /** A process's first slices go mostly on compiling code. This many are given again, which is quicker than a new pool. */
  readonly retries: number;
  /** If given, every task that can leave the process does. */
  readonly remote?: Remote;
}

type Slice<Output> =
  { readonly cut: false; readonly output: Output } | { readonly cut: true; readonly output?: Output };

function runSlice<Input, Output>(job: Job<Input, Output>, input: Input, limits: Limits, slice: number): Slice<Output> {
  const whole = budgetOf(limits);
  const end = performance.now() + slice;
  let cut = false;
  const check = (): void => {
    whole.check();
    if (performance.now() < end) return;
    cut = true;
    throw new LimitError("time");
  };
  try {
    const output = job.run(input, { ...whole, check }, limits.report);
    return { cut, output };
  } catch (error) {
    if (cut && error instanceof LimitError) return { cut };
    throw error;
  }
}

export function threadedRuntime({ slice, retries, remote }: Policy): Runtime {
  let retriesLeft = retries;
  return {
    threads: availableParallelism(),
    memory: Math.min(DEFAULT_MEMORY, 0.75 * Math.min(totalmem(), process.constrainedMemory() || totalmem())),
    remote,
    async run<Input, Output>(job: Job<Input, Output>, first: Input, limits: Limits): Promise<Run<Output>> {
      const started = performance.now();
      let input = first;
      let partial: Output | undefined;
      const whole = (rest: Output): Output =>
        partial && job.join ? job.join(partial, rest, performance.now() - started) : rest;

      for (let again = !remote && (job.milliseconds?.(input) ?? 0) < slice; again; again = retriesLeft-- > 0) {
        const tried = await inTurn(() => runSlice(job, input, limits, slice));
        if (!tried.cut) return { output: whole(tried.output), usage: ALONE };
        if (!tried.output) continue;
        partial = whole(tried.output);
        input = job.resume?.(input, partial) ?? input;
      }
      try {
        const { runOnPool } = await inTurn(() => import("./dispatch.js"));
        const { output, usage } = await runOnPool(job, input, limits, remote);
        return { output: whole(output), usage };
      } catch (error) {
        if (!partial || !job.join || !(error instanceof LimitError)) throw error;
        return { output: job.join(partial, error.limit, performance.now() - started), usage: ALONE };
      }
    },
  };
}
