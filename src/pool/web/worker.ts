/** What a Web Worker does: one job at a time, with word of what it has so far. */

import { now } from "../../core/clock.js";
import { capture } from "../captured.js";
import { budgetOf, type Job, type Registry } from "../runtime.js";
import type { WebNotice, WebOrder } from "./protocol.js";

/** Word is sent this often, or less if that would take over a tenth of the time. */
const REPORT_MILLISECONDS = 200;

const tell = (notice: WebNotice, transfer: ArrayBuffer[] = []): void => postMessage(notice, { transfer });

function carryOut({ input, milliseconds, memory }: WebOrder, job: Job<unknown, unknown>): void {
  const budget = budgetOf({ deadline: now() + milliseconds, memory, threads: 1 });
  let soFar: (() => unknown) | undefined;
  let due = 0;
  const report = (progress?: unknown): void => {
    const started = now();
    tell({ kind: "so far", output: soFar?.(), progress });
    due = started + Math.max(REPORT_MILLISECONDS, 10 * (now() - started));
  };
  const check = (): void => {
    budget.check();
    if (soFar && now() > due) report();
  };
  const output = capture(() =>
    job.run(input, { ...budget, check }, report, (latest) => {
      soFar = latest;
    }),
  );
  tell({ kind: "end", output }, "value" in output ? job.transfer?.(output.value) : undefined);
}

export function serveWebWorker(registry: Registry): void {
  addEventListener("message", ({ data }: MessageEvent<WebOrder>) => carryOut(data, registry(data.job)));
  tell({ kind: "ready" });
}
