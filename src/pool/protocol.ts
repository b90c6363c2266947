/**
 * What the threads of one job say to each other. The caller's thread owns the pool. The job runs on one worker, its
 * coordinator, which may ask for helpers; each helper has a seat, and a channel of its own to the coordinator.
 */
import type { MessagePort } from "node:worker_threads";
import { InputError, type Limit, LimitError } from "../exact/errors.js";
import { ParseError } from "../formats/errors.js";
import type { Run } from "./runtime.js";

/** The cells of a job's shared `control` array. */
export const PHASE = 0;
/** Set by the caller's thread: 1 once the job is to stop, or has ended. */
export const STOP = 1;
/** Counts the replies to the coordinator, which sleeps on it. */
export const REPLIES = 2;
/** Counts the rounds of tasks. The helpers sleep on it. */
export const ROUNDS = 3;
/** From here on, one cell for each seat, which is 1 while it is taken. */
export const SEATS = 4;

export const QUEUED = 0;
export const WITHDRAWN = 1;
export const STARTED = 2;
/** The job has begun to check its budget, so it will stop when asked, and may have something to show. */
export const LISTENING = 3;

export interface JobOrder {
  readonly job: string;
  readonly input: unknown;
  /** On the clock of `absoluteNow`. */
  readonly deadline: number;
  readonly memory: number;
  readonly threads: number;
  readonly reports: boolean;
  readonly remote: boolean;
  readonly control: Int32Array;
  readonly port: MessagePort;
}

export type HelpOrder = { readonly seat: number; readonly control: Int32Array; readonly port: MessagePort };

export type Settled<Value> = { readonly value: Value } | { readonly failure: Failure };

/** From the coordinator to the caller's thread. */
export type Notice =
  | { readonly kind: "progress"; readonly progress: unknown }
  | { readonly kind: "hire"; readonly seat: number; readonly port: MessagePort }
  /** The reply comes on `port`. Closing that withdraws the tasks. */
  | { readonly kind: "relay"; readonly task: string; readonly inputs: readonly unknown[]; readonly port: MessagePort }
  | { readonly kind: "end"; readonly run: Settled<Run<unknown>> };

export const absoluteNow = (): number => performance.timeOrigin + performance.now();

export function ring(control: Int32Array, cell: number): void {
  Atomics.add(control, cell, 1);
  Atomics.notify(control, cell);
}

/** An error as plain data, since a structured clone keeps neither its class nor its fields. */
export type Failure =
  | { readonly kind: "limit"; readonly message: string; readonly limit: Limit }
  | { readonly kind: "parse"; readonly reason: string; readonly place: Pick<ParseError, "file" | "line" | "path"> }
  | { readonly kind: "input" | "fault"; readonly message: string; readonly stack?: string };

export function failureOf(error: unknown): Failure {
  if (error instanceof LimitError) return { kind: "limit", message: error.message, limit: error.limit };
  if (error instanceof ParseError) {
    const { reason, file, line, path } = error;
    return { kind: "parse", reason, place: { file, line, path } };
  }
  if (error instanceof InputError) return { kind: "input", message: error.message };
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  return { kind: "fault", message, stack };
}

export function errorOf(failure: Failure): Error {
  if (failure.kind === "limit") return new LimitError(failure.limit, failure.message);
  if (failure.kind === "parse") return new ParseError(failure.reason, failure.place);
  if (failure.kind === "input") return new InputError(failure.message);
  return Object.assign(new Error(failure.message), { stack: failure.stack });
}

export function settle<Value>(work: () => Value): Settled<Value> {
  try {
    return { value: work() };
  } catch (error) {
    return { failure: failureOf(error) };
  }
}

export const settled = <Value>(work: Promise<Value>): Promise<Settled<Value>> =>
  work.then(
    (value) => ({ value }),
    (error) => ({ failure: failureOf(error) }),
  );

export function unwrap<Value>(result: Settled<Value>): Value {
  if ("failure" in result) throw errorOf(result.failure);
  return result.value;
}
