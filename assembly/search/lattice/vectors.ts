// Arithmetic on vectors of f64, two entries at a time.
//
// Rounding contract. Each product and each sum is rounded once, and nothing is checked. A caller that needs exact results keeps its
// products and sums to integers below 2^53, or halves below 2^52.

export function dot(a: usize, b: usize, length: i32): f64 {
  let sums = f64x2.splat(0);
  let at = 0;
  for (; at + 8 < 8 * length; at += 16) sums = f64x2.add(sums, f64x2.mul(v128.load(a + at), v128.load(b + at)));
  const sum = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  return at < 8 * length ? sum + load<f64>(a + at) * load<f64>(b + at) : sum;
}

/** a -= factor * b. */
export function subtractMultiple(a: usize, factor: f64, b: usize, length: i32): void {
  const factors = f64x2.splat(factor);
  let at = 0;
  for (; at + 8 < 8 * length; at += 16) {
    v128.store(a + at, f64x2.sub(v128.load(a + at), f64x2.mul(factors, v128.load(b + at))));
  }
  if (at < 8 * length) store<f64>(a + at, load<f64>(a + at) - factor * load<f64>(b + at));
}

export function swap(a: usize, b: usize, length: i32): void {
  let at = 0;
  for (; at + 8 < 8 * length; at += 16) {
    const entries = v128.load(a + at);
    v128.store(a + at, v128.load(b + at));
    v128.store(b + at, entries);
  }
  if (at < 8 * length) {
    const entry = load<f64>(a + at);
    store<f64>(a + at, load<f64>(b + at));
    store<f64>(b + at, entry);
  }
}
