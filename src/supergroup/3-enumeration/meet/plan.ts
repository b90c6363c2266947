/** The plan of one round, given its keys: where to cut the routes, how many slices, and the work of it all. */
import type { Budget } from "../../../core/budget.js";
import { approximate } from "../../../core/integer.js";
import { MAX_WORKSPACE } from "../../../core/wasm/workspace.js";
import { screenOf } from "../../1-group/problem.js";
import { fixedBytes, LANES, listBytes, type MeetingPlan, MOST_ENTRY_BYTES } from "../kernels/meeting.js";
import { FULL_WEIGHT } from "../kernels/screen.js";
import { boxOf, cellBits, cellsTouched, extentsOf, widthAt } from "./cells.js";
import type { Item } from "./items.js";
import { keysOf, type Lanes } from "./lanes.js";
import { type Middle, middleOf } from "./middle.js";
import type { PlacedRegion } from "./region.js";

export interface Plan {
  /** Whether it has every route of the region. If not, it is a sample: one solution at the least cost is enough. */
  readonly isComplete: boolean;
  /** The region's columns, in the order that the kernel knows them. */
  readonly columns: readonly number[];
  readonly bytes: number;
  /** The work of making the lists, and of joining all the slices. */
  readonly listWork: number;
  readonly joinWork: number;
  meeting(): MeetingPlan;
}

/** The work for each of these, as the kernel counts it. */
const WORK = { listed: 100, scanned: 5, visit: 12, stored: 9, streamed: 3, collision: 50, match: 400 };
/** With this many entries a slice's filter is about a megabyte, and stays cached. Smaller slices lose more on longer lists. */
const SLICE_ENTRIES = 2 ** 19;
/** Even a small round has a few slices, if each gets this many entries: a point from one shortens the others. */
const FEW_SLICES = { count: 8, entries: 2 ** 11 };
const MOST_SLICE_BITS = 16;
/** About the share of the limit that an outer stored set leaves, in the pairs that there are most of. */
const OUTER_ROOM = 0.3;
/** The counts may be off, so there is room for this many times their estimates. */
const HEADROOM = { lists: 2, entries: 1.5 };

export const workOf = ({ listWork, joinWork }: Plan): number => listWork + joinWork;

/** The most items that one route can have. */
function longestRoute(items: readonly Item[]): number {
  let spent = 0;
  const excess = items.findIndex(({ weight }) => {
    spent += weight;
    return spent > FULL_WEIGHT;
  });
  return excess < 0 ? items.length : excess;
}

/** What the plans of one round have in common. `room` is the share of the limit that a typical route leaves unspent. */
export type Context = PlacedRegion & {
  readonly items: readonly Item[];
  readonly isComplete: boolean;
  readonly room: number;
  readonly routes: number;
};

type Layout = Pick<MeetingPlan, "sliceBits" | "bucketBits" | "sets" | "first" | "thresholds" | "outerThresholds"> & {
  readonly listWork: number;
  readonly visitWork: number;
};

/** The lists for so many slices. A slice covers four buckets of an inner list, so an outer set visits five. */
function layoutOf(middle: Middle, sliceBits: number): Layout {
  const workPerOuter = WORK.visit * (sliceBits === 0 ? 1 : 5 * 2 ** sliceBits);
  const { inner, outer, ...cuts } = middle.lists(1 + workPerOuter / WORK.listed);
  return {
    ...cuts,
    sliceBits,
    bucketBits: sliceBits === 0 ? 0 : sliceBits + 2,
    sets: Math.ceil(HEADROOM.lists * (inner + outer)) + 1024,
    listWork: WORK.listed * (inner + outer),
    visitWork: outer * workPerOuter,
  };
}

export function planWith(context: Context, lanes: Lanes, budget: Budget): Plan | undefined {
  const { region, network, room, isComplete } = context;
  const { omitted } = lanes;
  const items = context.items.filter(({ column }) => !omitted.includes(column));
  const extents = extentsOf(lanes, region, room, longestRoute(items));
  if (!extents) return undefined;
  const middle = middleOf(
    items.map(({ weight }) => weight),
    omitted.length > 0 ? 3 : 2,
    budget,
  );
  const { stored, streamed } = middle;
  const order = Number(network.group.order);
  const tableWork = (bits: readonly number[]): number => {
    const cells = 2 ** bits.reduce((sum, count) => sum + count);
    return cellsTouched(extents, bits, middle) * (WORK.stored + (streamed / cells + streamed / order) * WORK.collision);
  };
  const bits = cellBits(extents, room, tableWork);
  const entries = cellsTouched(extents, bits, middle);

  // A slice must be wider than most boxes, and each visits every outer set, so more of them need longer inner lists.
  const width = widthAt(extents[0], OUTER_ROOM);
  const wanted = Math.max(entries / SLICE_ENTRIES, Math.min(FEW_SLICES.count, entries / FEW_SLICES.entries));
  const most = Math.min(1 / width, Math.sqrt(stored) / 8, Number(lanes.exponent) / 4);
  const fixed = fixedBytes(items.length, region.steps.length, region.moduli.length);
  const memory = Math.min(budget.memory, MAX_WORKSPACE) - fixed;
  let layout = layoutOf(
    middle,
    Math.max(0, Math.min(Math.ceil(Math.log2(wanted)), Math.floor(Math.log2(most)), MOST_SLICE_BITS)),
  );
  while (layout.sliceBits > 0 && listBytes({ ...layout, entries: 0 }) > memory / 2)
    layout = layoutOf(middle, layout.sliceBits - 1);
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
    tableWork(bits) + passes * (scanned + WORK.streamed * streamed + visitWork) + (context.routes / order) * WORK.match;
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
        weights: new Int32Array(items.map(({ weight }) => weight)),
        multiples: new Float64Array(items.map(({ count }) => count)),
        columns: new Int32Array(items.map(({ column }) => place.get(column) as number)),
        box: boxOf(extents, bits),
        inverse: new Float64Array(rows.flat()),
        screen: screenOf(region, columns),
      };
    },
  };
}
