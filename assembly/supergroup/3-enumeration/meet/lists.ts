// The four lists of a meet in the middle. A route is a set of items, which are in order of rising cost. It is split in two: going
// from its dearest item down, item i is streamed while those before it cost at most thresholds[i], and the rest are stored.
//
// Neither side is ever listed whole. Each is split in two again, and is the pairs of a set from its outer list and one from its inner
// list. A set's weight is its cost, plus the part of the limit that the threshold at the first split reserves for the other side. A
// pair belongs to the side if its weights sum to at most FULL, and the inner set's rank is at most the outer's.
//
//   stored, inner     every set of the items below `first`, which are always stored
//   stored, outer     the stored sets of the other items
//   streamed, inner   what is left of a streamed set after its outer part; its rank is its dearest item, plus 1
//   streamed, outer   the sets that outerThresholds let through; its rank is the greatest of an inner set that can follow it
//
// Overflow contract. Costs, thresholds and weights are at most FULL = 2^30 - 1, so a sum of two, plus 1, fits an i32. A key
// is four points on the circle, in units of 2^-32, and wraps on purpose. There are fewer than 2^16 items.
import { tick } from "../../../core/host";

export const FULL: i32 = (1 << 30) - 1;
/** Weights are binned by their top 6 bits. */
export const BINS = 64;
export const BIN_SHIFT = 24;
export const SET_BYTES = 32;
const STORED_INNER = 0;
const STORED_OUTER = 1;
const STREAMED_INNER = 2;
const STREAMED_OUTER = 3;
const WORK_PER_SET: f64 = 50;

@unmanaged
export class Items {
  count: i32;
  /** Four u64 for each item, and then for the target: its key in units of 2^-64, rounded down. */
  keys: usize;
  /** i32 for each item. A threshold of -1 means that the item is always stored. */
  costs: usize;
  thresholds: usize;
  outerThresholds: usize;
  /** For each item: how many times (f64) it takes its column, and which of the screen's columns (i32) that is. */
  multiples: usize;
  columns: usize;
  first: i32;
  /** Scratch: an ItemSet for each item and one more, which are parents that no list holds. */
  singles: usize;
}

@unmanaged
export class ItemSet {
  key: v128;
  weight: i32;
  cost: i32;
  /** The same set without `item`. The empty set has none. */
  parent: ItemSet | null;
  item: u16;
  rank: u16;
}

/** Sets by bucket, which is the top bits of the key's first lane, and within a bucket by the bin of their weight. */
@unmanaged
export class List {
  /** Which of the four lists this is. The keys of a streamed list are negated. */
  kind: i32;
  bucketBits: i32;
  /** u32 for each bucket and bin, and two more: where its sets begin. 0 to start with. */
  starts: usize;
  /** 0 while the sets are only being counted. */
  sets: usize;
  size: u32;
  /** Counting stops once the size is past this. */
  most: u32;
  /** Scratch: the rank of the sets that are being listed, and the most that they may weigh. */
  rank: i32;
  heaviest: i32;
}

export function costOf(items: Items, index: i32): i32 {
  return load<i32>(items.costs + 4 * index);
}

function keyOf(items: Items, index: i32): v128 {
  const at = items.keys + 32 * index;
  return i32x4.shuffle(v128.load(at), v128.load(at, 16), 1, 3, 5, 7);
}

export function bucketOf(list: List, lane: u32): u32 {
  return <u32>(((<u64>lane) << list.bucketBits) >> 32);
}

/** The address of the first set in this bin of the bucket. The bin may be BINS. */
export function setsAt(list: List, bucket: u32, bin: i32): usize {
  return list.sets + SET_BYTES * load<u32>(list.starts + 4 * (bucket * BINS + bin));
}

/** The dearest item below `cheapest` that an outer set of this cost leaves to the inner list, plus 1. */
function followerOf(items: Items, cheapest: i32, cost: i32): i32 {
  let rank = cheapest;
  while (rank > 0 && load<i32>(items.outerThresholds + 4 * (rank - 1)) >= cost) rank--;
  return rank;
}

/** One step of a counting sort: counts a set in the first run over a list, and writes it to its place in the second. */
function place(
  items: Items,
  list: List,
  parent: ItemSet | null,
  item: i32,
  key: v128,
  weight: i32,
  cost: i32,
): ItemSet {
  const slot = bucketOf(list, i32x4.extract_lane(key, 0)) * BINS + (weight >> BIN_SHIFT);
  const counter = list.starts + 4 * slot + (list.sets === 0 ? 8 : 4);
  const set = changetype<ItemSet>(list.sets + SET_BYTES * load<u32>(counter));
  store<u32>(counter, load<u32>(counter) + 1);
  if ((++list.size & 0x3fff) === 0) tick(0x4000 * WORK_PER_SET);
  if (list.sets === 0) return set;
  set.key = key;
  set.weight = weight;
  set.cost = cost;
  set.parent = parent;
  set.item = <u16>item;
  set.rank = <u16>(list.kind === STREAMED_OUTER ? followerOf(items, list.rank, cost) : list.rank);
  return set;
}

function withItem(items: Items, list: List, key: v128, index: i32): v128 {
  return list.kind >= STREAMED_INNER ? i32x4.sub(key, keyOf(items, index)) : i32x4.add(key, keyOf(items, index));
}

/** Lists every extension of `set` by the items from..to-1. */
function extend(items: Items, list: List, set: ItemSet, key: v128, weight: i32, cost: i32, from: i32, to: i32): void {
  for (let index = from; index < to && list.size <= list.most; index++) {
    const more = costOf(items, index);
    if (weight + more > list.heaviest) return;
    const sum = inline.always(withItem(items, list, key, index));
    const child = inline.always(place(items, list, set, index, sum, weight + more, cost + more));
    if (index > from) extend(items, list, child, sum, weight + more, cost + more, from, index);
  }
}

/** Lists `parent` with one more item, and every extension of that by the items from..to-1. */
function grow(items: Items, list: List, parent: ItemSet, item: i32, weight: i32, from: i32, to: i32): void {
  if (weight > list.heaviest) return;
  const key = withItem(items, list, parent.key, item);
  const cost = parent.cost + costOf(items, item);
  extend(items, list, place(items, list, parent, item, key, weight, cost), key, weight, cost, from, to);
}

function single(items: Items, index: i32): ItemSet {
  return changetype<ItemSet>(items.singles + SET_BYTES * index);
}

function walkStreamedInner(items: Items, list: List, empty: ItemSet): void {
  for (let cheapest = items.first; cheapest < items.count; cheapest++) {
    const cost = costOf(items, cheapest);
    const weight = max(FULL - load<i32>(items.thresholds + 4 * cheapest), cost);
    const alone = single(items, cheapest);
    alone.key = withItem(items, list, empty.key, cheapest);
    alone.cost = cost;
    alone.parent = empty;
    alone.item = <u16>cheapest;
    for (let dearest = cheapest; dearest < items.count && weight <= FULL; dearest++) {
      list.rank = dearest + 1;
      list.heaviest = FULL - 1 - load<i32>(items.outerThresholds + 4 * dearest);
      if (dearest === cheapest) grow(items, list, empty, cheapest, weight, 0, 0);
      else if (weight + costOf(items, dearest) > FULL) break;
      else grow(items, list, alone, dearest, weight + costOf(items, dearest), cheapest + 1, dearest);
    }
    if (cheapest % 64 === 63) tick(0);
  }
}

function walk(items: Items, list: List, origin: v128): void {
  const empty = single(items, items.count);
  empty.key = origin;
  empty.cost = 0;
  empty.parent = null;
  list.size = 0;
  list.rank = list.kind === STREAMED_OUTER ? items.count : 0;
  list.heaviest = FULL;
  place(items, list, null, 0, origin, 0, 0);
  if (list.kind === STORED_INNER) extend(items, list, empty, origin, 0, 0, 0, items.first);
  if (list.kind === STREAMED_INNER) walkStreamedInner(items, list, empty);
  for (let item = items.first; item < items.count; item++) {
    const cost = costOf(items, item);
    if (list.kind === STORED_OUTER) {
      grow(items, list, empty, item, load<i32>(items.thresholds + 4 * item) + 1 + cost, items.first, item);
    } else if (list.kind === STREAMED_OUTER) {
      list.rank = item;
      const threshold = load<i32>(items.outerThresholds + 4 * item);
      list.heaviest = min(FULL, threshold + cost);
      if (threshold >= 0) grow(items, list, empty, item, cost, item + 1, items.count);
    }
  }
}

/** Added to the keys of both sides, to move them off the edges of cells, where the elements of a small group would all lie. */
const OFFSET: i32 = 0x61c88647;

/** Counts the list's sets if it has no room for them yet; called again with that room, it places them. */
export function buildList(items: Items, list: List): void {
  const offset = i32x4.splat(list.kind === STORED_INNER || list.kind === STREAMED_INNER ? OFFSET : 0);
  if (list.sets !== 0) {
    const end = list.starts + 4 * ((BINS << list.bucketBits) + 2);
    for (let at = list.starts + 4; at < end; at += 4) store<u32>(at, load<u32>(at) + load<u32>(at - 4));
  }
  // A streamed key is the element that the set lacks.
  walk(items, list, list.kind === STREAMED_INNER ? i32x4.add(offset, keyOf(items, items.count)) : offset);
}
