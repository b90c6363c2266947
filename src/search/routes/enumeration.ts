/** Enumerates ever dearer routes, under tables for the cost and for each basic variable's bounds. */

import { attempt, type Budget } from "../../core/budget.js";
import { log2, min } from "../../core/integer.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { isClosed, type Route } from "../../supergroup/1-group/problem.js";
import { isExhausted, roundLimit, routeCounter } from "../../supergroup/2-route/count.js";
import { enumerate, rowSurrogates } from "../../supergroup/3-enumeration/enumerate.js";
import { PATIENCE, WEIGHT } from "../parameters.js";
import type { Search } from "../search.js";
import { routeWork, tableBudget } from "./budget.js";
import type { GroupRelaxation } from "./relax.js";

/** How many bits the number of routes grows by, from the order to the first round and from one round to the next. */
const GROWTH = { first: 5, least: 3.3, most: 40 };

function* steps(relaxation: GroupRelaxation, budget: Budget): Steps<boolean> {
  const { corner, network, incumbent } = relaxation;
  const criteria = rowSurrogates(corner);
  const counter = routeCounter(corner.costs, corner.spans, budget);
  let growth = GROWTH.first;
  let bits = growth + log2(network.group.order);
  for (let overrun = 1; !isExhausted(corner, incumbent); ) {
    const limit = roundLimit(corner, incumbent, counter, bits);
    if (limit === undefined) return false;
    const tables = 2 * (criteria.length + 1) * routeWork(relaxation, network.group.order);
    yield overrun * tables;

    const started = budget.meter.work;
    const visit = (route: Route): bigint => {
      incumbent.offer(route);
      return isClosed(incumbent) ? -1n : min(limit, incumbent.most() ?? limit);
    };
    let listed = true;
    const finished = attempt(budget, PATIENCE * overrun * tables + MILLISECOND, (allowed) => {
      listed = enumerate(network, corner, criteria, limit, visit, allowed);
    });
    if (!listed) return false;
    if (!finished) {
      overrun *= PATIENCE;
      continue;
    }
    incumbent.exclude(limit);
    // While the tables are most of the work, the criteria are pruning well, and the limit can rise faster.
    growth = budget.meter.work - started < 2 * tables ? Math.min(2 * growth, GROWTH.most) : GROWTH.least;
    bits += growth;
  }
  return true;
}

export const enumeration: Search = {
  stage: "enumeration",
  suitsNodes: true,
  plan(state) {
    const [{ relaxation }, budget] = [state, tableBudget(state)];
    if (!relaxation || !budget) return undefined;
    const estimate = 4 * routeWork(relaxation, relaxation.network.group.order);
    return { estimate, weight: WEIGHT.enumeration * state.groupOdds, steps: steps(relaxation, budget) };
  },
};
