/**
 * What a Web Worker runs: one job at a time. It shares no memory with the page, which can stop a job only by terminating the worker,
 * so it regularly sends the output that it has so far.
 */

import { now } from "../../core/clock.js";
import { type Captured, capture } from "../captured.js";
import { budgetOf, type Job, type Registry } from "../runtime.js";
export interface WebOrder {
  readonly job: string;
  readonly input: unknown;
  /** The time that is left. A page's clock and a worker's drift apart when the machine sleeps, so a deadline would not do. */
  readonly milliseconds: number;
  readonly memory: number;
}

export type WebNotice =
  | { readonly kind: "ready" }
  /** The output to use if the job is stopped now. It is at least as good as the progress that comes with it. */
  | { readonly kind: "so far"; readonly output: unknown; readonly progress?: unknown }
  | { readonly kind: "end"; readonly output: Captured<unknown> };

/** The output so far is sent this often, or less often if sending would take over a tenth of the time. */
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
  const watch = (latest: () => unknown): void => {
    soFar = latest;
  };
  const output = capture(() => job.run(input, { ...budget, check }, report, watch));
  tell({ kind: "end", output }, "value" in output ? job.transfer?.(output.value) : undefined);
}

export function serveWebWorker(registry: Registry): void {
  addEventListener("message", ({ data }: MessageEvent<WebOrder>) => carryOut(data, registry(data.job)));
  tell({ kind: "ready" });
}
