/** Node's worker threads, which piscina starts, feeds and ends. They hold no process open when idle. */

import { availableParallelism } from "node:os";
import type { Piscina } from "piscina";
import { LimitError } from "../core/errors.js";
import { HANDLER, type HelpOrder, type JobOrder } from "./protocol.js";
import { Queue, type Ticket } from "./queue.js";
import { onAbort } from "./signals.js";
import { IDLE_MILLISECONDS, NoWorker } from "./sliced.js";

/** Node's module takes 5 ms to load, and most processes never need it, so it is not imported. */
export const nodeThreads = (): typeof import("node:worker_threads") => process.getBuiltinModule("node:worker_threads");

const CORES = availableParallelism();
/** More workers than cores, so that a few endless jobs do not keep the next one from starting. */
export const WORKERS = Math.max(4, 2 * CORES);

function causeOfDeath(error: NodeJS.ErrnoException): Error {
  if (error.code === "ERR_WORKER_OUT_OF_MEMORY")
    return new LimitError("memory", "A worker thread ran out of heap memory");
  if (error.code === "ERR_ACCESS_DENIED")
    return new NoWorker("Node's permission model forbids threads without --allow-worker");
  if (error.code === "ERR_WORKER_INIT_FAILED") return new NoWorker(`no thread can start (${error.message})`);
  return new Error(`A worker thread failed: ${error.message}`, { cause: error });
}

function startPiscina({ Piscina, program }: typeof import("#worker").default): Piscina {
  // The application's flags and preloads would apply to each worker too, and one that opens a port would fail there.
  const { NODE_OPTIONS: _, ...env } = process.env;
  const piscina = new Piscina({
    ...HANDLER,
    program,
    execArgv: [],
    env: env as Record<string, string>,
    minThreads: 0,
    maxThreads: WORKERS,
    idleTimeout: IDLE_MILLISECONDS,
    // An idle worker must run its event loop, or it would never give its memory back.
    atomics: "disabled",
    recordTiming: false,
  });
  // This event is for a worker that died while idle. No call has failed, and another worker starts when one is needed.
  return piscina.on("error", () => {});
}

/** Orders wait here, because piscina starts no worker for its own queue when a busy one dies. */
const queue = new Queue(WORKERS);

export const isPoolFull = (): boolean => queue.isFull;

/** Whether one more thread would have a core to itself, or at least be among the `threads` that a user asked for. */
export const hasFreeCore = (threads: number): boolean => queue.busy < Math.max(threads, CORES);

async function carryOut(pool: Piscina, order: JobOrder | HelpOrder, kill: AbortSignal): Promise<void> {
  // A job's orders share `kill`, and Node would warn if piscina added a listener to it for each.
  const own = new AbortController();
  const ignoreKill = onAbort(kill, () => own.abort());
  try {
    await pool.run(order, { transferList: [order.port], signal: own.signal });
  } finally {
    ignoreKill();
  }
}

/**
 * Calls `order` once a worker is free, and sends the result to that worker. The ticket ends with undefined when the worker has
 * carried the order out, or with the cause if the worker has died. `kill` terminates the worker.
 */
export function runOrder(pool: Piscina, order: () => JobOrder | HelpOrder, kill: AbortSignal): Ticket<unknown> {
  const { ended, withdraw } = queue.run(() => carryOut(pool, order(), kill));
  return { ended: ended.catch(causeOfDeath), withdraw };
}

let opening: Promise<Piscina> | undefined;

/** The process's one pool. */
export function openPool(): Promise<Piscina> {
  opening ??= import("#worker").then(
    ({ default: bundle }) => startPiscina(bundle),
    (error) => Promise.reject(new NoWorker(`its workers' code cannot be loaded (${error.message})`)),
  );
  return opening;
}
