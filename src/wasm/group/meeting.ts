/** The host's side of assembly/group/meet.ts. */
import type { Budget, Task } from "../../exact/budget.js";
import { clear } from "../clear.js";
import { int32s, struct } from "../struct.js";
import { attach, type Instance, openWorkspace, tickOf, type Workspace } from "../workspace.js";
import { FULL_WEIGHT, openScreen, reportedTerms, type ScreenData, screenBytes, type Term } from "./screen.js";

interface Kernels {
  storeSets(meeting: number, item: number): number;
  indexSets(meeting: number, part: number, parts: number, own: number, from: number, to: number): void;
  streamRoutes(stream: number, key: bigint): void;
}

/** Budgets fall in this many bins of equal width. */
export const BINS = 128;
/** The kernel recurses once for each item of a set, and its keys allow for an error from each. */
export const MAX_ITEMS = 2 ** 15;
/** 24 bytes for the set itself, and at most 8 for its share of the index. */
export const BYTES_PER_SET = 32;

export interface Item {
  readonly column: number;
  readonly count: number;
  readonly weight: number;
  readonly key: bigint;
}

export interface MeetingPlan {
  /** In order of rising weight. */
  readonly items: readonly Item[];
  readonly target: bigint;
  readonly reach: Int32Array;
  readonly grain: Int32Array;
  /** How many sets are likely to be stored, and how many may be. */
  readonly expected: number;
  readonly capacity: number;
  readonly parts: number;
  /** The work of one look-up. */
  readonly probeWork: number;
  readonly screen: ScreenData;
}

/** One part of the stream. Plain data, if the memory is shared. */
export interface Part {
  readonly memory: WebAssembly.Memory;
  readonly stream: number;
  readonly screen: number;
  readonly target: bigint;
}

const ITEM_BYTES = 32;
const INDEX_CHUNK = 2 ** 12;
/** Where `setCount` is in the kernel's Meeting. */
const SET_COUNT = 6;

interface IndexShare {
  readonly memory: WebAssembly.Memory;
  readonly meeting: number;
  readonly part: number;
  readonly parts: number;
  readonly sets: number;
  readonly scratch: number;
}

function indexShare(kernels: Kernels, { meeting, part, parts, sets, scratch }: IndexShare, budget: Budget): void {
  // Every part takes the sets in order, so that a bucket's order does not depend on how many parts there are.
  for (let from = 0; from < sets; from += INDEX_CHUNK) {
    budget.check();
    kernels.indexSets(meeting, part, parts, scratch, from, Math.min(from + INDEX_CHUNK, sets));
  }
}

export const indexTask: Task<IndexShare, void> = {
  name: "index",
  local: true,
  run: (share, budget) => indexShare(attach<Kernels>(share.memory, budget).kernels, share, budget),
};

/** Stores the cheap sets. If they outgrow the capacity, the reach is cut back to the items that fitted. */
function store(
  space: Workspace<Kernels>,
  plan: MeetingPlan,
  indexBits: number,
  threads: number,
  budget: Budget,
): Uint32Array {
  const { items, capacity } = plan;
  const fields = space.array(Int32Array, ((items.length + 1) * ITEM_BYTES) / 4);
  const view = new DataView(fields.buffer, fields.byteOffset);
  const reach = int32s(space, plan.reach);
  const zeroed = (bytes: number, cleared = bytes): number => {
    const address = space.allocate(bytes);
    clear(space.memory, address, cleared, threads, budget);
    return address;
  };
  // Only the empty set, which comes first and is open, needs its zeros. But storing is done on one thread, and most of its
  // time would go on first touching the pages, which several can share.
  const perSet = (bytes: number): number => zeroed(bytes * (capacity + 1), bytes * (threads > 1 ? plan.expected : 1));
  const meeting = struct(space, {
    items: fields,
    itemCount: items.length,
    reach,
    grain: int32s(space, plan.grain),
    sets: perSet(16),
    setCosts: perSet(4),
    setCount: 1,
    capacity,
    open: perSet(4),
    openCount: 1,
    filter: zeroed(8 * 2 ** indexBits),
    buckets: zeroed(8 * 2 ** indexBits),
    indexBits,
  });
  let bins = BINS;
  items.forEach(({ key, count, column, weight }, index) => {
    while (bins > 0 && reach[bins - 1] <= index) bins--;
    const at = index * ITEM_BYTES;
    view.setBigUint64(at, key, true);
    view.setFloat64(at + 8, count, true);
    fields.set([column, weight, (bins * (FULL_WEIGHT + 1)) / BINS - 1, meeting[SET_COUNT]], at / 4 + 4);
    if (bins === 0 || space.kernels.storeSets(meeting.byteOffset, index)) return;
    reach.set(reach.map((top) => Math.min(top, index)));
  });
  fields[fields.length - 1] = meeting[SET_COUNT];
  return meeting;
}

/** A store that is ready to be streamed against: here, on `instance`, or on other threads if there are any. */
export interface Meeting {
  readonly parts: readonly Part[];
  readonly instance: Instance<unknown>;
  readonly threads: number;
  release(): void;
}

export function openMeeting(plan: MeetingPlan, budget: Budget): Meeting {
  const { items, capacity, parts, target, probeWork } = plan;
  const indexBits = Math.max(4, Math.ceil(Math.log2(capacity / 4)));
  const perPart = screenBytes(plan.screen, items.length) + 4 * (items.length + INDEX_CHUNK) + 256;
  const bytes = 24 * capacity + 16 * 2 ** indexBits + ITEM_BYTES * items.length + parts * perPart + 4096;
  const threads = Math.min(parts, budget.executor.threads);
  const space = openWorkspace<Kernels>(bytes, budget, threads > 1);
  try {
    const { memory, release } = space;
    const fields = store(space, plan, indexBits, threads, budget);
    const meeting = fields.byteOffset;
    const shares = Array.from({ length: threads }, (_, part) => ({
      memory,
      meeting,
      part,
      parts: threads,
      sets: fields[SET_COUNT],
      scratch: space.allocate(4 * INDEX_CHUNK),
    }));
    if (threads === 1) indexShare(space.kernels, shares[0], budget);
    else budget.executor.map(indexTask, shares, budget);
    const partAt = (part: number): Part => {
      const screen = openScreen(space, plan.screen, items.length);
      // The padding keeps two threads' counters off one cache line.
      const path = space.allocate(4 * items.length + 128);
      const stream = struct(space, { limit: 0, meeting, screen, path, part, parts, probeWork, probes: 0 }).byteOffset;
      return { memory, stream, screen, target };
    };
    return { parts: Array.from({ length: parts }, (_, part) => partAt(part)), instance: space, threads, release };
  } catch (error) {
    space.release();
    throw error;
  }
}

/** Calls `visit` with each of the part's routes within `weight` that passes the screen. It returns the weight from then on. */
export function streamPart(
  { memory, stream, screen, target }: Part,
  weight: number,
  visit: (terms: Term[]) => number,
  budget: Budget,
  instance: Instance<unknown> = attach(memory, budget),
): void {
  const limit = new Int32Array(memory.buffer, stream, 1).fill(weight);
  instance.host.tick = tickOf(budget);
  instance.host.report = () => {
    limit[0] = visit(reportedTerms(memory, screen));
    return 0;
  };
  (instance.kernels as Kernels).streamRoutes(stream, BigInt.asIntN(64, target));
}
