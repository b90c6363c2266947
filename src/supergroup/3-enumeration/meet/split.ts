/**
 * Where to split each route into a stored side of cheap items and a streamed side of dear ones, so that the two sides take about
 * equal work. assembly/supergroup/3-enumeration/meet/lists.ts says how thresholds define the split. Everything here is an
 * estimate: any thresholds give a complete search.
 *
 * If item i's threshold is t, the streamed sets that end in it number D(t), and the stored sets that begin with it number
 * C(limit - t - cost), where C and D count the sets of cheaper and of dearer items. So each t is chosen by itself.
 */

import { type Budget, spend } from "../../../core/budget.js";
import { ITEM_WORK } from "../../2-route/count.js";
import type { CountRows } from "../../2-route/kernels/counts.js";
import { BINS, withCountRows } from "../../2-route/kernels/counts.js";
import { FULL_WEIGHT } from "../kernels/screen.js";

/** How each side is split in two again, and how many sets the inner and the outer lists then hold. */
interface SplitLists {
  readonly thresholds: Int32Array;
  readonly outerThresholds: Int32Array;
  readonly first: number;
  readonly inner: number;
  readonly outer: number;
}

export interface RouteSplit {
  /** The number of sets on each side. */
  readonly stored: number;
  readonly streamed: number;
  /** The stored sets, by the share of the limit that they leave to the omitted columns. */
  readonly rooms: readonly { readonly room: number; readonly sets: number }[];
  /** The best lists, if a set in an outer one takes `ratio` times the work of a set in an inner one. */
  lists(ratio: number): SplitLists;
}

const TOP = BINS - 1;
/** Most sets leave little room, so the classes are finest there. */
const ROOM_BINS = [0, 1, 2, 4, 6, 9, 13, 18, 24, 32, 42, 53];
const inBins = (weight: number): number => (weight / FULL_WEIGHT) * TOP;

/** The most items, from the cheapest on, that have no more than `most` routes; and how many they have. */
export const itemsWithin = (weights: readonly number[], most: number): { count: number; routes: number } =>
  withCountRows(1, ({ counts, countItem }) => {
    for (let count = 0; count < weights.length; count++) {
      const routes = counts[TOP];
      countItem(inBins(weights[count]));
      if (counts[TOP] > most) return { count, routes };
    }
    return { count: weights.length, routes: counts[TOP] };
  });

/** The rows of counts that `bestSplit` needs for this many items. */
export const splitRows = (items: number): number => 3 * items + 4;

const inWeights = (bins: readonly number[]): Int32Array =>
  new Int32Array(bins.map((bin) => (bin < 0 ? -1 : Math.floor((bin / TOP) * FULL_WEIGHT))));

/** The best split, for rising `weights`, if a stored set takes `ratio` times the work of a streamed one. It reads `rows` later too. */
export function bestSplit(weights: readonly number[], ratio: number, rows: CountRows, budget: Budget): RouteSplit {
  const { counts, countItem, bestThreshold } = rows;
  const n = weights.length;
  spend(budget, 6 * n * ITEM_WORK);
  const costs = weights.map(inBins);
  const rooms = costs.map((cost) => Math.floor(TOP - cost));
  // Rows of counts, by item: the sets of the items before it, of those from it on, and the streamed sets of those before it.
  const cheaper = (i: number): number => 3 * i * BINS;
  const dearer = (i: number): number => cheaper(i) + BINS;
  const streamed = (i: number): number => cheaper(i) + 2 * BINS;
  const stored = cheaper(n + 1);

  const start = (row: number, count: number): unknown => counts.fill(count, row, row + BINS);

  for (let i = 0; i < n; i++) countItem(costs[i], cheaper(i), cheaper(i + 1));
  const thresholds = new Array<number>(n).fill(0);
  const storedFrom = new Array<number>(n + 1).fill(1);
  start(dearer(n), 1);
  start(stored, 0);
  for (let i = n - 1; i >= 0; i--) {
    thresholds[i] = bestThreshold(dearer(i + 1), cheaper(i), rooms[i], ratio);
    countItem(costs[i], dearer(i + 1), dearer(i));
    const weight = thresholds[i] === TOP ? BINS : Math.max(0, thresholds[i]) + costs[i];
    countItem(costs[i], stored, stored, Math.round(weight));
    storedFrom[i] += counts[stored + TOP];
  }
  start(streamed(0), 0);
  for (let i = 0; i < n; i++) {
    const weight = thresholds[i] < 0 ? BINS : Math.max(TOP - thresholds[i], costs[i]);
    countItem(costs[i], streamed(i), streamed(i + 1), Math.round(weight));
  }

  function lists(outerRatio: number): SplitLists {
    const storedWork = (i: number): number => counts[cheaper(i) + TOP] + outerRatio * storedFrom[i];
    let first = 0;
    for (let i = 0; i <= n; i++) if (storedWork(i) < storedWork(first)) first = i;
    let [inner, outer] = [counts[cheaper(first) + TOP], storedFrom[first]];
    const outerThresholds = rooms.map((room, i) => {
      if (i < first) return -1;
      const threshold = bestThreshold(dearer(i + 1), streamed(i), room, 1 / outerRatio);
      if (threshold >= 0) outer += counts[dearer(i + 1) + Math.min(threshold, room)];
      if (threshold < TOP) inner += 1 + counts[streamed(i) + room - Math.max(0, threshold)];
      return threshold;
    });
    return { thresholds: inWeights(thresholds), outerThresholds: inWeights(outerThresholds), first, inner, outer };
  }
  const within = (bin: number): number => (bin < 0 ? 0 : 1 + counts[stored + bin]);
  const byRoom = ROOM_BINS.map((from, k) => {
    const to = ROOM_BINS[k + 1] ?? BINS;
    return { room: (from + to) / 2 / BINS, sets: within(TOP - from) - within(TOP - to) };
  });
  return { rooms: byRoom, stored: storedFrom[0], streamed: 1 + counts[streamed(n) + TOP], lists };
}
