/**
 * The group problem: the cheapest way to write a target as a sum of steps, modulo some numbers. A step is a nonbasic column, and a
 * route says how many times each step is taken. The paper calls the set of routes to the target X.
 *
 * The folders beside this one follow the paper: the group (2), shortest routes in it, the enumeration of dearer routes, the ascent
 * (3) to (7), the supergroup (9) and (10), and the choice of delta. Numbers in brackets are its equations; see docs/method.md.
 */

import type { Vector } from "../../core/congruence.js";
import type { Sides } from "../../core/program.js";
import { isWithin, type Side } from "../../core/program.js";
import { bigintWork } from "../../core/work.js";

/** sum of x_j steps[j] = target, row i being taken modulo moduli[i]. */
export interface Congruence {
  readonly moduli: Vector;
  readonly steps: readonly Vector[];
  readonly target: Vector;
}

/**
 * Minimise costs . x over the solutions of the congruence with 0 <= x <= spans. The quotient (target[i] - sum of x_j steps[j][i]) /
 * moduli[i] is row i's basic variable, and must lie within quotients[i]. With every quotient free, this is Gomory's problem.
 */
export interface GroupProblem extends Congruence {
  /** No cost is negative. */
  readonly costs: Vector;
  /** The upper bound on each step's count; undefined where there is none. */
  readonly spans: readonly Side[];
  readonly quotients: readonly Sides[];
}

/** How many times each step is taken. */
export type Route = Vector;

export const FREE: Sides = { lower: undefined, upper: undefined };

/** The incumbent in terms of routes: the costs that are still wanted, from `least` to `most`, and `stride` apart. */
export interface RouteIncumbent {
  readonly stride: bigint;
  /** Set when listing: every solution of those costs is wanted, and not just the cheapest. */
  readonly isEvery?: boolean;
  least(): bigint;
  most(): Side;
  /** Hands over a solution of the problem. */
  offer(route: Route): void;
  /** Records that no wanted route costs `cost` or less. */
  exclude(cost: bigint): void;
}

/** Whether the bound has met the best solution, so that no cost is still wanted. */
export const isClosed = (incumbent: RouteIncumbent): boolean =>
  incumbent.least() > (incumbent.most() ?? incumbent.least());

/** target - sum of x_j steps[j]. */
export function remainder({ steps, target }: Omit<Congruence, "moduli">, route: Route): bigint[] {
  const rest = target.slice();
  for (let j = 0; j < route.length; j++) {
    if (route[j] !== 0n) for (let i = 0; i < rest.length; i++) rest[i] -= route[j] * steps[j][i];
  }
  return rest;
}

export const isSolution = (problem: GroupProblem, route: Route): boolean =>
  route.every((count, j) => isWithin(count, 0n, problem.spans[j])) &&
  remainder(problem, route).every((rest, i) => {
    const { lower, upper } = problem.quotients[i];
    return rest % problem.moduli[i] === 0n && isWithin(rest / problem.moduli[i], lower, upper);
  });

/** The work of reading a route from a kernel, and of `isSolution`. */
export const routeCheckWork = ({ moduli, steps }: GroupProblem): number =>
  2000 + steps.length * (40 + (moduli.length * bigintWork(moduli[0] ?? 0n)) / 2);

/** The most that any route within the spans can cost. */
export function greatestCost({ costs, spans }: GroupProblem): Side {
  let total = 0n;
  for (const [j, span] of spans.entries()) {
    if (span !== undefined) total += costs[j] * span;
    else if (costs[j] > 0n) return undefined;
  }
  return total;
}

/** The most times that step j can be taken in a route that costs at most `limit`. */
export function affordableCount({ costs, spans }: GroupProblem, j: number, limit: bigint): Side {
  if (costs[j] === 0n) return spans[j];
  const count = costs[j] > limit ? 0n : limit / costs[j];
  return (spans[j] ?? count) < count ? spans[j] : count;
}

/** The steps that a route within `limit` can take. */
export function affordableColumns({ costs, spans }: GroupProblem, limit: bigint): number[] {
  const columns: number[] = [];
  for (let j = 0; j < costs.length; j++) if (costs[j] <= limit && spans[j] !== 0n) columns.push(j);
  return columns;
}

/** A bound on a basic variable, as an inequality on routes: sign * (sum of x_j steps[j][row]) <= side. */
export type BasicBound = { readonly row: number; readonly sign: bigint; readonly side: bigint };

export const basicBoundsOf = ({ quotients, target, moduli }: GroupProblem): BasicBound[] =>
  quotients.flatMap(({ lower, upper }, row) => [
    ...(lower === undefined ? [] : [{ row, sign: 1n, side: target[row] - lower * moduli[row] }]),
    ...(upper === undefined ? [] : [{ row, sign: -1n, side: upper * moduli[row] - target[row] }]),
  ]);
