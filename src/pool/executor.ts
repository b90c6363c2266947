/**
 * One job's tasks, over several threads. The coordinator posts each round of inputs to its helpers, and all of them claim
 * inputs by an atomic exchange. The coordinator claims inputs too, so it never waits for a helper that has not started, and a
 * busy pool cannot deadlock. Several rounds may be under way at once.
 */
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { type Batch, type Budget, type Executor, inPlace, metered, type Task } from "../core/budget.js";
import { now } from "../core/clock.js";
import { type Captured, capture, unwrap } from "./captured.js";
import { CELL, claimTask, type JobOrder, type Notice, type Reply, type TaskRound, wake } from "./protocol.js";
import type { Usage } from "./runtime.js";

const POLL_MILLISECONDS = 2;
/** After a refusal, the coordinator does not ask for a helper again for this long. */
const RETRY_MILLISECONDS = 100;

export class ThreadExecutor implements Executor {
  readonly threads: number;
  readonly #order: JobOrder;
  /** The channel to the helper in each slot. */
  readonly #ports = new Map<number, MessagePort>();
  readonly #workers = new Set([0]);
  /** For each open round, the results so far by the index of their input. */
  readonly #results = new Map<number, Map<number, Captured<unknown>>>();
  #rounds = 0;
  #requested = Number.NEGATIVE_INFINITY;
  #tasks = 0;
  #remoteTasks = 0;

  constructor(order: JobOrder) {
    this.threads = order.threads;
    this.#order = order;
  }

  get usage(): Usage {
    return { place: "pool", threads: this.#workers.size, tasks: this.#tasks, remoteTasks: this.#remoteTasks };
  }

  map<Input, Output>(task: Task<Input, Output>, inputs: readonly Input[], budget: Budget): Output[] {
    const batch = this.start(task, inputs, budget, inputs.length);
    if (!batch) return inPlace.map(task, inputs, budget);
    try {
      return inputs.map((_, index) => batch.output(index));
    } finally {
      batch.close();
    }
  }

  start<Input, Output>(
    task: Task<Input, Output>,
    inputs: readonly Input[],
    budget: Budget,
    fitting: number,
  ): Batch<Output> | undefined {
    if (this.#order.remote && !task.local) return this.#relay(task.name, inputs, budget);
    const width = Math.min(this.threads, inputs.length, fitting);
    if (width < 2) return undefined;
    this.#requestHelpers(width);
    return this.#share(task, inputs, budget, width);
  }

  dismiss(): void {
    for (const port of this.#ports.values()) port.close();
  }

  #tell(notice: Notice & { port: MessagePort }): void {
    this.#order.port.postMessage(notice, [notice.port]);
  }

  #isTaken(slot: number): boolean {
    return Atomics.load(this.#order.control, CELL.slots + slot) !== 0;
  }

  #requestHelpers(width: number): void {
    const mayAsk = now() > this.#requested + RETRY_MILLISECONDS;
    for (let slot = 1; slot < width; slot++) {
      if (this.#isTaken(slot) || (this.#ports.has(slot) && !mayAsk)) continue;
      const { port1, port2 } = new MessageChannel();
      this.#ports.get(slot)?.close();
      this.#ports.set(slot, port1);
      this.#requested = now();
      Atomics.store(this.#order.control, CELL.slots + slot, 1);
      this.#tell({ kind: "help", slot, port: port2 });
    }
  }

  /** Sleeps until `ready` returns a value, and returns that. `ready` is called at each reply, and every few milliseconds. */
  #until<T>(ready: () => T | undefined): T {
    const { control } = this.#order;
    for (;;) {
      const seen = Atomics.load(control, CELL.replies);
      const value = ready();
      if (value !== undefined) return value;
      Atomics.wait(control, CELL.replies, seen, POLL_MILLISECONDS);
    }
  }

  #share<Input, Output>(
    task: Task<Input, Output>,
    inputs: readonly Input[],
    budget: Budget,
    width: number,
  ): Batch<Output> {
    const claims = new Int32Array(new SharedArrayBuffer(4 * (inputs.length + 1)));
    const round: TaskRound = { id: this.#rounds++, task: task.name, inputs, memory: budget.memory, claims };
    const results = new Map<number, Captured<unknown>>();
    this.#results.set(round.id, results);
    const ports = new Map(this.#ports);
    for (const [slot, port] of ports) if (slot < width && this.#isTaken(slot)) port.postMessage(round);
    wake(this.#order.control, CELL.rounds);

    const run = (index: number): void => {
      const result = capture(() => task.run(inputs[index], metered(budget)));
      results.set(index, result);
    };
    /** Whether a helper may yet reply for this input. Its slot is read before its replies, so a dead helper's last are not missed. */
    const isAwaited = (index: number): boolean => {
      const slot = Atomics.load(claims, index) - 1;
      const isAlive = slot > 0 && this.#isTaken(slot) && this.#ports.get(slot) === ports.get(slot);
      this.#receive();
      return isAlive && !results.has(index);
    };
    let unclaimed = 0;
    const resultOf = (index: number): Captured<unknown> | undefined => {
      for (this.#receive(); !results.has(index) && unclaimed < inputs.length; unclaimed++, this.#receive()) {
        if (claimTask(round, unclaimed, 0)) run(unclaimed);
      }
      if (isAwaited(index)) return void budget.check();
      if (!results.has(index) && task.local) throw new Error("A worker thread died while writing shared memory");
      if (!results.has(index)) run(index);
      return results.get(index);
    };
    return {
      output: (index) => {
        const result = this.#until(() => resultOf(index));
        // A helper says only that it was stopped. The budget knows why.
        if ("failure" in result) budget.check();
        return unwrap(result) as Output;
      },
      close: () => {
        Atomics.store(claims, inputs.length, 1);
        for (; unclaimed < inputs.length; unclaimed++) claimTask(round, unclaimed, 0);
        // Shared memory may be used again only once nobody is writing to it.
        if (task.local) this.#until(() => (inputs.some((_, index) => isAwaited(index)) ? undefined : true));
        this.#results.delete(round.id);
      },
    };
  }

  #receive(): void {
    for (const [slot, port] of this.#ports) {
      for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) {
        const { round, index, result }: Reply = next.message;
        this.#results.get(round)?.set(index, result);
        this.#workers.add(slot);
        this.#tasks++;
      }
    }
  }

  /** Has the caller's thread, which holds the connection, run the tasks elsewhere. */
  #relay<Output>(task: string, inputs: readonly unknown[], budget: Budget): Batch<Output> {
    const { port1, port2 } = new MessageChannel();
    this.#tell({ kind: "relay", task, inputs, memory: budget.memory, port: port2 });
    let reply: Captured<Output[]> | undefined;
    const receive = (): Captured<Output[]> | undefined => {
      budget.check();
      reply = receiveMessageOnPort(port1)?.message;
      if (reply) this.#remoteTasks += inputs.length;
      return reply;
    };
    return { output: (index) => unwrap(reply ?? this.#until(receive))[index], close: () => port1.close() };
  }
}
