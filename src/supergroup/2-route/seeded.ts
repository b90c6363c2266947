/**
 * A whole table in few sweeps. First a limit is guessed that nearly every label is within. The routes within it that use only dear
 * items are few, so they are listed and written into the table as seeds. Only the dozen or so cheapest items are then swept. That
 * settles every label within the limit, and the few beyond it are found from their neighbours, as in Bellman and Ford's method.
 */

import type { Budget } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { ascending } from "../../core/integer.js";
import type { Workspace } from "../../core/wasm/workspace.js";
import { routeCounter } from "./count.js";
import { type Labels, labelCeiling, labelReader } from "./kernels/labels.js";
import type { TableArc, TableItem } from "./kernels/layout.js";
import { doubled, type Shape, sizeOf } from "./kernels/layout.js";
import type { ScatterKernels } from "./kernels/scatter.js";
import { openScatter } from "./kernels/scatter.js";
import type { Sweeper } from "./kernels/sweeper.js";

/** A smaller table stays in the cache, where sweeps are cheap. */
const LEAST_ORDER = 2 ** 17;
/** Each modulus costs a division for every listed route, and short cycles make far fewer routes than the costs suggest. */
const MOST_MODULI = 3;
/** With this many routes for each element, scattered at random, one element in 20,000 has none. */
const ROUTES_PER_ELEMENT = 10;
/** The labels beyond the limit get this many rounds to settle. */
const MOST_PULLS = 8;

/** The guessed limit, and the most routes to list. Listing twice as many would save two or three sweeps, and take as long as those. */
type Seeding = { readonly limit: bigint; readonly capacity: number };

/** How to seed a table; undefined if seeding does not suit it. */
export function seedingFor(shape: Shape, costs: Vector, width: number, budget: Budget): Seeding | undefined {
  const size = sizeOf(shape);
  if (size < LEAST_ORDER || shape.length > MOST_MODULI || width > 8 || costs.includes(0n)) return undefined;
  const limit = routeCounter(costs, [], budget).costFor(Math.log2(ROUTES_PER_ELEMENT * size));
  return limit && limit < labelCeiling(width) ? { limit, capacity: Math.min(2 ** 22, size >> 5) } : undefined;
}

/** The items within the limit, from the dearest. */
function affordableItems(shape: Shape, arcs: readonly TableArc[], limit: bigint): TableItem[] {
  const items: TableItem[] = [];
  arcs.forEach(({ step, cost }, arc) => {
    let item = { step, cost, arc, count: 1 };
    while (item.step !== 0 && item.cost <= limit && item.count < sizeOf(shape)) {
      items.push(item);
      item = { step: doubled(shape, item.step), cost: 2n * item.cost, arc, count: 2 * item.count };
    }
  });
  return items.sort((a, b) => ascending(b.cost, a.cost));
}

/**
 * Fills a new table, and returns the items that its shortest routes may need. Undefined if too many labels lie beyond the
 * limit, as they do where the steps are far from random.
 */
export function sweepSeeded(
  space: Workspace<ScatterKernels>,
  sweeper: Sweeper,
  { labels, arcs, limit, capacity }: Seeding & { labels: Labels; arcs: readonly TableArc[] },
  budget: Budget,
): TableItem[] | undefined {
  const list = openScatter(space, sweeper.shape, capacity, budget);
  const label = labelReader(labels);
  const isNeeded = ({ step, cost }: TableArc): boolean =>
    step !== 0 && cost <= label(step) && cost < labelCeiling(labels.width);
  const items = affordableItems(sweeper.shape, arcs, limit);
  const firstSwept = items.findIndex(({ step, cost }) => !list.extend(step, cost, limit));
  list.scatter(labels);
  for (const item of firstSwept < 0 ? [] : items.slice(firstSwept).reverse()) {
    if (isNeeded(item)) sweeper.sweep(labels, item.step, item.cost);
  }

  const beyond = list.listAbove(labels, limit);
  const singles = arcs.map((arc, j): TableItem => ({ ...arc, arc: j, count: 1 })).filter(isNeeded);
  if (beyond === capacity || beyond * singles.length > 4 * capacity * MOST_PULLS) return undefined;
  for (let round = 0; round < MOST_PULLS; round++) {
    if (singles.filter(({ step, cost }) => list.pull(labels, step, cost)).length > 0) continue;
    return [...singles, ...items.filter(({ count }) => count > 1).reverse()].filter(isNeeded);
  }
  return undefined;
}
