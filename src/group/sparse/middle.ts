/**
 * Where to cut each route in two, and how large the two sides and their lists will be. assembly/group/meet/lists.ts has
 * the rule. All of this is estimate: any thresholds give a complete search.
 *
 * If item i's threshold is t, the streamed sets that end in it number D(t), and the stored sets that begin with it number
 * C(limit - t - cost), where C and D count the sets of cheaper and of dearer items. So each t is chosen by itself.
 */
import { type Budget, spend } from "../../exact/budget.js";
import { FULL_WEIGHT } from "../../wasm/group/screen.js";
import { ADMIT_WORK, admit, BINS } from "../count.js";

/** How each side is cut in two again, and the sets in the four lists. */
export interface Lists {
  readonly thresholds: Int32Array;
  readonly outerThresholds: Int32Array;
  readonly first: number;
  readonly inner: number;
  readonly outer: number;
}

export interface Middle {
  readonly stored: number;
  readonly streamed: number;
  /** The best lists, if a set in an outer one takes `ratio` times the work of a set in an inner one. */
  lists(ratio: number): Lists;
}

const TOP = BINS - 1;
const inBins = (weight: number): number => (weight / FULL_WEIGHT) * TOP;

/** Row i of `table` has the counts that belong to item i. */
const rowOf = (table: Float64Array, i: number): Float64Array => table.subarray(i * BINS, (i + 1) * BINS);

/** Row `to`, as a copy of row `from`. */
const copied = (table: Float64Array, from: number, to: number): Float64Array =>
  rowOf(table.copyWithin(to * BINS, from * BINS, (from + 1) * BINS), to);

/** The most items, from the cheapest on, that have no more than `most` routes; and how many they have. */
export function itemsWithin(weights: readonly number[], most: number): { count: number; routes: number } {
  const counts = new Float64Array(BINS).fill(1);
  for (const [count, weight] of weights.entries()) {
    const routes = counts[TOP];
    admit(counts, inBins(weight));
    if (counts[TOP] > most) return { count, routes };
  }
  return { count: weights.length, routes: counts[TOP] };
}

/** Lets the sets take an item of `cost` bins, and adds the set of that item alone, which weighs `weight` bins. */
function admitFirst(counts: Float64Array, cost: number, weight: number): void {
  admit(counts, cost);
  for (let bin = Math.round(weight); bin < BINS; bin++) counts[bin]++;
}

/**
 * The threshold t, in bins, at which `before`(t) + ratio * `after`(room - t) is least, where `after` counts the sets that
 * begin with the item. At -1 nothing comes before the item, and at TOP nothing begins with it.
 */
function bestThreshold(before: Float64Array, after: (room: number) => number, room: number, ratio: number): number {
  let [best, least] = [TOP, before[room]];
  for (let bin = -1; bin < room; bin++) {
    const work = bin < 0 ? ratio * after(room) : ratio * after(room - bin) + before[bin];
    if (work < least) [best, least] = [bin, work];
  }
  return best;
}

const inWeights = (bins: readonly number[]): Int32Array =>
  new Int32Array(bins.map((bin) => (bin < 0 ? -1 : Math.floor((bin / TOP) * FULL_WEIGHT))));

/** `weights` rise. A stored set takes `ratio` times the work of a streamed one. */
export function middleOf(weights: readonly number[], ratio: number, budget: Budget): Middle {
  const n = weights.length;
  spend(budget, 6 * n * ADMIT_WORK);
  const costs = weights.map(inBins);
  const rooms = costs.map((cost) => Math.floor(TOP - cost));
  // By item: the sets of the items before it, of those after it, and the streamed sets of those up to it.
  const [cheaper, dearer, streamed] = [0, 0, 0].map(() => new Float64Array((n + 1) * BINS));
  rowOf(cheaper, 0).fill(1);
  for (let i = 0; i < n; i++) admit(copied(cheaper, i, i + 1), costs[i]);

  const thresholds = new Array<number>(n);
  const storedFrom = new Float64Array(n + 1).fill(1);
  const storedCounts = new Float64Array(BINS);
  rowOf(dearer, n).fill(1);
  for (let i = n - 1; i >= 0; i--) {
    const threshold = bestThreshold(rowOf(dearer, i + 1), (room) => cheaper[i * BINS + room], rooms[i], ratio);
    thresholds[i] = threshold;
    admit(copied(dearer, i + 1, i), costs[i]);
    admitFirst(storedCounts, costs[i], threshold === TOP ? BINS : Math.max(0, threshold) + costs[i]);
    storedFrom[i] += storedCounts[TOP];
  }
  const aloneAt = (i: number): number => (thresholds[i] < 0 ? BINS : Math.max(TOP - thresholds[i], costs[i]));
  for (let i = 0; i < n; i++) admitFirst(copied(streamed, i, i + 1), costs[i], aloneAt(i));

  function lists(outerRatio: number): Lists {
    const storedWork = (i: number): number => cheaper[i * BINS + TOP] + outerRatio * storedFrom[i];
    let first = 0;
    for (let i = 0; i <= n; i++) if (storedWork(i) < storedWork(first)) first = i;
    let [inner, outer] = [cheaper[first * BINS + TOP], storedFrom[first]];
    const outerThresholds = rooms.map((room, i) => {
      if (i < first) return -1;
      const beginning = (left: number): number => streamed[i * BINS + left] + Number(aloneAt(i) <= left + costs[i] + 1);
      const threshold = bestThreshold(rowOf(dearer, i + 1), beginning, room, 1 / outerRatio);
      if (threshold >= 0) outer += dearer[(i + 1) * BINS + Math.min(threshold, room)];
      if (threshold < TOP) inner += beginning(room - Math.max(0, threshold));
      return threshold;
    });
    return { thresholds: inWeights(thresholds), outerThresholds: inWeights(outerThresholds), first, inner, outer };
  }
  return { stored: storedFrom[0], streamed: 1 + streamed[n * BINS + TOP], lists };
}
