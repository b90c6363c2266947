// Estimated numbers of routes. A row has one count for each of BINS equally spaced costs: the sets of items within that cost.
//
// Overflow contract. A cost is from 0 to BINS. Counts are doubles that stop at COUNTLESS, so their sums stay finite. They only
// guide choices, so their rounding does no harm.

const BINS = 64;
const COUNTLESS: f64 = 1e300;

/**
 * Writes at `to` the counts at `from`, once the sets may take one more item. The two rows may be the same. The item's cost is in
 * bins, and its fraction is shared between the two nearest. From the bin `alone` on, one more set is counted.
 */
export function countItem(from: usize, to: usize, cost: f64, alone: i32): void {
  const whole = min(BINS, cost as i32);
  const part = cost - whole;
  const parts = f64x2.splat(part);
  const shifted = from - 8 * whole;
  let bin = BINS - 2;
  for (; bin > whole; bin -= 2) {
    const upper = v128.load(shifted + 8 * bin);
    const step = f64x2.mul(parts, f64x2.sub(v128.load(shifted + 8 * bin - 8), upper));
    const sums = f64x2.add(f64x2.add(v128.load(from + 8 * bin), upper), step);
    v128.store(to + 8 * bin, f64x2.pmin(sums, f64x2.splat(COUNTLESS)));
  }
  for (bin++; bin >= whole; bin--) {
    const upper = load<f64>(shifted + 8 * bin);
    const lower = bin > whole ? load<f64>(shifted + 8 * bin - 8) : 0;
    const sum = load<f64>(from + 8 * bin) + upper + part * (lower - upper);
    store<f64>(to + 8 * bin, select(COUNTLESS, sum, sum > COUNTLESS));
  }
  for (; bin >= 0 && to !== from; bin--) store<f64>(to + 8 * bin, load<f64>(from + 8 * bin));
  for (bin = alone; bin < BINS; bin++) store<f64>(to + 8 * bin, load<f64>(to + 8 * bin) + 1);
}

/**
 * The bin t, up to `room`, at which before[t] + ratio * (after[room - t] + 1) is least. It is -1 if it is best to take nothing from
 * `before`, and BINS - 1 if it is best to take nothing from `after`.
 */
export function bestThreshold(before: usize, after: usize, room: i32, ratio: f64): i32 {
  let best = BINS - 1;
  let least = load<f64>(before + 8 * room);
  for (let bin = -1; bin < room; bin++) {
    const own = bin < 0 ? 0 : load<f64>(before + 8 * bin);
    const work = ratio + (ratio * load<f64>(after + 8 * (room - max(bin, 0))) + own);
    best = select(bin, best, work < least);
    least = select(work, least, work < least);
  }
  return best;
}
