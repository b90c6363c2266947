/** The routes that one round lists: those within a cost, or within the prices that stand for it. */
import type { Vector } from "../../../core/congruence.js";
import { abs, dot, zeros } from "../../../core/integer.js";
import type { Network } from "../../1-group/network.js";
import { affordableColumns, affordableCount, type GroupProblem, type Route, remainder } from "../../1-group/problem.js";
import type { Criterion } from "../enumerate.js";

/**
 * Plain data. It is a problem of its own, over the steps that can be taken, and its costs are the prices. A step with a
 * negative price is counted down from its span, so that none is negative.
 */
export interface Region extends GroupProblem {
  /** A route of true cost T has a price of at most slope * T + offset. At the round's limit, that is `limit`. */
  readonly slope: bigint;
  readonly offset: bigint;
  readonly limit: bigint;
  /** A route's true cost is baseCost + trueCosts . x. */
  readonly baseCost: bigint;
  readonly trueCosts: Vector;
}

/** A region with its place in the whole problem and in the group. */
export interface PlacedRegion {
  readonly region: Region;
  readonly network: Network;
  routeOf(route: Route): Route;
}

/** Undefined if the routes are endless, as when a step is free and has no span. */
export function regionOf(
  network: Network,
  problem: GroupProblem,
  cost: bigint,
  criterion?: Criterion,
): PlacedRegion | undefined {
  const { weights, slope, offset } = criterion ?? { weights: problem.costs, slope: 1n, offset: 0n };
  const columns = affordableColumns(problem, cost);
  const spans = columns.map((j) => affordableCount(problem, j, cost));
  if (spans.includes(undefined)) return undefined;
  const origin = zeros(weights.length);
  for (const [k, j] of columns.entries()) if (weights[j] < 0n) origin[j] = spans[k] as bigint;
  const signed = (j: number, vector: Vector): Vector => (weights[j] < 0n ? vector.map((entry) => -entry) : vector);
  const target = remainder(problem, origin);
  const shifted = offset - dot(weights, origin);
  const { group } = network;
  return {
    region: {
      moduli: problem.moduli,
      steps: columns.map((j) => signed(j, problem.steps[j])),
      target,
      costs: columns.map((j) => abs(weights[j])),
      spans,
      quotients: problem.quotients,
      slope,
      offset: shifted,
      limit: slope * cost + shifted,
      baseCost: dot(problem.costs, origin),
      trueCosts: columns.map((j) => (weights[j] < 0n ? -problem.costs[j] : problem.costs[j])),
    },
    network: { group, goal: group.coordinates(target), arc: (k) => signed(columns[k], network.arc(columns[k])) },
    routeOf(route) {
      const whole = origin.slice();
      for (const [k, j] of columns.entries()) whole[j] += weights[j] < 0n ? -route[k] : route[k];
      return whole;
    },
  };
}
