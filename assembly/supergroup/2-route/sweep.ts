// Dense shortest routes. A table holds one label for each element of Z_m1 x ... x Z_mr, in row-major order, and a sweep
// is the update d[x] = min(d[x], d[x - step] + cost). In place, it may take the step many times. From an `origin` that is
// another table, it takes the step at most once, and so keeps a variable's bound.
//
// Overflow contract. Each width has a ceiling, which stands for "this much or more", and no label or cost exceeds it:
//   2 bytes    2^16 - 1      the sum saturates
//   4 bytes    2^31 - 1      the sum stays below 2^32
//   8 bytes    2^53, as f64  a sum that is rounded is at least the ceiling, so it lowers no label
//   12 or more 2^(8w-1) - 1  32-bit limbs, low first; the sum keeps within the top limb
// A table has at most 2^31 labels and is followed by 8 readable labels.
//
// Threads may sweep disjoint ranges of one table at widths up to 8. A label read while it is written is the old value or
// the new, as labels are naturally aligned, and either is the cost of a real route.

/** What the sweeps of one table share: its labels' width, its `rank` moduli (u32), and the address of the step's cost, as a label. */
@unmanaged
class Sweep {
  width: u32;
  moduli: usize;
  rank: i32;
  cost: usize;
  /** For `sweepTiles`: the moduli after the first `outerRank` form a tile of `tile` labels. A step permutes every tile alike. */
  outerRank: i32;
  tile: u32;
  /** That permutation: for each vector of the tile, `loads` records of a 16-byte swizzle and then the offset to load from. */
  gathers: usize;
  loads: i32;
}

function relaxed<T>(own: v128, source: v128, cost: v128): v128 {
  if (sizeof<T>() === 2) return i16x8.min_u(own, i16x8.add_sat_u(source, cost));
  if (sizeof<T>() === 4) return i32x4.min_u(own, i32x4.add(source, cost));
  return f64x2.pmin(own, f64x2.add(source, cost));
}

function relaxVector<T>(target: usize, source: usize, cost: v128): void {
  v128.store(target, inline.always(relaxed<T>(v128.load(target), v128.load(source), cost)));
}

function relaxRun<T>(target: usize, source: usize, bytes: usize, costAt: usize): void {
  const cost = v128.load_splat<T>(costAt);
  let at: usize = 0;
  if (bytes < 16) {
    for (; at < bytes; at += sizeof<T>()) {
      const label = inline.always(relaxed<T>(v128.load(target + at), v128.load(source + at), cost));
      store<T>(target + at, v128.extract_lane<T>(label, 0));
    }
    return;
  }
  for (; at + 64 <= bytes; at += 64) {
    const to = target + at;
    const from = source + at;
    v128.store(to, inline.always(relaxed<T>(v128.load(to), v128.load(from), cost)));
    v128.store(to, inline.always(relaxed<T>(v128.load(to, 16), v128.load(from, 16), cost)), 16);
    v128.store(to, inline.always(relaxed<T>(v128.load(to, 32), v128.load(from, 32), cost)), 32);
    v128.store(to, inline.always(relaxed<T>(v128.load(to, 48), v128.load(from, 48), cost)), 48);
  }
  for (; at + 16 <= bytes; at += 16) inline.always(relaxVector<T>(target + at, source + at, cost));
  // Relaxing a label twice does no harm, so the last vector may overlap the one before.
  if (at < bytes) inline.always(relaxVector<T>(target + bytes - 16, source + bytes - 16, cost));
}

/** The first pass over a label's limbs finds the sign of source + cost - target, and the second stores the sum if it is less. */
function relaxLimbs(target: usize, source: usize, bytes: usize, cost: usize, width: usize): void {
  for (let at: usize = 0; at < bytes; at += width) {
    let difference: i64 = 0;
    for (let k: usize = 0; k < width; k += 4) {
      const sum = <i64>load<u32>(source + at + k) + <i64>load<u32>(cost + k);
      difference = (difference >> 32) + sum - <i64>load<u32>(target + at + k);
    }
    if (difference >= 0) continue;
    let carry: u64 = 0;
    for (let k: usize = 0; k < width; k += 4) {
      carry = (carry >> 32) + <u64>load<u32>(source + at + k) + <u64>load<u32>(cost + k);
      store<u32>(target + at + k, <u32>carry);
    }
  }
}

function relax(width: u32, target: usize, source: usize, count: u32, cost: usize): void {
  if (width === 2) relaxRun<u16>(target, source, count * width, cost);
  else if (width === 4) relaxRun<u32>(target, source, count * width, cost);
  else if (width === 8) relaxRun<f64>(target, source, count * width, cost);
  else relaxLimbs(target, source, count * width, cost, width);
}

/** The index of x - y, for indices x and y in the group of the first `rank` moduli. */
export function subtract(moduli: usize, rank: i32, x: u32, y: u32): u32 {
  let difference: u32 = 0;
  let stride: u32 = 1;
  for (let i = rank - 1; i >= 0; i--) {
    const modulus = load<u32>(moduli + 4 * i);
    const xRest: u32 = i > 0 ? x / modulus : 0;
    const yRest: u32 = i > 0 ? y / modulus : 0;
    const a = x - xRest * modulus;
    const b = y - yRest * modulus;
    difference += stride * (a - b + select<u32>(modulus, 0, a < b));
    stride *= modulus;
    x = xRest;
    y = yRest;
  }
  return difference;
}

function startFrom(table: usize, origin: usize, width: u32, from: u32, to: u32): void {
  if (origin !== table) memory.copy(table + from * width, origin + from * width, (to - from) * width);
}

/** Sweeps the labels from..to-1. Along the last modulus, the source is the row rotated: two contiguous runs. */
export function sweepRows(sweep: Sweep, table: usize, origin: usize, step: u32, from: u32, to: u32): void {
  const width = sweep.width;
  const cost = sweep.cost;
  const length = load<u32>(sweep.moduli + 4 * (sweep.rank - 1));
  const shift = step % length;
  startFrom(table, origin, width, from, to);
  for (let row = from / length; from < to; row++) {
    const source = subtract(sweep.moduli, sweep.rank - 1, row, step / length) * length;
    const start = row * length;
    const seam = min(start + shift, to);
    if (from < seam) {
      relax(width, table + from * width, origin + (source + length - shift + from - start) * width, seam - from, cost);
      from = seam;
    }
    const end = min(start + length, to);
    relax(width, table + from * width, origin + (source + from - start - shift) * width, end - from, cost);
    from = end;
  }
}

/** Sweeps the labels from..to-1 of a box, where no step wraps round. The step is `shifts`, one for each side and smaller than it. */
export function sweepBox(sweep: Sweep, table: usize, origin: usize, shifts: usize, from: i32, to: i32): void {
  const width = sweep.width;
  const rank = sweep.rank;
  const length = load<i32>(sweep.moduli + 4 * (rank - 1));
  const shift = load<i32>(shifts + 4 * (rank - 1));
  startFrom(table, origin, width, from, to);
  for (let row = from / length; row <= (to - 1) / length; row++) {
    let step = shift;
    let isInside = true;
    for (let i = rank - 2, rest = row, stride = length; i >= 0 && isInside; i--) {
      const side = load<i32>(sweep.moduli + 4 * i);
      isInside = <u32>((rest % side) - load<i32>(shifts + 4 * i)) < <u32>side;
      step += stride * load<i32>(shifts + 4 * i);
      stride *= side;
      rest /= side;
    }
    const first = max(from, row * length + max(shift, 0));
    const end = min(to, row * length + length + min(shift, 0));
    if (isInside && first < end)
      relax(width, table + first * width, origin + (first - step) * width, end - first, sweep.cost);
  }
}

/** The bytes that stay in the nearest cache while every step is swept over them. */
const STRETCH: u32 = 8192;

/**
 * Sweeps the labels from..to-1 of a line by many steps, once those before are done. A step of 16 bytes or more is taken as
 * often as it helps. `costs` holds a label for each step.
 */
export function sweepLine(table: usize, width: u32, steps: usize, costs: usize, count: u32, from: u32, to: u32): void {
  for (let end = from; from < to; from = end) {
    end = min(from + max(1, STRETCH / width), to);
    for (let k: u32 = 0; k < count; k++) {
      const step = load<u32>(steps + 4 * k);
      const first = max(from, step);
      if (first < end)
        relax(width, table + first * width, table + (first - step) * width, end - first, costs + k * width);
    }
  }
}

function relaxTile<T>(target: usize, source: usize, bytes: usize, gathers: usize, loads: i32, costAt: usize): void {
  const cost = v128.load_splat<T>(costAt);
  for (let at: usize = 0; at < bytes; at += 16) {
    let gathered = i32x4.splat(0);
    for (let k = 0; k < loads; k++, gathers += 32) {
      gathered = v128.or(gathered, i8x16.swizzle(v128.load(source + load<u32>(gathers, 16)), v128.load(gathers)));
    }
    const to = target + min(at, bytes - 16);
    v128.store(to, inline.always(relaxed<T>(v128.load(to), gathered, cost)));
  }
}

/** Sweeps the tiles from..to-1 of a group whose moduli are all short, at widths up to 8. */
export function sweepTiles(
  sweep: Sweep,
  table: usize,
  origin: usize,
  step: u32,

  from: u32,
  to: u32,
): void {
  const bytes = sweep.tile * sweep.width;
  startFrom(table, origin, bytes, from, to);
  for (let index = from; index < to; index++) {
    const target = table + index * bytes;
    const source = origin + subtract(sweep.moduli, sweep.outerRank, index, step / sweep.tile) * bytes;
    if (sweep.width === 2) relaxTile<u16>(target, source, bytes, sweep.gathers, sweep.loads, sweep.cost);
    else if (sweep.width === 4) relaxTile<u32>(target, source, bytes, sweep.gathers, sweep.loads, sweep.cost);
    else relaxTile<f64>(target, source, bytes, sweep.gathers, sweep.loads, sweep.cost);
  }
}
