/** The searches that start from the group relaxation and look for routes in it: when each applies, and what it is given. */
import { attempt, type Budget } from "../../core/budget.js";
import { bitLength, dot, log2, min } from "../../core/integer.js";
import { MICROSECOND, MILLISECOND, type Steps } from "../../core/work.js";
import { isClosed, type Route } from "../../supergroup/1-group/problem.js";
import { isExhausted, roundLimit, routeCounter } from "../../supergroup/2-route/count.js";
import { shortestRoute } from "../../supergroup/2-route/shortest.js";
import { fitsDense, tableWork } from "../../supergroup/2-route/table.js";
import { enumerate, rowSurrogates } from "../../supergroup/3-enumeration/enumerate.js";
import { meetInTheMiddle } from "../../supergroup/3-enumeration/meet/search.js";
import { climbLadder } from "../../supergroup/5-supergroup/ladder.js";
import { EARLY_POINT_WORK, MEMORY, PATIENCE, WEIGHT } from "../parameters.js";
import type { Search, SearchPlan, SharedState } from "../search.js";
import { groupBudget, retried } from "../shares.js";
import { reformulationWork, searchBands, searchCores } from "./reduced/bands.js";
import type { GroupRelaxation } from "./relaxation.js";

type RelaxedState = SharedState & { readonly relaxation: GroupRelaxation };

/** A search that waits for the group relaxation. */
const onGroup = (search: Omit<Search, "plan">, plan: (state: RelaxedState) => SearchPlan | undefined): Search => ({
  ...search,
  plan: (state) => state.relaxation && plan(state as RelaxedState),
});

/** A table needs this much for each element of the group: enough for wide labels, or for a few tables of narrow ones. */
const BYTES_PER_ELEMENT = 16;

/** The budget for tables, or undefined if the group is too large for one. */
function tableBudget(state: RelaxedState): Budget | undefined {
  const budget = groupBudget(state, MEMORY.tables);
  return fitsDense(state.relaxation.network.group.order, BYTES_PER_ELEMENT, budget) ? budget : undefined;
}

/** The work of finding one shortest route: a table of the group, and the bigint arithmetic around it. */
const routeWork = ({ corner, network }: GroupRelaxation): number =>
  30 * MICROSECOND + tableWork(Number(network.group.order)) + 800 * corner.steps.length;

function* tableSteps(relaxation: GroupRelaxation, budget: Budget): Steps<boolean> {
  const { corner, network, incumbent } = relaxation;
  const solve = (allowed: Budget): Route => shortestRoute(network, corner, corner.costs, allowed) as Route;
  const route = yield* retried(budget, PATIENCE * routeWork(relaxation) + 20 * MILLISECOND, solve);
  incumbent.exclude(dot(corner.costs, route) - 1n);
  incumbent.offer(route);
  return isClosed(incumbent);
}

/** Gomory's bound: the shortest route, from one table. Where the right side is large, that route is feasible, and so optimal. */
export const routeTable = onGroup({ stage: "table", suitsNodes: true }, (state) => {
  const [{ relaxation }, budget] = [state, tableBudget(state)];
  const weight = WEIGHT.routeTable * state.groupOdds;
  return budget && { estimate: routeWork(relaxation), weight, steps: tableSteps(relaxation, budget) };
});

/** How many bits the number of routes grows by, from the order to the first round and from one round to the next. */
const GROWTH = { first: 5, least: 3.3, most: 40 };

function* enumerationSteps(relaxation: GroupRelaxation, budget: Budget): Steps<boolean> {
  const { corner, network, incumbent } = relaxation;
  const surrogates = rowSurrogates(corner);
  const counter = routeCounter(corner.costs, corner.spans, budget);
  let growth = GROWTH.first;
  let bits = growth + log2(network.group.order);
  for (let overrun = 1; !isExhausted(corner, incumbent); ) {
    const limit = roundLimit(corner, incumbent, counter, bits);
    if (limit === undefined) return false;
    const tables = 2 * (surrogates.length + 1) * routeWork(relaxation);
    yield overrun * tables;

    const started = budget.meter.work;
    const visit = (route: Route): bigint => {
      incumbent.offer(route);
      return isClosed(incumbent) ? -1n : min(limit, incumbent.most() ?? limit);
    };
    let listed = true;
    const finished = attempt(budget, PATIENCE * overrun * tables + MILLISECOND, (allowed) => {
      listed = enumerate(network, corner, surrogates, limit, visit, allowed);
    });
    if (!listed) return false;
    if (!finished) {
      overrun *= PATIENCE;
      continue;
    }
    incumbent.exclude(limit);
    // While the tables are most of the work, the surrogates are pruning well, and the limit can rise faster.
    growth = budget.meter.work - started < 2 * tables ? Math.min(2 * growth, GROWTH.most) : GROWTH.least;
    bits += growth;
  }
  return true;
}

/** Enumerates ever dearer routes, pruned by tables for the cost and for each basic variable's bounds. */
export const routeEnumeration = onGroup({ stage: "enumeration", suitsNodes: true }, (state) => {
  const [{ relaxation }, budget] = [state, tableBudget(state)];
  const weight = WEIGHT.routeEnumeration * state.groupOdds;
  return budget && { estimate: 4 * routeWork(relaxation), weight, steps: enumerationSteps(relaxation, budget) };
});

/** About what a rung of the ladder takes, besides its table. */
const RUNG_WORK = MILLISECOND / 2;

/** Tabulates ever larger supergroups, with the variables' bounds kept, up to the supergroup that is exact. */
export const supergroupLadder = onGroup({ stage: "ladder", suitsNodes: false }, (state) => {
  const [{ relaxation }, budget] = [state, tableBudget(state)];
  if (!budget) return undefined;
  const { corner, network, incumbent } = relaxation;
  const steps = climbLadder(corner, network.group, incumbent, budget);
  return { estimate: RUNG_WORK + routeWork(relaxation), weight: WEIGHT.supergroupLadder(state.groupOdds), steps };
});

/** Joins half routes from the two ends. It needs no table, and so takes a group of any order. */
export const meetInTheMiddleSearch = onGroup({ stage: "sparse", suitsNodes: true }, (state) => {
  const { corner, network, incumbent } = state.relaxation;
  const budget = groupBudget(state, MEMORY.routes - (tableBudget(state) ? MEMORY.tables : 0));
  const steps = meetInTheMiddle(network, corner, incumbent, budget, !state.without.includes("prices"));
  return {
    estimate: (200 + corner.steps.length) * MICROSECOND,
    weight: WEIGHT.meetInTheMiddle * state.groupOdds,
    steps,
  };
});

/** Branches on a reduced basis of the lattice of routes: for groups too large to meet in the middle, and for narrow regions. */
export const latticeBranching = onGroup({ stage: "lattice", suitsNodes: false }, (state) => {
  const { corner, network, incumbent } = state.relaxation;
  const { order } = network.group;
  // A route to the target takes about as many steps as the order has bits, at the most.
  const dimension = Math.min(corner.steps.length, 8 + bitLength(order));
  const estimate = reformulationWork(dimension, order) + corner.steps.length * MICROSECOND;
  const steps = searchBands(corner, order, incumbent, state.log.nodes, groupBudget(state, MEMORY.lattice));
  return { estimate, weight: WEIGHT.latticeBranching(dimension) * state.groupOdds, steps };
});

/** Lattice branching over the cheapest steps alone, to find a point early. */
export const coreHeuristic = onGroup({ stage: "lattice", suitsNodes: false }, (state) => {
  const { corner, network, incumbent } = state.relaxation;
  const steps = searchCores(
    corner,
    network.group.order,
    incumbent,
    state.log.nodes,
    groupBudget(state, MEMORY.lattice),
  );
  return { estimate: WEIGHT.coreHeuristic * EARLY_POINT_WORK, weight: WEIGHT.coreHeuristic * state.groupOdds, steps };
});
