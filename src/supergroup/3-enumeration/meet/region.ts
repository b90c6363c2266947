/** The routes that one round lists, which are those within a cost or within a surrogate constraint, and the items that make them up. */
import type { Budget } from "../../../core/budget.js";
import { spend } from "../../../core/budget.js";
import type { Vector } from "../../../core/congruence.js";
import { abs, dot, log2, zeros } from "../../../core/integer.js";
import { bigintWork } from "../../../core/work.js";
import type { Network } from "../../1-group/group.js";
import { affordableColumns, affordableCount, type GroupProblem, type Route, remainder } from "../../1-group/problem.js";
import type { Surrogate } from "../enumerate.js";
import { MAX_ITEMS } from "../kernels/meeting.js";
import type { ScreenData } from "../kernels/screen.js";
import { weightOf } from "../kernels/screen.js";

/**
 * A round's routes as a group problem of their own, in plain data. It has only the steps that can be taken, and its costs are their
 * prices: the weights of the surrogate constraint. A step with a negative price is counted down from its span, so that none is negative.
 */
export interface RouteRegion extends GroupProblem {
  /** A route of true cost T has a price of at most slope * T + offset. At the round's limit, that is `limit`. */
  readonly slope: bigint;
  readonly offset: bigint;
  readonly limit: bigint;
  /** A route's true cost is baseCost + trueCosts . x. */
  readonly baseCost: bigint;
  readonly trueCosts: Vector;
}

/** A region with its network, and the map from its routes back to those of the whole problem. */
export interface MappedRegion {
  readonly region: RouteRegion;
  readonly network: Network;
  routeOf(route: Route): Route;
}

/** The region that holds every solution within `cost`. Undefined if it is infinite, as when a step costs 0 and has no span. */
export function routeRegionOf(
  network: Network,
  problem: GroupProblem,
  cost: bigint,
  surrogate?: Surrogate,
): MappedRegion | undefined {
  const { weights, slope, offset } = surrogate ?? { weights: problem.costs, slope: 1n, offset: 0n };
  const columns = affordableColumns(problem, cost);
  const spans = columns.map((j) => affordableCount(problem, j, cost));
  if (spans.includes(undefined)) return undefined;
  const origin = zeros(weights.length);
  for (const [k, j] of columns.entries()) if (weights[j] < 0n) origin[j] = spans[k] as bigint;
  const signed = (j: number, vector: Vector): Vector => (weights[j] < 0n ? vector.map((entry) => -entry) : vector);
  const target = remainder(problem, origin);
  const shifted = offset - dot(weights, origin);
  const { group } = network;
  return {
    region: {
      moduli: problem.moduli,
      steps: columns.map((j) => signed(j, problem.steps[j])),
      target,
      costs: columns.map((j) => abs(weights[j])),
      spans,
      quotients: problem.quotients,
      slope,
      offset: shifted,
      limit: slope * cost + shifted,
      baseCost: dot(problem.costs, origin),
      trueCosts: columns.map((j) => (weights[j] < 0n ? -problem.costs[j] : problem.costs[j])),
    },
    network: { group, goal: group.coordinates(target), arc: (k) => signed(columns[k], network.arc(columns[k])) },
    routeOf(route) {
      const whole = origin.slice();
      for (const [k, j] of columns.entries()) whole[j] += weights[j] < 0n ? -route[k] : route[k];
      return whole;
    },
  };
}

/** A column taken `count` times, a power of two, with its cost as a weight. A route is a set of items: its counts in binary. */
export type MeetItem = { readonly column: number; readonly count: number; readonly weight: number };

/** An item's count is a double, so a step may not be taken more often than this. */
const WIDEST_SPAN = 2n ** 1000n;

/** The region's items in order of rising weight. Undefined if there are too many. */
export function itemsOf(region: RouteRegion, budget: Budget): MeetItem[] | undefined {
  const { costs, limit } = region;
  const items: MeetItem[] = [];
  const work = 200 + 4 * bigintWork(limit);
  for (const [column, cost] of costs.entries()) {
    const span = affordableCount(region, column, limit) as bigint;
    if (span > WIDEST_SPAN || items.length > MAX_ITEMS) return undefined;
    spend(budget, work * (1 + log2(span + 1n)));
    for (let count = 1n; count <= span; count *= 2n) {
      items.push({ column, count: Number(count), weight: weightOf(count * cost, limit) });
    }
  }
  return items.sort((a, b) => a.weight - b.weight || a.count - b.count);
}

/** No sample can cover the sets of more items of weight 0 than this. */
const MOST_SAMPLED = 72;
/** Each item of a sample is chosen from this many candidates. */
const CHOICES = 512;

/**
 * Where items of weight 0 are too many to exhaust, the search sees only sets of the first ones, and takes each about half the time.
 * So put first, one by one, the item that leaves the basic variables likeliest to be within bounds, by a normal estimate.
 */
export function balanceFreeItems(items: MeetItem[], { entries, sides, spans }: ScreenData, budget: Budget): void {
  const free = items.findLastIndex(({ weight }) => weight === 0) + 1;
  const m = sides.length / 3;
  const rows = Array.from({ length: m }, (_, row) => {
    const [value, lower, upper] = sides.slice(3 * row);
    const width = 1 + Math.min(upper - lower, 2 * Math.abs(value - lower));
    return { row, offset: value - lower - width / 2, variance: width ** 2 / 12 };
  }).filter(({ variance }) => Number.isFinite(variance));
  const half = ({ column, count }: MeetItem, row: number): number => (count * entries[column * m + row]) / 2;
  const surprise = (item: MeetItem): number => {
    // A column's top digit may take it past its span.
    const penalty = 2 * item.count - 1 > spans[item.column] ? 1 : 0;
    return rows.reduce((sum, { row, offset, variance }) => {
      const spread = variance + half(item, row) ** 2;
      return sum + (offset - half(item, row)) ** 2 / spread + Math.log(spread);
    }, penalty);
  };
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
