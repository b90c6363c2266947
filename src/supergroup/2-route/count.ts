/**
 * Counts routes without listing them. Estimates only: they choose what to do, and never what is true.
 *
 * A route is a set of items (see sparse/items.ts). The sets within each budget are counted by the
 * knapsack recurrence over BINS budgets, with an item's fractional cost shared between the two nearest bins.
 */
import { type Budget, spend } from "../../core/budget.js";
import { approximate, ascending, log2, max } from "../../core/integer.js";
import type { Side } from "../../core/program.js";
import { bigintWork } from "../../core/work.js";

export const BINS = 64;
/** Counts stop here, short of overflow. */
const COUNTLESS = 1e300;
/** An item that costs less than this share of a bin counts as free: it doubles every count. */
const NEGLIGIBLE = 2 ** -6;
/** A free step with no span counts as having this many binary digits. */
const ENDLESS_BITS = 200;
export const ADMIT_WORK = 3 * BINS;

/** Lets the sets that are counted take an item of `cost` bins. The counts are BINS entries from `from`, and go to `to`. */
export function admit(counts: Float64Array, cost: number, from = 0, to = from): void {
  const whole = Math.min(BINS, Math.floor(cost));
  const part = cost - whole;
  let upper = counts[from + Math.max(0, BINS - 1 - whole)];
  for (let bin = BINS - 1; bin >= whole; bin--) {
    const lower = bin > whole ? counts[from + bin - whole - 1] : 0;
    const count = counts[from + bin] + upper + part * (lower - upper);
    counts[to + bin] = Math.min(count, COUNTLESS);
    upper = lower;
  }
  if (to !== from) for (let bin = 0; bin < whole; bin++) counts[to + bin] = counts[from + bin];
}

export interface RouteCounter {
  /** About the cost below which there are 2^bits routes; undefined if there are not so many in all. */
  costFor(bits: number): Side;
}

/** A step's cost, and the number of binary digits in its span, each of which is an item. */
type Column = { readonly cost: bigint; readonly digits: number };

/** The routes within each bin of `limit`, which is positive, as counts times 2^doublings. The columns' costs rise. */
function countsUpTo(
  columns: readonly Column[],
  limit: bigint,
  budget: Budget,
): { counts: Float64Array; doublings: number } {
  const counts = new Float64Array(BINS).fill(1);
  const operation = 4 * bigintWork(limit);
  let doublings = 0;
  for (const { cost, digits } of columns) {
    if (cost > limit || counts[0] === COUNTLESS) break;
    const free = Math.min(digits, Math.max(0, Math.floor(log2(limit) - log2(cost) + Math.log2(NEGLIGIBLE / BINS))));
    doublings += free;
    let digit = free;
    let bins = (BINS - 1) * approximate(cost << BigInt(free), limit);
    for (; digit < digits && bins <= BINS - 1; digit++, bins *= 2) admit(counts, bins);
    spend(budget, operation + (digit - free) * ADMIT_WORK);
  }
  return { counts, doublings };
}

/** Costs stay in bigints and counts in logarithms, so that neither overflows at any size. */
export function routeCounter(costs: readonly bigint[], spans: readonly Side[], budget: Budget): RouteCounter {
  spend(budget, 500 * costs.length);
  const columns: Column[] = [];
  let freeBits = 0;
  let total: Side = 0n;
  for (const [j, cost] of costs.entries()) {
    const span = spans[j];
    if (span === 0n) continue;
    const digits = span === undefined ? Number.POSITIVE_INFINITY : Math.floor(log2(span)) + 1;
    if (cost === 0n) freeBits += span === undefined ? ENDLESS_BITS : digits;
    else {
      columns.push({ cost, digits });
      total = span === undefined || total === undefined ? undefined : total + 2n * cost * span;
    }
  }
  columns.sort((a, b) => ascending(a.cost, b.cost));

  return {
    costFor(bits) {
      if (freeBits >= bits) return 0n;
      if (columns.length === 0) return undefined;
      // Growing from below keeps the dear columns, which may be thousands, out of the count.
      for (let limit = columns[0].cost; ; ) {
        const { counts, doublings } = countsUpTo(columns, limit, budget);
        const wanted = Math.min(2 ** (bits - freeBits - doublings), COUNTLESS);
        const bin = counts.findIndex((count) => count >= wanted);
        if (bin >= 0) return (limit * BigInt(Math.max(0, 2 * bin - 1))) / BigInt(2 * (BINS - 1));
        if (total !== undefined && limit >= total) return undefined;
        // Doubling the limit adds about a bit for each column, at the most.
        const missing = bits - freeBits - doublings - Math.log2(counts[BINS - 1]);
        const growth = 3 * missing > 2 * bits ? 6n * limit : (5n * limit + 1n) / 2n;
        limit = max(growth, limit << BigInt(Math.floor(missing / columns.length)));
      }
    },
  };
}
