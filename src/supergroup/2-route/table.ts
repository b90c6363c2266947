/**
 * The dense table: the cost of the shortest route to every element of a group.
 *
 * The items (2^k g, 2^k c) of each arc are swept in order of rising cost. An item that is dearer than a route already found
 * to its step is in no shortest route, and nor are its doubles.
 */

import { type Budget, spend } from "../../core/budget.js";
import { LimitError } from "../../core/errors.js";
import { ascending, max } from "../../core/integer.js";
import { CAN_SHARE } from "../../core/wasm/load.js";
import { KEPT_BYTES, type Loan } from "../../core/wasm/memories.js";
import { MAX_WORKSPACE, openWorkspace } from "../../core/wasm/workspace.js";
import { MICROSECOND } from "../../core/work.js";
import { MAX_DENSE_ORDER } from "../1-group/network.js";
import { routeCounter } from "./count.js";
import type { Arc, Item } from "./items.js";
import { ceilingOf, greatestLabel, type Labels, labelReader, widthFor } from "./kernels/labels.js";
import { difference, doubled, type Shape, sizeOf } from "./kernels/layout.js";
import { openScatter, type ScatterKernels, scatterBytes } from "./kernels/scatter.js";
import {
  openSweeper,
  PARALLEL_BYTES,
  type Sweeper,
  type SweepKernels,
  sweeperBytes,
  sweepWork,
} from "./kernels/sweeper.js";
import { seedingFor, sweepSeeded } from "./seeded.js";

/** Plain data, which another thread can read. */
export interface Table {
  readonly shape: Shape;
  readonly labels: Labels;
  /** The items of positive cost that were swept, in one list for each arc that has any. */
  readonly itemsByArc: readonly (readonly Item[])[];
  /** For a kept table that is still in the memory where it was made. */
  readonly loan?: Loan;
}

/** What the table is for: one element, or all those that the arcs reach, whose number is given. */
export type Scope = { readonly target: number } | { readonly reachable: number };

/** The work of a table: a few sweeps for each bit of the order. */
export const tableWork = (order: number, width = 4): number => sweepWork(order, width) * 3 * Math.log2(order + 1);

export const fitsDense = (order: bigint, width: number, budget: Budget): boolean =>
  order <= MAX_DENSE_ORDER && sweeperBytes(Number(order), width, 1) <= Math.min(budget.memory, MAX_WORKSPACE);

/**
 * On a tie, a whole arc can go, as the others replace it. A double must stay: its match may be its own two halves. Only
 * such a match depends on the order within a sweep, so threads do not change which items are swept.
 */
const isBeaten = ({ cost, count }: Item, label: bigint): boolean => label < cost || (count === 1 && label === cost);

/** Fills a new table, and returns the items that were swept. */
function sweepAll(sweeper: Sweeper, labels: Labels, shape: Shape, arcs: readonly Arc[], scope: Scope): Item[] {
  const label = labelReader(labels);
  const ceiling = ceilingOf(labels.width);
  const size = sizeOf(shape);
  const singles = arcs.map(({ step, cost }, arc): Item => ({ step, cost, arc, count: 1 }));
  singles.sort((a, b) => ascending(b.cost, a.cost));
  // Doubles arise in order of cost, so a plain queue holds them.
  const doubles: Item[] = [];
  const swept: Item[] = [];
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

/** Each arc's items come in order of rising count, and are listed the other way. */
function tableOf(shape: Shape, labels: Labels, items: readonly Item[]): Table {
  const itemsByArc = new Map<number, Item[]>();
  for (const item of items) itemsByArc.set(item.arc, [item, ...(itemsByArc.get(item.arc) ?? [])]);
  return { shape, labels, itemsByArc: [...itemsByArc.values()] };
}

/** The widths to try, from the first that is likely to do to one that is sure to. */
function widthsFor(size: number, arcs: readonly Arc[], budget: Budget): number[] {
  const costs = arcs.map(({ cost }) => cost);
  const sure = widthFor(costs.reduce(max, 0n) * BigInt(size));
  const likely = sure === 2 ? 0n : routeCounter(costs, [], budget).costFor(Math.log2(size * Math.log(size + 2)));
  const widths = [2, 4, 8].filter((width) => width < sure);
  const affordable = (width: number): boolean => fitsDense(BigInt(size), width, budget);
  return [...widths.filter((width) => (likely ?? 0n) < ceilingOf(width) || !affordable(2 * width)), sure];
}

/**
 * Builds the table in the narrowest labels that are exact within the scope. `release` frees it. A table that is to be
 * `kept` for good, perhaps by another thread, is put where that is cheap, and needs no release.
 */
export function buildTable(
  shape: Shape,
  arcs: readonly Arc[],
  scope: Scope,
  budget: Budget,
  kept = false,
): { table: Table; release(): void } {
  const size = sizeOf(shape);
  if (size > MAX_DENSE_ORDER) throw new LimitError("memory", `A table holds at most ${MAX_DENSE_ORDER} elements`);
  spend(budget, 20 * MICROSECOND + 800 * arcs.length);
  const widths = widthsFor(size, arcs, budget);
  for (let tried = 1; ; tried++) {
    const width = widths[tried - 1];
    const shared = kept
      ? CAN_SHARE && size * width > KEPT_BYTES
      : size * width >= PARALLEL_BYTES && budget.executor.threads > 1;
    const bytes = sweeperBytes(size, width, 1);
    const guess = "reachable" in scope && scope.reachable === size ? seedingFor(shape, arcs, width, budget) : undefined;
    const more = guess ? scatterBytes(guess.capacity) : 0;
    const seeding = bytes + more <= Math.min(budget.memory, MAX_WORKSPACE) ? guess : undefined;
    const space = openWorkspace<SweepKernels & ScatterKernels>(bytes + (seeding ? more : 0), budget, shared);
    let lent = false;
    try {
      const sweeper = openSweeper(space, shape, width, budget);
      const labels = sweeper.create();
      const seeded =
        seeding &&
        sweepSeeded(sweeper, openScatter(space, shape, seeding.capacity, budget), { shape, labels, arcs }, seeding);
      if (seeding && !seeded) sweeper.create(labels);
      const table = tableOf(shape, labels, seeded ?? sweepAll(sweeper, labels, shape, arcs, scope));
      const isExact = (): boolean =>
        "target" in scope
          ? labelReader(labels)(scope.target) < ceilingOf(width)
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

export interface TableReader {
  cost(element: number): bigint | undefined;
  /**
   * Passes `take` the arcs of positive cost on a shortest route to an element that has one. What remains is a sum of arcs
   * of cost 0, which the labels cannot tell apart.
   */
  trace(element: number, take: (arc: number, count: number) => void): void;
}

export function tableReader({ shape, labels, itemsByArc }: Table): TableReader {
  const label = labelReader(labels);
  const ceiling = ceilingOf(labels.width);
  return {
    cost(element) {
      const cost = label(element);
      return cost < ceiling ? cost : undefined;
    },
    trace(element, take) {
      let at = element;
      let left = label(at);
      const isTight = ({ step, cost }: Item): boolean =>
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
