/**
 * Sparse routes: all the solutions of a group problem within a cost, by meeting in the middle, in time near the square root
 * of the number of routes. The order of the group does not enter: an element is known by its key, and every match is
 * checked exactly.
 */
import type { Budget } from "../../../core/budget.js";
import { log2 } from "../../../core/integer.js";
import { MAX_WORKSPACE } from "../../../core/wasm/workspace.js";
import type { Steps } from "../../../core/work.js";
import type { Network } from "../../1-group/network.js";
import { type GroupProblem, isClosed, type RouteIncumbent } from "../../1-group/problem.js";
import { routeCounter } from "../../2-route/count.js";
import { ceilingOf, isExhausted, onGrid, roundLimit } from "../rounds.js";
import { planRound } from "./choose.js";
import type { Plan } from "./plan.js";
import { pricesFor } from "./prices.js";
import { type PlacedRegion, regionOf } from "./region.js";
import { searchSlices } from "./slices.js";

/** A search of the routes within one cost, and the work that it is expected to take. */
export type Round = { readonly work: number; readonly steps: Steps<void> };

/** Numbers of routes, in bits. */
const BITS = {
  /** A round takes about the square root of its routes, so one with fewer than this is all set-up. */
  least: 20,
  /** From here on a round is worth pricing, and has slices: a point from one shortens the rest, so overshooting costs little. */
  long: 34,
  /** No round gets through more. */
  most: 300,
};

/** How many routes each round takes on, in bits. Among as many as there are elements, about one reaches the target. */
function* quotas(order: number): Generator<number> {
  const enough = Math.max(order + (order < BITS.long ? 1.6 : 3), BITS.least);
  // A target may have been made from a short route, and looking for one costs little.
  for (let bits = 27; bits + 12 < Math.min(enough, BITS.most); bits += 7) yield bits;
  for (let bits = enough; bits < BITS.most; bits += bits < BITS.long ? 4 : 5) yield bits;
}

function* searchRound(
  placed: PlacedRegion,
  plan: Plan,
  limit: bigint,
  estimate: number,
  incumbent: RouteIncumbent,
  budget: Budget,
): Steps<void> {
  yield estimate;
  if (isClosed(incumbent)) return;
  yield* searchSlices(placed, plan, limit, incumbent, budget);
  if (plan.isComplete) incumbent.exclude(limit);
}

/** Rounds of ever dearer routes, each to be run before the next is asked for. They end early if the routes cannot be listed. */
export function* sparseRounds(
  network: Network,
  problem: GroupProblem,
  incumbent: RouteIncumbent,
  budget: Budget,
  isPriced = true,
): Generator<Round, void, void> {
  const counter = routeCounter(problem.costs, problem.spans, budget);
  for (const bits of quotas(log2(network.group.order))) {
    if (isExhausted(problem, incumbent)) return;
    const plain = roundLimit(problem, incumbent, counter, bits);
    if (plain === undefined) return;
    const prices =
      isPriced && bits >= BITS.long ? pricesFor(problem, plain, ceilingOf(problem, incumbent), budget) : undefined;
    const limit = onGrid(prices?.limit ?? plain, incumbent);
    const placed = regionOf(network, problem, limit, prices?.criterion);
    if (placed && placed.region.limit < 0n) {
      incumbent.exclude(limit);
      continue;
    }
    const plan = placed && planRound(placed, 2 ** bits, budget);
    if (!plan || plan.bytes > Math.min(budget.memory, MAX_WORKSPACE)) return;
    const work = plan.listWork + plan.joinWork;
    // The first solution is expected about a quarter of the way through, and until then the round has nothing to show.
    const silence = plan.listWork + plan.joinWork / (bits < BITS.long ? 1 : 4);
    yield { work, steps: searchRound(placed, plan, limit, silence, incumbent, budget) };
  }
}

/** Searches until no route is still wanted, and then returns true. */
export function* searchSparsely(
  network: Network,
  problem: GroupProblem,
  incumbent: RouteIncumbent,
  budget: Budget,
  isPriced = true,
): Steps<boolean> {
  if (!network.goal) return true;
  for (const { steps } of sparseRounds(network, problem, incumbent, budget, isPriced)) yield* steps;
  return isExhausted(problem, incumbent);
}
