// Block Korkine-Zolotarev reduction: each vector in turn becomes the shortest, orthogonally to those before it, that the
// next few can make. It changes the basis only through basis.ts, and has that file's overflow contract.
import { Basis, exchange, orthogonalise, reportWork, squareOf, subtract } from "./basis";
import { Enumeration, enumerate } from "./enumerate";
import { EXCHANGES_PER_REFRESH, reduceRange } from "./lll";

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

/** One pass over a reduced basis with fresh coefficients. */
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
