/** Output. Whatever came from a user passes through `printable` before it reaches a terminal. */

import type { Progress } from "../solve/outcome.js";
import { brief, duration, gapOf, printable } from "./report/text.js";

/** Resolves when standard output has taken the text, so a slow reader holds the writer back. */
export const write = (text: string): Promise<void> =>
  new Promise((resolve) => process.stdout.write(text, () => resolve()));

export const print = (lines: readonly string[]): Promise<void> => write(`${lines.map(printable).join("\n")}\n`);
export const printJson = (value: unknown): Promise<void> => print([JSON.stringify(value)]);
export const note = (message: string): void => void process.stderr.write(`${printable(message)}\n`);

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) note(`warning: ${warning}`);
}

/** Rows with their columns aligned. A very long cell does not widen its column. */
export function aligned(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [k, { length }] of row.entries()) widths[k] = Math.max(widths[k] ?? 0, length > 48 ? 0 : length);
  }
  const padded = cells.map((row) => row.map((cell, k) => cell.padEnd(widths[k])));
  return padded.map((row) => row.join("  ").trimEnd());
}

const REDRAW_MILLISECONDS = 100;

/** A line on standard error that shows a solve's progress and is redrawn in place. Undefined if that is not a terminal. */
export function liveLine(): { update(progress: Progress): void; clear(): void } | undefined {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === "dumb") return undefined;
  const started = performance.now();
  let known: Partial<Progress> = {};
  let drawn = false;
  const draw = (): void => {
    const { stage = "reading", order, bound, objective } = known;
    const parts = [
      duration(performance.now() - started),
      stage.padEnd(11),
      order && `order ${brief(order)}`,
      bound && `bound ${bound}`,
      `best ${objective ?? "none"}`,
      bound && objective && `gap ${gapOf(bound, objective)}`,
    ];
    const line = parts.filter(Boolean).join("  ");
    stderr.write(`\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
    drawn = true;
  };
  const timer = setInterval(draw, REDRAW_MILLISECONDS);
  return {
    update({ stage, order = known.order, bound = known.bound, objective = known.objective }) {
      known = { stage, order, bound, objective };
    },
    clear() {
      clearInterval(timer);
      if (drawn) stderr.write("\r\x1b[K");
    },
  };
}
