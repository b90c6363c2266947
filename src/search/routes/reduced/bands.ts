/** Branch and bound on the reduced lattice of routes, in one band of costs after another. */
import type { Budget } from "../../../core/budget.js";
import { ascending, bitLength, floorDiv, log2, max, min } from "../../../core/integer.js";
import { rational } from "../../../core/rational.js";
import { MICROSECOND, MILLISECOND, type Steps } from "../../../core/work.js";
import type { GroupProblem, RouteIncumbent } from "../../../supergroup/1-group/problem.js";
import { affordableColumns, affordableCount, isSolution } from "../../../supergroup/1-group/problem.js";
import { isExhausted, roundLimit, routeCounter } from "../../../supergroup/2-route/count.js";
import { branchAndBound } from "../../dense-tree/solve.js";
import { PATIENCE } from "../../parameters.js";
import type { Incumbent } from "../../problem.js";
import { retried } from "../../shares.js";
import { type Reformulation, reformulate } from "./reformulate.js";

const MAX_DIMENSION = 256;

/** A band has at least this many bits more routes than the last. */
const GROWTH_BITS = 5;

/** The work of reformulating one band: the basis reduction, and the bigint arithmetic around it. */
export const reformulationWork = (dimension: number, order: bigint): number =>
  150 * MICROSECOND + dimension ** 3 * (bitLength(order) + 20);

/** The incumbent, up to the band's limit, in the reformulation's costs. */
function inBand(problem: GroupProblem, incumbent: RouteIncumbent, limit: bigint, lattice: Reformulation): Incumbent {
  const { stride } = incumbent;
  return {
    cutoff: () => rational(floorDiv(min(limit, incumbent.most() ?? limit) - lattice.base, stride) + 1n),
    offer(point) {
      const route = lattice.routeOf(point);
      if (!isSolution(problem, route)) return false;
      incumbent.offer(route);
      // When every point is wanted, each is reported as rejected, so that the tree goes on searching its node.
      return !incumbent.isEvery;
    },
    raise: (bound) => incumbent.exclude(min(limit, lattice.base + (bound - 1n) * stride)),
  };
}

/** Searches ever wider bands of cost. The norm depends on the band, so each has its own reduction. */
export function* searchBands(
  problem: GroupProblem,
  order: bigint,
  incumbent: RouteIncumbent,
  onNodes: (count: number) => void,
  budget: Budget,
): Steps<boolean> {
  const counter = routeCounter(problem.costs, problem.spans, budget);
  let growth = GROWTH_BITS;
  for (let bits = log2(5n * order); !isExhausted(problem, incumbent); ) {
    const limit = roundLimit(problem, incumbent, counter, bits);
    if (limit === undefined) return false;
    const columns = affordableColumns(problem, limit);
    const isEndless = columns.some((j) => affordableCount(problem, j, limit) === undefined);
    if (columns.length > MAX_DIMENSION || isEndless) return false;
    const estimate = reformulationWork(columns.length, order);
    yield estimate;

    const band = { least: min(incumbent.least(), limit), limit, stride: incumbent.stride };
    const lattice = yield* retried(budget, PATIENCE * estimate + 50 * MILLISECOND, (allowed) =>
      reformulate(problem, columns, band, allowed),
    );
    let nodes = 0;
    if (lattice) {
      // The last vectors of a reduced basis are the longest, so their coordinates have the fewest values.
      const priority = columns.map((_, k) => k);
      const countNodes = (count: number): void => {
        nodes += count;
        onNodes(count);
      };
      const options = { priority, cuts: false, heuristics: false, onNodes: countNodes };
      const own = inBand(problem, incumbent, limit, lattice);
      if (!(yield* branchAndBound(lattice.program, own, budget, options))) return false;
    }
    incumbent.exclude(limit);
    // While the reduction is most of the work, the band can widen faster.
    growth = nodes < 20 * columns.length ? Math.min(2 * growth, bits) : GROWTH_BITS;
    bits += growth;
  }
  return true;
}

/** How many steps each core keeps: few enough that its tree stays small beside the whole problem's. */
const WIDTHS = [12, 18, 24];

/** An incumbent for a subset of the routes. Its points are passed on, but its bounds hold only for the subset, and are not. */
function partial(incumbent: RouteIncumbent): RouteIncumbent {
  const { stride } = incumbent;
  let floor = incumbent.least();
  const least = (): bigint => max(floor, incumbent.least());
  const exclude = (cost: bigint): void => {
    if (cost >= least()) floor = least() + ((cost - least()) / stride + 1n) * stride;
  };
  return { ...incumbent, least, exclude };
}

/**
 * A primal heuristic. The group's searches work upwards from the bound, so a long one has no point to show until its end. This
 * solves core problems, over the cheapest steps alone, to find one early. A core proves nothing, so the result is always false.
 */
export function* searchCores(
  problem: GroupProblem,
  order: bigint,
  incumbent: RouteIncumbent,
  onNodes: (count: number) => void,
  budget: Budget,
): Steps<boolean> {
  const { costs, spans } = problem;
  const byCost = [...costs.keys()].filter((j) => spans[j] !== 0n).sort((a, b) => ascending(costs[a], costs[b]));
  for (const width of WIDTHS.filter((width) => width < byCost.length)) {
    // Any point will do, and a wider core takes far longer.
    if (width > WIDTHS[1] && incumbent.most() !== undefined) break;
    const kept = new Set(byCost.slice(0, width));
    const narrowed = { ...problem, spans: spans.map((span, j) => (kept.has(j) ? span : 0n)) };
    yield* searchBands(narrowed, order, partial(incumbent), onNodes, budget);
  }
  return false;
}
