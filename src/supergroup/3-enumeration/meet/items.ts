/** A route as a set of items: each count is written in binary, and an item is a power of two times a step. */

import { type Budget, spend } from "../../../core/budget.js";
import { log2 } from "../../../core/integer.js";
import { bigintWork } from "../../../core/work.js";
import { affordableCount } from "../../1-group/problem.js";
import { MAX_ITEMS } from "../kernels/meeting.js";
import { type ScreenData, weightOf } from "../kernels/screen.js";
import type { Region } from "./region.js";

/** `weight` is the cost on the kernel's scale. */
export type Item = { readonly column: number; readonly count: number; readonly weight: number };

/** In order of rising weight. Undefined if there are too many. */
export function itemsOf(region: Region, budget: Budget): Item[] | undefined {
  const { costs, limit } = region;
  const items: Item[] = [];
  const work = 200 + 4 * bigintWork(limit);
  for (const [column, cost] of costs.entries()) {
    const span = affordableCount(region, column, limit) as bigint;
    if (span > 2n ** 1000n || items.length > MAX_ITEMS) return undefined;
    spend(budget, work * (1 + log2(span + 1n)));
    for (let count = 1n; count <= span; count *= 2n) {
      items.push({ column, count: Number(count), weight: weightOf(count * cost, limit) });
    }
  }
  return items.sort((a, b) => a.weight - b.weight || a.count - b.count);
}

/** No sample gets through the sets of more free items than this. */
const MOST_SAMPLED = 72;
/** Each is chosen from this many. */
const CHOICES = 512;

/**
 * Where free items are too many to exhaust, the search sees only sets of the first ones, and takes each about half the time.
 * So put first, one by one, the item that leaves the basic variables likeliest to be within bounds, by a normal estimate.
 */
export function balanceFreeItems(items: Item[], { entries, sides, spans }: ScreenData, budget: Budget): void {
  const free = items.findLastIndex(({ weight }) => weight === 0) + 1;
  const m = sides.length / 3;
  const rows = Array.from({ length: m }, (_, row) => {
    const [value, lower, upper] = sides.slice(3 * row);
    const width = 1 + Math.min(upper - lower, 2 * Math.abs(value - lower));
    return { row, offset: value - lower - width / 2, variance: width ** 2 / 12 };
  }).filter(({ variance }) => Number.isFinite(variance));
  const half = ({ column, count }: Item, row: number): number => (count * entries[column * m + row]) / 2;
  const surprise = (item: Item): number =>
    rows.reduce(
      (sum, { row, offset, variance }) => {
        const spread = variance + half(item, row) ** 2;
        return sum + (offset - half(item, row)) ** 2 / spread + Math.log(spread);
      },
      // A column's top digit may take it past its span.
      2 * item.count - 1 > spans[item.column] ? 1 : 0,
    );
  for (let next = 0; next < Math.min(free, MOST_SAMPLED); next++) {
    spend(budget, 30 * rows.length * Math.min(free - next, CHOICES));
    let [best, least] = [next, Number.POSITIVE_INFINITY];
    for (let k = next; k < Math.min(free, next + CHOICES); k++) {
      const score = surprise(items[k]);
      if (score < least) [best, least] = [k, score];
    }
    [items[next], items[best]] = [items[best], items[next]];
    for (const state of rows) {
      state.offset -= half(items[next], state.row);
      state.variance += half(items[next], state.row) ** 2;
    }
  }
}
