/** What every command shares: its limits, Ctrl-C, the choice of runtime, and the exit codes. */

import { createRequire } from "node:module";
import { ModelText } from "../api/input.js";
import type { MethodOptions, Options } from "../api/options.js";
import { LimitError } from "../core/errors.js";
import type { Format } from "../formats/index.js";
import { threadedRuntime } from "../pool/dispatch.js";
import type { Client } from "../pool/redis/client.js";
import { useRuntime } from "../pool/runtime.js";
import type { SlicePolicy } from "../pool/sliced.js";
import type { Ranges } from "./arguments.js";
import { nameOf, readBytes } from "./files.js";
import { note } from "./terminal.js";

export const EXIT = { answer: 0, refuted: 1, badInput: 2, limit: 3, fault: 70, interrupted: 130 } as const;

/** The flags of all the commands. program.ts says which command takes which. */
export interface Flags extends MethodOptions {
  readonly json?: boolean;
  readonly timeLimit?: number;
  readonly memoryLimit?: number;
  readonly threads?: number;
  readonly redis?: string;
  readonly format?: Format;
  readonly snap?: boolean;
  readonly gap?: number;
  readonly certificate?: string;
  readonly report?: string;
  readonly max?: number;
  readonly within?: string;
  readonly basis?: readonly string[];
  readonly delta?: Ranges;
  readonly lines?: boolean;
  readonly to?: Format;
}

export interface Session {
  /** Aborts on Ctrl-C. */
  readonly signal: AbortSignal;
  /** The library's options, with the time that is left. */
  options(): Options;
  bytes(path: string): Promise<Uint8Array>;
  model(path: string): Promise<ModelText>;
}

export const version = (): string => createRequire(import.meta.url)("#package").version;

/** The Redis queue is named for the release, so that workers of another release never take its tasks. */
export const queueName = (): string => `supergroup-${version()}`;

/** Only Ctrl-C and the live line need the event loop, so a job may hold it for far longer than in an application. */
const SLICES: SlicePolicy = { slice: 400, serialSlice: 900, retries: 0 };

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

/** Runs a command under the limits in its flags, and sets the process's exit code to what the command returns. */
export async function inSession(flags: Flags, command: (session: Session) => Promise<number>): Promise<void> {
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
  useRuntime(threadedRuntime(SLICES, remote));
  try {
    process.exitCode = await command({
      signal,
      options: () => ({ timeLimit: flags.timeLimit && left() / 1000, memoryLimit, threads, signal }),
      bytes,
      model: async (path) => new ModelText(await bytes(path), { file: nameOf(path), format, snap }),
    });
  } finally {
    await remote?.close();
  }
}
