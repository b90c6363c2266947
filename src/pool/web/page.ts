/** A page's runtime: long jobs move to Web Workers, one for each. */
import { DEFAULT_MEMORY } from "../../core/budget.js";
import { after, now } from "../../core/clock.js";
import { LimitError } from "../../core/errors.js";
import { unwrap } from "../captured.js";
import {
  ALONE,
  type CallLimits,
  type Job,
  type JobResult,
  NoWorker,
  orOnThisThread,
  type Runtime,
} from "../runtime.js";
import { onAbort } from "../signals.js";
import { type SlicePolicy, slicedRuntime } from "../sliced.js";
import { Crew } from "./crew.js";
import type { WebNotice, WebOrder } from "./protocol.js";

/** A worker is ended if it has not kept the deadline by this much. */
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

let opening: Promise<Crew<WebWorker>> | undefined;
let opened: Crew<WebWorker> | undefined;

function openCrew(): Promise<Crew<WebWorker>> {
  opening ??= import("#web-worker").then(
    ({ default: source }) => {
      const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
      opened = new Crew(Math.max(4, navigator.hardwareConcurrency), () => new WebWorker(url));
      return opened;
    },
    () => Promise.reject(new NoWorker("web-worker.js cannot be loaded from beside browser.js")),
  );
  return opening;
}

async function runOnWorker<Output>(
  job: Job<unknown, Output>,
  input: unknown,
  limits: CallLimits,
): Promise<JobResult<Output>> {
  const { deadline, memory, signal, report } = limits;
  const crew = await openCrew();
  const stopper = new AbortController();
  const stop = (limit: "time" | "abort"): void => stopper.abort(new LimitError(limit));
  let soFar: Output | undefined;
  let hasBegun = false;
  const listen = ({ output, progress }: WebNotice & { kind: "so far" }): void => {
    soFar = output as Output | undefined;
    if (progress) report?.(progress);
  };
  const order = (): WebOrder => ({ job: job.name, input, milliseconds: deadline - now(), memory });
  const { ended, withdraw } = crew.run((worker) => {
    hasBegun = true;
    return worker.carryOut(order, listen, stopper.signal);
  });
  const left = deadline - now();
  const timers = [0, GRACE_MILLISECONDS].map((grace) =>
    after(left + grace, () => (grace > 0 || !hasBegun) && stop("time")),
  );
  const stopped = new Promise((_, reject) => onAbort(stopper.signal, () => reject(stopper.signal.reason)));
  const ignoreSignal = onAbort(signal, () => stop("abort"));
  const usage = { ...ALONE, place: "pool" } as const;
  try {
    return { output: (await Promise.race([ended, stopped])) as Output, usage };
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
  slicedRuntime(policy, {
    threads: 1,
    memory: DEFAULT_MEMORY,
    isFull: () => opened?.isFull ?? false,
    run: (job, input, limits) => orOnThisThread(runOnWorker(job, input, limits), job, input, limits),
  });
