// Sparse routes, by meeting in the middle. A route is a set of items, which are in order of rising cost. The sets of cheap
// items are stored; the sets of dear ones are streamed, and each looks up the element that it lacks.
//
// The middle moves with the budget: with R left to spend, the store holds every set of the first reach(R) items that
// costs at most R, so the stream only adds items beyond those. src/group/count.ts chooses reach.
//
// Overflow contract. Costs are at most the limit, which is below 2^30, so a sum of two fits an i32. A key is a point on
// the circle, in units of 2^-64, and wraps on purpose. Each is short of the truth by less than a unit, and there are fewer
// than 2^16 items, so two sums for the same element differ by less than FUZZ.
import { tick } from "../host";
import { Screen, setTerm, submit } from "./screen";

const FUZZ: u64 = 1 << 16;
/** Budgets are binned by their top 7 bits. */
const BIN_SHIFT = 23;

@unmanaged
class Item {
  key: u64;
  /** The item is `count` times this column. */
  count: f64;
  column: i32;
  cost: i32;
  /** Sets with this as their last item are stored if they cost at most this much. */
  threshold: i32;
  /** The sets before this index use only earlier items. */
  firstSet: u32;
}

@unmanaged
class StoredSet {
  key: u64;
  /** The same set without its last item. */
  parent: u32;
  /** The next set in the same bucket, plus 1. */
  next: u32;
}

@unmanaged
class Meeting {
  items: usize;
  itemCount: i32;
  /** i32 for each bin of the budget that is left. */
  reach: usize;
  /** i32 for each bin of the cost spent: a stream from more items than this is long enough to divide among threads. */
  grain: usize;
  sets: usize;
  /** i32 for each set. */
  setCosts: usize;
  setCount: u32;
  capacity: u32;
  /** u32 for each set: those that are still cheap enough to extend. */
  open: usize;
  openCount: u32;
  /** 2^indexBits words of a Bloom filter, and twice as many buckets. */
  filter: usize;
  buckets: usize;
  indexBits: i32;
}

/** One part of the stream. It reads the store and writes only to itself, so it does the same on any thread. */
@unmanaged
class Stream {
  /** What a route may cost. The host may lower it. */
  limit: i32;
  meeting: Meeting;
  screen: Screen;
  /** i32 for each depth: the items taken. */
  path: usize;
  part: u32;
  parts: u32;
  /** The work of one look-up, and the look-ups that the host has not been told of. */
  probeWork: i32;
  probes: i32;
}

function itemAt(meeting: Meeting, index: i32): Item {
  return changetype<Item>(meeting.items + 32 * index);
}

function setAt(meeting: Meeting, index: u32): StoredSet {
  return changetype<StoredSet>(meeting.sets + 16 * index);
}

function reachAt(meeting: Meeting, left: i32): i32 {
  return load<i32>(meeting.reach + 4 * (left >> BIN_SHIFT));
}

/** Stores the sets whose last item is `index`. Returns false if they do not fit; the store is then as it was. */
export function storeSets(meeting: Meeting, index: i32): bool {
  const item = itemAt(meeting, index);
  const room = item.threshold - item.cost;
  const open = meeting.open;
  let count = meeting.setCount;
  let kept: u32 = 0;
  for (let k: u32 = 0, end = meeting.openCount; k < end; k++) {
    if ((k & 0xffff) === 0xffff) tick(0);
    const parent = load<u32>(open + 4 * k);
    const cost = load<i32>(meeting.setCosts + 4 * parent);
    if (cost > room) continue;
    if (count === meeting.capacity) return false;
    store<u32>(open + 4 * kept++, parent);
    const set = setAt(meeting, count);
    set.key = setAt(meeting, parent).key + item.key;
    set.parent = parent;
    store<i32>(meeting.setCosts + 4 * count++, cost + item.cost);
  }
  // Thresholds fall and costs rise, so a set that is too dear for this item is too dear for all the rest.
  for (let set = meeting.setCount; set < count; set++) {
    store<u32>(open + 4 * kept, set);
    kept += <u32>(load<i32>(meeting.setCosts + 4 * set) <= room);
  }
  meeting.openCount = kept;
  meeting.setCount = count;
  return true;
}

/** The top bits of a key choose a word of the filter; the next 18 choose three bits in it. */
function filterBits(key: u64, indexBits: i32): u64 {
  const bits = key >> (46 - indexBits);
  return ((<u64>1) << bits) | ((<u64>1) << (bits >> 6)) | ((<u64>1) << (bits >> 12));
}

function filterWord(filter: usize, key: u64, indexBits: i32): usize {
  return filter + 8 * <usize>(key >> (64 - indexBits));
}

function bucketOf(meeting: Meeting, key: u64): usize {
  return meeting.buckets + 4 * <usize>(key >> (63 - meeting.indexBits));
}

/** Threads divide the index by words of the filter, so no two write to the same word or bucket. */
function isOwn(meeting: Meeting, key: u64, part: u32, parts: u32): bool {
  return <u32>(((key >> (64 - meeting.indexBits)) * parts) >> meeting.indexBits) === part;
}

function mark(meeting: Meeting, key: u64): void {
  const word = filterWord(meeting.filter, key, meeting.indexBits);
  store<u64>(word, load<u64>(word) | filterBits(key, meeting.indexBits));
}

/** Enters this part's share of the sets from..to-1 in the filter and the buckets. `own` has room for a u32 for each. */
export function indexSets(meeting: Meeting, part: u32, parts: u32, own: usize, from: u32, to: u32): void {
  // The share is picked out first, and without a branch, so that the cache misses below can overlap.
  let count: u32 = 0;
  for (let index = from; index < to; index++) {
    const key = setAt(meeting, index).key;
    store<u32>(own + 4 * count, index);
    count += <u32>inline.always(isOwn(meeting, key, part, parts));
    if (((key - FUZZ) ^ (key + FUZZ)) >> (46 - meeting.indexBits) === 0) continue;
    if (isOwn(meeting, key - FUZZ, part, parts)) mark(meeting, key - FUZZ);
    if (isOwn(meeting, key + FUZZ, part, parts)) mark(meeting, key + FUZZ);
  }
  for (let k: u32 = 0; k < count; k++) {
    const index = load<u32>(own + 4 * k);
    const set = setAt(meeting, index);
    const key = set.key;
    inline.always(mark(meeting, key));
    const bucket = bucketOf(meeting, key);
    set.next = load<u32>(bucket);
    store<u32>(bucket, index + 1);
  }
}

/** Submits the route made of the first `depth` items of the path and the stored set, whose items are before `top`. */
function assemble(stream: Stream, depth: i32, top: i32, set: u32): void {
  const meeting = stream.meeting;
  for (let position = 0; position < depth; position++) {
    const item = itemAt(meeting, load<i32>(stream.path + 4 * position));
    setTerm(stream.screen, position, item.column, item.count);
  }
  for (; set !== 0; set = setAt(meeting, set).parent) {
    while (itemAt(meeting, top).firstSet > set) top--;
    setTerm(stream.screen, depth++, itemAt(meeting, top).column, itemAt(meeting, top).count);
  }
  spend(stream, depth);
  submit(stream.screen, depth);
}

function reportWork(stream: Stream): void {
  const probes = stream.probes;
  stream.probes = 0;
  tick(probes * stream.probeWork);
}

function spend(stream: Stream, probes: i32): void {
  stream.probes += probes;
  if (stream.probes >= 1 << 15) reportWork(stream);
}

/** Completes the path with each stored set of the first `top` items that has the key and fits the limit. */
function match(stream: Stream, top: i32, spent: i32, key: u64, depth: i32): void {
  const meeting = stream.meeting;
  const last = bucketOf(meeting, key + FUZZ);
  for (let bucket = bucketOf(meeting, key - FUZZ); ; bucket = last) {
    for (let link = load<u32>(bucket); link !== 0; link = setAt(meeting, link - 1).next) {
      const set = link - 1;
      inline.always(spend(stream, 4));
      if (setAt(meeting, set).key - key + FUZZ > 2 * FUZZ || set >= itemAt(meeting, top).firstSet) continue;
      if (spent + load<i32>(meeting.setCosts + 4 * set) <= stream.limit) assemble(stream, depth, top, set);
    }
    if (bucket === last) return;
  }
}

/** Streams every extension of the path by items from..top-1 and before. The path costs `spent` and lacks `key`. */
function extend(stream: Stream, from: i32, top: i32, spent: i32, key: u64, depth: i32): void {
  const meeting = stream.meeting;
  const filter = meeting.filter;
  const indexBits = meeting.indexBits;
  let index = from;
  for (; index < top; index++) {
    const item = itemAt(meeting, index);
    const cost = spent + item.cost;
    const left = stream.limit - cost;
    if (left < 0) break;
    const lack = key - item.key;
    store<i32>(stream.path + 4 * depth, index);
    const bits = inline.always(filterBits(lack, indexBits));
    if ((load<u64>(filterWord(filter, lack, indexBits)) & bits) === bits) match(stream, index, cost, lack, depth + 1);
    const next = inline.always(reachAt(meeting, left));
    if (next < index && itemAt(meeting, next).cost <= left) extend(stream, next, index, cost, lack, depth + 1);
  }
  inline.always(spend(stream, index - from + 1));
}

/** Walks the top of the tree, as every part does, and streams the small subtrees that a hash deals to this part. */
function divide(stream: Stream, top: i32, spent: i32, key: u64, depth: i32, hash: u32): void {
  const meeting = stream.meeting;
  const left = stream.limit - spent;
  if (left < 0) return;
  const isOwn = <u32>((<u64>hash * stream.parts) >> 32) === stream.part;
  if (isOwn) match(stream, top, spent, key, depth);
  if (top <= load<i32>(meeting.grain + 4 * (spent >> BIN_SHIFT))) {
    if (isOwn) extend(stream, reachAt(meeting, left), top, spent, key, depth);
    return;
  }
  for (let index = reachAt(meeting, left); index < top && itemAt(meeting, index).cost <= left; index++) {
    const item = itemAt(meeting, index);
    store<i32>(stream.path + 4 * depth, index);
    spend(stream, 1);
    divide(stream, index, spent + item.cost, key - item.key, depth + 1, rotl<u32>(hash + index + 1, 13) * 0x9e3779b1);
  }
}

/** Submits every route to `key` within the limit that falls to this part. One more item follows the last, as a fence. */
export function streamRoutes(stream: Stream, key: u64): void {
  divide(stream, stream.meeting.itemCount, 0, key, 0, 0);
  reportWork(stream);
}
