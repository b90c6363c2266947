/** The searches that `auto` runs, and the state that they share. */
import { attempt } from "../exact/budget.js";
import { max } from "../exact/integer.js";
import type { Bounds, Side } from "../exact/program.js";
import { knapsackOf } from "../knapsack/recognize.js";
import { ascent } from "./ascent/index.js";
import { bkz } from "./bkz/index.js";
import { branch } from "./branch/index.js";
import { core } from "./core/index.js";
import { enumeration } from "./enumeration/index.js";
import { hulls } from "./hulls/index.js";
import { ladder } from "./ladder/index.js";
import { lattice } from "./lattice/index.js";
import { noLog } from "./log.js";
import { NODE_WORK } from "./parameters.js";
import type { Problem } from "./problem.js";
import { relaxation } from "./relaxation/index.js";
import { schedule } from "./scheduler.js";
import type { Search } from "./search.js";
import { groupOdds } from "./shape.js";
import { groupBudget } from "./shares.js";
import { sparse } from "./sparse/index.js";
import { states } from "./states/index.js";
import { supergroup } from "./supergroup/index.js";
import { table } from "./table/index.js";
import { tree } from "./tree/index.js";
import { unbounded } from "./unbounded/index.js";

/** Their order only breaks ties. */
const SEARCHES: readonly Search[] = [
  unbounded,
  states,
  hulls,
  relaxation,
  table,
  enumeration,
  ascent,
  supergroup,
  ladder,
  sparse,
  lattice,
  bkz,
  core,
  branch,
  tree,
];
const KNAPSACK = [unbounded, states, hulls];
const AT_NODES = SEARCHES.filter(({ suitsNodes }) => suitsNodes);

/** With a cutoff, a node's own corner leaves few routes, and listing them may be quicker than branching on. */
function searchNode(problem: Problem, { lower, upper }: Bounds): boolean {
  const { incumbent, budget, without } = problem;
  if (incumbent.cutoff() === undefined) return false;
  const program = { ...problem.program, lower, upper };
  // What it proves holds for the box alone.
  const node = { program, incumbent: { ...incumbent, raise: () => {} }, log: noLog, without };
  let closed = false;
  attempt(budget, NODE_WORK, (allowed) => {
    closed = search({ ...node, budget: allowed }, program, AT_NODES);
  });
  return closed;
}

/**
 * Proves that no point costs less than the incumbent's cutoff, or returns false if no search has the memory to. The LP and
 * its level sets must be bounded, and `box` holds every point.
 */
export function search(problem: Problem, box: Bounds, searches = SEARCHES): boolean {
  const { program, incumbent, budget, log, without } = problem;
  const odds = groupOdds(program, box);
  const chosen = searches.filter(({ stage }) => !without.includes(stage));
  const knapsack = KNAPSACK.some((own) => chosen.includes(own)) ? knapsackOf(program, box) : undefined;
  let bound: Side;
  const raise = (value: bigint): void => {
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
