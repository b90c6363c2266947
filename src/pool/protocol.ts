/**
 * What the threads of one job say to each other. The caller's thread owns the pool. The job runs on one worker, its
 * coordinator, which may ask for helpers; each helper has a slot, and a channel of its own to the coordinator.
 */
import type { MessagePort } from "node:worker_threads";
import type { Captured } from "./captured.js";
import type { JobResult } from "./runtime.js";

/** What piscina calls the function that carries out an order. No such file is read. */
export const HANDLER = { filename: "supergroup-ip", name: "order" };

/** The indices into a job's `control` array, which is in shared memory. */
export const CELL = {
  /** Holds a `PHASE`. */
  phase: 0,
  /** Holds 0, until the caller's thread writes a `STOP` because the job is to stop or has ended. */
  stop: 1,
  /** Counts the replies to the coordinator, which sleeps on this cell. */
  replies: 2,
  /** Counts the rounds of tasks. The helpers sleep on this cell. */
  rounds: 3,
  /** From here on there is one cell for each slot, which is 1 while a helper has that slot. */
  slots: 4,
} as const;

export const STOP = { aborted: 1, late: 2 } as const;

/** A job is `listening` once it has checked its budget. From then on it will stop when asked, and may have a partial output. */
export const PHASE = { queued: 0, withdrawn: 1, started: 2, listening: 3 } as const;

/** Tells a worker to run a job, as its coordinator. */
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

/** Tells a worker to help with the tasks of another's job. */
export type HelpOrder = { readonly slot: number; readonly control: Int32Array; readonly port: MessagePort };

/** From the coordinator to the caller's thread. */
export type Notice =
  | { readonly kind: "progress"; readonly progress: unknown }
  | { readonly kind: "help"; readonly slot: number; readonly port: MessagePort }
  /** Asks for tasks to be run through Redis. The reply comes on `port`, and closing the port withdraws the tasks. */
  | ({ readonly kind: "relay"; readonly port: MessagePort } & Pick<TaskRound, "task" | "inputs" | "memory">)
  | { readonly kind: "end"; readonly run: Captured<JobResult<unknown>> };

/** Wakes the threads that sleep on a counting cell. */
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

/** Takes an input for the thread in `slot`, and says whether it was still free. The coordinator has slot 0. */
export const claimTask = ({ claims }: TaskRound, index: number, slot: number): boolean =>
  Atomics.compareExchange(claims, index, 0, slot + 1) === 0;
