/**
 * A primal heuristic. The group's searches work upwards from the bound, so a long one has no point to show until its end.
 * This solves the core problem, over the cheapest steps alone, to find one early.
 */
import type { Budget } from "../../../core/budget.js";
import { ascending, max } from "../../../core/integer.js";
import type { Steps } from "../../../core/work.js";
import type { GroupProblem, RouteIncumbent } from "../../../supergroup/1-group/problem.js";
import { EARLY_POINT_WORK, MEMORY, WEIGHT } from "../../parameters.js";
import type { Search } from "../../search.js";
import { groupBudget } from "../../shares.js";
import { searchBands } from "./bands.js";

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

/** A core proves nothing, so it always returns false. */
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

export const core: Search = {
  stage: "lattice",
  suitsNodes: false,
  plan(state) {
    if (!state.relaxation) return undefined;
    const { corner, network, incumbent } = state.relaxation;
    return {
      estimate: WEIGHT.core * EARLY_POINT_WORK,
      weight: WEIGHT.core * state.groupOdds,
      steps: searchCores(corner, network.group.order, incumbent, state.log.nodes, groupBudget(state, MEMORY.lattice)),
    };
  },
};
