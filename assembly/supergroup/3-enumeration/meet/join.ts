// Meets in the middle, one slice of the circle at a time (Schroeppel and Shamir). A half route is a pair of sets from the lists of
// lists.ts. Only the pairs whose first lane falls in the slice are made, so the hash table stays in the cache. A stored pair enters
// every cell that its box touches. A streamed pair looks in its own cell alone, and a Bloom filter answers most of those look-ups.
//
// Overflow contract. Weights are below 2^30, as in lists.ts. At the full room, a box reaches less than 2^30 to either side
// in each lane, with the keys' rounding errors included, so no box wraps onto itself.
import { tick } from "../../../core/host";
import { BIN_SHIFT, bucketOf, FULL, ItemSet, List, SET_BYTES, setsAt } from "./lists";
import { highCorner, lowCorner, Matcher, match, ROOM_SHIFT } from "./match";

/** Pairs wait in a buffer of twice this many, so that the cache misses of one batch overlap. */
const BATCH = 128;
const PAIR_BYTES = 32;
const ENTRY_BYTES = 16;
const WORK_PER_TICK = 1 << 19;

/** A half route: an outer set and an inner one, with the sum of their keys and the weight that they leave unspent. */
@unmanaged
class Pair {
  key: v128;
  room: i32;
  one: ItemSet;
  other: ItemSet;
}

@unmanaged
class Entry {
  hash: u32;
  /** The address of the next in its chain, or 0. */
  next: usize;
  one: ItemSet;
  other: ItemSet;
}

@unmanaged
class Side {
  inner: List;
  outer: List;
  pairs: usize;
  /** Scratch: where the next pair goes, and the most that one may weigh. */
  top: usize;
  bound: i32;
}

@unmanaged
class Join {
  matcher: Matcher;
  stored: Side;
  streamed: Side;
  sliceBits: i32;
  /** 2^indexBits words of a Bloom filter, twice as many chains, and room for entries up to `end`. */
  indexBits: i32;
  filter: usize;
  chains: usize;
  entries: usize;
  end: usize;
  /** Scratch: where the next entry goes, where the slice begins, and the work that the host has not been told of. */
  top: usize;
  start: u32;
  work: i32;
}

function spend(join: Join, work: i32): void {
  join.work += work;
  if (join.work >= WORK_PER_TICK) reportWork(join);
}

function reportWork(join: Join): void {
  const work = join.work;
  join.work = 0;
  tick(work);
}

/** The top bits choose a word of the filter and a chain. A cell has no bits below the top 20 of each lane. */
function hashOf(cell: v128): u64 {
  const low = <u64>i64x2.extract_lane(cell, 0) >> 12;
  const high = <u64>i64x2.extract_lane(cell, 1) >> 12;
  return low * 0x9e3779b97f4a7c15 + high * 0xc2b2ae3d27d4eb4f;
}

function filterBits(hash: u64): u64 {
  return ((<u64>1) << (hash >> 26)) | ((<u64>1) << (hash >> 32)) | ((<u64>1) << (hash >> 38));
}

function clearTable(join: Join): void {
  memory.fill(join.filter, 0, 8 << join.indexBits);
  memory.fill(join.chains, 0, 8 << join.indexBits);
  join.top = join.entries;
  spend(join, 1 << join.indexBits);
}

/** Stores a pair in a cell. If the hash table is full, the streamed side is first matched against it, and it is emptied. */
function insert(join: Join, cell: v128, pair: Pair): void {
  if (join.top === join.end) {
    generate<u8>(join, join.streamed);
    clearTable(join);
  }
  const hash = inline.always(hashOf(cell));
  const word = join.filter + 8 * <usize>(hash >> (64 - join.indexBits));
  store<u64>(word, load<u64>(word) | inline.always(filterBits(hash)));
  const chain = join.chains + 4 * <usize>(hash >> (63 - join.indexBits));
  const entry = changetype<Entry>(join.top);
  join.top += ENTRY_BYTES;
  entry.hash = <u32>(hash >> 26);
  entry.next = load<usize>(chain);
  entry.one = pair.one;
  entry.other = pair.other;
  store<Entry>(chain, entry);
}

/** Enters every cell from `low` to `high`, counting through the lanes as an odometer does. */
function insertBox(join: Join, low: v128, high: v128, pair: Pair): void {
  const steps = i32x4.neg(join.matcher.box.mask);
  for (let cell = low; ; ) {
    inline.always(insert(join, cell, pair));
    inline.always(spend(join, 8));
    const open = i32x4.bitmask(i32x4.ne(cell, high));
    if (open === 0) return;
    const lane = i32x4.splat(ctz(open));
    cell = i32x4.add(cell, v128.and(steps, i32x4.eq(i32x4(0, 1, 2, 3), lane)));
    cell = v128.bitselect(low, cell, i32x4.lt_s(i32x4(0, 1, 2, 3), lane));
  }
}

function storePairs(join: Join, side: Side): void {
  const box = join.matcher.box;
  const mask = box.mask;
  for (let at = side.pairs, end = side.top; at < end; at += PAIR_BYTES) {
    const pair = changetype<Pair>(at);
    const room = pair.room;
    const low = v128.and(i32x4.add(pair.key, inline.always(lowCorner(box, room))), mask);
    const high = v128.and(i32x4.add(pair.key, inline.always(highCorner(box, room))), mask);
    if (v128.any_true(v128.xor(low, high))) insertBox(join, low, high, pair);
    else inline.always(insert(join, low, pair));
  }
  spend(join, (8 * <i32>(side.top - side.pairs)) / PAIR_BYTES);
  side.top = side.pairs;
}

function lookUp(join: Join, hash: u64, pair: Pair): void {
  const chain = join.chains + 4 * <usize>(hash >> (63 - join.indexBits));
  for (let at = load<usize>(chain); at !== 0 && join.matcher.limit >= 0; at = changetype<Entry>(at).next) {
    const entry = changetype<Entry>(at);
    const isSameHash = entry.hash === <u32>(hash >> 26);
    spend(join, isSameHash ? match(join.matcher, entry.one, entry.other, pair.one, pair.other) : 10);
  }
}

function streamPairs(join: Join, side: Side): void {
  const mask = join.matcher.box.mask;
  const filter = join.filter;
  const shift = <u64>(64 - join.indexBits);
  for (let at = side.pairs, end = side.top; at < end; at += PAIR_BYTES) {
    const pair = changetype<Pair>(at);
    const cell = v128.and(pair.key, mask);
    const hash = inline.always(hashOf(cell));
    const bits = inline.always(filterBits(hash));
    if ((load<u64>(filter + 8 * <usize>(hash >> shift)) & bits) === bits) lookUp(join, hash, pair);
  }
  spend(join, (3 * <i32>(side.top - side.pairs)) / PAIR_BYTES);
  side.top = side.pairs;
}

/** Stores or streams the buffered pairs. From here on, T picks the side at compile time: u8 is streamed, and u16 is stored. */
function flush<T>(join: Join, side: Side): void {
  if (sizeof<T>() === 1) streamPairs(join, side);
  else storePairs(join, side);
}

/** Pairs `set` with those from..to-1, and keeps the pairs that are light enough and in the slice, without a branch. */
function scan<T>(join: Join, side: Side, set: ItemSet, from: usize, to: usize): void {
  const box = join.matcher.box;
  const key = set.key;
  const left = side.bound - set.weight;
  const rank = set.rank;
  const high = sizeof<T>() === 1 ? 0 : i32x4.extract_lane(box.high, 0);
  const shift = i32x4.extract_lane(key, 0) + high - join.start;
  const width = ((<i64>1) << (32 - join.sliceBits)) + (sizeof<T>() === 1 ? 0 : high - i32x4.extract_lane(box.low, 0));
  const highSlope = i32x4.extract_lane(box.highSlope, 0);
  const widthSlope = highSlope - i32x4.extract_lane(box.lowSlope, 0);
  inline.always(spend(join, 12 + 2 * <i32>((to - from) / SET_BYTES)));
  while (from < to) {
    let top = side.top;
    for (const end = min(to, from + BATCH * SET_BYTES); from < end; from += SET_BYTES) {
      const other = changetype<ItemSet>(from);
      const pair = changetype<Pair>(top);
      const room = left - other.weight;
      pair.key = i32x4.add(key, other.key);
      pair.one = set;
      pair.other = other;
      let place = <u32>(load<i32>(from) + shift);
      let reach = width;
      if (sizeof<T>() === 2) {
        const units = (room >> ROOM_SHIFT) + 1;
        pair.room = room;
        place += units * highSlope;
        reach += units * widthSlope;
      }
      const fits = <i32>(room >= 0) & <i32>(<i64>place < reach);
      top += PAIR_BYTES * (sizeof<T>() === 2 ? fits : fits & <i32>(other.rank <= rank));
    }
    side.top = top;
    if (top >= side.pairs + BATCH * PAIR_BYTES) flush<T>(join, side);
  }
}

/** Makes the pairs in the slice that these outer sets have. */
function visit<T>(join: Join, side: Side, begin: usize, end: usize): void {
  const box = join.matcher.box;
  const inner = side.inner;
  const buckets: u32 = 1 << inner.bucketBits;
  const width = (<u64>1) << (32 - join.sliceBits);
  for (let at = begin; at < end && join.matcher.limit >= 0; at += SET_BYTES) {
    const set = changetype<ItemSet>(at);
    const room = side.bound - set.weight;
    if (room < 0) continue;
    const high = sizeof<T>() === 1 ? 0 : i32x4.extract_lane(inline.always(highCorner(box, room)), 0);
    const low = sizeof<T>() === 1 ? 0 : i32x4.extract_lane(inline.always(lowCorner(box, room)), 0);
    const from = join.start - <u32>(load<i32>(at) + high);
    const first = bucketOf(inner, from);
    const last = <u32>(((<u64>from + width - 1 + <u64>(high - low)) << inner.bucketBits) >> 32);
    for (let k = first, stop = min(last + 1, first + buckets); k < stop; k++) {
      const bucket = k & (buckets - 1);
      const to = setsAt(inner, bucket, (room >> BIN_SHIFT) + 1);
      inline.always(scan<T>(join, side, set, setsAt(inner, bucket, 0), to));
    }
  }
}

/** Makes a side's pairs in the slice. The outer sets of one bucket all meet the same few inner ones, which stay in the cache. */
function generate<T>(join: Join, side: Side): void {
  const outer = side.outer;
  side.top = side.pairs;
  for (let bucket: u32 = 0; bucket < <u32>(1 << outer.bucketBits); bucket++) {
    visit<T>(join, side, setsAt(outer, bucket, 0), setsAt(outer, bucket, (side.bound >> BIN_SHIFT) + 1));
  }
  flush<T>(join, side);
}

/** Submits every route within the limit whose streamed side has its key in this slice. */
export function joinSlice(join: Join, slice: u32): void {
  // Lowering every threshold by half of what the limit has fallen lets the two sides share the saving.
  const saving = FULL - join.matcher.limit;
  join.stored.bound = FULL - (saving >> 1);
  join.streamed.bound = FULL - (saving - (saving >> 1));
  join.start = <u32>(((<u64>slice) << 32) >> join.sliceBits);
  join.work = 0;
  clearTable(join);
  generate<u16>(join, join.stored);
  generate<u8>(join, join.streamed);
  reportWork(join);
}
