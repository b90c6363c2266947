/** The searches work upwards from the bound, so a long one has no point to show until its end. This finds one early. */
import type { Budget } from "../../exact/budget.js";
import { ascending, max } from "../../exact/integer.js";
import type { GroupProblem, RouteIncumbent } from "../../group/problem.js";
import type { Search } from "../search.js";
import { latticeSearch } from "./index.js";

/** Few enough dimensions that the tree stays small beside the whole problem's. */
const WIDTHS = [12, 18, 24];

/** The incumbent for a part of the routes: what is ruled out there stays there. */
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

/** Solves the problem over its cheapest steps alone. That proves nothing, so it always returns false. */
export function* scout(
  problem: GroupProblem,
  order: bigint,
  incumbent: RouteIncumbent,
  onNodes: (count: number) => void,
  budget: Budget,
): Search {
  const { costs, spans } = problem;
  const byCost = [...costs.keys()].filter((j) => spans[j] !== 0n).sort((a, b) => ascending(costs[a], costs[b]));
  for (const width of WIDTHS.filter((width) => width < byCost.length)) {
    const kept = new Set(byCost.slice(0, width));
    const narrowed = { ...problem, spans: spans.map((span, j) => (kept.has(j) ? span : 0n)) };
    yield* latticeSearch(narrowed, order, partial(incumbent), onNodes, budget);
  }
  return false;
}
