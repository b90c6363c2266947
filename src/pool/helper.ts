/** A thread that helps with another's job. It stays between rounds, asleep on a shared cell, so a round costs microseconds. */
import { receiveMessageOnPort } from "node:worker_threads";
import { inPlace, type Task } from "../core/budget.js";
import { LimitError } from "../core/errors.js";
import { collect, collectTwice } from "../core/wasm/collect.js";
import { capture } from "./captured.js";
import { CELL, claimTask, type HelpOrder, type Reply, type TaskRound, wake } from "./protocol.js";

/** A helper that has been idle this long collects its garbage, to release the shared memory that came with its tasks. */
const COLLECT_MILLISECONDS = 100;

function serveRound(round: TaskRound, task: Task<unknown, unknown>, { slot, control, port }: HelpOrder): void {
  const { inputs, claims, memory } = round;
  const isOver = (): boolean => Atomics.load(claims, inputs.length) !== 0 || Atomics.load(control, CELL.stop) !== 0;
  const check = (): void => {
    if (isOver()) throw new LimitError("abort");
  };
  for (let index = 0; index < inputs.length && !isOver(); index++) {
    if (!claimTask(round, index, slot)) continue;
    const result = capture(() => task.run(inputs[index], { check, meter: { work: 0 }, memory, executor: inPlace }));
    port.postMessage({ round: round.id, index, result } satisfies Reply);
    wake(control, CELL.replies);
  }
}

/** Serves the coordinator's rounds until the job stops. */
export function help(order: HelpOrder, taskNamed: (name: string) => Task<unknown, unknown>): void {
  const { control, port } = order;
  let holdsMemory = false;
  const serveNext = (): boolean => {
    const round: TaskRound | undefined = receiveMessageOnPort(port)?.message;
    if (!round) return false;
    const task = taskNamed(round.task);
    holdsMemory ||= task.local === true;
    serveRound(round, task, order);
    return true;
  };
  for (;;) {
    const seen = Atomics.load(control, CELL.rounds);
    if (Atomics.load(control, CELL.stop) !== 0) break;
    if (serveNext()) continue;
    if (Atomics.wait(control, CELL.rounds, seen, holdsMemory ? COLLECT_MILLISECONDS : undefined) !== "timed-out")
      continue;
    collect();
    holdsMemory = false;
  }
  port.close();
  if (holdsMemory) collectTwice();
}
