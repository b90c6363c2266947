/** A job on the pool, as the caller's thread sees it: it sends the order, serves the coordinator, and keeps the limits. */
import type { MessagePort } from "node:worker_threads";
import { after, now } from "../core/clock.js";
import { LimitError } from "../core/errors.js";
import { type Captured, captureAsync, unwrap } from "./captured.js";
import { nodeThreads, openPool, type Pool, WORKERS } from "./pool.js";
import {
  ABORTED,
  type JobOrder,
  LATE,
  LISTENING,
  type Notice,
  PHASE,
  QUEUED,
  REPLIES,
  ROUNDS,
  SLOTS,
  STOP,
  WITHDRAWN,
  wake,
} from "./protocol.js";
import { type CallLimits, type Job, type JobResult, orOnThisThread, type Remote } from "./runtime.js";
import { onAbort } from "./signals.js";

/** A worker that has been told to stop is ended after this long; sooner, if it cannot yet have anything to lose. */
const GRACE_MILLISECONDS = 1000;
const SHORT_GRACE_MILLISECONDS = 50;

class Dispatch {
  readonly #pool: Pool;
  readonly #limits: CallLimits;
  readonly #remote: Remote | undefined;
  readonly #control: Int32Array;
  readonly #kill = new AbortController();
  #end: Captured<JobResult<unknown>> | undefined;
  /** Why it was stopped. A fatal cause is thrown even if the job has an output. */
  #stopped: { readonly error: unknown; readonly fatal: boolean } | undefined;
  #cancelKill = (): void => {};
  #onWithdrawn = (): void => {};

  constructor(pool: Pool, limits: CallLimits, remote: Remote | undefined) {
    this.#pool = pool;
    this.#limits = { ...limits, threads: Math.min(limits.threads, WORKERS) };
    this.#remote = remote;
    this.#control = new Int32Array(new SharedArrayBuffer(4 * (SLOTS + this.#limits.threads)));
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
    const { ended, withdraw } = this.#pool.run(order, this.#kill.signal);
    const withdrawn = new Promise<void>((resolve) => {
      this.#onWithdrawn = resolve;
    });
    const unwatch = this.#watch();
    const death = await Promise.race([ended, withdrawn.then(withdraw)]);

    for (let next = receiveMessageOnPort(inbox); next; next = receiveMessageOnPort(inbox)) this.#receive(next.message);
    inbox.close();
    unwatch();
    Atomics.store(this.#control, STOP, ABORTED);
    wake(this.#control, ROUNDS);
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
    Atomics.store(this.#control, STOP, error instanceof LimitError && error.limit === "time" ? LATE : ABORTED);
    if (Atomics.compareExchange(this.#control, PHASE, QUEUED, WITHDRAWN) === QUEUED) this.#onWithdrawn();
    const kill = (): void => this.#kill.abort();
    this.#cancelKill = after(SHORT_GRACE_MILLISECONDS, () => {
      if (Atomics.load(this.#control, PHASE) === LISTENING) this.#cancelKill = after(GRACE_MILLISECONDS, kill);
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
    if (this.#pool.hasRoom(this.#limits.threads))
      await this.#pool.run(() => ({ slot, port, control }), this.#kill.signal).ended;
    else port.close();
    Atomics.store(control, SLOTS + slot, 0);
    wake(control, REPLIES);
  }

  async #relay({ task, inputs, memory, port }: Notice & { kind: "relay" }): Promise<void> {
    const withdrawn = new AbortController();
    port.on("close", () => withdrawn.abort()).start();
    const allowance = { milliseconds: this.#limits.deadline - now(), memory };
    const outputs = inputs.map((input) => (this.#remote as Remote).run(task, input, allowance, withdrawn.signal));
    port.postMessage(await captureAsync(Promise.all(outputs)));
    wake(this.#control, REPLIES);
  }
}

/** Throws a LimitError if the job is stopped before it has anything to show. */
export function runOnPool<Input, Output>(
  job: Job<Input, Output>,
  input: Input,
  limits: CallLimits,
  remote?: Remote,
): Promise<JobResult<Output>> {
  const moved = openPool().then((pool) => new Dispatch(pool, limits, remote).run(job.name, input));
  return orOnThisThread(moved, job, input, limits);
}
