/** The worker threads. They start as they are needed, hold no process open when idle, and end after a while. */
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import type { Piscina } from "piscina";
import { LimitError } from "../exact/errors.js";
import type { HelpOrder, JobOrder } from "./protocol.js";

const CORES = availableParallelism();
/** More workers than cores, so that a few endless jobs do not keep the next one from starting. */
export const WORKERS = Math.max(4, 2 * CORES);
const IDLE_MILLISECONDS = 10_000;

const causeOfDeath = (error: NodeJS.ErrnoException): Error =>
  error.code === "ERR_WORKER_OUT_OF_MEMORY"
    ? new LimitError("memory", "A worker thread ran out of heap memory")
    : new Error(`A worker thread failed: ${error.message}`, { cause: error });

/** Orders wait here and not in piscina, which starts no worker for its queue when one dies. */
export class Pool {
  readonly #piscina: Piscina;
  readonly #waiting = new Set<() => void>();
  #busy = 0;

  constructor(piscina: Piscina) {
    this.#piscina = piscina.setMaxListeners(0).on("error", () => {});
  }

  /** Whether one more thread would have a core to itself, or at least be among the `threads` that a user asked for. */
  hasRoom(threads: number): boolean {
    return this.#busy < Math.max(threads, CORES);
  }

  get isFull(): boolean {
    return this.#busy >= WORKERS;
  }

  /** Calls `listener` if a worker with no order fails, as one does that cannot start. Returns a function that stops that. */
  onFailure(listener: (error: Error) => void): () => void {
    const translated = (error: Error): void => listener(causeOfDeath(error));
    this.#piscina.on("error", translated);
    return () => void this.#piscina.off("error", translated);
  }

  /**
   * Resolves when a worker has carried out the order, with the cause if it died first. `withdraw` takes back an order that
   * is still waiting for a worker, and `kill` ends the worker.
   */
  run(order: JobOrder | HelpOrder, kill: AbortSignal): { ended: Promise<Error | undefined>; withdraw(): void } {
    let start = (): void => {};
    const ended = new Promise<Error | undefined>((resolve) => {
      start = () => {
        this.#waiting.delete(start);
        this.#busy++;
        const running = this.#piscina.run(order, { transferList: [order.port] as never, signal: kill });
        resolve(running.then(() => undefined, causeOfDeath).finally(() => this.#vacate()));
      };
    });
    if (this.isFull) this.#waiting.add(start);
    else start();
    return { ended, withdraw: () => void this.#waiting.delete(start) };
  }

  #vacate(): void {
    this.#busy--;
    const [next] = this.#waiting;
    next?.();
  }
}

async function open(): Promise<Pool | undefined> {
  let filename: string;
  try {
    filename = createRequire(import.meta.url).resolve("#worker");
  } catch {
    process.emitWarning("supergroup-ip cannot find its worker file, so long solves will block. Do not bundle it.");
    return undefined;
  }
  const { Piscina } = await import("piscina");
  return new Pool(
    new Piscina({
      filename,
      minThreads: 0,
      maxThreads: WORKERS,
      idleTimeout: IDLE_MILLISECONDS,
      // An idle worker must run its event loop, or it would never give its memory back.
      atomics: "disabled",
      // The application's own flags, such as --input-type, may not suit a worker.
      execArgv: [],
      recordTiming: false,
    }),
  );
}

let opening: Promise<Pool | undefined> | undefined;
let opened: Pool | undefined;

export const isPoolFull = (): boolean => opened?.isFull ?? false;

/** The process's one pool; undefined if a bundler has left the worker's file behind. */
export function openPool(): Promise<Pool | undefined> {
  opening ??= open().then((pool) => (opened = pool));
  return opening;
}
