// Basis reduction: Lenstra-Lenstra-Lovasz (LLL), and block Korkine-Zolotarev (BKZ).
//
// Overflow contract. The basis changes only through basis.ts, so that file's contract holds here.
import { Basis, exchange, muAt, orthogonalise, reportWork, spend, squareOf, subtract } from "./basis";
import { Enumeration, enumerate } from "./enumerate";

const LOVASZ: f64 = 0.99;
/** Updates add rounding errors to the coefficients, so those are computed afresh after this many exchanges for each vector. */
const EXCHANGES_PER_REFRESH = 30;
/** A reduction that needs this many refreshes for each vector is cycling through rounding, and is given up. */
const MOST_REFRESHES = 10;

function shortenBy(basis: Basis, k: i32, j: i32): void {
  const mu = load<f64>(muAt(basis, k, j));
  if (abs(mu) > 0.51) subtract(basis, k, nearest(mu), j);
}

function shorten(basis: Basis, k: i32): void {
  for (let j = k - 1; j >= 0; j--) inline.always(shortenBy(basis, k, j));
  spend(basis, 10 + k);
}

/** Reduces the first `to` vectors, of which the first `from` are reduced. Stops after `most` exchanges; returns how many. */
function reduceRange(basis: Basis, from: i32, to: i32, most: i32): i32 {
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

/** In a larger block, the bound at each level is only this far above an even share of the whole. */
const UNPRUNED_BLOCK = 16;
const MARGIN: f64 = 0.12;

/** Makes vector `from` the sum of z[k] times vector k, by Euclid's algorithm on neighbours. Returns the exchanges. */
function insert(basis: Basis, z: usize, from: i32, to: i32): i32 {
  let exchanges = 0;
  for (let k = to - 1; k > from; k--) {
    const at = z + 8 * (k - 1);
    for (; load<f64>(at, 8) !== 0; exchanges++) {
      const divisor = load<f64>(at, 8);
      const quotient = nearest(load<f64>(at) / divisor);
      if (quotient !== 0) subtract(basis, k, -quotient, k - 1);
      store<f64>(at, load<f64>(at) - quotient * divisor, 8);
      store<f64>(at, divisor);
      exchange(basis, k);
    }
  }
  return exchanges;
}

/**
 * One tour of BKZ over a reduced basis with fresh coefficients: each vector in turn becomes the shortest, orthogonally to those
 * before it, that the next `blockSize` vectors can make.
 */
export function tourBlocks(search: Enumeration, blockSize: i32): void {
  const basis = search.basis;
  const count = basis.count;
  const most = EXCHANGES_PER_REFRESH * count;
  let exchanges = 0;
  for (let from = 0; from + 1 < count && !basis.isSpoilt; from++) {
    const to = min(from + blockSize, count);
    exchanges += reduceRange(basis, to - 1, to, most);
    for (let k = from; k < to; k++) {
      const share = to - from <= UNPRUNED_BLOCK ? 1 : min(1, <f64>(to - k) / <f64>(to - from) + MARGIN);
      store<f64>(search.bounds + 8 * k, 0.99 * share * squareOf(basis, from));
    }
    if (!enumerate<u8>(search, from, to, 0)) continue;
    exchanges += insert(basis, search.found, from, to) + reduceRange(basis, from, to, most);
    if (exchanges < most) continue;
    orthogonalise(basis);
    exchanges = 0;
  }
  reportWork(basis);
}
