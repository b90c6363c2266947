/**
 * What the threads of one job say to each other. The caller's thread owns the pool. The job runs on one worker, its
 * coordinator, which may ask for helpers; each helper has a slot, and a channel of its own to the coordinator.
 */
import type { MessagePort } from "node:worker_threads";
import type { Captured } from "./captured.js";
import type { JobResult } from "./runtime.js";

/** What piscina calls the function that carries out an order. No such file is read. */
export const HANDLER = { filename: "supergroup-ip", name: "order" };

/** The cells of a job's shared `control` array. */
export const PHASE = 0;
/** Set by the caller's thread, to ABORTED or LATE, once the job is to stop or has ended. */
export const STOP = 1;
/** Counts the replies to the coordinator, which sleeps on it. */
export const REPLIES = 2;
/** Counts the rounds of tasks. The helpers sleep on it. */
export const ROUNDS = 3;
/** From here on, one cell for each slot, which is 1 while it is taken. */
export const SLOTS = 4;

export const ABORTED = 1;
export const LATE = 2;

export const QUEUED = 0;
export const WITHDRAWN = 1;
export const STARTED = 2;
/** The job has begun to check its budget, so it will stop when asked, and may have something to show. */
export const LISTENING = 3;

export interface JobOrder {
  readonly job: string;
  readonly input: unknown;
  /** The time that was left when it was sent. */
  readonly milliseconds: number;
  readonly memory: number;
  readonly threads: number;
  readonly reports: boolean;
  readonly remote: boolean;
  readonly control: Int32Array;
  readonly port: MessagePort;
}

export type HelpOrder = { readonly slot: number; readonly control: Int32Array; readonly port: MessagePort };

/** From the coordinator to the caller's thread. */
export type Notice =
  | { readonly kind: "progress"; readonly progress: unknown }
  | { readonly kind: "help"; readonly slot: number; readonly port: MessagePort }
  /** The reply comes on `port`. Closing that withdraws the tasks. */
  | {
      readonly kind: "relay";
      readonly task: string;
      readonly inputs: readonly unknown[];
      readonly memory: number;
      readonly port: MessagePort;
    }
  | { readonly kind: "end"; readonly run: Captured<JobResult<unknown>> };

export function wake(control: Int32Array, cell: number): void {
  Atomics.add(control, cell, 1);
  Atomics.notify(control, cell);
}

/** Tasks that the coordinator posts to its helpers. */
export interface TaskRound {
  readonly id: number;
  readonly task: string;
  readonly inputs: readonly unknown[];
  readonly memory: number;
  /** For each input, 0 or the slot that has claimed it, plus 1. The last cell is 1 once the round is cancelled. */
  readonly claims: Int32Array;
}

export type Reply = { readonly round: number; readonly index: number; readonly result: Captured<unknown> };

/** The coordinator has slot 0. */
export const claimTask = ({ claims }: TaskRound, index: number, slot: number): boolean =>
  Atomics.compareExchange(claims, index, 0, slot + 1) === 0;
