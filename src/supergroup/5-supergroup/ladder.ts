/**
 * Supergroups with the variables' bounds kept, and no multipliers. A row with delta above 1 asks that its basic variable be
 * congruent to a value within its bounds. Once delta exceeds all that the variable can stray, as in Theorem 7, it is that
 * value, and the shortest route is the optimum. A smaller delta often gives a feasible route already.
 */
import { type Budget, spend } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { ascending, bitLength, ceilDiv, dot, floorDiv, gcdOf, max, min, product } from "../../core/integer.js";
import { isWithin } from "../../core/program.js";
import { MAX_WORKSPACE } from "../../core/wasm/workspace.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import type { Corner } from "../1-group/corner.js";
import type { Group } from "../1-group/group.js";
import { MAX_DENSE_ORDER, positionOf, shapeOf } from "../1-group/network.js";
import {
  affordableColumns,
  affordableCount,
  greatestCost,
  isClosed,
  type Route,
  type RouteIncumbent,
  remainder,
  routeOf,
} from "../1-group/problem.js";
import { boundedCost, boundedRoute } from "../2-route/bounded.js";
import { supergroupOf, unitDelta } from "./supergroup.js";

/** A rung of this much work is not worth trying to avoid by smaller ones. */
const SMALL_WORK = MILLISECOND;
/** No table that fits takes longer. */
const HOPELESS_WORK = 1e15;

/** D times how far the routes within the limit can raise a basic variable, or with a sign of -1, lower it: an LP's answer. */
function reach(corner: Corner, row: number, sign: bigint, limit: bigint): bigint {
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

/** For one row: the greatest value that its variable has in a solution, and a delta at which it can stray no more. */
type Range = { readonly top: bigint; readonly enough: bigint };

function rangeOf(corner: Corner, row: number, limit: bigint): Range {
  const { target, determinant, quotients } = corner;
  const least = ceilDiv(target[row] - reach(corner, row, -1n, limit), determinant);
  const most = floorDiv(target[row] + reach(corner, row, 1n, limit), determinant);
  const top = max(0n, min(most, quotients[row].upper ?? most));
  const isSafe = quotients[row].lower === undefined || (least >= 0n && most <= top);
  return { top, enough: isSafe ? 1n : max(most, top - least) + 1n };
}

/** The shortest route within the limit whose basic variables are congruent to values up to their tops. */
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
  const terms = counts?.map((count, column) => ({ column, count: BigInt(count) }));
  return terms && routeOf(problem, columns, terms).slice(0, corner.steps.length);
}

type Rung = {
  readonly delta: Vector;
  readonly ranges: readonly Range[];
  readonly limit: bigint;
  readonly work: number;
};

/** The rung at `wanted`, or the last one if that costs little more. Its work is infinite if it does not fit. */
function rungAt(corner: Corner, base: Group, wanted: Vector, limit: bigint, budget: Budget): Rung {
  const { costs } = corner;
  spend(budget, 1000 * costs.length * (1 + wanted.length));
  const ranges = wanted.map((_, row) => rangeOf(corner, row, limit));
  const half = limit / 2n;
  const lots = affordableColumns(corner, half).reduce(
    (sum, j) => sum + bitLength(affordableCount(corner, j, half) as bigint),
    0,
  );
  const rung = (delta: Vector): Rung => {
    const order = base.order * product(delta);
    const { work, bytes } = boundedCost(Number(order), lots + bitLength(product(delta)), limit / (gcdOf(costs) || 1n));
    const fits = order <= MAX_DENSE_ORDER && bytes <= Math.min(budget.memory, MAX_WORKSPACE);
    return { delta, ranges, limit, work: fits ? work : Number.POSITIVE_INFINITY };
  };
  const [own, last] = [
    rung(ranges.map(({ enough }, i) => min(enough, wanted[i]))),
    rung(ranges.map(({ enough }) => enough)),
  ];
  return last.work <= Math.max(SMALL_WORK, 3 * own.work) ? last : own;
}

/** Ends in true once no wanted route is left, and in false at a supergroup that does not fit. */
export function* climbLadder(corner: Corner, base: Group, incumbent: RouteIncumbent, budget: Budget): Steps<boolean> {
  if (corner.spans.includes(undefined)) return false;
  let wanted = unitDelta(corner);
  // A better point makes a rung cheaper, so a dear one is announced bit by bit, and planned again each time.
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
