/**
 * A primal heuristic. The group's searches work upwards from the bound, so a long one has no point to show until its end.
 * This solves the core problem, over the cheapest steps alone, to find one early.
 */
import type { Budget } from "../../../core/budget.js";
import { ascending, max } from "../../../core/integer.js";
import type { Steps } from "../../../core/work.js";
import type { GroupProblem, RouteIncumbent } from "../../../supergroup/1-group/problem.js";
import { searchBands } from "./bands.js";

/** How many steps each core keeps: few enough that its tree stays small beside the whole problem's. */
const WIDTHS = [12, 18, 24];

/** An incumbent for a subset of the routes. Its points are passed on, but its bounds hold only for the subset, and are not. */
function partial(incumbent: RouteIncumbent): RouteIncumbent {
  const { stride } = incumbent;
  let floor = incumbent.least();
  const least = (): bigint => max(floor, incumbent.least());
  return {
    ...incumbent,
    least,
    exclude(cost) {
      if (cost >= least()) floor = least() + ((cost - least()) / stride + 1n) * stride;
    },
  };
}

/** Searches ever wider cores for a point. A core proves nothing, so the result is always false. */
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
