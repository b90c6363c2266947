// The dense tree's node loop. Rounding: in the main search, a node is closed only by propagate.ts or proof.ts, which bound their
// errors, or by the host in exact arithmetic. The limit that they are compared with has been rounded up.

import { Arena, record } from "../../core/memory";
import { finishBuilding, narrow, startRebuilding } from "./basis";
import { Choice, choose, learn } from "./branching";
import { chooseDive } from "./heuristics";
import { newPoints, offerRounded, Points, roundsWell } from "./points";
import { fixByReducedCost, provedBound } from "./proof";
import { deduce, LpResult, solveNodeLp } from "./relaxation";
import { newSubtrees, noteSplit, noteWork, Subtrees } from "./subtrees";
import { advance, DenseTree, keepIfRoot, noteBound, split } from "./tree";

/** Why the search gave control back. src/search/dense-tree/kernels/exports.ts has the same list. */
export enum Status {
  Finished,
  Paused,
  /** Doubles cannot settle the current node. The host must close it or split it. */
  Stuck,
  OutOfMemory,
  /** The current node is about to be split, and the host may close it instead. */
  Offered,
  /** There is more to do. This is never returned to the host. */
  Advanced,
}

@unmanaged
export class Search {
  tree: DenseTree;
  points: Points;
  subtrees: Subtrees;
  /** Whether to branch as a dive does, for a point rather than a proof. */
  dives: bool;
  /** Nodes down to this depth are offered to the host before they are split; -1 for none. */
  offerDepth: i32;
  /** The count of nodes when the last one was offered. */
  offeredAt: f64;
}

export function newSearch(arena: Arena, tree: DenseTree): Search {
  const search = record<Search>(arena);
  search.tree = tree;
  search.points = newPoints(arena, tree.problem);
  search.subtrees = newSubtrees(arena);
  search.offerDepth = -1;
  search.offeredAt = -1;
  return search;
}

/** Searches until the problem's deadline. */
export function searchNodes(search: Search): Status {
  const tree = search.tree;
  const problem = tree.problem;
  while (hasRoom(tree)) {
    const started = problem.work;
    if (!advance(tree)) return Status.Finished;
    const depth = tree.node.depth;
    const status = process(search, tree);
    if (tree.open === tree.main) noteWork(search.subtrees, depth, problem.work - started);
    if (status !== Status.Advanced) return status;
    if (problem.work > problem.deadline) return advance(tree) ? Status.Paused : Status.Finished;
  }
  return Status.OutOfMemory;
}

/** One round takes at most a node and three changes, besides inferences; parking the current node takes one more. */
function hasRoom(tree: DenseTree): bool {
  return tree.open.pool.available >= 2 && tree.relaxation.box.changes.available >= 4;
}

export function close(tree: DenseTree): Status {
  tree.isBusy = false;
  return Status.Advanced;
}

/** One round on the current node: it is closed, or split, or its box shrinks, or its simplex gets further. */
function process(search: Search, tree: DenseTree): Status {
  const relaxation = tree.relaxation;
  const node = tree.node;
  const tableau = tree.tableau;
  if (!finishBuilding(relaxation.builder, tableau)) return Status.Advanced;
  if (node.bound > tree.problem.limit) return close(tree);
  const mayBeFeasible = deduce(relaxation);
  keepIfRoot(tree);
  const pivots = pivotsLeft(tree);
  const result = mayBeFeasible ? solveNodeLp(relaxation, tableau, pivots) : LpResult.Infeasible;
  if (result === LpResult.Unfinished && pivots > 0) {
    // The dual simplex has a bound at every step, and a large root can take many.
    if (tableau === tree.root) tree.rootBound = max(tree.rootBound, provedBound(relaxation.proof, tableau));
    return Status.Advanced;
  }
  const gain = tableau.objective - node.parentObjective;
  if (node.distance !== 0) learn(tree.brancher, node.column, node.distance, result, gain);
  node.distance = 0;
  if (result === LpResult.Infeasible || result === LpResult.TooCostly) return close(tree);
  return result === LpResult.Solved ? exploit(search, tree) : recover(tree);
}

/** A simplex that takes more pivots than this at one node has stalled. */
function pivotsLeft(tree: DenseTree): i32 {
  const allowed = 1000 + 20 * ((tree.tableau.height + tree.tableau.width) as f64);
  return (allowed - (tree.relaxation.simplex.pivots - tree.pivotsAtStart)) as i32;
}

/** Uses a solved relaxation to propose a point, fix columns by reduced cost and shrink the tableau, and then branches. */
function exploit(search: Search, tree: DenseTree): Status {
  const relaxation = tree.relaxation;
  const tableau = tree.tableau;
  noteBound(tree, relaxation.bound);
  if (roundsWell(search.points, tableau)) offerRounded(search.points, tableau, relaxation.box);
  if (relaxation.bound > tree.problem.limit) return close(tree);
  fixByReducedCost(relaxation.proof, tableau, relaxation.bound);
  // Those fixings leave the tableau optimal, but what follows from them may not.
  const fixed = relaxation.box.latest;
  if (!deduce(relaxation)) return close(tree);
  const hasShrunk = relaxation.box.latest !== fixed;
  keepIfRoot(tree);
  if (hasShrunk) return Status.Advanced;
  narrow(relaxation.builder, tableau);
  if (tree.node.depth > search.offerDepth || search.offeredAt === tree.nodes) return branch(search, tree);
  search.offeredAt = tree.nodes;
  return Status.Offered;
}

function branch(search: Search, tree: DenseTree): Status {
  const brancher = tree.brancher;
  const choice = search.dives ? chooseDive(brancher, tree.tableau) : choose(brancher, tree.tableau);
  if (choice === Choice.Integral) {
    offerRounded(search.points, tree.tableau, tree.relaxation.box);
    return tree.node.bound > tree.problem.limit ? close(tree) : recover(tree);
  }
  if (choice === Choice.Branch) {
    if (tree.open === tree.main) noteSplit(search.subtrees, tree.node.depth);
    split(tree, brancher.column, brancher.value, brancher.downFirst);
  }
  return Status.Advanced;
}

/** Doubles have failed: try once more with a fresh tableau, and then ask the host. */
function recover(tree: DenseTree): Status {
  if (tree.isRebuilt) return Status.Stuck;
  const isRoot = tree.tableau === tree.root;
  startRebuilding(tree.relaxation.builder, tree.tableau, isRoot ? tree.problem.rowCapacity : tree.problem.rows);
  tree.isRebuilt = true;
  tree.pivotsAtStart = tree.relaxation.simplex.pivots;
  return Status.Advanced;
}
