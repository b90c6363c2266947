/** Lays out one round of meeting in the middle for assembly/supergroup/3-enumeration/meet/, builds its lists, and joins its slices. */
import type { Budget } from "../../../core/budget.js";
import { LimitError } from "../../../core/errors.js";
import { tickOf } from "../../../core/wasm/memories.js";
import { float64s, int32s, struct } from "../../../core/wasm/struct.js";
import { openWorkspace, type Workspace } from "../../../core/wasm/workspace.js";
import { openScreen, type RouteTerm, reportedTerms, type ScreenData } from "./screen.js";

interface Kernels {
  buildList(items: number, list: number): void;
  joinSlice(join: number, slice: number): void;
}

/** The kernel recurses once for each item of a set, and its keys allow for an error from each. */
export const MAX_ITEMS = 2 ** 15;
/** A key has this many lanes, each a 32-bit point on a circle. */
export const LANES = 4;
/** A cell has at most this many bits in each lane. */
export const MAX_LANE_BITS = 20;
/** The kernel counts a route's room (its unspent weight) in this many parts of the full weight, and a box's slopes are per part. */
export const ROOM_UNITS = 2 ** 10;
const SET_BYTES = 32;
const WEIGHT_BINS = 64;
const PAIR_BUFFER_BYTES = 32 * (2 * 128 + 1);

/** What the kernel needs for a round, as plain data. The classes in assembly/supergroup/3-enumeration/meet/ explain each part. */
export interface MeetingPlan {
  /** By item, in order of rising weight. The target's key follows the items'. */
  readonly keys: BigUint64Array;
  readonly weights: Int32Array;
  readonly thresholds: Int32Array;
  readonly outerThresholds: Int32Array;
  readonly multiples: Float64Array;
  readonly columns: Int32Array;
  readonly first: number;
  /** The low corner and its slope, the high corner and its slope, and the cells' mask: four lanes each. */
  readonly box: Int32Array;
  /** For each omitted column: its row of the inverse, in four numbers, and its weight. */
  readonly inverse: Float64Array;
  readonly sliceBits: number;
  readonly bucketBits: number;
  /** The most sets in the four lists together, and the most entries in the table of one slice. */
  readonly sets: number;
  readonly entries: number;
  readonly screen: ScreenData;
}

const indexBitsFor = (entries: number): number => Math.max(4, Math.ceil(Math.log2(entries / 6)));

/** The bytes of an entry of the hash table, with its share of the filter and the chains. */
export const MOST_ENTRY_BYTES = 22;

type ListSizes = Pick<MeetingPlan, "sets" | "entries" | "bucketBits">;

/** The memory for a plan's lists and hash table. */
export const listBytes = ({ sets, entries, bucketBits }: ListSizes): number =>
  SET_BYTES * sets + 16 * (entries + 2 ** indexBitsFor(entries)) + 16 * WEIGHT_BINS * 2 ** bucketBits;

/** The memory that a plan needs besides its lists and table, for this many items and a screen of this size. */
export const fixedBytes = (items: number, columns: number, rows: number): number =>
  2 * PAIR_BUFFER_BYTES + 4096 + 112 * (items + LANES) + 8 * (columns + 3) * (rows + 2);

/** Lists that are ready to be joined. */
export interface Meeting {
  /** Calls `visit` with each route of the slice within `weight` that passes the screen. `visit` returns the next weight. */
  join(slice: number, weight: number, visit: (terms: RouteTerm[]) => number, budget: Budget): void;
  release(): void;
}

/** Where `sets` and `size` are in the kernel's List. */
const [SETS, SIZE] = [3, 4];

/** Builds the four lists and returns their addresses. The kernel runs twice for each: to count its sets, and to place them. */
function buildLists(space: Workspace<Kernels>, items: number, plan: MeetingPlan): number[] {
  let most = plan.sets;
  return [0, 1, 2, 3].map((kind) => {
    const { bucketBits } = plan;
    const starts = space.array(Uint32Array, WEIGHT_BINS * 2 ** bucketBits + 2);
    const list = struct(space, { kind, bucketBits, starts, sets: 0, size: 0, most, rank: 0, heaviest: 0 });
    space.kernels.buildList(items, list.byteOffset);
    most -= list[SIZE];
    if (most < 0) throw new LimitError("memory", "The lists of a meet in the middle have outgrown their plan");
    list[SETS] = space.allocate(SET_BYTES * list[SIZE]);
    space.kernels.buildList(items, list.byteOffset);
    return list.byteOffset;
  });
}

export function openMeeting(plan: MeetingPlan, budget: Budget): Meeting {
  const { weights, entries, sliceBits, first } = plan;
  const terms = 2 * weights.length + LANES;
  const fixed = fixedBytes(weights.length, plan.screen.spans.length, plan.screen.sides.length / 3);
  const space = openWorkspace<Kernels>(listBytes(plan) + fixed, budget);
  try {
    const keys = space.array(BigUint64Array, plan.keys.length);
    keys.set(plan.keys);
    const items = struct(space, {
      count: weights.length,
      keys,
      costs: int32s(space, weights),
      thresholds: int32s(space, plan.thresholds),
      outerThresholds: int32s(space, plan.outerThresholds),
      multiples: float64s(space, plan.multiples),
      columns: int32s(space, plan.columns),
      first,
      singles: space.allocate(SET_BYTES * (weights.length + 1)),
    }).byteOffset;
    const screen = openScreen(space, plan.screen, terms);
    const matcher = struct(space, {
      limit: 0,
      items,
      box: int32s(space, plan.box),
      screen,
      omitted: plan.inverse.length / (LANES + 1),
      inverse: float64s(space, plan.inverse),
      lack: space.allocate(8 * LANES),
      terms: 0,
      least: 0,
      greatest: 0,
    });
    const indexBits = indexBitsFor(entries);
    const [filter, chains, table] = [8 * 2 ** indexBits, 8 * 2 ** indexBits, 16 * entries].map(space.allocate);
    const lists = buildLists(space, items, plan);
    const side = (inner: number, outer: number): Uint32Array =>
      struct(space, { inner, outer, pairs: space.allocate(PAIR_BUFFER_BYTES), top: 0, bound: 0 });
    const join = struct(space, {
      matcher,
      stored: side(lists[0], lists[1]),
      streamed: side(lists[2], lists[3]),
      sliceBits,
      indexBits,
      filter,
      chains,
      entries: table,
      end: table + 16 * entries,
      top: 0,
      start: 0,
      work: 0,
    }).byteOffset;
    return {
      join(slice, weight, visit, allowed) {
        matcher[0] = weight;
        space.host.tick = tickOf(allowed);
        space.onReport(() => {
          matcher[0] = visit(reportedTerms(space.memory, screen));
          return 0;
        });
        space.kernels.joinSlice(join, slice);
      },
      release: space.release,
    };
  } catch (error) {
    space.release();
    throw error;
  }
}
