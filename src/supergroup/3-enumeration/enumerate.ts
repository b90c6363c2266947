/** Enumeration under tables: every solution of a group problem within a cost, for groups small enough to tabulate. */
import { type Budget, spend } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { ascending, dot } from "../../core/integer.js";
import { bigintWork } from "../../core/work.js";
import { type Network, positionOf, shapeOf } from "../1-group/network.js";
import {
  affordableColumns,
  checkingWork,
  type GroupProblem,
  isSolution,
  type Route,
  routeOf,
  screenOf,
} from "../1-group/problem.js";
import { MAX_COLUMNS, runEnumeration } from "./kernels/enumeration.js";
import { weightOf } from "./kernels/screen.js";

/** Every solution of cost at most T has weights . x <= slope * T + offset. The weights and the slope are at least 0. */
export interface Criterion {
  readonly weights: Vector;
  readonly slope: bigint;
  readonly offset: bigint;
}

/** From entries . x <= side: that row, plus the least multiple of the cost that leaves no weight below 0. */
function criterionOf(costs: Vector, entries: Vector, side: bigint): Criterion | undefined {
  let [slope, scale] = [0n, 1n];
  for (const [j, entry] of entries.entries()) {
    if (slope * costs[j] + scale * entry >= 0n) continue;
    if (costs[j] === 0n) return undefined;
    [slope, scale] = [-entry, costs[j]];
  }
  return { weights: entries.map((entry, j) => slope * costs[j] + scale * entry), slope, offset: scale * side };
}

/** A criterion for each bound on a basic variable. */
export function rowCriteria({ moduli, steps, target, costs, quotients }: GroupProblem): Criterion[] {
  return quotients.flatMap(({ lower, upper }, i) => {
    const along = (sign: bigint, bound: bigint): Criterion[] => {
      const entries = steps.map((step) => sign * step[i]);
      const criterion = criterionOf(costs, entries, sign * (target[i] - bound * moduli[i]));
      return criterion ? [criterion] : [];
    };
    return [...(lower === undefined ? [] : along(1n, lower)), ...(upper === undefined ? [] : along(-1n, upper))];
  });
}

/**
 * Calls `visit` with each solution that costs at most `limit`; it returns the limit from then on, which must not rise.
 * Each criterion gets tables of its own, which prune. Returns false, having done nothing, if the routes cannot be listed.
 */
export function enumerate(
  network: Network,
  problem: GroupProblem,
  criteria: readonly Criterion[],
  limit: bigint,
  visit: (route: Route, cost: bigint) => bigint,
  budget: Budget,
): boolean {
  const { costs, spans } = problem;
  const all = [{ weights: costs, slope: 1n, offset: 0n }, ...criteria];
  spend(budget, 10 * costs.length * all.length * bigintWork(limit));
  const full = all.map(({ slope, offset }) => slope * limit + offset);
  if (!network.goal || full.some((side) => side < 0n)) return true;
  const columns = affordableColumns(problem, limit)
    .filter((j) => all.every(({ weights }, k) => weights[j] <= full[k]))
    .sort((a, b) => ascending(costs[a], costs[b]));
  const weights = all.map((criterion, k) => columns.map((j) => weightOf(criterion.weights[j], full[k])));
  const isEndless = (j: number, column: number): boolean =>
    spans[j] === undefined && weights.every((row) => row[column] === 0);
  if (columns.length > MAX_COLUMNS || columns.some(isEndless)) return false;

  const shape = shapeOf(network.group.invariantFactors);
  const work = checkingWork(problem);
  let wanted = limit;
  const limits = (): number[] => all.map(({ slope, offset }, k) => weightOf(slope * wanted + offset, full[k]));
  runEnumeration(
    {
      shape,
      steps: columns.map((j) => positionOf(shape, network.arc(j))),
      target: positionOf(shape, network.goal),
      weights,
      limits: limits(),
      screen: screenOf(problem, columns),
    },
    (terms) => {
      spend(budget, work);
      const route = routeOf(problem, columns, terms);
      const cost = dot(costs, route);
      if (cost <= wanted && isSolution(problem, route)) wanted = visit(route, cost);
      return limits();
    },
    budget,
  );
  return true;
}
