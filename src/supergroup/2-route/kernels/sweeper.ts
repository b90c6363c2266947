/**
 * Passes over a dense table: typed calls to assembly/supergroup/2-route/sweep.ts and labels.ts. A pass goes in chunks, between which
 * the budget is checked. A large table in shared memory is divided among the threads.
 */

import { type Budget, spend, type Task } from "../../../core/budget.js";
import { isShared } from "../../../core/wasm/load.js";
import { attach } from "../../../core/wasm/memories.js";
import { int32s, struct } from "../../../core/wasm/struct.js";
import type { Workspace } from "../../../core/wasm/workspace.js";
import { type Labels, labelCeiling, labelWriter } from "./labels.js";
import { type Shape, sizeOf } from "./layout.js";
import { GATHER_BYTES, planGathers, tileOf } from "./tiles.js";

/** Each of these kernels ends its arguments with the range to work on. */
export type SweepKernels = Record<
  "sweepRows" | "sweepTiles" | "sweepBox" | "fillLabels" | "countLabels" | "markChanges",
  (...args: number[]) => number | undefined
>;

/** One kernel over the units from..to-1, `chunk` at a time. */
interface KernelPass {
  readonly kernel: keyof SweepKernels;
  readonly args: readonly number[];
  readonly from: number;
  readonly to: number;
  readonly chunk: number;
}

/** Where `loads` is in the kernel's Sweep. */
const LOADS = 7;
const CHUNK_BYTES = 2 ** 19;
/** A pass over fewer bytes than this ends before a second thread could start on it. */
export const PARALLEL_BYTES = 24 * 2 ** 20;

/** A sweep moves 20 bytes in a unit of work, and a sixteenth of that in labels of several limbs. */
export const sweepWork = (size: number, width: number): number => 1000 + (size * width * (width > 8 ? 16 : 1)) / 20;

function runPass(kernels: SweepKernels, { kernel, args, from, to, chunk }: KernelPass, budget: Budget): number {
  let total = 0;
  for (let at = from; at < to; at += chunk) {
    budget.check();
    total += kernels[kernel](...args, at, Math.min(at + chunk, to)) ?? 0;
  }
  return total;
}

export const sweepTask: Task<KernelPass & { readonly memory: WebAssembly.Memory }, number> = {
  name: "sweep",
  local: true,
  run: (pass, budget) => runPass(attach<SweepKernels>(pass.memory, budget).kernels, pass, budget),
};

export interface Sweeper {
  readonly shape: Shape;
  /** A table in which only the identity has been reached. Both `create` and `copy` overwrite `into`, or else allocate a table. */
  create(into?: Labels): Labels;
  copy(table: Labels, into?: Labels): Labels;
  /** Lets every route take `step` at a `cost` below the ceiling. With an `origin`, extends that table's routes by at most one step. */
  sweep(table: Labels, step: number, cost: bigint, origin?: Labels): void;
  /** Like `sweep`, but the shape is a box that no route may leave. Each coordinate of the step is less than its side. */
  sweepBox(table: Labels, step: readonly number[], cost: bigint, origin: Labels): void;
  /** Sets a bit, from the address `marks` on, for each label in which the tables differ. */
  markChanges(marks: number, one: Labels, other: Labels): void;
  /** How many labels are at the ceiling. */
  unreached(table: Labels): number;
}

/** The workspace that a sweeper needs for this many tables. */
export const sweeperBytes = (size: number, width: number, tables: number): number =>
  tables * ((size + 8) * width + 16) + GATHER_BYTES + width + 512;

export function openSweeper(space: Workspace<SweepKernels>, shape: Shape, width: number, budget: Budget): Sweeper {
  const { memory } = space;
  const { buffer } = memory;
  const size = sizeOf(shape);
  const moduli = int32s(space, shape);
  const shifts = int32s(space, shape);
  const operand = space.allocate(width);
  const setOperand = labelWriter({ buffer, offset: operand, length: 1, width });
  const tile = tileOf(shape, width);
  const gathers = new Uint8Array(buffer, space.allocate(GATHER_BYTES), GATHER_BYTES);
  const tiling = { outerRank: shape.length - (tile?.length ?? 0), tile: sizeOf(tile ?? []), gathers, loads: 0 };
  const layout = struct(space, { width, moduli, rank: shape.length, cost: operand, ...tiling });
  // Wider labels are written a limb at a time, so another thread could read half of one.
  const threads = isShared(memory) && width <= 8 && size * width >= PARALLEL_BYTES ? budget.executor.threads : 1;

  const pass = (kernel: keyof SweepKernels, args: number[], unit = 1): number => {
    spend(budget, sweepWork(size, width));
    const units = Math.ceil(size / unit);
    const chunk = Math.ceil(CHUNK_BYTES / (unit * width));
    if (threads === 1) return runPass(space.kernels, { kernel, args, from: 0, to: units, chunk }, budget);
    const cut = (part: number): number => Math.floor((units * part) / threads);
    const whole = { memory, kernel, args, chunk };
    const parts = Array.from({ length: threads }, (_, k) => ({ ...whole, from: cut(k), to: cut(k + 1) }));
    return budget.executor.map(sweepTask, parts, budget).reduce((sum, count) => sum + count);
  };
  const allocate = (): Labels => ({ buffer, offset: space.allocate((size + 8) * width), length: size, width });

  return {
    shape,
    create(table = allocate()) {
      setOperand(labelCeiling(width));
      pass("fillLabels", [table.offset, width, operand]);
      labelWriter(table)(0n);
      return table;
    },
    copy({ offset }, table = allocate()) {
      spend(budget, sweepWork(size, width));
      const bytes = new Uint8Array(buffer);
      for (let at = 0; at < size * width; at += CHUNK_BYTES) {
        budget.check();
        bytes.copyWithin(table.offset + at, offset + at, offset + Math.min(at + CHUNK_BYTES, size * width));
      }
      return table;
    },
    sweep({ offset }, step, cost, origin) {
      setOperand(cost);
      const args = [layout.byteOffset, offset, origin?.offset ?? offset, step];
      if (!tile) return void pass("sweepRows", args);
      spend(budget, 100 * sizeOf(tile));
      layout[LOADS] = planGathers(gathers, tile, width, step);
      pass("sweepTiles", args, sizeOf(tile));
    },
    sweepBox({ offset }, step, cost, origin) {
      setOperand(cost);
      shifts.set(step);
      pass("sweepBox", [layout.byteOffset, offset, origin.offset, shifts.byteOffset]);
    },
    markChanges(marks, one, other) {
      pass("markChanges", [marks, one.offset, other.offset, width], 8);
    },
    unreached({ offset }) {
      setOperand(labelCeiling(width));
      return pass("countLabels", [offset, width, operand]);
    },
  };
}
