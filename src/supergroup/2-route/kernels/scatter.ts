/** The list of routes from which a seeded table starts: typed calls to assembly/supergroup/2-route/scatter.ts. */
import { type Budget, spend } from "../../../core/budget.js";
import { int32s, struct } from "../../../core/wasm/struct.js";
import type { Workspace } from "../../../core/wasm/workspace.js";
import type { Labels } from "./labels.js";
import { difference, type Shape } from "./layout.js";

export type ScatterKernels = Record<
  "extendRoutes" | "scatterRoutes" | "listAbove" | "pullLabels",
  (...args: number[]) => number | undefined
>;

/** A list of routes, which starts with the empty one. The table's labels are at most 8 bytes wide. */
export interface Scatter {
  /** Lets each route take the step once, within `limit`. Returns false, and changes nothing, if the list has no room. */
  extend(step: number, cost: bigint, limit: bigint): boolean;
  /** Lowers the table's labels to the routes' costs. */
  scatter(table: Labels): void;
  /** Replaces the list by the elements whose labels exceed `limit`, and returns their number; or `capacity` if it fills. */
  listAbove(table: Labels, limit: bigint): number;
  /** Lets a route to each listed element end in the step. Says whether a label fell. */
  pull(table: Labels, step: number, cost: bigint): boolean;
}

export const scatterBytes = (capacity: number): number => 12 * (capacity + 1) + 256;

const CHUNK = 2 ** 16;
/** Where `count` is in the kernel's RouteList. */
const COUNT = 3;

export function openScatter(space: Workspace<ScatterKernels>, shape: Shape, capacity: number, budget: Budget): Scatter {
  const moduli = int32s(space, shape);
  const [elements, costs] = [4, 8].map((bytes) => space.allocate(bytes * (capacity + 1)));
  const list = struct(space, { elements, costs, capacity, count: 1, moduli, rank: shape.length });
  new Uint32Array(space.memory.buffer, elements, 1).fill(0);
  new Float64Array(space.memory.buffer, costs, 1).fill(0);
  const pass = (kernel: keyof ScatterKernels, args: number[], count: number, workEach: number): number => {
    let total = 0;
    for (let from = 0; from < count; from += CHUNK) {
      const to = Math.min(from + CHUNK, count);
      spend(budget, workEach * (to - from));
      total += space.kernels[kernel](list.byteOffset, ...args, from, to) ?? 0;
    }
    return total;
  };

  return {
    extend(step, cost, limit) {
      const before = list[COUNT];
      pass("extendRoutes", [difference(shape, 0, step), Number(cost), Number(limit)], before, 1 + shape.length);
      if (list[COUNT] < capacity) return true;
      list[COUNT] = before;
      return false;
    },
    scatter: ({ offset, width }) => void pass("scatterRoutes", [offset, width], list[COUNT], 5),
    listAbove({ offset, width, length }, limit) {
      list[COUNT] = 0;
      pass("listAbove", [offset, width, Number(limit)], length, width / 20);
      return list[COUNT];
    },
    pull: ({ offset, width }, step, cost) =>
      pass("pullLabels", [offset, width, step, Number(cost)], list[COUNT], 10 * shape.length) > 0,
  };
}
