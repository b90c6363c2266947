/** Gomory's bound. Where the right side is large, the shortest route is feasible, and that is the end. */
import type { Budget } from "../../core/budget.js";
import { dot } from "../../core/integer.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { isClosed, type Route } from "../../supergroup/1-group/problem.js";
import { shortestRoute } from "../../supergroup/2-route/shortest.js";
import { PATIENCE, WEIGHT } from "../parameters.js";
import type { Search } from "../search.js";
import { retried } from "../shares.js";
import { routeWork, tableBudget } from "./budget.js";
import type { GroupRelaxation } from "./relax.js";

function* steps({ corner, network, incumbent }: GroupRelaxation, estimate: number, budget: Budget): Steps<boolean> {
  const route = yield* retried(
    budget,
    PATIENCE * estimate + 20 * MILLISECOND,
    (allowed) => shortestRoute(network, corner, corner.costs, allowed) as Route,
  );
  incumbent.exclude(dot(corner.costs, route) - 1n);
  incumbent.offer(route);
  return isClosed(incumbent);
}

export const table: Search = {
  stage: "table",
  suitsNodes: true,
  plan(state) {
    const [{ relaxation }, budget] = [state, tableBudget(state)];
    if (!relaxation || !budget) return undefined;
    const estimate = routeWork(relaxation, relaxation.network.group.order);
    return { estimate, weight: WEIGHT.table * state.groupOdds, steps: steps(relaxation, estimate, budget) };
  },
};
