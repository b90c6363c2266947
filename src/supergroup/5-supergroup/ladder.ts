/**
 * The ladder: ever larger supergroups, its rungs, with no multipliers. This is how the default method uses the paper. Each rung
 * solves (10) with the nonbasic variables' bounds kept, and with y_i held to the values that row i's basic variable can have. So a
 * shortest route is either optimal, or has a basic variable that is off by a multiple of its delta, and that delta is then doubled.
 * Once delta exceeds the distance that the variable can stray from its bounds, as in Theorem 7, it cannot be off at all.
 */

import { type Budget, spend } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { ascending, bitLength, ceilDiv, dot, floorDiv, gcdOf, max, min, product, zeros } from "../../core/integer.js";
import { isWithin } from "../../core/program.js";
import { MAX_WORKSPACE } from "../../core/wasm/workspace.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import type { Corner } from "../1-group/corner.js";
import type { Group } from "../1-group/group.js";
import type { Route, RouteIncumbent } from "../1-group/problem.js";
import { affordableColumns, affordableCount, greatestCost, isClosed, remainder } from "../1-group/problem.js";
import { boundedCost, boundedRoute } from "../2-route/bounded.js";
import { MAX_DENSE_ORDER, positionOf, shapeOf } from "../2-route/kernels/layout.js";
import { supergroupOf, unitDelta } from "./supergroup.js";

/** A rung of this much work is not worth trying to avoid by smaller ones. */
const SMALL_WORK = MILLISECOND;
/** No table that fits in memory takes more work than this. */
const HOPELESS_WORK = 1e15;

/** D times how far the routes within the limit can raise a basic variable, or with a sign of -1, lower it: a continuous knapsack. */
function greatestChange(corner: Corner, row: number, sign: bigint, limit: bigint): bigint {
  const { steps, costs } = corner;
  const gainOf = (j: number): bigint => -sign * steps[j][row];
  const helpful = affordableColumns(corner, limit).filter((j) => gainOf(j) > 0n);
  let [total, left] = [0n, limit];
  for (const j of helpful.sort((a, b) => ascending(costs[a] * gainOf(b), costs[b] * gainOf(a)))) {
    const count = affordableCount(corner, j, limit) as bigint;
    if (count * costs[j] > left) return total + (left * gainOf(j)) / costs[j];
    [total, left] = [total + count * gainOf(j), left - count * costs[j]];
  }
  return total;
}

/** For one row: `top` is the greatest value of its basic variable in a solution, and `enough` is Theorem 7's delta. */
type BasicRange = { readonly top: bigint; readonly enough: bigint };

function rangeOf(corner: Corner, row: number, limit: bigint): BasicRange {
  const { target, determinant, quotients } = corner;
  const least = ceilDiv(target[row] - greatestChange(corner, row, -1n, limit), determinant);
  const most = floorDiv(target[row] + greatestChange(corner, row, 1n, limit), determinant);
  const top = max(0n, min(most, quotients[row].upper ?? most));
  const isSafe = quotients[row].lower === undefined || (least >= 0n && most <= top);
  return { top, enough: isSafe ? 1n : max(most, top - least) + 1n };
}

/** A delta, the most that a wanted route costs, and the work of the table. The work is infinite if the table does not fit. */
type Rung = {
  readonly delta: Vector;
  readonly ranges: readonly BasicRange[];
  readonly limit: bigint;
  readonly work: number;
};

/** The shortest route within the limit in which each basic variable is congruent, modulo delta, to a value from 0 to its top. */
function routeIn(corner: Corner, base: Group, { delta, ranges, limit }: Rung, budget: Budget): Route | undefined {
  const { problem, network } = supergroupOf(corner, base, delta, budget);
  if (!network.goal) return undefined;
  const shape = shapeOf(network.group.invariantFactors);
  const tops = ranges.flatMap(({ top }, i) => (delta[i] > 1n ? [top] : []));
  const columns = affordableColumns(problem, limit);
  const divisor = gcdOf(corner.costs) || 1n;
  const arcs = columns.map((j) => ({
    step: positionOf(shape, network.arc(j)),
    cost: problem.costs[j] / divisor,
    span: tops[j - corner.steps.length] ?? (affordableCount(corner, j, limit) as bigint),
  }));
  const counts = boundedRoute({ shape, arcs, target: positionOf(shape, network.goal), limit: limit / divisor }, budget);
  if (!counts) return undefined;
  const route = zeros(problem.steps.length);
  for (const [k, j] of columns.entries()) route[j] = BigInt(counts[k]);
  return route.slice(0, corner.steps.length);
}

/** The rung at the `wanted` delta, or the one at Theorem 7's if that takes little more work. */
function rungAt(corner: Corner, base: Group, wanted: Vector, limit: bigint, budget: Budget): Rung {
  const { costs } = corner;
  spend(budget, 1000 * costs.length * (1 + wanted.length));
  const ranges = wanted.map((_, row) => rangeOf(corner, row, limit));
  const half = limit / 2n;
  const counts = affordableColumns(corner, half).map((j) => affordableCount(corner, j, half) as bigint);
  const lots = counts.reduce((sum, count) => sum + bitLength(count), 0);
  const rung = (delta: Vector): Rung => {
    const order = base.order * product(delta);
    const { work, bytes } = boundedCost(Number(order), lots + bitLength(product(delta)), limit / (gcdOf(costs) || 1n));
    const fits = order <= MAX_DENSE_ORDER && bytes <= Math.min(budget.memory, MAX_WORKSPACE);
    return { delta, ranges, limit, work: fits ? work : Number.POSITIVE_INFINITY };
  };
  const own = rung(ranges.map(({ enough }, i) => min(enough, wanted[i])));
  const last = rung(ranges.map(({ enough }) => enough));
  return last.work <= Math.max(SMALL_WORK, 3 * own.work) ? last : own;
}

/** Returns true once no wanted route is left. Returns false if a step has no span, or a supergroup does not fit in memory. */
export function* climbLadder(corner: Corner, base: Group, incumbent: RouteIncumbent, budget: Budget): Steps<boolean> {
  if (corner.spans.includes(undefined)) return false;
  let wanted = unitDelta(corner);
  // Another search may find a better point, which makes a rung cheaper. So a rung's work is announced to the scheduler in growing
  // parts, and the rung is planned again after each.
  for (let announced = SMALL_WORK; !isClosed(incumbent); ) {
    const rung = rungAt(corner, base, wanted, incumbent.most() ?? (greatestCost(corner) as bigint), budget);
    if (rung.work > announced) {
      if (announced > HOPELESS_WORK) return false;
      announced = Math.min(rung.work, 4 * announced);
      yield announced;
      continue;
    }
    const route = routeIn(corner, base, rung, budget);
    incumbent.exclude(route ? dot(corner.costs, route) - 1n : rung.limit);
    if (!route) return true;
    const isBroken = remainder(corner, route).map((rest, i) => {
      const { lower, upper } = corner.quotients[i];
      return !isWithin(rest / corner.determinant, lower, upper);
    });
    if (!isBroken.includes(true)) {
      incumbent.offer(route);
      return true;
    }
    wanted = rung.delta.map((delta, i) => (isBroken[i] ? 2n * max(delta, rung.ranges[i].top + 1n) : delta));
  }
  return true;
}
