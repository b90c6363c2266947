/**
 * Meeting in the middle: all the solutions of a group problem within a cost, with no table, and so in a group of any order. The
 * stats call this search "sparse". Each route is split into its cheap items and its dear ones. The cheap sides are stored by the
 * element that they reach, and each dear side is streamed past them, looking up the element that it lacks. So V routes take about
 * sqrt(V) work. Upper bounds are kept, and every match is checked exactly.
 *
 * The search works in rounds, each with 16 or 32 times the routes of the last. A round takes its routes from region.ts, under the
 * Lagrangian costs of prices.ts. plan.ts chooses its keys (keys.ts) and its split (split.ts), and slices.ts runs it.
 */

import type { Budget } from "../../../core/budget.js";
import { log2 } from "../../../core/integer.js";
import { MAX_WORKSPACE } from "../../../core/wasm/workspace.js";
import type { Steps } from "../../../core/work.js";
import type { Network } from "../../1-group/group.js";
import { type GroupProblem, isClosed, type RouteIncumbent } from "../../1-group/problem.js";
import { greatestWanted, isExhausted, onGrid, roundLimit, routeCounter } from "../../2-route/count.js";
import { planRound, workOf } from "./plan.js";
import { pricesFor } from "./prices.js";
import { routeRegionOf } from "./region.js";
import { searchSlices } from "./slices.js";

/** Numbers of routes, in bits. */
const BITS = {
  /** A round takes about the square root of its routes, so one with fewer than this is all set-up. */
  least: 20,
  /** A round this long is worth pricing. It also has slices, and a solution from one shortens the rest, so overshooting is cheap. */
  long: 34,
  /** No round of more routes than this could ever finish. */
  most: 300,
};

/** How many routes each round takes on, in bits. Of as many routes as the group has elements, about one reaches the target. */
function* quotas(orderBits: number): Generator<number> {
  const enough = Math.max(orderBits + (orderBits < BITS.long ? 1.6 : 3), BITS.least);
  // A target may have been made from a short route, and looking for one costs little.
  for (let bits = 27; bits + 12 < Math.min(enough, BITS.most); bits += 7) yield bits;
  for (let bits = enough; bits < BITS.most; bits += bits < BITS.long ? 4 : 5) yield bits;
}

/**
 * Searches ever dearer routes, and returns true once none is still wanted. Gives up, returning false, at a round that cannot be
 * listed, does not fit in memory, or would take more work than `patience`.
 */
export function* meetInTheMiddle(
  network: Network,
  problem: GroupProblem,
  incumbent: RouteIncumbent,
  budget: Budget,
  isPriced = true,
  patience = Number.POSITIVE_INFINITY,
): Steps<boolean> {
  if (!network.goal) return true;
  const counter = routeCounter(problem.costs, problem.spans, budget);
  for (const bits of quotas(log2(network.group.order))) {
    if (isExhausted(problem, incumbent)) break;
    const plain = roundLimit(problem, incumbent, counter, bits);
    if (plain === undefined) break;
    const isLong = bits >= BITS.long;
    const prices =
      isPriced && isLong ? pricesFor(problem, plain, greatestWanted(problem, incumbent), budget) : undefined;
    const limit = onGrid(prices?.limit ?? plain, incumbent);
    const placed = routeRegionOf(network, problem, limit, prices?.surrogate);
    if (placed && placed.region.limit < 0n) {
      incumbent.exclude(limit);
      continue;
    }
    const plan = placed && planRound(placed, 2 ** bits, budget);
    if (!plan || plan.bytes > Math.min(budget.memory, MAX_WORKSPACE) || workOf(plan) > patience) break;
    // In a long round, the first solution is expected about a quarter of the way through. That much work is announced first.
    yield plan.listWork + plan.joinWork / (isLong ? 4 : 1);
    if (isClosed(incumbent)) continue;
    yield* searchSlices(placed, plan, limit, incumbent, budget);
    if (plan.isComplete) incumbent.exclude(limit);
  }
  return isExhausted(problem, incumbent);
}
