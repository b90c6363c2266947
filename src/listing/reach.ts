/**
 * How far from the optimum each band of costs reaches, in steps of the costs' common divisor. Every band walks the cheaper ones'
 * routes again, so they should be few. But routes multiply fast, and a band gives no point until it has been searched to its end.
 */
import { log2, max, min } from "../exact/integer.js";

/** The gap is from the LP's bound up to the optimum. `wanted` is how many points the reader expects to take, or infinite. */
export type Outlook = { readonly gap: bigint; readonly columns: number; readonly wanted: number };

/** The list's length when the bands had come this far. */
export type Mark = { readonly reach: bigint; readonly listed: number };

/**
 * Each band aims to make the list `list` times as long, or `last` times what the reader wants. Its reach grows by a factor from
 * `least` to `most`. If the reader has not said, the first band aims at `first` times.
 */
const GROWTH = { first: 2, list: 5, last: 1.3, least: 1.02, most: 2 };
/** The routes from the LP's vertex grow as a power of their length, up to this one. A band has at most MOST_ROUTES times as many. */
const STEEPEST = 12;
const MOST_ROUTES = 256;

const times = (value: bigint, factor: number): bigint => (value * BigInt(Math.round(1024 * factor))) >> 10n;

/** A reach with at most `ratio` times the routes that this one has. */
const stretched = ({ gap, columns }: Outlook, reach: bigint, ratio: number): bigint =>
  times(gap + reach, ratio ** (1 / Math.min(columns, STEEPEST))) - gap;

/** The optima are the only points among the routes that span the gap. More routes may be expected to hold points at that rate. */
export function firstReach(outlook: Outlook, optima: number): bigint {
  const growth = Number.isFinite(outlook.wanted) ? outlook.wanted / optima : GROWTH.first;
  return max(1n, stretched(outlook, 0n, Math.min(MOST_ROUTES, growth)));
}

/** The length of the list is taken to go on as the power of its reach that it has been. */
export function nextReach(outlook: Outlook, before: Mark, { reach, listed }: Mark): bigint {
  const power = Math.log2(listed / before.listed) / (log2(reach + 1n) - log2(before.reach + 1n));
  const growth = Math.max(GROWTH.last, Math.min(GROWTH.list, (GROWTH.last * outlook.wanted) / listed));
  const factor = power > 0 ? Math.max(GROWTH.least, Math.min(GROWTH.most, growth ** (1 / power))) : 2 * GROWTH.most;
  return max(reach + 1n, min(times(reach, factor), stretched(outlook, reach, MOST_ROUTES)));
}
