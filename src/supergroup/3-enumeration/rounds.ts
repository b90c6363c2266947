/** The searches work in rounds, each of which takes on a quota of routes, the cheapest first. */

import { max } from "../../core/integer.js";
import { lesser, type Side } from "../../core/program.js";
import { type GroupProblem, greatestCost, type RouteIncumbent } from "../1-group/problem.js";
import type { RouteCounter } from "../2-route/count.js";

/** A round of more than 2^30 routes is worth a second count: if six times as many reach the top, that spares a round. */
const LONG_ROUND_BITS = 30;
const STRETCH_BITS = Math.log2(6);

/** The most that a wanted route can cost. */
export const ceilingOf = (problem: GroupProblem, incumbent: RouteIncumbent): Side =>
  lesser(incumbent.most(), greatestCost(problem));

export const isExhausted = (problem: GroupProblem, incumbent: RouteIncumbent): boolean =>
  incumbent.least() > (ceilingOf(problem, incumbent) ?? incumbent.least());

/**
 * A cost that is still wanted, with about 2^bits routes below it; or the dearest such cost, if that is not much further.
 * Undefined if there are not so many routes, and yet no dearest.
 */
export function roundLimit(
  problem: GroupProblem,
  incumbent: RouteIncumbent,
  counter: RouteCounter,
  bits: number,
): Side {
  const ceiling = ceilingOf(problem, incumbent);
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
