/** The searches that tabulate the group: Gomory's route, the paper's duals, and enumeration under their tables. */

import { solveDual } from "../dual/dual.js";
import { criterionAt, noMultipliers } from "../dual/lagrangian.js";
import type { Dual } from "../dual/master.js";
import type { Listener } from "../dual/oracle.js";
import { candidateDeltas, type Refinement, refine, type SolvedSupergroup } from "../dual/refine.js";
import { supergroupOf, unitDelta } from "../dual/supergroup.js";
import { attempt, type Budget } from "../exact/budget.js";
import { dot, min, product } from "../exact/integer.js";
import { ceil } from "../exact/rational.js";
import { routeCounter } from "../group/count.js";
import { enumerate, rowCriteria } from "../group/enumerate.js";
import { isClosed, type Route } from "../group/problem.js";
import { isExhausted, roundLimit } from "../group/rounds.js";
import { shortestRoute } from "../group/shortest.js";
import { denseMilliseconds } from "../group/table.js";
import type { Field } from "./field.js";
import type { SearchLog } from "./log.js";
import type { Incumbent, Search } from "./search.js";

/** The best dual so far. The enumeration prunes with it, while the climb goes on improving it. */
export interface Summit {
  rung?: SolvedSupergroup;
}

/** One table, and the bigint work around it. */
export const tableMilliseconds = (order: bigint, steps: number): number =>
  0.03 + denseMilliseconds(Number(order)) + steps * 0.0008;

/** Gomory's bound. Where the right side is large, the shortest route is feasible, and that is the end. */
export function* tableSearch({ corner, network, window }: Field, budget: Budget): Search {
  for (let allowance = 4 * tableMilliseconds(network.group.order, corner.steps.length) + 20; ; allowance *= 4) {
    const solved = attempt(budget, allowance, (slice) => {
      const route = shortestRoute(network, corner, corner.costs, slice) as Route;
      window.exclude(dot(corner.costs, route) - 1n);
      window.offer(route);
    });
    if (solved) return isClosed(window);
    yield allowance;
  }
}

/** Hands a dual's bounds and points to the incumbent. */
const listenerFor = ({ window }: Field, incumbent: Incumbent): Listener => ({
  bound: (value) => incumbent.raise(ceil(value)),
  point: ({ route }) => window.offer(route),
});

/** About what one dual costs: a few Lagrangians for each row, each with its LP. */
export const dualMilliseconds = ({ corner }: Field, order: bigint): number =>
  (2 + 3 * corner.target.length) * (2 * tableMilliseconds(order, corner.steps.length) + 0.1);

export function* ascentSearch(field: Field, summit: Summit, incumbent: Incumbent, budget: Budget): Search {
  const { corner, network } = field;
  const supergroup = supergroupOf(corner, network.group, unitDelta(corner), budget);
  const start = { method: "ascent", multipliers: noMultipliers(corner), points: [] } as const;
  for (let allowance = 4 * dualMilliseconds(field, network.group.order); ; allowance *= 4) {
    let dual: Dual | undefined;
    attempt(budget, allowance, (slice) => {
      dual = solveDual(supergroup, start, slice, listenerFor(field, incumbent));
    });
    if (dual) {
      summit.rung = { supergroup, dual };
      return dual.bound === undefined;
    }
    yield allowance;
  }
}

/** A supergroup is worth having only while the enumeration can keep tables of it. */
const LARGEST_ORDER = 2n ** 22n;

export function* supergroupSearch(
  field: Field,
  summit: Summit,
  incumbent: Incumbent,
  log: SearchLog,
  budget: Budget,
): Search {
  const { corner, network } = field;
  const base = network.group;
  const climb: Refinement = { corner, base, method: "ascent", cutoff: incumbent.cutoff, largestOrder: LARGEST_ORDER };
  for (let patience = 4; summit.rung; ) {
    const from = summit.rung;
    const deltas = candidateDeltas(climb, from, budget);
    if (deltas.length === 0) break;
    const estimate = deltas.reduce((sum, delta) => sum + dualMilliseconds(field, base.order * product(delta)), 0);
    yield (patience / 4) * estimate;
    const finished = attempt(budget, patience * estimate, (slice) => {
      summit.rung = refine(climb, from, deltas, slice, { ...listenerFor(field, incumbent), ...log });
    });
    if (!finished) patience *= 4;
    if (!summit.rung.dual.bound) return true;
  }
  return false;
}

/** Enumerates ever dearer routes, under tables for the cost, for each basic variable's bounds, and for u*. */
export function* enumerationSearch(field: Field, summit: Summit, budget: Budget): Search {
  const { corner, window } = field;
  const census = routeCounter(corner.costs, corner.spans);
  let growth = 30;
  let quota = growth * Number(field.network.group.order);
  for (let patience = 4; !isExhausted(corner, window); ) {
    const { rung } = summit;
    const { network, problem } = rung?.supergroup ?? { network: field.network, problem: corner };
    const criteria = [...(rung ? [criterionAt(rung.supergroup, rung.dual.multipliers)] : []), ...rowCriteria(problem)];
    const limit = roundLimit(corner, window, census, quota);
    if (limit === undefined) return false;
    const tables = 2 * (criteria.length + 1) * tableMilliseconds(network.group.order, corner.steps.length);
    yield (patience / 4) * tables;

    const started = performance.now();
    const visit = (route: Route): bigint => {
      window.offer(route);
      return isClosed(window) ? -1n : min(limit, window.most() ?? limit);
    };
    let listed = true;
    const finished = attempt(budget, patience * tables + 1, (slice) => {
      listed = enumerate(network, problem, criteria, limit, visit, slice);
    });
    if (!listed) return false;
    if (!finished) {
      patience *= 3;
      continue;
    }
    window.exclude(limit);
    // While the tables are most of the work, the criteria are pruning well, and the limit can rise faster.
    growth = performance.now() - started < 2 * tables ? Math.min(growth ** 2, 1e12) : 10;
    quota = Math.min(quota * growth, 1e200);
  }
  return true;
}
