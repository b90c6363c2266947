// One sweep of a table of least weights by residue.
//
// Overflow contract. A label is infinite, or an integer below 2^51 in size, and so is each label plus `weight`.

function relax(to: usize, kept: usize, moved: usize, count: i32, weight: f64): void {
  const bytes = (count as usize) << 3;
  const weights = f64x2.splat(weight);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    v128.store(to + at, f64x2.pmin(v128.load(kept + at), f64x2.add(v128.load(moved + at), weights)));
  }
  if (at < bytes) store<f64>(to + at, min(load<f64>(kept + at), load<f64>(moved + at) + weight));
}

/** to[r] = min(from[r], from[r - shift] + weight), where `shift` is a residue. The two tables do not overlap. */
export function sweepResidues(from: usize, to: usize, modulus: i32, shift: i32, weight: f64): void {
  const head = (shift as usize) << 3;
  relax(to, from, from + (((modulus - shift) as usize) << 3), shift, weight);
  relax(to + head, from + head, from, modulus - shift, weight);
}
