/** The group problem: the cheapest way to write an element as a sum of steps. */

import type { Vector } from "../../core/congruence.js";
import { approximate, zeros } from "../../core/integer.js";
import { isWithin, type Side } from "../../core/program.js";
import { bigintWork } from "../../core/work.js";
import type { ScreenData, Term } from "../3-enumeration/kernels/screen.js";

/** sum of x_j steps[j] = target, row i being taken modulo moduli[i]. */
export interface Congruence {
  readonly moduli: Vector;
  readonly steps: readonly Vector[];
  readonly target: Vector;
}

export type Interval = { readonly lower: Side; readonly upper: Side };

/**
 * Minimise costs . x over the solutions of the congruence with 0 <= x <= spans. Row i leaves a quotient, which is a basic
 * variable, and which must lie in quotients[i]. With every quotient free, this is Gomory's problem.
 */
export interface GroupProblem extends Congruence {
  /** At least 0. */
  readonly costs: Vector;
  readonly spans: readonly Side[];
  readonly quotients: readonly Interval[];
}

/** How many times each step is taken. */
export type Route = Vector;

export const FREE: Interval = { lower: undefined, upper: undefined };

/** The incumbent in terms of routes: the costs that are still wanted, from `least` to `most`, and `stride` apart. */
export interface RouteIncumbent {
  readonly stride: bigint;
  /** All the solutions of those costs are wanted, and not just the cheapest. */
  readonly isEvery?: boolean;
  least(): bigint;
  most(): Side;
  /** Hands over a solution of the problem. */
  offer(route: Route): void;
  /** Records that no wanted route costs `cost` or less. */
  exclude(cost: bigint): void;
}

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
export const checkingWork = ({ moduli, steps }: GroupProblem): number =>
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

/** The most times that step j can be taken for `limit`. */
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

/** The problem's rows in doubles, for a kernel that searches these columns. */
export function screenOf({ moduli, steps, target, spans, quotients }: GroupProblem, columns: number[]): ScreenData {
  const entries: number[] = [];
  for (const j of columns) for (let i = 0; i < moduli.length; i++) entries.push(approximate(steps[j][i], moduli[i]));
  return {
    entries,
    sides: quotients.flatMap(({ lower, upper }, i) => [
      approximate(target[i], moduli[i]),
      Number(lower ?? Number.NEGATIVE_INFINITY),
      Number(upper ?? Number.POSITIVE_INFINITY),
    ]),
    spans: columns.map((j) => Number(spans[j] ?? Number.POSITIVE_INFINITY)),
  };
}

/** The route that a kernel searching these columns has reported. */
export function routeOf({ steps }: Congruence, columns: readonly number[], terms: readonly Term[]): Route {
  const route = zeros(steps.length);
  for (const { column, count } of terms) route[columns[column]] += count;
  return route;
}
