/**
 * A whole table in few sweeps. If a limit is guessed that nearly every label is within, then routes of dear items alone are
 * few, and can be listed. Only the cheapest items are swept over those. That settles every label within the limit, and the
 * few beyond it are then found from their neighbours.
 */
import type { Budget } from "../../core/budget.js";
import { ascending } from "../../core/integer.js";
import { routeCounter } from "./count.js";
import type { Arc, Item } from "./items.js";
import { ceilingOf, type Labels, labelReader } from "./kernels/labels.js";
import { doubled, type Shape, sizeOf } from "./kernels/layout.js";
import type { Scatter } from "./kernels/scatter.js";
import type { Sweeper } from "./kernels/sweeper.js";

/** A smaller table stays in the cache, where sweeps are cheap. */
const LEAST_ORDER = 2 ** 17;
/** Each costs a division for every listed route, and short cycles make far fewer routes than the costs suggest. */
const MOST_MODULI = 3;
/** With this many routes for each element, scattered at random, one element in 20,000 has none. */
const ROUTES_PER_ELEMENT = 10;
const MOST_PULLS = 8;

/** The limit, and the routes to list. Twice as many would save two or three sweeps, and take as long. */
export type Seeding = { readonly limit: bigint; readonly capacity: number };

/** Undefined where it does not apply. */
export function seedingFor(shape: Shape, arcs: readonly Arc[], width: number, budget: Budget): Seeding | undefined {
  const size = sizeOf(shape);
  if (size < LEAST_ORDER || shape.length > MOST_MODULI || width > 8 || arcs.some(({ cost }) => cost === 0n))
    return undefined;
  const costs = arcs.map(({ cost }) => cost);
  const limit = routeCounter(costs, [], budget).costFor(Math.log2(ROUTES_PER_ELEMENT * size));
  return limit && limit < ceilingOf(width) ? { limit, capacity: Math.min(2 ** 22, size >> 5) } : undefined;
}

/** The items within the limit, from the dearest. */
function itemsWithin(shape: Shape, arcs: readonly Arc[], limit: bigint): Item[] {
  const items: Item[] = [];
  arcs.forEach(({ step, cost }, arc) => {
    for (
      let item = { step, cost, arc, count: 1 };
      item.step !== 0 && item.cost <= limit && item.count < sizeOf(shape);
    ) {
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
  sweeper: Sweeper,
  list: Scatter,
  { shape, labels, arcs }: { shape: Shape; labels: Labels; arcs: readonly Arc[] },
  { limit, capacity }: Seeding,
): Item[] | undefined {
  const label = labelReader(labels);
  const isNeeded = ({ step, cost }: Arc): boolean =>
    step !== 0 && cost <= label(step) && cost < ceilingOf(labels.width);
  const items = itemsWithin(shape, arcs, limit);
  const firstSwept = items.findIndex(({ step, cost }) => !list.extend(step, cost, limit));
  list.scatter(labels);
  for (const item of firstSwept < 0 ? [] : items.slice(firstSwept).reverse()) {
    if (isNeeded(item)) sweeper.sweep(labels, item.step, item.cost);
  }

  const beyond = list.listAbove(labels, limit);
  const singles = arcs.map((arc, j): Item => ({ ...arc, arc: j, count: 1 })).filter(isNeeded);
  if (beyond === capacity || beyond * singles.length > 4 * capacity * MOST_PULLS) return undefined;
  for (let round = 0; round < MOST_PULLS; round++) {
    if (singles.filter(({ step, cost }) => list.pull(labels, step, cost)).length > 0) continue;
    return [...singles, ...items.filter(({ count }) => count > 1).reverse()].filter(isNeeded);
  }
  return undefined;
}
