/** What a page and its Web Workers say to each other. They share no memory, so a job is stopped by ending its worker. */
import type { Captured } from "../captured.js";

export interface WebOrder {
  readonly job: string;
  readonly input: unknown;
  /** The time that is left. A page's clock and a worker's drift apart when the machine sleeps, so a deadline would not do. */
  readonly milliseconds: number;
  readonly memory: number;
}

export type WebNotice =
  | { readonly kind: "ready" }
  /** The output if the job is ended now. It is at least as good as the progress that comes with it. */
  | { readonly kind: "so far"; readonly output: unknown; readonly progress?: unknown }
  | { readonly kind: "end"; readonly output: Captured<unknown> };
