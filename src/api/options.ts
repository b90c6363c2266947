/** The options of the library's calls, and their checks. An option that is unknown or out of range is an InputError. */

import { now } from "../core/clock.js";
import { InputError } from "../core/errors.js";
import { isRecord, kindOf } from "../core/kind.js";
import type { SnapOptions } from "../formats/index.js";
import { quote } from "../model/quote.js";
import { type CallLimits, runtime } from "../pool/runtime.js";
import type { Method, Progress } from "../solve/outcome.js";
import type { DualMethod } from "../supergroup/4-ascent/dual.js";

export interface SyncOptions {
  /** Seconds, from the call. By default there is none, unless another tool's model has a `timeout`. */
  readonly timeLimit?: number;
  /** Bytes, for tables and search trees. By default 2.5 GiB, or three quarters of the machine's memory if that is less. */
  readonly memoryLimit?: number;
}

export interface Options extends SyncOptions {
  /** The most threads that may work on the call at once. By default, one for each core. */
  readonly threads?: number;
  readonly signal?: AbortSignal;
}

/** For a call that takes a model. */
export interface ModelOptions extends Options, SnapOptions {}

export interface MethodOptions {
  /** `auto` runs every search; `supergroup` uses no search; `cuts` adds Bell's cut, then searches. */
  readonly method?: Method;
  /** How `supergroup` and `cuts` solve their duals: by the Fisher-Shapiro ascent, or by column generation. */
  readonly dual?: DualMethod;
}

export interface SolveSyncOptions extends SyncOptions, MethodOptions, SnapOptions {
  /**
   * Stop once the best point is proved to be within this share of the bound: 0.01 is 1%. The limit is then "gap". By default it is 0,
   * unless another tool's model has a `tolerance`.
   */
  readonly gap?: number;
  /** Also write a proof that `verify` can check. It gets the rest of the time limit, or 10 seconds if there is none. */
  readonly certificate?: boolean;
  /** Called when the stage, the bound or the best point changes, at most 20 times a second. */
  readonly onProgress?: (progress: Progress) => void;
}

export interface SolveOptions extends SolveSyncOptions, Options {}

/** What an option must be, in words for the error, and the test for that. */
type Rule = readonly [wanted: string, accepts: (value: unknown) => boolean];

const oneOf = (...choices: string[]): Rule => [
  `one of ${choices.join(", ")}`,
  (value) => choices.includes(value as string),
];
const atLeast = (least: number, value: unknown): boolean => typeof value === "number" && value >= least;
const between = (least: number, most: number, value: unknown): boolean =>
  atLeast(least, value) && (value as number) <= most;

const RULES = {
  timeLimit: ["a number of seconds, at least 0", (value) => atLeast(0, value)],
  memoryLimit: ["a number of bytes, at least 2^20", (value) => atLeast(2 ** 20, value)],
  threads: ["a whole number from 1 to 1024", (value) => Number.isInteger(value) && between(1, 1024, value)],
  signal: ["an AbortSignal", (value) => kindOf(value) === "AbortSignal"],
  method: oneOf("auto", "supergroup", "cuts"),
  dual: oneOf("ascent", "columns"),
  certificate: ["true or false", (value) => typeof value === "boolean"],
  snap: ["true or false", (value) => typeof value === "boolean"],
  onProgress: ["a function", (value) => typeof value === "function"],
  gap: ["a share from 0 to 1, such as 0.01 for 1%", (value) => between(0, 1, value)],
  max: ["a whole number, at least 0", (value) => atLeast(0, value) && Math.floor(value as number) === value],
  within: ["a number, at least 0", (value) => ["number", "bigint", "string", "object"].includes(typeof value)],
  upTo: ["an array with one right side for each constraint", Array.isArray],
  basis: ["an array of names", (value) => Array.isArray(value) && value.every((name) => typeof name === "string")],
  delta: [
    "an object with a number, or an array of them, for some basic variables",
    (value) => isRecord(value) && !(Symbol.iterator in value),
  ],
  format: oneOf("lp", "mps", "json"),
  file: ["a string", (value) => typeof value === "string"],
} satisfies Record<string, Rule>;

type Key = keyof typeof RULES;

export const SYNC_KEYS: readonly Key[] = ["timeLimit", "memoryLimit"];
export const ASYNC_KEYS: readonly Key[] = [...SYNC_KEYS, "threads", "signal"];
export const MODEL_KEYS: readonly Key[] = [...ASYNC_KEYS, "snap"];

function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  return Array.isArray(value) ? "an array" : isRecord(value) ? "an object" : String(value);
}

export function checkOptions(options: unknown, keys: readonly Key[]): void {
  if (!isRecord(options)) throw new InputError(`The options must be an object, not ${describe(options)}`);
  for (const key in options) {
    if (!keys.includes(key as Key)) {
      throw new InputError(`The option ${quote(key)} is unknown here; the options are ${keys.join(", ")}`);
    }
    const [wanted, accepts] = RULES[key as Key];
    if (options[key] === undefined || accepts(options[key])) continue;
    throw new InputError(`The option ${key} must be ${wanted}, not ${describe(options[key])}`);
  }
}

/** The limits of a call that starts now. */
export function limitsOf(options: Options, keys: readonly Key[] = ASYNC_KEYS): CallLimits {
  checkOptions(options, keys);
  const { timeLimit = Number.POSITIVE_INFINITY, memoryLimit = runtime().memory, threads = runtime().threads } = options;
  const { signal } = options;
  return { deadline: now() + 1000 * timeLimit, memory: memoryLimit, threads, signal, report: undefined };
}
