/** Node's worker threads. They hold no process open when idle. */
import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import { LimitError } from "../exact/errors.js";
import { Crew } from "./crew.js";
import type { HelpOrder, JobOrder } from "./protocol.js";
import { NoWorker } from "./runtime.js";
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

class Thread {
  isAlive = true;
  readonly #worker: Worker;
  #settle = (_?: Error): void => {};

  constructor(source: string) {
    // The application's own flags, such as --input-type, may not suit a worker.
    this.#worker = new (nodeThreads().Worker)(source, { eval: true, execArgv: [] });
    const die = (error: Error): void => {
      this.isAlive = false;
      this.#settle(error);
    };
    this.#worker.on("message", () => this.#settle()).on("error", die);
    this.#worker.on("exit", (code) => die(new Error(`it exited with code ${code}`)));
  }

  async carryOut(order: JobOrder | HelpOrder, kill: AbortSignal): Promise<void> {
    const ignoreKill = onAbort(kill, () => this.end());
    this.#worker.ref();
    try {
      await new Promise<void>((resolve, reject) => {
        this.#settle = (error) => (error ? reject(error) : resolve());
        this.#worker.postMessage(order, [order.port]);
      });
    } finally {
      ignoreKill();
      this.#worker.unref();
    }
  }

  end(): void {
    this.isAlive = false;
    this.#worker.terminate();
  }
}

export class Pool {
  readonly #crew: Crew<Thread>;

  constructor(source: string) {
    this.#crew = new Crew(WORKERS, () => new Thread(source));
  }

  /** Whether one more thread would have a core to itself, or at least be among the `threads` that a user asked for. */
  hasRoom(threads: number): boolean {
    return this.#crew.busy < Math.max(threads, CORES);
  }

  get isFull(): boolean {
    return this.#crew.isFull;
  }

  /**
   * Resolves when a worker has carried out the order, with the cause if it died first. `withdraw` takes back an order that
   * is still waiting for a worker, and `kill` ends the worker.
   */
  run(order: JobOrder | HelpOrder, kill: AbortSignal): { ended: Promise<Error | undefined>; withdraw(): void } {
    const { ended, withdraw } = this.#crew.run((thread) => thread.carryOut(order, kill));
    return { ended: ended.then(() => undefined, causeOfDeath), withdraw };
  }
}

let opening: Promise<Pool> | undefined;
let opened: Pool | undefined;

export const isPoolFull = (): boolean => opened?.isFull ?? false;

/** The process's one pool. */
export function openPool(): Promise<Pool> {
  opening ??= import("#worker").then(
    ({ default: source }) => (opened = new Pool(source)),
    (error) => Promise.reject(new NoWorker(`its workers' code cannot be loaded (${error.message})`)),
  );
  return opening;
}
