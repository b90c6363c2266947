/**
 * The dense table: a label for every element of a group, which is the cost of the shortest route to it.
 *
 * Dijkstra's algorithm would jump about in memory, so the table is swept instead. A sweep tries one step from every element, in
 * order and in SIMD: d[x] = min(d[x], d[x - step] + cost). An arc taken 1, 2, 4, ... times is an item, and any count is a sum of
 * items, so each item needs one sweep. They go in order of rising cost. An item that is dearer than a route already found to its
 * step is in no shortest route, and nor are its doubles. Routes are read back from the labels, with no predecessors stored.
 */

import { type Budget, spend } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { LimitError } from "../../core/errors.js";
import { ascending, max } from "../../core/integer.js";
import { CAN_SHARE } from "../../core/wasm/load.js";
import { KEPT_BYTES, type Loan } from "../../core/wasm/memories.js";
import { MAX_WORKSPACE, openWorkspace } from "../../core/wasm/workspace.js";
import { MICROSECOND } from "../../core/work.js";
import { routeCounter } from "./count.js";
import { greatestLabel, type Labels, labelCeiling, labelReader, widthFor } from "./kernels/labels.js";
import type { TableArc, TableItem } from "./kernels/layout.js";
import { difference, doubled, MAX_DENSE_ORDER, type Shape, sizeOf } from "./kernels/layout.js";
import { type ScatterKernels, scatterBytes } from "./kernels/scatter.js";
import type { Sweeper, SweepKernels } from "./kernels/sweeper.js";
import { openSweeper, PARALLEL_BYTES, sweeperBytes, sweepWork } from "./kernels/sweeper.js";
import { seedingFor, sweepSeeded } from "./seeded.js";

/** A finished table, as plain data that another thread can read. */
export interface Table {
  readonly shape: Shape;
  readonly labels: Labels;
  /** The items of positive cost that were swept, in one list for each arc that has any. */
  readonly itemsByArc: readonly (readonly TableItem[])[];
  /** Set if the table is kept in the shared memory where it was made, which is then on loan. */
  readonly loan?: Loan;
}

/** What the table is for: one element, or all those that the arcs reach, whose number is given. */
type Scope = { readonly target: number } | { readonly reachable: number };

/** The work of a table: a few sweeps for each bit of the order. */
export const tableWork = (order: number, width = 4): number => sweepWork(order, width) * 3 * Math.log2(order + 1);

export const fitsDense = (order: bigint, width: number, budget: Budget): boolean =>
  order <= MAX_DENSE_ORDER && sweeperBytes(Number(order), width, 1) <= Math.min(budget.memory, MAX_WORKSPACE);

/**
 * Whether a known route makes the item needless. On a tie, a single arc is needless, as other arcs replace it. A multiple is not,
 * as the route that ties may be its own two halves. Only such a tie depends on the order within a sweep, so threads do not change
 * which items are swept.
 */
const isBeaten = ({ cost, count }: TableItem, label: bigint): boolean =>
  label < cost || (count === 1 && label === cost);

/** Fills a new table, and returns the items that were swept. */
function sweepAll(sweeper: Sweeper, labels: Labels, arcs: readonly TableArc[], scope: Scope): TableItem[] {
  const { shape } = sweeper;
  const label = labelReader(labels);
  const ceiling = labelCeiling(labels.width);
  const size = sizeOf(shape);
  const singles = arcs.map(({ step, cost }, arc): TableItem => ({ step, cost, arc, count: 1 }));
  singles.sort((a, b) => ascending(b.cost, a.cost));
  // Doubles arise in order of cost, so a plain queue holds them.
  const doubles: TableItem[] = [];
  const swept: TableItem[] = [];
  for (;;) {
    const single = singles.at(-1);
    const item = single && (doubles.length === 0 || single.cost < doubles[0].cost) ? singles.pop() : doubles.shift();
    if (!item || item.cost >= ceiling || ("target" in scope && isBeaten(item, label(scope.target)))) break;
    const { step, cost, arc, count } = item;
    if (step === 0 || isBeaten(item, label(step))) continue;
    sweeper.sweep(labels, step, cost);
    if (cost > 0n) swept.push(item);
    if (2 * count < size) doubles.push({ step: doubled(shape, step), cost: 2n * cost, arc, count: 2 * count });
  }
  return swept;
}

/** Sorts the items by arc. Each arc's come in order of rising count, and are stored with the greatest count first. */
function tableOf(shape: Shape, labels: Labels, items: readonly TableItem[]): Table {
  const itemsByArc = new Map<number, TableItem[]>();
  for (const item of items) itemsByArc.set(item.arc, [item, ...(itemsByArc.get(item.arc) ?? [])]);
  return { shape, labels, itemsByArc: [...itemsByArc.values()] };
}

/** The label widths to try, from the first that is likely to suffice to one that is sure to. Too narrow a label sticks at its ceiling. */
function widthsFor(size: number, costs: Vector, budget: Budget): number[] {
  const sure = widthFor(costs.reduce(max, 0n) * BigInt(size));
  const likely = sure === 2 ? 0n : routeCounter(costs, [], budget).costFor(Math.log2(size * Math.log(size + 2)));
  const widths = [2, 4, 8].filter((width) => width < sure);
  const affordable = (width: number): boolean => fitsDense(BigInt(size), width, budget);
  return [...widths.filter((width) => (likely ?? 0n) < labelCeiling(width) || !affordable(2 * width)), sure];
}

/**
 * Builds the table in the narrowest labels that are exact within the scope. `release` frees it. A table that is to be
 * `kept` for good, perhaps by another thread, is put where that is cheap, and needs no release.
 */
export function buildTable(
  shape: Shape,
  arcs: readonly TableArc[],
  scope: Scope,
  budget: Budget,
  kept = false,
): { table: Table; release(): void } {
  const size = sizeOf(shape);
  if (size > MAX_DENSE_ORDER) throw new LimitError("memory", `A table holds at most ${MAX_DENSE_ORDER} elements`);
  spend(budget, 20 * MICROSECOND + 800 * arcs.length);
  const costs = arcs.map(({ cost }) => cost);
  const widths = widthsFor(size, costs, budget);
  const isWhole = "reachable" in scope && scope.reachable === size;
  for (let tried = 1; ; tried++) {
    const width = widths[tried - 1];
    const shared = kept
      ? CAN_SHARE && size * width > KEPT_BYTES
      : size * width >= PARALLEL_BYTES && budget.executor.threads > 1;
    const bytes = sweeperBytes(size, width, 1);
    const guess = isWhole ? seedingFor(shape, costs, width, budget) : undefined;
    const more = guess ? scatterBytes(guess.capacity) : 0;
    const seeding = bytes + more <= Math.min(budget.memory, MAX_WORKSPACE) ? guess : undefined;
    const space = openWorkspace<SweepKernels & ScatterKernels>(bytes + (seeding ? more : 0), budget, shared);
    let lent = false;
    try {
      const sweeper = openSweeper(space, shape, width, budget);
      const labels = sweeper.create();
      const seeded = seeding && sweepSeeded(space, sweeper, { ...seeding, labels, arcs }, budget);
      if (seeding && !seeded) sweeper.create(labels);
      const table = tableOf(shape, labels, seeded ?? sweepAll(sweeper, labels, arcs, scope));
      const isExact = (): boolean =>
        "target" in scope
          ? labelReader(labels)(scope.target) < labelCeiling(width)
          : size - sweeper.unreached(labels) === scope.reachable;
      if (tried < widths.length && !isExact()) continue;
      lent = shared || !kept;
      if (!kept) return { table, release: space.release };
      if (shared) return { table: { ...table, loan: space.lend() }, release: () => {} };
      const buffer = labels.buffer.slice(labels.offset, labels.offset + size * width);
      return { table: { ...table, labels: { ...labels, buffer, offset: 0 } }, release: () => {} };
    } finally {
      if (!lent) space.release();
    }
  }
}

interface TableReader {
  /** The cost of the shortest route to the element; undefined if there is none. */
  cost(element: number): bigint | undefined;
  /**
   * Passes `take` the arcs of positive cost on a shortest route to an element that has one. What remains is a sum of arcs
   * of cost 0, which the labels cannot tell apart.
   */
  trace(element: number, take: (arc: number, count: number) => void): void;
}

export function tableReader({ shape, labels, itemsByArc }: Table): TableReader {
  const label = labelReader(labels);
  const ceiling = labelCeiling(labels.width);
  return {
    cost(element) {
      const cost = label(element);
      return cost < ceiling ? cost : undefined;
    },
    trace(element, take) {
      let at = element;
      let left = label(at);
      const isTight = ({ step, cost }: TableItem): boolean =>
        cost <= left && label(difference(shape, at, step)) + cost === left;
      // Arcs commute, so one that starts no shortest route from here starts none from further on.
      for (const items of itemsByArc) {
        if (!isTight(items[items.length - 1])) continue;
        let count = 0;
        for (const item of items) {
          for (; isTight(item); left -= item.cost) {
            at = difference(shape, at, item.step);
            count += item.count;
          }
        }
        take(items[0].arc, count);
      }
    },
  };
}

/** The greatest cost in a table that reaches every element. */
export function longestRoute({ labels }: Table, budget: Budget): bigint {
  let longest = 0n;
  for (let from = 0; from < labels.length; from += 2 ** 15) {
    budget.check();
    longest = max(longest, greatestLabel(labels, from, Math.min(from + 2 ** 15, labels.length)));
  }
  return longest;
}
