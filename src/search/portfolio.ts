/**
 * The searches that `auto` runs, and the state that they share.
 *
 * The dual ascent, and supergroups with multipliers, are not among them. Listing routes closes the gap sooner than a dual can be
 * solved, so those two serve only `bound`, certificates and the methods "supergroup" and "cuts".
 */
import { attempt } from "../core/budget.js";
import { ceilDiv, max } from "../core/integer.js";
import type { ColumnBounds, Point, Side } from "../core/program.js";
import { rational } from "../core/rational.js";
import { finish, type Steps } from "../core/work.js";
import { denseTree } from "./dense-tree/index.js";
import { knapsackOf } from "./knapsack/knapsack.js";
import { knapsackHulls, knapsackStates, knapsackTable } from "./knapsack/searches.js";
import { latticeEnumeration } from "./lattice/index.js";
import { noLog } from "./log.js";
import { NODE_SEARCH_WORK } from "./parameters.js";
import { integerCutoff, type Problem } from "./problem.js";
import { groupRelaxation } from "./routes/relaxation.js";
import {
  coreHeuristic,
  latticeBranching,
  meetInTheMiddleSearch,
  routeEnumeration,
  routeTable,
  supergroupLadder,
} from "./routes/searches.js";
import { schedule } from "./scheduler.js";
import type { Search } from "./search.js";
import { groupOdds } from "./shape.js";
import { groupBudget } from "./shares.js";
import { sparseTree } from "./sparse-tree/search.js";

const KNAPSACK = [knapsackTable, knapsackStates, knapsackHulls];
/** The order of the searches only breaks ties. */
const SEARCHES: readonly Search[] = [
  ...KNAPSACK,
  groupRelaxation,
  routeTable,
  routeEnumeration,
  supergroupLadder,
  meetInTheMiddleSearch,
  latticeBranching,
  latticeEnumeration,
  coreHeuristic,
  denseTree,
  sparseTree,
];
const AT_NODES = SEARCHES.filter(({ suitsNodes }) => suitsNodes);

/**
 * Tries the group's searches briefly on one node of a tree, and returns whether they closed it. Under a cutoff, the node's own
 * group has few routes, and listing them may be quicker than branching further.
 */
function searchNode(problem: Problem, { lower, upper }: ColumnBounds): boolean {
  const { incumbent, budget, without } = problem;
  if (integerCutoff(incumbent) === undefined) return false;
  const program = { ...problem.program, lower, upper };
  // A bound that is proved here holds for the node alone, so it is not passed on.
  const node = { program, incumbent: { ...incumbent, raise: () => {} }, log: noLog, without };
  let closed = false;
  attempt(budget, NODE_SEARCH_WORK, (allowed) => {
    closed = finish(searchByTurns({ ...node, budget: allowed }, program, AT_NODES));
  });
  return closed;
}

/**
 * Proves that no point of a pure program costs less than the incumbent's cutoff, or returns false if no search has the memory to.
 * The LP and its level sets must be bounded, and `box` holds every point. No point that costs less than `least` is wanted.
 */
export function searchByTurns(
  problem: Problem,
  box: ColumnBounds,
  searches = SEARCHES,
  least?: bigint,
): Steps<boolean> {
  const { program, incumbent, budget, log, without } = problem;
  const odds = groupOdds(program, box);
  const chosen = searches.filter(({ stage }) => !without.includes(stage));
  const knapsack = KNAPSACK.some((own) => chosen.includes(own)) ? knapsackOf(program, box) : undefined;
  let bound: Side = least;
  const raise = (numerator: bigint, denominator = 1n): void => {
    const value = denominator === 1n ? numerator : ceilDiv(numerator, denominator);
    bound = max(value, bound ?? value);
    incumbent.raise(value);
  };
  return schedule(chosen, {
    program,
    incumbent: { ...incumbent, raise },
    budget,
    log,
    without,
    box,
    groupOdds: odds,
    knapsack,
    bound: () => bound,
    searchNode: (node) => searchNode({ ...problem, budget: groupBudget({ budget, groupOdds: odds, knapsack }) }, node),
  });
}

/**
 * Offers every point of a boxed program that costs from `least` to `most`, by the group's searches, and then returns true.
 * A point may be offered more than once, and so may cheaper ones.
 */
export function listByRoutes(
  { program, budget, without }: Pick<Problem, "program" | "budget" | "without">,
  [least, most]: readonly [bigint, bigint],
  take: (point: Point) => void,
): Steps<boolean> {
  const offer = (point: Point): boolean => {
    take(point);
    return true;
  };
  const incumbent = { isEvery: true, cutoff: () => rational(most + 1n), offer, raise: () => {} };
  const searches = [groupRelaxation, routeEnumeration, meetInTheMiddleSearch, latticeBranching];
  return searchByTurns({ program, incumbent, budget, log: noLog, without }, program, searches, least);
}
