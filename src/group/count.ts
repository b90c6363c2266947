/**
 * Counts routes without listing them. Estimates only: they choose what to do, and never what is true.
 *
 * A route is a set of items (see items.ts). The sets within each budget are counted by the
 * knapsack recurrence over BINS budgets, with an item's fractional cost shared between the two nearest bins.
 */
import { approximate, max } from "../exact/integer.js";
import type { Side } from "../exact/program.js";
import { BINS } from "../wasm/group/meeting.js";

/** Counts stop here, well short of overflow. */
const COUNTLESS = 1e100;

/** Lets the sets counted in bins `first` and above take an item of `cost` bins. */
function admit(counts: Float64Array, cost: number, first = 0): void {
  const whole = Math.floor(cost);
  const part = cost - whole;
  for (let bin = BINS - 1; bin >= Math.max(first, whole); bin--) {
    const count = counts[bin] + (1 - part) * counts[bin - whole] + (bin > whole ? part * counts[bin - whole - 1] : 0);
    counts[bin] = count < COUNTLESS ? count : COUNTLESS;
  }
}

export interface RouteCounter {
  /** About the cost below which there are this many routes; undefined if there are not so many in all. */
  costFor(routes: number): Side;
}

export function routeCounter(costs: readonly bigint[], spans: readonly Side[]): RouteCounter {
  const scale = (costs.reduce(max, 0n) >> 500n) + 1n;
  const columns = costs
    .map((cost, j) => ({ cost: approximate(cost, scale), span: Number(spans[j] ?? 2 ** 200) }))
    .filter(({ span }) => span > 0)
    .sort((a, b) => a.cost - b.cost);
  const cheapest = columns.find(({ cost }) => cost > 0)?.cost;
  const total = columns.reduce((sum, { cost, span }) => sum + 2 * cost * span, 0);

  const countsUpTo = (limit: number): Float64Array => {
    const counts = new Float64Array(BINS).fill(1);
    const binsPerUnit = (BINS - 1) / (limit || 1e-200);
    for (const { cost, span } of columns) {
      if (cost > limit || counts[0] === COUNTLESS) break;
      for (let times = 1; times <= span && times * cost <= limit && counts[0] < COUNTLESS; times *= 2) {
        admit(counts, times * cost * binsPerUnit);
      }
    }
    return counts;
  };

  return {
    costFor(routes) {
      if (cheapest === undefined) return countsUpTo(0)[0] < routes ? undefined : 0n;
      // Growing from below keeps the dear columns, which may be thousands, out of the count.
      for (let limit = cheapest; ; ) {
        const counts = countsUpTo(limit);
        const bin = counts.findIndex((count) => count >= routes);
        if (bin >= 0) return BigInt(Math.floor((limit * Math.max(0, bin - 0.5)) / (BINS - 1))) * scale;
        if (limit >= total) return undefined;
        limit *= counts[BINS - 1] ** 3 < routes ? 6 : 2.5;
      }
    },
  };
}

/** Where to put the middle of a meet-in-the-middle search, and the work on each side of it. */
export interface Split {
  /** For each bin of the budget left, how many items' sets are stored. */
  readonly reach: Int32Array;
  /** For each bin of the cost spent, how many items make a stream of about 1/1024 of the whole. */
  readonly grain: Int32Array;
  readonly stored: number;
  readonly streamed: number;
  readonly routes: number;
}

/**
 * Stores, for each budget, as many items as have at most `size` sets within it. A streamed set then stands for about
 * `size` routes, so the two sides' work multiplies to about the number of routes. `costs` are in bins, and rise.
 */
export function splitAt(costs: readonly number[], size: number, divided: boolean): Split {
  const reach = new Int32Array(BINS).fill(costs.length);
  const counts = new Float64Array(BINS).fill(1);
  const before = new Float64Array(BINS);
  let stored = 1;
  let bins = BINS;
  costs.forEach((cost, index) => {
    if (counts[0] === COUNTLESS) return;
    before.set(counts);
    admit(counts, cost);
    while (bins > 0 && counts[bins - 1] > size) reach[--bins] = index;
    if (bins > 0) stored += counts[bins - 1] - before[bins - 1];
  });

  const grain = new Int32Array(BINS).fill(costs.length);
  const stream = (piece: number): number => {
    const nodes = new Float64Array(BINS).fill(1);
    let first = BINS;
    let small = BINS;
    costs.forEach((cost, index) => {
      while (first > 0 && reach[first - 1] <= index) first--;
      if (nodes[0] < COUNTLESS) admit(nodes, cost, first);
      while (small > 0 && nodes[small - 1] > piece) grain[BINS - small--] = index;
    });
    return nodes[BINS - 1];
  };
  const streamed = stream(Number.POSITIVE_INFINITY);
  if (divided) stream(Math.max(streamed / 1024, 1024));
  return { reach, grain, stored, streamed, routes: counts[BINS - 1] };
}
