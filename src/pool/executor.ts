/**
 * One job's tasks, over several threads. The coordinator posts each round of inputs to its helpers, and all of them claim
 * inputs by an atomic exchange. It claims too, so it never waits for a helper that has not started, and a busy pool cannot
 * deadlock. Helpers stay between rounds, asleep on a shared cell, so a round costs tens of microseconds.
 */
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { type Budget, type Executor, inPlace, metered, type Task } from "../exact/budget.js";
import { LimitError } from "../exact/errors.js";
import { collect, collectTwice } from "../wasm/collect.js";
import { type Captured, capture, errorOf, unwrap } from "./captured.js";
import { type HelpOrder, type JobOrder, type Notice, REPLIES, ROUNDS, ring, SLOTS, STOP } from "./protocol.js";
import type { Usage } from "./runtime.js";

interface Round {
  readonly task: string;
  readonly inputs: readonly unknown[];
  readonly memory: number;
  /** For each input, 0 or the slot that has claimed it, plus 1. The last cell is 1 once the round is cancelled. */
  readonly claims: Int32Array;
}

type Reply = { readonly index: number; readonly result: Captured<unknown> };

/** The coordinator has slot 0. */
const claim = ({ claims }: Round, index: number, slot: number): boolean =>
  Atomics.compareExchange(claims, index, 0, slot + 1) === 0;

const POLL_MILLISECONDS = 2;
/** After a refusal, the coordinator does not ask for a helper again for this long. */
const RETRY_MILLISECONDS = 100;
/** A helper that has been idle this long lets go of the memories that it was shown. */
const TIDY_MILLISECONDS = 100;

function serveRound(round: Round, task: Task<unknown, unknown>, { slot, control, port }: HelpOrder): void {
  const { inputs, claims, memory } = round;
  const isOver = (): boolean => Atomics.load(claims, inputs.length) !== 0 || Atomics.load(control, STOP) !== 0;
  const check = (): void => {
    if (isOver()) throw new LimitError("abort");
  };
  for (let index = 0; index < inputs.length && !isOver(); index++) {
    if (!claim(round, index, slot)) continue;
    const result = capture(() => task.run(inputs[index], { check, meter: { work: 0 }, memory, executor: inPlace }));
    port.postMessage({ index, result } satisfies Reply);
    ring(control, REPLIES);
  }
}

/** A helper's whole stay. */
export function help(order: HelpOrder, taskNamed: (name: string) => Task<unknown, unknown>): void {
  const { control, port } = order;
  let untidy = false;
  const serveNext = (): boolean => {
    const round: Round | undefined = receiveMessageOnPort(port)?.message;
    if (!round) return false;
    const task = taskNamed(round.task);
    untidy ||= task.local === true;
    serveRound(round, task, order);
    return true;
  };
  for (;;) {
    const seen = Atomics.load(control, ROUNDS);
    if (Atomics.load(control, STOP) !== 0) break;
    if (serveNext()) continue;
    if (Atomics.wait(control, ROUNDS, seen, untidy ? TIDY_MILLISECONDS : undefined) !== "timed-out") continue;
    collect();
    untidy = false;
  }
  port.close();
  if (untidy) collectTwice();
}

export class ThreadExecutor implements Executor {
  readonly threads: number;
  readonly isRemote: boolean;
  readonly #order: JobOrder;
  /** By slot. */
  readonly #ports = new Map<number, MessagePort>();
  readonly #workers = new Set([0]);
  #requested = Number.NEGATIVE_INFINITY;
  #tasks = 0;
  #remoteTasks = 0;

  constructor(order: JobOrder) {
    this.threads = order.threads;
    this.isRemote = order.remote;
    this.#order = order;
  }

  get usage(): Usage {
    return { place: "pool", threads: this.#workers.size, tasks: this.#tasks, remoteTasks: this.#remoteTasks };
  }

  map<Input, Output>(task: Task<Input, Output>, inputs: readonly Input[], budget: Budget): Output[] {
    if (this.isRemote && !task.local) return this.#relay(task.name, inputs, budget) as Output[];
    const width = Math.min(this.threads, inputs.length);
    if (width < 2) return inPlace.map(task, inputs, budget);
    this.#requestHelpers(width);
    const outputs = this.#share(task, inputs, budget);
    if (task.local && outputs.size < inputs.length) throw new Error("A worker thread died while writing shared memory");
    // Any other task whose helper died can be run again.
    return inputs.map((input, k) => (outputs.has(k) ? (outputs.get(k) as Output) : task.run(input, metered(budget))));
  }

  dismiss(): void {
    for (const port of this.#ports.values()) port.close();
  }

  #tell(notice: Notice & { port: MessagePort }): void {
    this.#order.port.postMessage(notice, [notice.port]);
  }

  #isTaken(slot: number): boolean {
    return Atomics.load(this.#order.control, SLOTS + slot) !== 0;
  }

  #requestHelpers(width: number): void {
    const mayAsk = performance.now() > this.#requested + RETRY_MILLISECONDS;
    for (let slot = 1; slot < width; slot++) {
      if (this.#isTaken(slot) || (this.#ports.has(slot) && !mayAsk)) continue;
      const { port1, port2 } = new MessageChannel();
      this.#ports.get(slot)?.close();
      this.#ports.set(slot, port1);
      this.#requested = performance.now();
      Atomics.store(this.#order.control, SLOTS + slot, 1);
      this.#tell({ kind: "help", slot, port: port2 });
    }
  }

  /** The outputs by index, less those of helpers that died. Neither returns nor throws while any task is running. */
  #share<Input, Output>(task: Task<Input, Output>, inputs: readonly Input[], budget: Budget): Map<number, Output> {
    const { control } = this.#order;
    const claims = new Int32Array(new SharedArrayBuffer(4 * (inputs.length + 1)));
    const round: Round = { task: task.name, inputs, memory: budget.memory, claims };
    for (const [slot, port] of this.#ports) if (slot < inputs.length && this.#isTaken(slot)) port.postMessage(round);
    ring(control, ROUNDS);

    const outputs = new Map<number, Output>();
    const errors: unknown[] = [];
    const fail = (error: unknown): void => {
      errors.push(error);
      Atomics.store(claims, inputs.length, 1);
    };
    const guarded = (work: () => unknown): void => {
      try {
        if (errors.length === 0) work();
      } catch (error) {
        fail(error);
      }
    };
    const awaited = new Set<number>();
    inputs.forEach((input, index) => {
      if (claim(round, index, 0)) guarded(() => outputs.set(index, task.run(input, metered(budget))));
      else awaited.add(index);
    });
    while (awaited.size > 0) {
      const seen = Atomics.load(control, REPLIES);
      // Read before the replies, so that a dead helper's last ones are not missed.
      const lost = [...awaited].filter((index) => !this.#isTaken(Atomics.load(claims, index) - 1));
      const replies = this.#replies();
      // A helper says only that it was stopped. The budget knows why.
      guarded(budget.check);
      for (const { index, result } of replies) {
        awaited.delete(index);
        if ("value" in result) outputs.set(index, result.value as Output);
        else fail(errorOf(result.failure));
      }
      for (const index of lost) awaited.delete(index);
      if (awaited.size > 0) Atomics.wait(control, REPLIES, seen, POLL_MILLISECONDS);
    }
    if (errors.length > 0 && outputs.size < inputs.length) throw errors[0];
    return outputs;
  }

  #replies(): Reply[] {
    const replies: Reply[] = [];
    for (const [slot, port] of this.#ports) {
      for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) {
        replies.push(next.message);
        this.#workers.add(slot);
      }
    }
    this.#tasks += replies.length;
    return replies;
  }

  /** Has the caller's thread, which holds the connection, run the tasks elsewhere. */
  #relay(task: string, inputs: readonly unknown[], budget: Budget): unknown[] {
    const { control } = this.#order;
    const { port1, port2 } = new MessageChannel();
    this.#tell({ kind: "relay", task, inputs, memory: budget.memory, port: port2 });
    try {
      for (;;) {
        const seen = Atomics.load(control, REPLIES);
        const reply: Captured<unknown[]> | undefined = receiveMessageOnPort(port1)?.message;
        budget.check();
        if (reply) {
          this.#remoteTasks += inputs.length;
          return unwrap(reply);
        }
        Atomics.wait(control, REPLIES, seen, POLL_MILLISECONDS);
      }
    } finally {
      port1.close();
    }
  }
}
