/** Chooses a round's plan: whether it samples its region, and how many of the cheapest columns it leaves out. */
import type { Budget } from "../../../core/budget.js";
import { approximate } from "../../../core/integer.js";
import { MILLISECOND } from "../../../core/work.js";
import { affordableColumns, affordableCount, screenOf } from "../../1-group/problem.js";
import { LANES } from "../kernels/meeting.js";
import { momentsOf } from "./entropy.js";
import { balanceFreeItems, itemsOf } from "./items.js";
import { lanesWithout, plainLanes } from "./lanes.js";
import { itemsWithin } from "./middle.js";
import { type Context, type Plan, planWith, workOf } from "./plan.js";
import { costEntropy } from "./prices.js";
import type { PlacedRegion } from "./region.js";

/** A round this short is not worth the search for a better plan, nor the second for the best. */
const SHORT_WORK = 4 * MILLISECOND;
const LONG_WORK = 20 * MILLISECOND;
/** One lane is too short for a key, so a column is never left out alone. */
const FEWEST_OMITTED = 2;
/** A region with more than this many times the routes that were asked for is only sampled. */
const SAMPLE_ABOVE = 64;

/** Undefined if the routes have too many items. */
export function contextOf(placed: PlacedRegion, quota: number, budget: Budget): Context | undefined {
  const { region } = placed;
  const all = itemsOf(region, budget);
  if (!all) return undefined;
  const weights = all.map(({ weight }) => weight);
  const whole = itemsWithin(weights, SAMPLE_ABOVE * quota);
  const isComplete = whole.count === all.length;
  const { count, routes } = isComplete ? whole : itemsWithin(weights, quota);
  if (!isComplete) balanceFreeItems(all, screenOf(region, [...region.steps.keys()]), budget);
  return { ...placed, items: all.slice(0, count), isComplete, room: 1, routes };
}

/** The plans that leave out the four, three and two columns that a typical route takes most often, where keys allow it. */
export function* plansWithout(whole: Context, budget: Budget): Generator<Plan, void, void> {
  const { region, network } = whole;
  const { costs, limit } = region;
  const room = Math.min(1, 1 / costEntropy(region, limit, budget).multipliers[0]);
  const widest = affordableColumns(region, limit)
    .map((column) => {
      const price = costs[column] === 0n ? 0 : approximate(costs[column], limit) / room;
      return { column, mean: momentsOf(price, Number(affordableCount(region, column, limit))).mean };
    })
    .filter(({ mean }) => mean < Number.POSITIVE_INFINITY)
    .sort((a, b) => b.mean - a.mean)
    .slice(0, LANES);
  for (let k = widest.length; k >= FEWEST_OMITTED && widest[0].mean > 1; k--) {
    const omitted = widest.slice(0, k);
    const lanes = lanesWithout(
      network,
      omitted.map(({ column }) => column),
      omitted.map(({ mean }) => mean),
      budget,
    );
    const plan = lanes && planWith({ ...whole, room }, lanes, budget);
    if (plan) yield plan;
  }
}

/** A plan for about `quota` routes. Undefined if they have too many items. */
export function planRound(placed: PlacedRegion, quota: number, budget: Budget): Plan | undefined {
  const context = contextOf(placed, quota, budget);
  const plain = context && planWith(context, plainLanes(placed.network), budget);
  if (!plain?.isComplete || workOf(plain) < SHORT_WORK) return plain;
  let best = plain;
  for (const plan of plansWithout(context as Context, budget)) {
    if (workOf(plan) < workOf(best)) best = plan;
    else if (best !== plain) break;
    if (workOf(best) < LONG_WORK) break;
  }
  return best;
}
