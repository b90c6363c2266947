/** What a thread of the pool does: it coordinates a job, or helps with one. */
import { handlerCache } from "piscina/worker";
import { hasPassed, now } from "../core/clock.js";
import { LimitError } from "../core/errors.js";
import { collectTwice } from "../core/wasm/collect.js";
import { capture } from "./captured.js";
import { ThreadExecutor } from "./executor.js";
import { help } from "./helper.js";
import { CELL, HANDLER, type HelpOrder, type JobOrder, type Notice, PHASE, STOP } from "./protocol.js";
import type { Job, Registry } from "./runtime.js";

function coordinate(order: JobOrder, job: Job<unknown, unknown>): void {
  const { control, port, memory } = order;
  const deadline = now() + order.milliseconds;
  if (Atomics.compareExchange(control, CELL.phase, PHASE.queued, PHASE.started) !== PHASE.queued) return;
  const check = (): void => {
    control[CELL.phase] = PHASE.listening;
    const stop = Atomics.load(control, CELL.stop);
    if (stop === STOP.late || hasPassed(deadline)) throw new LimitError("time");
    if (stop !== 0) throw new LimitError("abort");
  };
  const tell = (notice: Notice, transfer?: ArrayBuffer[]): void => port.postMessage(notice, transfer);
  const report = order.reports ? (progress: unknown) => tell({ kind: "progress", progress }) : undefined;
  const executor = new ThreadExecutor(order);
  const run = capture(() => ({
    output: job.run(order.input, { check, meter: { work: 0 }, memory, executor }, report),
    usage: executor.usage,
  }));
  executor.dismiss();
  tell({ kind: "end", run }, "value" in run ? job.transfer?.(run.value.output) : undefined);
  // A table in shared memory lives until this thread, too, has collected its reference.
  if (job.transfer) collectTwice();
}

/** Carries out the orders that piscina gives this thread. Between them the event loop runs, and memory is given back. */
export function serveThread(registry: Registry): void {
  handlerCache.set(`${HANDLER.filename}/${HANDLER.name}`, (order: JobOrder | HelpOrder) => {
    if ("job" in order) coordinate(order, registry(order.job));
    else help(order, registry);
  });
}
