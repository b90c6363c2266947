/** The lattice route: for orders beyond the sparse search, and for narrow regions at any order. */
import { attempt, type Budget } from "../../exact/budget.js";
import { bitLength, floorDiv, min } from "../../exact/integer.js";
import { routeCounter } from "../../group/count.js";
import {
  affordableColumns,
  affordableCount,
  type GroupProblem,
  isSolution,
  type RouteIncumbent,
} from "../../group/problem.js";
import { isExhausted, roundLimit } from "../../group/rounds.js";
import { branchAndBound } from "../branch/index.js";
import type { Incumbent, Search } from "../search.js";
import { type Band, type Reformulation, reformulate } from "./reformulate.js";

const MAX_DIMENSION = 256;

/** Measured, roughly: the reduction and the bigint work around it. */
export const latticeMilliseconds = (dimension: number, order: bigint): number =>
  0.15 + (dimension ** 3 * (bitLength(order) + 20)) / 1e6;

/** The incumbent, up to the band's limit, in the reformulation's costs. */
function incumbentFor(
  problem: GroupProblem,
  incumbent: RouteIncumbent,
  { limit, stride }: Band,
  lattice: Reformulation,
): Incumbent {
  return {
    cutoff: () => floorDiv(min(limit, incumbent.most() ?? limit) - lattice.base, stride) + 1n,
    offer(point) {
      const route = lattice.routeOf(point);
      if (!isSolution(problem, route)) return false;
      incumbent.offer(route);
      return true;
    },
    raise: (bound) => incumbent.exclude(min(limit, lattice.base + (bound - 1n) * stride)),
  };
}

/** Searches ever wider bands of cost. The norm depends on the band, so each has its own reduction. */
export function* latticeSearch(
  problem: GroupProblem,
  order: bigint,
  incumbent: RouteIncumbent,
  onNodes: (count: number) => void,
  budget: Budget,
): Search {
  const counter = routeCounter(problem.costs, problem.spans);
  let growth = 30;
  for (let quota = 5 * Number(order), patience = 4; !isExhausted(problem, incumbent); ) {
    const limit = roundLimit(problem, incumbent, counter, quota);
    if (limit === undefined) return false;
    const columns = affordableColumns(problem, limit);
    if (columns.length > MAX_DIMENSION || columns.some((j) => affordableCount(problem, j, limit) === undefined)) {
      return false;
    }
    const estimate = latticeMilliseconds(columns.length, order);
    yield (patience / 4) * estimate;

    const band = { least: min(incumbent.least(), limit), limit, stride: incumbent.stride };
    let lattice: Reformulation | undefined;
    const reduced = attempt(budget, patience * estimate + 50, (slice) => {
      lattice = reformulate(problem, columns, band, slice);
    });
    if (!reduced) {
      patience *= 4;
      continue;
    }
    let nodes = 0;
    if (lattice) {
      // The last vectors of a reduced basis are the longest, so their coordinates have the fewest values.
      const options = {
        priority: columns.map((_, k) => k),
        cuts: false,
        heuristics: false,
        onNodes: (count: number): void => {
          nodes += count;
          onNodes(count);
        },
      };
      const inBand = incumbentFor(problem, incumbent, band, lattice);
      if (!(yield* branchAndBound(lattice.program, inBand, budget, options))) return false;
    }
    incumbent.exclude(limit);
    // While the reduction is most of the work, the band can widen faster.
    growth = nodes < 20 * columns.length ? growth ** 2 : 30;
    quota = Math.min(quota * growth, 1e200);
  }
  return true;
}
