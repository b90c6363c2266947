// The last test that a route meets before the host checks it exactly: its counts keep within their spans, and each basic
// variable, rhs - N x, is an integer within its bounds.
//
// Rounding contract. The test runs in f64 and only rejects. A sum of k < 2^16 terms, each rounded a few times, is off by
// less than 2^-36 of the sum of their magnitudes, and the tolerance is 2^-32 of that. NaN and infinity pass.
import { report } from "../../core/host";

@unmanaged
export class Screen {
  rows: i32;
  /** f64 for each column and row: N. */
  entries: usize;
  /** f64 for each row: rhs, lower and upper. */
  sides: usize;
  /** f64 for each column, rounded up. */
  spans: usize;
  /** f64 for each column, 0 between calls. */
  totals: usize;
  /** The route, as `length` terms: an i32 column and an f64 count each. A column may have several. */
  columns: usize;
  counts: usize;
  length: i32;
}

const TOLERANCE: f64 = 1.0 / 4294967296.0;

export function setTerm(screen: Screen, position: i32, column: i32, count: f64): void {
  store<i32>(screen.columns + 4 * position, column);
  store<f64>(screen.counts + 8 * position, count);
}

function fitsSpans(screen: Screen, length: i32): bool {
  let fits = true;
  for (let position = 0; position < length; position++) {
    const at = 8 * load<i32>(screen.columns + 4 * position);
    const total = load<f64>(screen.totals + at) + load<f64>(screen.counts + 8 * position);
    store<f64>(screen.totals + at, total);
    if (total * (1 - TOLERANCE) > load<f64>(screen.spans + at)) fits = false;
  }
  for (let position = 0; position < length; position++)
    store<f64>(screen.totals + 8 * load<i32>(screen.columns + 4 * position), 0);
  return fits;
}

function fitsRow(screen: Screen, length: i32, row: i32): bool {
  const sides = screen.sides + 24 * row;
  let value = load<f64>(sides);
  let magnitude = 1 + abs(value);
  for (let position = 0; position < length; position++) {
    const entry = load<f64>(screen.entries + 8 * (load<i32>(screen.columns + 4 * position) * screen.rows + row));
    const term = entry * load<f64>(screen.counts + 8 * position);
    value -= term;
    magnitude += abs(term);
  }
  const error = magnitude * TOLERANCE;
  return !(
    value + error < load<f64>(sides, 8) ||
    value - error > load<f64>(sides, 16) ||
    abs(value - nearest(value)) > error
  );
}

/** Reports the route of the first `length` terms, unless it is certain to fail. */
export function submit(screen: Screen, length: i32): void {
  for (let row = 0; row < screen.rows; row++) if (!fitsRow(screen, length, row)) return;
  if (!fitsSpans(screen, length)) return;
  screen.length = length;
  report();
}
