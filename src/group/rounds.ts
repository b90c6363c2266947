/** The searches work in rounds, each of which takes on a quota of routes, the cheapest first. */
import { max, min } from "../exact/integer.js";
import type { Side } from "../exact/program.js";
import type { Census } from "./census.js";
import { type GroupProblem, greatestCost, type Window } from "./problem.js";

/** A round of more routes than this is worth a second census, which may spare the round after it. */
const LONG_ROUND = 1e9;

/** The most that a wanted route can cost. */
function ceilingOf(problem: GroupProblem, window: Window): Side {
  const [wanted, possible] = [window.most(), greatestCost(problem)];
  return wanted === undefined || possible === undefined ? (wanted ?? possible) : min(wanted, possible);
}

export const isExhausted = (problem: GroupProblem, window: Window): boolean =>
  window.least() > (ceilingOf(problem, window) ?? window.least());

/**
 * A cost within the window, with about `quota` routes below it; or the window's top, if that is not much further.
 * Undefined if the quota is beyond counting and the window has no top.
 */
export function roundLimit(problem: GroupProblem, window: Window, census: Census, quota: number): Side {
  const ceiling = ceilingOf(problem, window);
  const wanted = census.costFor(quota);
  const reaches = (cost: Side): boolean => ceiling !== undefined && (cost ?? ceiling) >= ceiling;
  const limit = reaches(wanted) || (quota > LONG_ROUND && reaches(census.costFor(6 * quota))) ? ceiling : wanted;
  if (limit === undefined) return undefined;
  const above = max(0n, limit - window.least());
  return window.least() + above - (above % window.stride);
}
