// A basis, a target, and their Gram-Schmidt coefficients, which are kept up to date as the basis changes.
//
// Overflow contract. The first `exact` coordinates of every vector are multiples of a half, below 2^40. They change only by
// swaps and by subtracting integer multiples of another vector's, which is exact if the result is below 2^40 too. If one
// is not, `isSpoilt` is set and the host discards the basis. Rounding elsewhere affects only how short the basis is.
import { tick } from "../../core/host";
import { dot, subtractMultiple, swap } from "./vectors";

const LARGEST: f64 = 1099511627776.0;
const WORK_PER_TICK = 1 << 19;

@unmanaged
export class Basis {
  /** The number of basis vectors. One more vector, the target, follows them: it is reduced by them, and they never by it. */
  count: i32;
  width: i32;
  exact: i32;
  /** f64, one vector to a row. */
  vectors: usize;
  /** f64 for each coordinate: what the norm multiplies it by. */
  weights: usize;
  /** f64, in rows of `count`, and for each vector the squared length of its part orthogonal to those before it. */
  mu: usize;
  squares: usize;
  /** Scratch: `width` f64, and `count` more. */
  scratch: usize;
  isSpoilt: i32;
  work: i32;
}

export function spend(basis: Basis, work: i32): void {
  basis.work += work;
  if (basis.work >= WORK_PER_TICK) reportWork(basis);
}

export function reportWork(basis: Basis): void {
  const work = basis.work;
  basis.work = 0;
  tick(work);
}

export function vectorAt(basis: Basis, k: i32): usize {
  return basis.vectors + 8 * k * basis.width;
}

export function muAt(basis: Basis, k: i32, j: i32): usize {
  return basis.mu + 8 * (k * basis.count + j);
}

export function squareOf(basis: Basis, k: i32): f64 {
  return load<f64>(basis.squares + 8 * k);
}

/** Computes all the coefficients afresh, by Cholesky's method on the Gram matrix. */
export function orthogonalise(basis: Basis): void {
  const width = basis.width;
  const weighted = basis.scratch;
  const products = weighted + 8 * width;
  for (let k = 0; k <= basis.count; k++) {
    const vector = vectorAt(basis, k);
    for (let at = 0; at < 8 * width; at += 8) {
      const weight = load<f64>(basis.weights + at);
      store<f64>(weighted + at, load<f64>(vector + at) * weight * weight);
    }
    for (let j = 0; j < k; j++) {
      const product = dot(weighted, vectorAt(basis, j), width) - dot(products, muAt(basis, j, 0), j);
      store<f64>(products + 8 * j, product);
      store<f64>(muAt(basis, k, j), product / squareOf(basis, j));
    }
    const whole = dot(weighted, vector, width);
    // Cancellation can leave nothing of a true square, which is positive.
    store<f64>(basis.squares + 8 * k, max(whole - dot(products, muAt(basis, k, 0), k), whole * 1e-15));
    spend(basis, (k * (width + k / 2)) / 2 + 10 * k);
  }
}

/** Takes `factor` times vector j from vector k, which comes after it. */
export function subtract(basis: Basis, k: i32, factor: f64, j: i32): void {
  const vector = vectorAt(basis, k);
  subtractMultiple(vector, factor, vectorAt(basis, j), basis.width);
  subtractMultiple(muAt(basis, k, 0), factor, muAt(basis, j, 0), j);
  store<f64>(muAt(basis, k, j), load<f64>(muAt(basis, k, j)) - factor);
  if (!(dot(vector, vector, basis.exact) < LARGEST * LARGEST)) basis.isSpoilt = 1;
  spend(basis, 15 + basis.width / 2 + j / 4);
}

/** Exchanges the vectors k - 1 and k. */
export function exchange(basis: Basis, k: i32): void {
  swap(vectorAt(basis, k - 1), vectorAt(basis, k), basis.width);
  swap(muAt(basis, k - 1, 0), muAt(basis, k, 0), k - 1);
  const mu = load<f64>(muAt(basis, k, k - 1));
  const before = squareOf(basis, k - 1);
  const square = squareOf(basis, k) + mu * mu * before;
  const next = (mu * before) / square;
  store<f64>(muAt(basis, k, k - 1), next);
  store<f64>(basis.squares + 8 * k, (before / square) * squareOf(basis, k));
  store<f64>(basis.squares + 8 * (k - 1), square);
  for (let at = muAt(basis, k + 1, k - 1), end = muAt(basis, basis.count + 1, 0); at < end; at += 8 * basis.count) {
    const old = load<f64>(at, 8);
    const turned = load<f64>(at) - mu * old;
    store<f64>(at, turned, 8);
    store<f64>(at, old + next * turned);
  }
  spend(basis, 30 + basis.width / 2 + basis.count);
}
