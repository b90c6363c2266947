/** What every command shares: its limits, Ctrl-C, the choice of runtime, and the exit codes. */

import type { Options } from "../api/options.js";
import { ModelText } from "../api/source.js";
import { LimitError } from "../core/errors.js";
import type { Format } from "../formats/index.js";
import type { Client } from "../pool/redis/client.js";
import { useRuntime } from "../pool/runtime.js";
import { threadedRuntime } from "../pool/threaded.js";
import { nameOf, readBytes } from "./files.js";
import { note } from "./terminal.js";
import { version } from "./version.js";

export const EXIT = { answer: 0, refuted: 1, badInput: 2, limit: 3, fault: 70, interrupted: 130 } as const;

export interface Flags {
  readonly json?: boolean;
  readonly timeLimit?: number;
  readonly memoryLimit?: number;
  readonly threads?: number;
  readonly redis?: string;
  readonly format?: Format;
  readonly snap?: boolean;
}

export interface Session {
  /** Aborts on Ctrl-C. */
  readonly signal: AbortSignal;
  /** The library's options, with the time that is left. */
  options(): Options;
  bytes(path: string): Promise<Uint8Array>;
  model(path: string): Promise<ModelText>;
}

export const queueName = (): string => `supergroup-${version()}`;

/** Only Ctrl-C and the live line need the event loop, so a job may hold it for far longer than in an application. */
const SLICE_MILLISECONDS = 400;
const SERIAL_SLICE_MILLISECONDS = 900;

async function connect(url: string): Promise<Client> {
  const { openClient } = await import("../pool/redis/client.js");
  const client = await openClient(url, queueName());
  if (client.workers === 0)
    note(`warning: no worker of release ${version()} is listening yet; start one with supergroup worker`);
  return client;
}

/** The first Ctrl-C, SIGTERM or SIGHUP aborts the signal, and the second ends the process. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const interrupt = (): void => {
    if (controller.signal.aborted) process.exit(EXIT.interrupted);
    controller.abort(new LimitError("abort"));
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt).on("SIGHUP", interrupt);
  return controller.signal;
}

export async function inSession(flags: Flags, command: (session: Session) => Promise<number>): Promise<number> {
  const { timeLimit = Number.POSITIVE_INFINITY, memoryLimit, threads, redis, format, snap } = flags;
  const deadline = performance.now() + 1000 * timeLimit;
  const left = (): number => Math.max(0, deadline - performance.now());
  const signal = interruption();
  const stopper = (): AbortSignal => {
    const late = new AbortController();
    if (left() < 2 ** 31) setTimeout(() => late.abort(new LimitError("time")), left()).unref();
    return AbortSignal.any([signal, late.signal]);
  };
  const bytes = (path: string): Promise<Uint8Array> => readBytes(path, stopper);
  const remote = redis === undefined ? undefined : await connect(redis);
  useRuntime(
    threadedRuntime({ slice: SLICE_MILLISECONDS, serialSlice: SERIAL_SLICE_MILLISECONDS, retries: 0 }, remote),
  );
  try {
    return await command({
      signal,
      options: () => ({ timeLimit: flags.timeLimit && left() / 1000, memoryLimit, threads, signal }),
      bytes,
      model: async (path) => new ModelText(await bytes(path), { file: nameOf(path), format, snap }),
    });
  } finally {
    await remote?.close();
  }
}
