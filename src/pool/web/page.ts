/** A page's runtime: long jobs move to Web Workers, one for each. */

import { DEFAULT_MEMORY } from "../../core/budget.js";
import { after, now } from "../../core/clock.js";
import { LimitError } from "../../core/errors.js";
import { unwrap } from "../captured.js";
import { Queue } from "../queue.js";
import { ALONE, type CallLimits, type Job, type JobResult, type Runtime } from "../runtime.js";
import { onAbort } from "../signals.js";
import { IDLE_MILLISECONDS, NoWorker, type SlicePolicy, slicedRuntime } from "../sliced.js";
import type { WebNotice, WebOrder } from "./worker.js";

/** A worker is terminated if it overruns the deadline by this much. */
const GRACE_MILLISECONDS = 1000;
const FORBIDDEN = "no Web Worker can start; a Content-Security-Policy must allow worker-src blob:";

class WebWorker {
  isAlive = true;
  readonly #worker: Worker;
  #isReady = false;

  constructor(url: string) {
    try {
      this.#worker = new Worker(url, { name: "supergroup-ip" });
    } catch {
      throw new NoWorker(FORBIDDEN);
    }
  }

  /** Asks for the order once the worker is ready. Rejects with the reason of `stop`, or with what `listen` throws. */
  async carryOut(
    order: () => WebOrder,
    listen: (notice: WebNotice & { kind: "so far" }) => void,
    stop: AbortSignal,
  ): Promise<unknown> {
    let ignoreStop = (): void => {};
    const ended = new Promise<WebNotice & { kind: "end" }>((resolve, reject) => {
      this.#worker.onerror = (event) => {
        event.preventDefault();
        reject(this.#isReady ? new Error(`A Web Worker failed: ${event.message}`) : new NoWorker(FORBIDDEN));
      };
      this.#worker.onmessage = ({ data }: MessageEvent<WebNotice>) => {
        this.#isReady = true;
        try {
          if (data.kind === "end") resolve(data);
          else if (data.kind === "so far") listen(data);
          else this.#worker.postMessage(order());
        } catch (error) {
          reject(error);
        }
      };
      ignoreStop = onAbort(stop, () => reject(stop.reason));
      if (this.#isReady) this.#worker.postMessage(order());
    });
    const { output } = await ended
      .finally(() => ignoreStop())
      .catch((error) => {
        this.end();
        throw error;
      });
    return unwrap(output);
  }

  end(): void {
    this.isAlive = false;
    this.#worker.onmessage = null;
    this.#worker.terminate();
  }
}

const queue = new Queue(Math.max(4, globalThis.navigator?.hardwareConcurrency ?? 0));
/** The idle workers, each with the function that cancels its termination. */
const idle = new Map<WebWorker, () => void>();

/** Gives `work` a worker to itself. Of the idle ones it takes the one that worked last, whose code is the best optimised. */
async function withWorker(url: string, work: (worker: WebWorker) => Promise<unknown>): Promise<unknown> {
  const worker = [...idle.keys()].at(-1) ?? new WebWorker(url);
  idle.get(worker)?.();
  idle.delete(worker);
  try {
    return await work(worker);
  } finally {
    const retire = (): unknown => idle.delete(worker) && worker.end();
    if (worker.isAlive) idle.set(worker, after(IDLE_MILLISECONDS, retire));
  }
}

let loading: Promise<string> | undefined;

/** The URL of the workers' program, which is loaded when the first worker is needed. */
function programUrl(): Promise<string> {
  loading ??= import("#web-worker").then(
    ({ default: source }) => URL.createObjectURL(new Blob([source], { type: "text/javascript" })),
    () => Promise.reject(new NoWorker("web-worker.js cannot be loaded from beside browser.js")),
  );
  return loading;
}

async function runOnWorker(
  job: Job<unknown, unknown>,
  input: unknown,
  limits: CallLimits,
): Promise<JobResult<unknown>> {
  const { deadline, memory, signal, report } = limits;
  const url = await programUrl();
  const stopper = new AbortController();
  const stop = (limit: "time" | "abort"): void => stopper.abort(new LimitError(limit));
  let soFar: unknown;
  let hasBegun = false;
  const listen = ({ output, progress }: WebNotice & { kind: "so far" }): void => {
    soFar = output;
    if (progress) report?.(progress);
  };
  const order = (): WebOrder => ({ job: job.name, input, milliseconds: deadline - now(), memory });
  const { ended, withdraw } = queue.run(() => {
    hasBegun = true;
    return withWorker(url, (worker) => worker.carryOut(order, listen, stopper.signal));
  });
  const left = deadline - now();
  const timers = [0, GRACE_MILLISECONDS].map((grace) =>
    after(left + grace, () => (grace > 0 || !hasBegun) && stop("time")),
  );
  const stopped = new Promise((_, reject) => onAbort(stopper.signal, () => reject(stopper.signal.reason)));
  const ignoreSignal = onAbort(signal, () => stop("abort"));
  const usage = { ...ALONE, place: "pool" } as const;
  try {
    return { output: await Promise.race([ended, stopped]), usage };
  } catch (error) {
    if (error !== stopper.signal.reason || !soFar || !job.join) throw error;
    return { output: job.join(soFar, (error as LimitError).limit, 0), usage };
  } finally {
    withdraw();
    ignoreSignal();
    for (const cancel of timers) cancel();
  }
}

export const pageRuntime = (policy: SlicePolicy): Runtime =>
  slicedRuntime(policy, { threads: 1, memory: DEFAULT_MEMORY, isFull: () => queue.isFull, run: runOnWorker });
