/**
 * Estimates how many routes lie within a cost, without listing them. The searches work in rounds, each of which covers all the
 * routes up to some cost, and the estimates choose that cost. They only guide choices, so their errors do no harm.
 *
 * A route is a set of items, each of which is a step taken a power of two times. The knapsack recurrence counts the sets within
 * each of BINS equally spaced costs, with an item's fractional cost shared between the two nearest bins.
 */

import { type Budget, spend } from "../../core/budget.js";
import { approximate, ascending, log2, max } from "../../core/integer.js";
import type { Side } from "../../core/program.js";
import { lesser } from "../../core/program.js";
import { bigintWork } from "../../core/work.js";
import type { GroupProblem, RouteIncumbent } from "../1-group/problem.js";
import { greatestCost } from "../1-group/problem.js";
import type { CountRows } from "./kernels/counts.js";
import { BINS, COUNTLESS, withCountRows } from "./kernels/counts.js";

/** An item that costs less than this share of a bin counts as free: it doubles every count. */
const NEGLIGIBLE = 2 ** -6;
/** A free step with no span counts as having this many binary digits. */
const ENDLESS_BITS = 200;
export const ITEM_WORK = 3 * BINS;

export interface RouteCounter {
  /** About the cost below which there are 2^bits routes; undefined if there are not so many in all. */
  costFor(bits: number): Side;
}

/** A step's cost and its logarithm, and the number of binary digits in its span, each of which is an item. */
type CountedStep = { readonly cost: bigint; readonly bits: number; readonly digits: number };

/**
 * Counts the routes within each bin of a positive `limit`, in the first row. Returns how many times those counts must be doubled
 * for the items that are all but free. The columns are in order of rising cost.
 */
function countUpTo(
  columns: readonly CountedStep[],
  limit: bigint,
  { counts, countItem }: CountRows,
  budget: Budget,
): number {
  counts.fill(1);
  const operation = 4 * bigintWork(limit);
  const negligibleBits = log2(limit) + Math.log2(NEGLIGIBLE / BINS);
  let doublings = 0;
  for (const { cost, bits, digits } of columns) {
    if (cost > limit || counts[0] === COUNTLESS) break;
    const free = Math.min(digits, Math.max(0, Math.floor(negligibleBits - bits)));
    doublings += free;
    let digit = free;
    let bins = (BINS - 1) * approximate(free === 0 ? cost : cost << BigInt(free), limit);
    for (; digit < digits && bins <= BINS - 1; digit++, bins *= 2) countItem(bins);
    spend(budget, operation + (digit - free) * ITEM_WORK);
  }
  return doublings;
}

/** Costs stay in bigints and counts in logarithms, so that neither overflows at any size. */
export function routeCounter(costs: readonly bigint[], spans: readonly Side[], budget: Budget): RouteCounter {
  spend(budget, 500 * costs.length);
  const columns: CountedStep[] = [];
  let freeBits = 0;
  let total: Side = 0n;
  for (const [j, cost] of costs.entries()) {
    const span = spans[j];
    if (span === 0n) continue;
    const digits = span === undefined ? Number.POSITIVE_INFINITY : Math.floor(log2(span)) + 1;
    if (cost === 0n) freeBits += span === undefined ? ENDLESS_BITS : digits;
    else {
      columns.push({ cost, bits: log2(cost), digits });
      total = span === undefined || total === undefined ? undefined : total + 2n * cost * span;
    }
  }
  columns.sort((a, b) => ascending(a.cost, b.cost));

  function costFor(bits: number, rows: CountRows): Side {
    const { counts } = rows;
    if (freeBits >= bits) return 0n;
    if (columns.length === 0) return undefined;
    // Growing from below keeps the dear columns, which may be thousands, out of the count.
    for (let limit = columns[0].cost; ; ) {
      const doublings = countUpTo(columns, limit, rows, budget);
      const wanted = Math.min(2 ** (bits - freeBits - doublings), COUNTLESS);
      const bin = counts.findIndex((count) => count >= wanted);
      if (bin >= 0) return (limit * BigInt(Math.max(0, 2 * bin - 1))) / BigInt(2 * (BINS - 1));
      if (total !== undefined && limit >= total) return undefined;
      // Doubling the limit adds about a bit for each column, at the most.
      const missing = bits - freeBits - doublings - Math.log2(counts[BINS - 1]);
      const growth = 3 * missing > 2 * bits ? 6n * limit : (5n * limit + 1n) / 2n;
      limit = max(growth, limit << BigInt(Math.floor(missing / columns.length)));
    }
  }
  return { costFor: (bits) => withCountRows(1, (rows) => costFor(bits, rows)) };
}

/** A round of more than 2^30 routes is stretched to six times as many if that covers every wanted cost, which spares a round. */
const LONG_ROUND_BITS = 30;
const STRETCH_BITS = Math.log2(6);

/** The most that a wanted route can cost. */
export const greatestWanted = (problem: GroupProblem, incumbent: RouteIncumbent): Side =>
  lesser(incumbent.most(), greatestCost(problem));

/** Whether no route is still wanted: the bound has met the best solution, or has passed the dearest route. */
export const isExhausted = (problem: GroupProblem, incumbent: RouteIncumbent): boolean =>
  incumbent.least() > (greatestWanted(problem, incumbent) ?? incumbent.least());

/**
 * The limit of a round: a cost that is still wanted, with about 2^bits routes below it, or the greatest wanted cost if that is not
 * much further. Undefined if there are fewer routes than that, and yet the wanted costs have no end.
 */
export function roundLimit(
  problem: GroupProblem,
  incumbent: RouteIncumbent,
  counter: RouteCounter,
  bits: number,
): Side {
  const ceiling = greatestWanted(problem, incumbent);
  const wanted = counter.costFor(bits);
  const reaches = (cost: Side): boolean => ceiling !== undefined && (cost ?? ceiling) >= ceiling;
  const limit =
    reaches(wanted) || (bits > LONG_ROUND_BITS && reaches(counter.costFor(bits + STRETCH_BITS))) ? ceiling : wanted;
  return limit === undefined ? undefined : onGrid(limit, incumbent);
}

/** The dearest cost that a solution can have, up to `limit`; or the least that is still wanted, if that is more. */
export function onGrid(limit: bigint, incumbent: RouteIncumbent): bigint {
  const above = max(0n, limit - incumbent.least());
  return incumbent.least() + above - (above % incumbent.stride);
}
