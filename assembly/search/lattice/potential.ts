// Lenstra-Lenstra-Lovasz reduction, in floating point, with deep insertions that lower the potential.
//
// Overflow contract. The basis holds integers in f64 and changes only by swaps and by subtracting integer multiples of one
// vector from another. The kernel gives up before any product or entry reaches 2^52, so what it leaves is always exactly a
// basis of the same lattice. Rounding elsewhere affects only how short that basis is.
import { tick } from "../../core/host";
import { dot, subtractMultiple, swap } from "./vectors";

@unmanaged
class Reduction {
  /** The number of basis vectors, and of coordinates in each. */
  size: i32;
  /** f64, one vector to a row. */
  basis: usize;
  /** The norm of x is the length of (weights[j] * x[j], then forms[i] . x). */
  weights: usize;
  forms: usize;
  formCount: i32;
  /** Scratch: each vector's image under the norm's map, less its projection on the earlier ones. */
  orthogonal: usize;
  /** Scratch: the squared lengths of the orthogonal parts. */
  squares: usize;
  /** Scratch, size by size: the Gram-Schmidt coefficients. */
  mu: usize;
}

const EXACT: f64 = 4503599627370496.0;
const LOVASZ: f64 = 0.99;

function largest(a: usize, length: i32): f64 {
  let most: f64 = 0;
  for (let at = 0; at < 8 * length; at += 8) {
    const size = abs(load<f64>(a + at));
    most = select(size, most, size > most);
  }
  return most;
}

/** Computes vector k's row of mu, and its orthogonal part, afresh from the exact basis. */
function orthogonalise(lattice: Reduction, k: i32): void {
  const size = lattice.size;
  const length = size + lattice.formCount;
  const vector = lattice.basis + 8 * k * size;
  const image = lattice.orthogonal + 8 * k * length;
  for (let at = 0; at < 8 * size; at += 8)
    store<f64>(image + at, load<f64>(vector + at) * load<f64>(lattice.weights + at));
  for (let i = 0; i < lattice.formCount; i++) {
    store<f64>(image + 8 * (size + i), dot(lattice.forms + 8 * i * size, vector, size));
  }
  for (let j = 0; j < k; j++) {
    const other = lattice.orthogonal + 8 * j * length;
    const mu = dot(image, other, length) / load<f64>(lattice.squares + 8 * j);
    store<f64>(lattice.mu + 8 * (k * size + j), mu);
    subtractMultiple(image, mu, other, length);
  }
  store<f64>(lattice.squares + 8 * k, dot(image, image, length));
}

/** Brings vector k's coefficients to about a half or less. Returns false if it cannot do so exactly. */
function shorten(lattice: Reduction, k: i32): bool {
  const size = lattice.size;
  const vector = lattice.basis + 8 * k * size;
  const mu = lattice.mu + 8 * k * size;
  for (let pass = 0; pass < 16; pass++) {
    orthogonalise(lattice, k);
    let boldest: f64 = 0;
    for (let j = k - 1; j >= 0; j--) {
      if (abs(load<f64>(mu + 8 * j)) <= 0.51) continue;
      const factor = nearest(load<f64>(mu + 8 * j));
      const other = lattice.basis + 8 * j * size;
      if (!(abs(factor) * largest(other, size) + largest(vector, size) < EXACT)) return false;
      subtractMultiple(vector, factor, other, size);
      subtractMultiple(mu, factor, lattice.mu + 8 * j * size, j);
      store<f64>(mu + 8 * j, load<f64>(mu + 8 * j) - factor);
      boldest = max(boldest, abs(factor));
    }
    // Small factors cancel few digits, so the coefficients are still good.
    if (boldest < 1024) return true;
  }
  return false;
}

/** Where vector k would most lower the potential, the product of all the leading Gram determinants; k if nowhere much. */
function bestPlace(lattice: Reduction, k: i32): i32 {
  let square = load<f64>(lattice.squares + 8 * k);
  let change: f64 = 1;
  let least = LOVASZ;
  let best = k;
  for (let j = k - 1; j >= 0; j--) {
    const mu = load<f64>(lattice.mu + 8 * (k * lattice.size + j));
    const displaced = load<f64>(lattice.squares + 8 * j);
    square += mu * mu * displaced;
    change *= square / displaced;
    if (change < least) {
      least = change;
      best = j;
    }
  }
  return best;
}

/** Reduces the basis. Returns false if precision ran out, or `steps` did, first. */
export function reduceBasis(lattice: Reduction, steps: i32): bool {
  const size = lattice.size;
  let work: f64 = 0;
  for (let k = 0; k < size; steps--) {
    work += 100 + 1.5 * k * (size + lattice.formCount);
    if ((steps & 31) === 0) {
      tick(work);
      work = 0;
    }
    if (steps === 0 || !shorten(lattice, k)) return false;
    const place = bestPlace(lattice, k);
    for (let j = k; j > place; j--) swap(lattice.basis + 8 * j * size, lattice.basis + 8 * (j - 1) * size, size);
    k = place === k ? k + 1 : place;
  }
  return true;
}
