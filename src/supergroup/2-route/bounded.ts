/**
 * Shortest routes that keep the variables' upper bounds. A step's span is split into lots of 1, 2, 4 and so on, and a sweep from one
 * table into another takes a lot at most once. Labels alone then no longer tell the route, so a mark (a bit for each lot and
 * element) records where the lot lowered a label.
 */

import type { Budget } from "../../core/budget.js";
import { ascending, min } from "../../core/integer.js";
import { lotSizes } from "../../core/lots.js";
import { openWorkspace } from "../../core/wasm/workspace.js";
import { type Labels, labelReader, widthFor } from "./kernels/labels.js";
import type { TableArc, TableItem } from "./kernels/layout.js";
import { difference, doubled, type Shape, sizeOf } from "./kernels/layout.js";
import { openSweeper, type SweepKernels, sweeperBytes, sweepWork } from "./kernels/sweeper.js";

export const marksBytes = (size: number): number => Math.ceil(size / 8);

/** Whether lot number `lot` helped the element, in marks that hold one row of bits for each lot. */
export const isMarked = (marks: Uint8Array, size: number, lot: number, element: number): boolean =>
  ((marks[lot * marksBytes(size) + (element >>> 3)] >> (element & 7)) & 1) === 1;

/** The index of `count` times the step. */
function multiple(shape: Shape, step: number, count: number): number {
  const half = count > 1 ? doubled(shape, multiple(shape, step, Math.floor(count / 2))) : 0;
  return count % 2 === 0 ? half : difference(shape, half, difference(shape, 0, step));
}

/** The cheapest route to `target` that costs at most `limit`, and takes each arc at most `span` times. */
interface BoundedProblem {
  readonly shape: Shape;
  readonly arcs: readonly (TableArc & { readonly span: bigint })[];
  readonly target: number;
  readonly limit: bigint;
}

/** The lots that a route within the limit can use, from the cheapest. No shortest route takes a step as often as the group's order. */
function lotsOf({ shape, arcs, limit }: BoundedProblem): TableItem[] {
  const longest = BigInt(sizeOf(shape) - 1);
  return arcs
    .flatMap(({ step, cost, span }, arc) =>
      lotSizes(Number(min(min(span, longest), cost > 0n ? limit / cost : span))).map((count) => ({
        step: multiple(shape, step, count),
        cost: BigInt(count) * cost,
        arc,
        count,
      })),
    )
    .filter(({ step }) => step !== 0)
    .sort((a, b) => ascending(a.cost, b.cost));
}

/**
 * Marks for every lot would outgrow the table many times. So the table is copied before each block of lots, and one block at
 * a time is swept again with marks. With blocks of this length, the copies and the marks take equal memory.
 */
const blockLength = (lots: number, width: number): number =>
  Math.max(1, Math.min(lots, Math.ceil(Math.sqrt(8 * width * lots))));

/** The most work and memory that `sweeps` lots take. Each takes five passes: a copy and a sweep, twice, and one for its marks. */
export function boundedCost(size: number, sweeps: number, limit: bigint): { work: number; bytes: number } {
  const width = widthFor(limit);
  const block = blockLength(sweeps, width);
  const bytes = sweeperBytes(size, width, Math.ceil(sweeps / block) + 2) + block * marksBytes(size);
  return { work: 5 * sweeps * sweepWork(size, width), bytes };
}

/** How many times the route takes each arc; undefined if there is none. Throws a LimitError if it does not fit. */
export function boundedRoute(problem: BoundedProblem, budget: Budget): number[] | undefined {
  const { shape, arcs, target, limit } = problem;
  const [size, width, lots] = [sizeOf(shape), widthFor(limit), lotsOf(problem)];
  const cheap = lots.filter(({ cost }) => 2n * cost <= limit).length;
  const block = blockLength(cheap, width);
  const space = openWorkspace<SweepKernels>(boundedCost(size, cheap, limit).bytes, budget);
  try {
    const sweeper = openSweeper(space, shape, width, budget);
    let [table, spare] = [sweeper.create(), sweeper.create()];
    const sweep = ({ step, cost }: TableItem): void => {
      sweeper.sweep(spare, step, cost, table);
      [table, spare] = [spare, table];
    };
    const labelOf = (element: number): bigint => labelReader(table)(element);

    // A route that beats the best has at most one lot of half that cost or more, so those need no sweep.
    const kept: Labels[] = [];
    let swept = 0;
    for (; swept < cheap && 2n * lots[swept].cost < labelOf(target); swept++) {
      if (swept % block === 0) kept.push(sweeper.copy(table));
      sweep(lots[swept]);
    }
    const label = labelReader(table);
    const costWith = (lot?: TableItem): bigint =>
      lot ? lot.cost + label(difference(shape, target, lot.step)) : label(target);
    const last = lots
      .slice(swept)
      .reduce<TableItem | undefined>((best, lot) => (costWith(lot) < costWith(best) ? lot : best), undefined);
    if (costWith(last) > limit) return undefined;

    const route = arcs.map(() => 0);
    let [at, left] = [target, costWith(last)];
    const take = ({ step, cost, arc, count }: TableItem): void => {
      route[arc] += count;
      [at, left] = [difference(shape, at, step), left - cost];
    };
    if (last) take(last);
    const bytes = block * marksBytes(size);
    const marks = new Uint8Array(space.memory.buffer, space.allocate(bytes), bytes);
    // Read the route back, from the last block to the first. Each is swept again until it reaches `at` at the cost that is left.
    for (let first = block * (kept.length - 1); first >= 0; first -= block) {
      table = kept[first / block];
      const own: TableItem[] = [];
      for (let k = first; labelOf(at) > left; k++) {
        sweep(lots[k]);
        sweeper.markChanges(marks.byteOffset + own.length * marksBytes(size), table, spare);
        own.push(lots[k]);
      }
      for (let k = own.length - 1; k >= 0; k--) if (isMarked(marks, size, k, at)) take(own[k]);
    }
    return route;
  } finally {
    space.release();
  }
}
