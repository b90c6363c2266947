/** The searches work in rounds, each of which takes on a quota of routes, the cheapest first. */
import { max, min } from "../exact/integer.js";
import type { Side } from "../exact/program.js";
import type { RouteCounter } from "./count.js";
import { type GroupProblem, greatestCost, type RouteIncumbent } from "./problem.js";

/** A round of more routes than this is worth a second counter, which may spare the round after it. */
const LONG_ROUND = 1e9;

/** The most that a wanted route can cost. */
function ceilingOf(problem: GroupProblem, incumbent: RouteIncumbent): Side {
  const [wanted, possible] = [incumbent.most(), greatestCost(problem)];
  return wanted === undefined || possible === undefined ? (wanted ?? possible) : min(wanted, possible);
}

export const isExhausted = (problem: GroupProblem, incumbent: RouteIncumbent): boolean =>
  incumbent.least() > (ceilingOf(problem, incumbent) ?? incumbent.least());

/**
 * A cost within the incumbent, with about `quota` routes below it; or the incumbent's top, if that is not much further.
 * Undefined if the quota is beyond counting and the incumbent has no top.
 */
export function roundLimit(
  problem: GroupProblem,
  incumbent: RouteIncumbent,
  counter: RouteCounter,
  quota: number,
): Side {
  const ceiling = ceilingOf(problem, incumbent);
  const wanted = counter.costFor(quota);
  const reaches = (cost: Side): boolean => ceiling !== undefined && (cost ?? ceiling) >= ceiling;
  const limit = reaches(wanted) || (quota > LONG_ROUND && reaches(counter.costFor(6 * quota))) ? ceiling : wanted;
  if (limit === undefined) return undefined;
  const above = max(0n, limit - incumbent.least());
  return incumbent.least() + above - (above % incumbent.stride);
}
