/** The pool, as the caller's thread sees it. It is loaded by the first long job, and holds no process open when idle. */
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import type { Piscina } from "piscina";
import { LimitError } from "../exact/errors.js";
import {
  type HelpOrder,
  type JobOrder,
  LISTENING,
  type Notice,
  PHASE,
  QUEUED,
  REPLIES,
  ROUNDS,
  ring,
  SEATS,
  STOP,
  WITHDRAWN,
} from "./protocol.js";
import { ALONE, budgetOf, type Job, type Limits, type Remote, type Run } from "./runtime.js";
import { type Settled, settled, unwrap } from "./settled.js";

const CORES = availableParallelism();
/** More workers than cores, so that a few endless jobs do not keep the next one from starting. */
const WORKERS = Math.max(4, 2 * CORES);
const IDLE_MILLISECONDS = 10_000;
/** A worker that has been told to stop is ended after this long; sooner, if it cannot yet have anything to lose. */
const GRACE_MILLISECONDS = 1000;
const SHORT_GRACE_MILLISECONDS = 50;
const LONGEST_TIMER = 2 ** 31 - 1;

let opening: Promise<Piscina | undefined> | undefined;
let busy = 0;

async function openPool(): Promise<Piscina | undefined> {
  let filename: string;
  try {
    filename = createRequire(import.meta.url).resolve("#worker");
  } catch {
    process.emitWarning("supergroup-ip cannot find its worker file, so long solves will block. Do not bundle it.");
    return undefined;
  }
  const { Piscina } = await import("piscina");
  const pool = new Piscina({
    filename,
    minThreads: 0,
    maxThreads: WORKERS,
    idleTimeout: IDLE_MILLISECONDS,
    // An idle worker must run its event loop, or it would never give its memory back.
    atomics: "disabled",
    // The application's own flags, such as --input-type, may not suit a worker.
    execArgv: [],
    recordTiming: false,
  });
  // An idle worker's death concerns no job.
  return pool.on("error", () => {});
}

async function occupy(pool: Piscina, order: JobOrder | HelpOrder, signal: AbortSignal): Promise<void> {
  busy++;
  try {
    await pool.run(order, { transferList: [order.port] as never, signal });
  } finally {
    busy--;
  }
}

/** Fills the seat if a core is free, and vacates it when the helper leaves or dies. */
async function hire(pool: Piscina, order: HelpOrder, threads: number, kill: AbortSignal): Promise<void> {
  if (busy < Math.max(threads, CORES)) await occupy(pool, order, AbortSignal.any([kill])).catch(() => {});
  else order.port.close();
  Atomics.store(order.control, SEATS + order.seat, 0);
  ring(order.control, REPLIES);
}

async function relay(remote: Remote, task: string, inputs: readonly unknown[], port: MessagePort, limits: Limits) {
  const withdrawn = new AbortController();
  port.on("close", () => withdrawn.abort()).start();
  const allowance = { milliseconds: limits.deadline - performance.now(), memory: limits.memory };
  const outputs = inputs.map((input) => remote.run(task, input, allowance, AbortSignal.any([withdrawn.signal])));
  port.postMessage(await settled(Promise.all(outputs)));
}

/** Calls `stop` at the deadline or on the signal. Returns a function that stops watching. */
function watch({ deadline, signal }: Limits, stop: (reason: LimitError) => void): () => void {
  const onAbort = (): void => stop(new LimitError("abort"));
  const left = Math.ceil(deadline - performance.now()) + 1;
  const timer = left < LONGEST_TIMER ? setTimeout(() => stop(new LimitError("time")), left) : undefined;
  // Any number of jobs may share the caller's signal, and Node warns of an eleventh listener on one.
  const own = signal && AbortSignal.any([signal]);
  own?.addEventListener("abort", onAbort);
  return () => {
    clearTimeout(timer);
    own?.removeEventListener("abort", onAbort);
  };
}

const causeOfDeath = (error: NodeJS.ErrnoException): Error =>
  error.code === "ERR_WORKER_OUT_OF_MEMORY"
    ? new LimitError("memory", "A worker thread ran out of heap memory")
    : new Error(`A worker thread failed: ${error.message}`, { cause: error });

/** Throws a LimitError if the job is stopped before it has anything to show. */
export async function runOnPool<Input, Output>(
  job: Job<Input, Output>,
  input: Input,
  limits: Limits,
  remote?: Remote,
): Promise<Run<Output>> {
  const budget = budgetOf(limits);
  budget.check();
  opening ??= openPool();
  const pool = await opening;
  if (!pool) return { output: job.run(input, budget, limits.report), usage: ALONE };
  budget.check();

  const threads = Math.min(limits.threads, WORKERS);
  const control = new Int32Array(new SharedArrayBuffer(4 * (SEATS + threads)));
  const { port1: inbox, port2: port } = new MessageChannel();
  const kill = new AbortController();
  const withdrawal = withResolvers();
  let end: Settled<Run<unknown>> | undefined;
  let reason: { readonly error: unknown; readonly fatal: boolean } | undefined;
  let grace: NodeJS.Timeout | undefined;

  const stop = (error: unknown, fatal = false): void => {
    if (reason) return;
    reason = { error, fatal };
    Atomics.store(control, STOP, 1);
    if (Atomics.compareExchange(control, PHASE, QUEUED, WITHDRAWN) === QUEUED) withdrawal.resolve();
    grace = setTimeout(() => {
      if (Atomics.load(control, PHASE) === LISTENING) grace = setTimeout(() => kill.abort(), GRACE_MILLISECONDS);
      else kill.abort();
    }, SHORT_GRACE_MILLISECONDS);
  };
  const receive = (notice: Notice): void => {
    if (notice.kind === "end") end = notice.run;
    else if (notice.kind === "hire")
      hire(pool, { seat: notice.seat, port: notice.port, control }, threads, kill.signal);
    else if (notice.kind === "relay") {
      relay(remote as Remote, notice.task, notice.inputs, notice.port, limits).then(() => ring(control, REPLIES));
    } else if (!reason) {
      try {
        limits.report?.(notice.progress);
      } catch (error) {
        stop(error, true);
      }
    }
  };
  inbox.on("message", receive);

  const order: JobOrder = {
    job: job.name,
    input,
    deadline: performance.timeOrigin + limits.deadline,
    memory: limits.memory,
    threads,
    reports: limits.report !== undefined,
    remote: remote !== undefined,
    control,
    port,
  };
  const unwatch = watch(limits, stop);
  const death = await Promise.race([occupy(pool, order, kill.signal).catch(causeOfDeath), withdrawal.promise]);
  for (let next = receiveMessageOnPort(inbox); next; next = receiveMessageOnPort(inbox)) receive(next.message);
  unwatch();
  clearTimeout(grace);
  inbox.close();
  Atomics.store(control, STOP, 1);
  ring(control, ROUNDS);
  if (reason && (reason.fatal || !end)) throw reason.error;
  if (!end) throw death;
  return unwrap(end) as Run<Output>;
}

function withResolvers(): { promise: Promise<void>; resolve(): void } {
  let resolve = (): void => {};
  const promise = new Promise<void>((settle) => {
    resolve = settle;
  });
  return { promise, resolve };
}
