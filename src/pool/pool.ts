/** Node's worker threads, which piscina starts, feeds and ends. They hold no process open when idle. */
import { availableParallelism } from "node:os";
import type { Piscina } from "piscina";
import { LimitError } from "../core/errors.js";
import { HANDLER, type HelpOrder, type JobOrder } from "./protocol.js";
import { Queue, type Ticket } from "./queue.js";
import { IDLE_MILLISECONDS, NoWorker } from "./runtime.js";
import { onAbort } from "./signals.js";

/** It takes 5 ms to load, and most processes never need it. */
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

export class Pool {
  readonly #piscina: Piscina;
  /** Orders wait here, because piscina starts no worker for its own queue when a busy one dies. */
  readonly #queue = new Queue(WORKERS);

  constructor(piscina: Piscina) {
    this.#piscina = piscina;
  }

  /** Whether one more thread would have a core to itself, or at least be among the `threads` that a user asked for. */
  hasRoom(threads: number): boolean {
    return this.#queue.busy < Math.max(threads, CORES);
  }

  get isFull(): boolean {
    return this.#queue.isFull;
  }

  /**
   * Asks for the order once a worker is free. It has ended when the worker has carried it out, or has died, and then gives
   * the cause. `kill` ends the worker.
   */
  run(order: () => JobOrder | HelpOrder, kill: AbortSignal): Ticket<Error | undefined> {
    const { ended, withdraw } = this.#queue.run(() => this.#carryOut(order(), kill));
    return { ended: ended.then(() => undefined, causeOfDeath), withdraw };
  }

  async #carryOut(order: JobOrder | HelpOrder, kill: AbortSignal): Promise<void> {
    // A job's orders share `kill`, and Node would warn if piscina added a listener to it for each.
    const own = new AbortController();
    const ignoreKill = onAbort(kill, () => own.abort());
    try {
      await this.#piscina.run(order, { transferList: [order.port], signal: own.signal });
    } finally {
      ignoreKill();
    }
  }
}

let opening: Promise<Pool> | undefined;
let opened: Pool | undefined;

export const isPoolFull = (): boolean => opened?.isFull ?? false;

/** The process's one pool. */
export function openPool(): Promise<Pool> {
  opening ??= import("#worker").then(
    ({ default: bundle }) => (opened = new Pool(startPiscina(bundle))),
    (error) => Promise.reject(new NoWorker(`its workers' code cannot be loaded (${error.message})`)),
  );
  return opening;
}
