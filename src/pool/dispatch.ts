/** Node's runtime, on the caller's thread: it sends a long job to the pool, starts the helpers that it asks for, and stops it. */

import { availableParallelism, totalmem } from "node:os";
import type { MessagePort } from "node:worker_threads";
import type { Piscina } from "piscina";
import { DEFAULT_MEMORY } from "../core/budget.js";
import { after, now } from "../core/clock.js";
import { LimitError } from "../core/errors.js";
import { type Captured, captureAsync, unwrap } from "./captured.js";
import { hasFreeCore, isPoolFull, nodeThreads, openPool, runOrder, WORKERS } from "./pool.js";
import { CELL, type HelpOrder, type JobOrder, type Notice, PHASE, STOP, wake } from "./protocol.js";
import type { CallLimits, JobResult, Remote, Runtime } from "./runtime.js";
import { onAbort } from "./signals.js";
import { type SlicePolicy, slicedRuntime } from "./sliced.js";

/** A worker that was told to stop is terminated after this long. If its job is not yet listening, the short time applies. */
const GRACE_MILLISECONDS = 1000;
const SHORT_GRACE_MILLISECONDS = 50;

/** One job on the pool, from its order to its end. */
class Dispatch {
  readonly #pool: Piscina;
  readonly #limits: CallLimits;
  readonly #remote: Remote | undefined;
  readonly #control: Int32Array;
  readonly #kill = new AbortController();
  #end: Captured<JobResult<unknown>> | undefined;
  /** Why the job was stopped. A fatal cause is thrown even if the job has an output. */
  #stopped: { readonly error: unknown; readonly fatal: boolean } | undefined;
  #cancelKill = (): void => {};
  #onWithdrawn = (): void => {};

  constructor(pool: Piscina, limits: CallLimits, remote: Remote | undefined) {
    this.#pool = pool;
    this.#limits = { ...limits, threads: Math.min(limits.threads, WORKERS) };
    this.#remote = remote;
    this.#control = new Int32Array(new SharedArrayBuffer(4 * (CELL.slots + this.#limits.threads)));
  }

  async run(job: string, input: unknown): Promise<JobResult<unknown>> {
    const { deadline, memory, threads, report } = this.#limits;
    const { MessageChannel, receiveMessageOnPort } = nodeThreads();
    const { port1: inbox, port2: port } = new MessageChannel();
    inbox.on("message", (notice) => this.#receive(notice));
    const order = (): JobOrder => ({
      job,
      input,
      milliseconds: deadline - now(),
      memory,
      threads,
      reports: report !== undefined,
      remote: this.#remote !== undefined,
      control: this.#control,
      port,
    });
    const { ended, withdraw } = runOrder(this.#pool, order, this.#kill.signal);
    const withdrawn = new Promise<void>((resolve) => {
      this.#onWithdrawn = resolve;
    });
    const unwatch = this.#watch();
    const death = await Promise.race([ended, withdrawn.then(withdraw)]);

    for (let next = receiveMessageOnPort(inbox); next; next = receiveMessageOnPort(inbox)) this.#receive(next.message);
    inbox.close();
    unwatch();
    Atomics.store(this.#control, CELL.stop, STOP.aborted);
    wake(this.#control, CELL.rounds);
    if (this.#stopped && (this.#stopped.fatal || !this.#end)) throw this.#stopped.error;
    if (!this.#end) throw death;
    return unwrap(this.#end);
  }

  /** Stops the job at the deadline or on the signal. Returns a function that stops watching. */
  #watch(): () => void {
    const cancelTimer = after(this.#limits.deadline - now() + 1, () => this.#stop(new LimitError("time")));
    const ignoreSignal = onAbort(this.#limits.signal, () => this.#stop(new LimitError("abort")));
    return () => {
      cancelTimer();
      this.#cancelKill();
      ignoreSignal();
    };
  }

  #stop(error: unknown, fatal = false): void {
    if (this.#stopped) return;
    this.#stopped = { error, fatal };
    const control = this.#control;
    const isLate = error instanceof LimitError && error.limit === "time";
    Atomics.store(control, CELL.stop, isLate ? STOP.late : STOP.aborted);
    if (Atomics.compareExchange(control, CELL.phase, PHASE.queued, PHASE.withdrawn) === PHASE.queued)
      this.#onWithdrawn();
    const kill = (): void => this.#kill.abort();
    this.#cancelKill = after(SHORT_GRACE_MILLISECONDS, () => {
      if (Atomics.load(control, CELL.phase) === PHASE.listening) this.#cancelKill = after(GRACE_MILLISECONDS, kill);
      else kill();
    });
  }

  #receive(notice: Notice): void {
    if (notice.kind === "end") this.#end = notice.run;
    else if (notice.kind === "help") this.#startHelper(notice.slot, notice.port);
    else if (notice.kind === "relay") this.#relay(notice);
    else if (!this.#stopped) {
      try {
        this.#limits.report?.(notice.progress);
      } catch (error) {
        this.#stop(error, true);
      }
    }
  }

  /** Fills the slot if there is room, and vacates it when the helper leaves or dies. */
  async #startHelper(slot: number, port: MessagePort): Promise<void> {
    const control = this.#control;
    const order = (): HelpOrder => ({ slot, port, control });
    if (hasFreeCore(this.#limits.threads)) await runOrder(this.#pool, order, this.#kill.signal).ended;
    else port.close();
    Atomics.store(control, CELL.slots + slot, 0);
    wake(control, CELL.replies);
  }

  async #relay({ task, inputs, memory, port }: Notice & { kind: "relay" }): Promise<void> {
    const withdrawn = new AbortController();
    port.on("close", () => withdrawn.abort()).start();
    const allowance = { milliseconds: this.#limits.deadline - now(), memory };
    const outputs = inputs.map((input) => (this.#remote as Remote).run(task, input, allowance, withdrawn.signal));
    port.postMessage(await captureAsync(Promise.all(outputs)));
    wake(this.#control, CELL.replies);
  }
}

/** With a `remote`, every task that can leave the process does. */
export const threadedRuntime = (policy: SlicePolicy, remote?: Remote): Runtime =>
  slicedRuntime(policy, {
    threads: availableParallelism(),
    memory: Math.min(DEFAULT_MEMORY, 0.75 * Math.min(totalmem(), process.constrainedMemory() || totalmem())),
    remote,
    isFull: isPoolFull,
    run: async (job, input, limits) => new Dispatch(await openPool(), limits, remote).run(job.name, input),
  });
