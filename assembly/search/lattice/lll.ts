// Lenstra-Lenstra-Lovasz reduction. It changes the basis only through basis.ts, and has that file's overflow contract.
import { Basis, exchange, muAt, orthogonalise, reportWork, spend, squareOf, subtract } from "./basis";

const LOVASZ: f64 = 0.99;
/** Updates add rounding errors to the coefficients, so those are computed afresh after this many exchanges for each vector. */
export const EXCHANGES_PER_REFRESH = 30;
/** A reduction that needs this many refreshes for each vector is cycling through rounding, and is given up. */
const MOST_REFRESHES = 10;

function shortenBy(basis: Basis, k: i32, j: i32): void {
  const mu = load<f64>(muAt(basis, k, j));
  if (abs(mu) > 0.51) subtract(basis, k, nearest(mu), j);
}

export function shorten(basis: Basis, k: i32): void {
  for (let j = k - 1; j >= 0; j--) inline.always(shortenBy(basis, k, j));
  spend(basis, 10 + k);
}

/** Reduces the first `to` vectors, of which the first `from` are reduced. Stops after `most` exchanges; returns how many. */
export function reduceRange(basis: Basis, from: i32, to: i32, most: i32): i32 {
  let exchanges = 0;
  for (let k = max(from, 1); k < to && exchanges < most && !basis.isSpoilt; ) {
    shortenBy(basis, k, k - 1);
    const mu = load<f64>(muAt(basis, k, k - 1));
    if (squareOf(basis, k) < (LOVASZ - mu * mu) * squareOf(basis, k - 1)) {
      exchange(basis, k);
      exchanges++;
      k = max(k - 1, 1);
    } else shorten(basis, k++);
  }
  return exchanges;
}

/** Reduces the basis, and brings the target to Babai's nearest plane. The coefficients are then fresh. */
export function reduceLattice(basis: Basis): void {
  const count = basis.count;
  let isReduced = false;
  for (let refreshes = 0; !isReduced && !basis.isSpoilt; refreshes++) {
    orthogonalise(basis);
    isReduced = reduceRange(basis, 0, count, EXCHANGES_PER_REFRESH * count) === 0;
    if (refreshes > MOST_REFRESHES * count) basis.isSpoilt = 1;
  }
  shorten(basis, count);
  reportWork(basis);
}
