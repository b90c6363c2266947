/**
 * The shortest route problem of the paper's (3) and (10), with no bound on any variable. A small group gets a dense table. A large
 * one is searched by meeting in the middle, for as long as that is cheaper than its table.
 */

import { type Budget, spend } from "../../core/budget.js";
import { congruenceSolver, orderOf, span, type Vector } from "../../core/congruence.js";
import { LimitError } from "../../core/errors.js";
import { ascending, dot, gcdOf, zeros } from "../../core/integer.js";
import { bigintWork, MILLISECOND } from "../../core/work.js";
import type { Network } from "../1-group/group.js";
import type { Congruence, GroupProblem, Route, RouteIncumbent } from "../1-group/problem.js";
import { FREE, remainder } from "../1-group/problem.js";
import { meetInTheMiddle } from "../3-enumeration/meet/search.js";
import { isExhausted } from "./count.js";
import { positionOf, shapeOf } from "./kernels/layout.js";
import { buildTable, fitsDense, tableReader, tableWork } from "./table.js";

/** The steps of cost 0, which labels cannot trace. Each element of their subgroup has exactly one route within `spans`. */
export interface FreeSteps {
  readonly spans: ReadonlyMap<number, bigint>;
  /** Adds to the route the free steps that sum to `rest`. Returns false if none do. */
  complete(route: bigint[], rest: Vector): boolean;
}

export function freeSteps(moduli: Vector, steps: readonly Vector[], costs: Vector, budget: Budget): FreeSteps {
  const free = costs.flatMap((cost, j) => (cost === 0n ? [j] : []));
  const stepsOf = (columns: number[]): Vector[] => columns.map((j) => steps[j]);
  const growth = [...span(moduli, stepsOf(free), budget).growth];
  const needed = growth.map(([k]) => free[k]);
  const solve = congruenceSolver(moduli, stepsOf(needed), budget);
  return {
    spans: new Map(growth.map(([k, factor]) => [free[k], factor - 1n])),
    complete(route, rest) {
      const origin = solve(rest)?.origin;
      origin?.forEach((count, k) => {
        route[needed[k]] += count;
      });
      return origin !== undefined;
    },
  };
}

/** Gomory's problem: the congruence with no bounds. No shortest route takes a step as often as its order, which gives it a span. */
export function gomoryProblem(network: Network, congruence: Congruence, costs: Vector, free: FreeSteps): GroupProblem {
  const { moduli, steps, target } = congruence;
  const { invariantFactors } = network.group;
  // Only the cheapest steps can be taken often enough for their own orders to matter. The rest get the group's.
  const cheap = new Set([...costs.keys()].sort((a, b) => ascending(costs[a], costs[b])).slice(0, 256));
  const cycleOf = (j: number): bigint =>
    cheap.has(j) ? orderOf(invariantFactors, network.arc(j)) : network.group.order;
  const spans = costs.map((cost, j) => (cost === 0n ? (free.spans.get(j) ?? 0n) : cycleOf(j) - 1n));
  return { moduli, steps, target, costs, spans, quotients: moduli.map(() => FREE) };
}

function routeByTable(network: Network, congruence: Congruence, costs: Vector, free: FreeSteps, budget: Budget): Route {
  const shape = shapeOf(network.group.invariantFactors);
  const target = positionOf(shape, network.goal as Vector);
  const divisor = gcdOf(costs);
  const arcs = costs.map((cost, j) => ({ step: positionOf(shape, network.arc(j)), cost: cost / divisor }));
  const { table, release } = buildTable(shape, arcs, { target }, budget);
  const route = zeros(costs.length);
  tableReader(table).trace(target, (j, count) => {
    route[j] = BigInt(count);
  });
  release();
  free.complete(route, remainder(congruence, route));
  return route;
}

/** The shortest route by meeting in the middle. Undefined if a round does not fit, or would take more work than `patience`. */
function routeByMeeting(network: Network, problem: GroupProblem, patience: number, budget: Budget): Route | undefined {
  const stride = gcdOf(problem.costs);
  let least = stride;
  let best: { route: Route; cost: bigint } | undefined;
  const incumbent: RouteIncumbent = {
    stride,
    least: () => least,
    most: () => best && best.cost - stride,
    offer(route) {
      const cost = dot(problem.costs, route);
      if (!best || cost < best.cost) best = { route, cost };
    },
    exclude(cost) {
      least = cost + stride;
    },
  };
  for (const _ of meetInTheMiddle(network, problem, incumbent, budget, true, patience)) budget.check();
  return isExhausted(problem, incumbent) ? best?.route : undefined;
}

/** Undefined if no route reaches the target. Throws a LimitError if the group is too large for the memory. */
export function shortestRoute(
  network: Network,
  congruence: Congruence,
  costs: Vector,
  budget: Budget,
): Route | undefined {
  if (!network.goal) return undefined;
  spend(budget, 10 * costs.length * bigintWork(network.group.order));
  const free = freeSteps(congruence.moduli, congruence.steps, costs, budget);
  const costless = zeros(costs.length);
  if (free.complete(costless, congruence.target)) return costless;

  const { order } = network.group;
  const dense = fitsDense(order, 2, budget) ? tableWork(Number(order)) : undefined;
  if (dense === undefined || dense > MILLISECOND) {
    const problem = gomoryProblem(network, congruence, costs, free);
    const route = routeByMeeting(network, problem, dense ?? Number.POSITIVE_INFINITY, budget);
    if (route) return route;
  }
  if (dense === undefined)
    throw new LimitError("memory", `A group of order ${order} is too large for the memory limit`);
  return routeByTable(network, congruence, costs, free, budget);
}
