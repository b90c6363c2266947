/**
 * Enumeration: every solution of a group problem within a cost, for groups small enough to tabulate. It is needed when the shortest
 * route breaks a basic variable's bound. Routes are listed depth first, from the count of the dearest step down. Tables give the
 * least that the remaining steps must cost, and the least that they must add to each surrogate constraint, so most dead ends are
 * never entered. The tables hold 30 bits, rounded down, and every route that passes them is checked in bigints.
 */

import { type Budget, spend } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { ascending, dot } from "../../core/integer.js";
import { bigintWork } from "../../core/work.js";
import type { Network } from "../1-group/group.js";
import type { GroupProblem, Route } from "../1-group/problem.js";
import { affordableColumns, basicBoundsOf, isSolution, routeCheckWork } from "../1-group/problem.js";
import { positionOf, shapeOf } from "../2-route/kernels/layout.js";
import { MAX_COLUMNS, runEnumeration } from "./kernels/enumeration.js";
import type { RouteTerm } from "./kernels/screen.js";
import { routeOf, screenOf, weightOf } from "./kernels/screen.js";

/**
 * A surrogate constraint: a nonnegative combination of the cost and the basic variables' bounds. Every solution of cost at most T
 * has weights . x <= slope * T + offset. The slope is at least 0, and for enumeration the weights must be too.
 */
export interface Surrogate {
  readonly weights: Vector;
  readonly slope: bigint;
  readonly offset: bigint;
}

/** The row entries . x <= side, plus the least multiple of the cost that leaves no weight below 0. Undefined if no multiple does. */
function surrogateOf(costs: Vector, entries: Vector, side: bigint): Surrogate | undefined {
  let [slope, scale] = [0n, 1n];
  for (const [j, entry] of entries.entries()) {
    if (slope * costs[j] + scale * entry >= 0n) continue;
    if (costs[j] === 0n) return undefined;
    [slope, scale] = [-entry, costs[j]];
  }
  return { weights: entries.map((entry, j) => slope * costs[j] + scale * entry), slope, offset: scale * side };
}

/** A surrogate constraint for each bound on a basic variable that gives one. */
export function rowSurrogates(problem: GroupProblem): Surrogate[] {
  return basicBoundsOf(problem).flatMap(({ row, sign, side }) => {
    const entries = problem.steps.map((step) => sign * step[row]);
    return surrogateOf(problem.costs, entries, side) ?? [];
  });
}

/**
 * Calls `visit` with each solution that costs at most `limit`; `visit` returns the limit from then on, which must not rise.
 * Each surrogate gets tables of its own, which prune. Returns false, having done nothing, if the routes cannot be listed.
 */
export function enumerate(
  network: Network,
  problem: GroupProblem,
  surrogates: readonly Surrogate[],
  limit: bigint,
  visit: (route: Route, cost: bigint) => bigint,
  budget: Budget,
): boolean {
  const { costs, spans } = problem;
  const all = [{ weights: costs, slope: 1n, offset: 0n }, ...surrogates];
  spend(budget, 10 * costs.length * all.length * bigintWork(limit));
  const full = all.map(({ slope, offset }) => slope * limit + offset);
  if (!network.goal || full.some((side) => side < 0n)) return true;
  const columns = affordableColumns(problem, limit)
    .filter((j) => all.every(({ weights }, k) => weights[j] <= full[k]))
    .sort((a, b) => ascending(costs[a], costs[b]));
  const weights = all.map((surrogate, k) => columns.map((j) => weightOf(surrogate.weights[j], full[k])));
  const isEndless = (j: number, column: number): boolean =>
    spans[j] === undefined && weights.every((row) => row[column] === 0);
  if (columns.length > MAX_COLUMNS || columns.some(isEndless)) return false;

  const shape = shapeOf(network.group.invariantFactors);
  const work = routeCheckWork(problem);
  let wanted = limit;
  const limits = (): number[] => all.map(({ slope, offset }, k) => weightOf(slope * wanted + offset, full[k]));
  const steps = columns.map((j) => positionOf(shape, network.arc(j)));
  const [target, screen] = [positionOf(shape, network.goal), screenOf(problem, columns)];
  const check = (terms: RouteTerm[]): number[] => {
    spend(budget, work);
    const route = routeOf(problem, columns, terms);
    const cost = dot(costs, route);
    if (cost <= wanted && isSolution(problem, route)) wanted = visit(route, cost);
    return limits();
  };
  runEnumeration({ shape, steps, target, weights, limits: limits(), screen }, check, budget);
  return true;
}
