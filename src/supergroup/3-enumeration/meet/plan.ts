/**
 * Plans one round of meeting in the middle: whether it covers its region or only samples it, which of the cheapest columns it omits,
 * where it splits the routes, and how many slices it has. Each choice goes by an estimate of the work.
 */

import type { Budget } from "../../../core/budget.js";
import { approximate } from "../../../core/integer.js";
import { MAX_WORKSPACE } from "../../../core/wasm/workspace.js";
import { MILLISECOND } from "../../../core/work.js";
import { affordableColumns, affordableCount } from "../../1-group/problem.js";
import type { CountRows } from "../../2-route/kernels/counts.js";
import { withCountRows } from "../../2-route/kernels/counts.js";
import { fixedBytes, LANES, listBytes, type MeetingPlan, MOST_ENTRY_BYTES } from "../kernels/meeting.js";
import { FULL_WEIGHT, screenOf } from "../kernels/screen.js";
import { momentsOf } from "./entropy.js";
import type { KeyLanes } from "./keys.js";
import { boxOf, cellBits, cellsTouched, extentsOf, keysOf, lanesWithout, plainLanes, widthAt } from "./keys.js";
import { costEntropy } from "./prices.js";
import type { MappedRegion, MeetItem } from "./region.js";
import { balanceFreeItems, itemsOf } from "./region.js";
import { bestSplit, itemsWithin, type RouteSplit, splitRows } from "./split.js";

export interface RoundPlan {
  /** Whether the round covers every route of its region. A sample can find solutions, but proves no bound. */
  readonly isComplete: boolean;
  /** The region's columns, in the order that the kernel knows them. */
  readonly columns: readonly number[];
  readonly bytes: number;
  /** The work of making the lists, and of joining all the slices. */
  readonly listWork: number;
  readonly joinWork: number;
  meeting(): MeetingPlan;
}

/** The kernel's work to list a set, scan a pair, visit a bucket, store or stream a pair, and reject or confirm a match. */
const WORK = { listed: 100, scanned: 5, visit: 12, stored: 9, streamed: 3, collision: 50, match: 400 };
/** With this many entries a slice's filter is about a megabyte, and stays cached. Smaller slices lose more on longer lists. */
const SLICE_ENTRIES = 2 ** 19;
/** Even a small round has a few slices, if each gets this many entries: a solution from one lowers the limit for the rest. */
const FEW_SLICES = { count: 8, entries: 2 ** 11 };
const MOST_SLICE_BITS = 16;
/** About the share of the limit that an outer stored set leaves unspent, in the commonest pairs. */
const OUTER_ROOM = 0.3;
/** The counts may be off, so there is room for this many times their estimates. */
const HEADROOM = { lists: 2, entries: 1.5 };

export const workOf = ({ listWork, joinWork }: RoundPlan): number => listWork + joinWork;

/** The most items that one route can have. */
function mostItems(items: readonly MeetItem[]): number {
  let spent = 0;
  const excess = items.findIndex(({ weight }) => {
    spent += weight;
    return spent > FULL_WEIGHT;
  });
  return excess < 0 ? items.length : excess;
}

/** What the plans of one round have in common. `room` is the share of the limit that a typical route leaves unspent. */
type RoundItems = MappedRegion & {
  readonly items: readonly MeetItem[];
  readonly isComplete: boolean;
  readonly room: number;
  readonly routes: number;
};

type ListLayout = Pick<
  MeetingPlan,
  "sliceBits" | "bucketBits" | "sets" | "first" | "thresholds" | "outerThresholds"
> & {
  readonly listWork: number;
  readonly visitWork: number;
};

/** The lists for so many slices. A slice covers four buckets of an inner list, so an outer set visits five. */
function layoutOf(split: RouteSplit, sliceBits: number): ListLayout {
  const workPerOuter = WORK.visit * (sliceBits === 0 ? 1 : 5 * 2 ** sliceBits);
  const { inner, outer, ...cuts } = split.lists(1 + workPerOuter / WORK.listed);
  return {
    ...cuts,
    sliceBits,
    bucketBits: sliceBits === 0 ? 0 : sliceBits + 2,
    sets: Math.ceil(HEADROOM.lists * (inner + outer)) + 1024,
    listWork: WORK.listed * (inner + outer),
    visitWork: outer * workPerOuter,
  };
}

/** The plan that uses these keys. Undefined if the omitted columns move them too far. */
export const planWith = (round: RoundItems, lanes: KeyLanes, budget: Budget): RoundPlan | undefined =>
  withCountRows(splitRows(round.items.length), (rows) => planInRows(round, lanes, rows, budget));

function planInRows(round: RoundItems, lanes: KeyLanes, countRows: CountRows, budget: Budget): RoundPlan | undefined {
  const { region, network, room, isComplete } = round;
  const { omitted } = lanes;
  const items = round.items.filter(({ column }) => !omitted.includes(column));
  const extents = extentsOf(lanes, region, room, mostItems(items));
  if (!extents) return undefined;
  const weights = items.map(({ weight }) => weight);
  const split = bestSplit(weights, omitted.length > 0 ? 3 : 2, countRows, budget);
  const { stored, streamed } = split;
  const order = Number(network.group.order);
  const tableWork = (bits: readonly number[]): number => {
    const cells = 2 ** bits.reduce((sum, count) => sum + count);
    return cellsTouched(extents, bits, split) * (WORK.stored + (streamed / cells + streamed / order) * WORK.collision);
  };
  const bits = cellBits(extents, room, tableWork);
  const entries = cellsTouched(extents, bits, split);

  // A slice must be wider than most boxes, and each visits every outer set, so more of them need longer inner lists.
  const width = widthAt(extents[0], OUTER_ROOM);
  const wanted = Math.max(entries / SLICE_ENTRIES, Math.min(FEW_SLICES.count, entries / FEW_SLICES.entries));
  const most = Math.min(1 / width, Math.sqrt(stored) / 8, Number(lanes.exponent) / 4);
  const fixed = fixedBytes(items.length, region.steps.length, region.moduli.length);
  const memory = Math.min(budget.memory, MAX_WORKSPACE) - fixed;
  const sliceBits = Math.min(Math.ceil(Math.log2(wanted)), Math.floor(Math.log2(most)), MOST_SLICE_BITS);
  let layout = layoutOf(split, Math.max(0, sliceBits));
  while (layout.sliceBits > 0 && listBytes({ ...layout, entries: 0 }) > memory / 2)
    layout = layoutOf(split, layout.sliceBits - 1);
  const { listWork, visitWork, ...lists } = layout;
  const slices = 2 ** layout.sliceBits;
  const spread = slices * width;
  // A table that is too small for its slice is filled and emptied several times.
  const wantedEntries = Math.ceil((HEADROOM.entries * entries * (1 + spread / 8)) / slices) + 256;
  const fitting = Math.floor((memory - listBytes({ ...lists, entries: 0 })) / MOST_ENTRY_BYTES);
  const sizes = { ...lists, entries: Math.min(wantedEntries, Math.max(256, fitting)) };
  const scanned = WORK.scanned * (stored * (1 + spread) + streamed);
  const passes = Math.ceil(wantedEntries / sizes.entries);
  const columns = [...omitted, ...[...region.steps.keys()].filter((j) => !omitted.includes(j))];
  const bytes = fixed + listBytes(sizes);
  const joinWork =
    tableWork(bits) + passes * (scanned + WORK.streamed * streamed + visitWork) + (round.routes / order) * WORK.match;
  // The estimates set the numbers of slices and of cells. A NaN among them would make a search of nothing pass for a whole one.
  if (Number.isNaN(bytes + listWork + joinWork)) return undefined;
  return {
    isComplete,
    columns,
    bytes,
    listWork,
    joinWork,
    meeting() {
      const place = new Map(columns.map((j, k) => [j, k]));
      const rows = omitted.map((j, k) => {
        const weight = region.costs[j] === 0n ? 0 : approximate(region.costs[j], region.limit) * (FULL_WEIGHT - 1);
        return [...lanes.inverse[k], ...new Array<number>(LANES - omitted.length).fill(0), weight];
      });
      return {
        ...sizes,
        keys: keysOf(lanes, network, items, budget),
        weights: new Int32Array(weights),
        multiples: new Float64Array(items.map(({ count }) => count)),
        columns: new Int32Array(items.map(({ column }) => place.get(column) as number)),
        box: boxOf(extents, bits),
        inverse: new Float64Array(rows.flat()),
        screen: screenOf(region, columns),
      };
    },
  };
}

/** A plan of less than SHORT_WORK is taken with no column omitted. Below LONG_WORK, no further plans are tried. */
const SHORT_WORK = 4 * MILLISECOND;
const LONG_WORK = 20 * MILLISECOND;
/** One lane is too short for a key, so a column is never omitted alone. */
const FEWEST_OMITTED = 2;
/** A region with more than this many times the routes that were asked for is only sampled. */
const SAMPLE_ABOVE = 64;

/** The items of a round of about `quota` routes: all the region's, or the first few as a sample. Undefined if there are too many. */
export function roundItemsOf(placed: MappedRegion, quota: number, budget: Budget): RoundItems | undefined {
  const { region } = placed;
  const all = itemsOf(region, budget);
  if (!all) return undefined;
  const weights = all.map(({ weight }) => weight);
  const whole = itemsWithin(weights, SAMPLE_ABOVE * quota);
  const isComplete = whole.count === all.length;
  const { count, routes } = isComplete ? whole : itemsWithin(weights, quota);
  if (!isComplete) balanceFreeItems(all, screenOf(region, [...region.steps.keys()]), budget);
  return { ...placed, items: all.slice(0, count), isComplete, room: 1, routes };
}

/** The plans that omit the four, three and two columns that a typical route takes most often, where keys allow it. */
export function* plansWithout(whole: RoundItems, budget: Budget): Generator<RoundPlan, void, void> {
  const { region, network } = whole;
  const { costs, limit } = region;
  const room = Math.min(1, 1 / costEntropy(region, limit, budget).multipliers[0]);
  const widest = affordableColumns(region, limit)
    .map((column) => {
      const price = costs[column] === 0n ? 0 : approximate(costs[column], limit) / room;
      return { column, mean: momentsOf(price, Number(affordableCount(region, column, limit))).mean };
    })
    .filter(({ mean }) => mean < Number.POSITIVE_INFINITY)
    .sort((a, b) => b.mean - a.mean)
    .slice(0, LANES);
  for (let k = widest.length; k >= FEWEST_OMITTED && widest[0].mean > 1; k--) {
    const lanes = lanesWithout(network, widest.slice(0, k), budget);
    const plan = lanes && planWith({ ...whole, room }, lanes, budget);
    if (plan) yield plan;
  }
}

/** The best plan for about `quota` routes. Undefined if they have too many items. */
export function planRound(placed: MappedRegion, quota: number, budget: Budget): RoundPlan | undefined {
  const round = roundItemsOf(placed, quota, budget);
  const plain = round && planWith(round, plainLanes(placed.network), budget);
  if (!plain?.isComplete || workOf(plain) < SHORT_WORK) return plain;
  let best = plain;
  for (const plan of plansWithout(round as RoundItems, budget)) {
    if (workOf(plan) < workOf(best)) best = plan;
    else if (best !== plain) break;
    if (workOf(best) < LONG_WORK) break;
  }
  return best;
}
