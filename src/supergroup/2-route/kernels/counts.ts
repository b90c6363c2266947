/** The host's side of assembly/supergroup/2-route/counts.ts. */

import { unlimited } from "../../../core/budget.js";
import { openWorkspace } from "../../../core/wasm/workspace.js";

export const BINS = 64;
/** Counts stop here, short of overflow. */
export const COUNTLESS = 1e300;

type Kernels = Record<"countItem" | "bestThreshold", (...args: number[]) => number>;

/** Rows of BINS counts. A row is named by the index of its first count. The kernel's comments say what the two methods do. */
export interface CountRows {
  readonly counts: Float64Array;
  countItem(cost: number, from?: number, to?: number, alone?: number): void;
  bestThreshold(before: number, after: number, room: number, ratio: number): number;
}

/** Lends `use` this many rows. The first starts as the counts of no items, which are all 1, and the others hold anything. */
export function withCountRows<Result>(rows: number, use: (rows: CountRows) => Result): Result {
  // The rows are gone before any search starts on its tables, so they take nothing from its share of the memory.
  const space = openWorkspace<Kernels>(8 * BINS * rows, unlimited);
  const { countItem, bestThreshold } = space.kernels;
  const at = space.allocate(8 * BINS * rows);
  try {
    return use({
      counts: new Float64Array(space.memory.buffer, at, BINS * rows).fill(1, 0, BINS),
      countItem: (cost, from = 0, to = from, alone = BINS) => void countItem(at + 8 * from, at + 8 * to, cost, alone),
      bestThreshold: (before, after, room, ratio) => bestThreshold(at + 8 * before, at + 8 * after, room, ratio),
    });
  } finally {
    space.release();
  }
}
