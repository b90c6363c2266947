// The dense tree's exports. src/search/dense-tree/kernels is the host's side, and problem.ts has the contract on its numbers.
//
// The tree starts in the main search. `denseSuspend` parks that and goes back to the root, where the host may add cuts and run
// heuristics; `denseResume` goes on with the parked nodes, or starts afresh.

import { Arena, take, Vector } from "../../core/memory";
import { startFirstTableau, startRebuilding } from "./basis";
import { freeColumns, jumpTo } from "./box";
import { purge } from "./cuts/pool";
import { newSeparator, Separator, separate } from "./cuts/separate";
import { confineToCore, confineToRins } from "./heuristics";
import { findLocks } from "./points";
import { newProblem, prepare, reportWork } from "./problem";
import { close, newSearch, Search, Status, searchNodes } from "./search";
import { depthWorth, subtreeWork } from "./subtrees";
import { fork } from "./tableau";
import { beginRoot, DenseTree, discardAll, globalBound, newTree, parkAll, split, startTree } from "./tree";

/** src/search/dense-tree/kernels/exports.ts has the same two lists. */
enum Heuristic {
  Dive,
  Core,
  Rins,
}

enum Figure {
  Bound,
  RootBound,
  Nodes,
  Work,
  SubtreeWork,
  Rows,
  Limit,
  FreeColumns,
}

/** The share of all work that strong branching may take, once a first search without it has not finished. */
const STRONG_SHARE: f64 = 0.5;

/** The head of the host's block. After `top` come the addresses of the arrays that the host reads and writes. */
@unmanaged
class Block extends Arena {
  cost: Vector<f64>;
  rootLower: Vector<f64>;
  rootUpper: Vector<f64>;
  start: Vector<i32>;
  column: Vector<i32>;
  entry: Vector<f64>;
  scale: Vector<f64>;
  priority: Vector<f64>;
  lower: Vector<f64>;
  upper: Vector<f64>;
  point: Vector<f64>;
  tree: DenseTree;
  search: Search;
  separator: Separator;
}

/** Lays out everything but the tableaux, from `block` on, for n columns and m rows. The two maxima include the cuts. */
export function denseOpen(block: Block, n: i32, m: i32, maxRows: i32, maxEntries: i32, nodes: i32, changes: i32): void {
  block.top = changetype<usize>(block);
  take(block, offsetof<Block>());
  const problem = newProblem(block, n, m, maxRows, maxEntries);
  const tree = newTree(block, problem, nodes, changes);
  block.tree = tree;
  block.search = newSearch(block, tree);
  block.separator = newSeparator(block, problem);
  block.cost = problem.cost;
  block.rootLower = problem.lower;
  block.rootUpper = problem.upper;
  block.start = problem.start;
  block.column = problem.column;
  block.entry = problem.entry;
  block.scale = problem.scale;
  block.priority = tree.brancher.priority;
  block.lower = tree.relaxation.box.lower;
  block.upper = tree.relaxation.box.upper;
  block.point = block.search.points.point;
}

/** Starts at the root, once the host has filled the problem in. Tableaux may use the memory up to `end`. */
export function denseStart(block: Block, end: usize): void {
  prepare(block.tree.problem);
  findLocks(block.search.points, block.tree.problem);
  startTree(block.tree, block.top, end);
}

export function denseSetLimit(block: Block, limit: f64): void {
  block.tree.problem.limit = limit;
}

/** Searches for about `work` nanoseconds. */
export function denseSearch(block: Block, work: f64): Status {
  const problem = block.tree.problem;
  problem.deadline = problem.work + work;
  const status = searchNodes(block.search);
  reportWork(problem);
  return status;
}

export function denseClose(block: Block): void {
  close(block.tree);
}

export function denseSplit(block: Block, column: i32, below: f64): void {
  split(block.tree, column, below + 0.5, true);
}

/** Parks the main search, or ends a heuristic. The root is then the current node, and is offered once it is solved. */
export function denseSuspend(block: Block): void {
  const tree = block.tree;
  if (tree.tableau !== tree.root) tree.relaxation.builder.isBuilding = false;
  if (tree.open === tree.main) parkAll(tree);
  discardAll(tree, tree.heuristic);
  tree.open = tree.heuristic;
  beginRoot(tree);
  block.search.dives = false;
  block.search.offerDepth = 0;
  block.search.offeredAt = -1;
}

/** At the solved root: drops slack cuts, and adds new ones, Gomory's with at most `longest` terms. Returns how many. */
export function denseCut(block: Block, longest: i32): i32 {
  const tree = block.tree;
  const box = tree.relaxation.box;
  purge(tree.root);
  const added = separate(block.separator, tree.root, box, longest);
  // This copies the new rows' sides into the box.
  jumpTo(box, box.origin);
  startRebuilding(tree.relaxation.builder, tree.root, tree.problem.rowCapacity);
  return added;
}

/** At the solved root: drops slack cuts. */
export function densePurgeCuts(block: Block): void {
  purge(block.tree.root);
}

/** At the root: drops every cut. */
export function denseDropCuts(block: Block): void {
  const tree = block.tree;
  tree.problem.rows = tree.problem.givenRows;
  startFirstTableau(tree.relaxation.builder, changetype<usize>(tree.root));
}

/** Leaves the solved root for a heuristic. A core has `size` columns, and RINS searches around the block's `point`. */
export function denseHeuristic(block: Block, kind: Heuristic, size: i32): void {
  const tree = block.tree;
  if (kind === Heuristic.Core) confineToCore(tree.relaxation, tree.root, size);
  if (kind === Heuristic.Rins) confineToRins(tree.relaxation, tree.root, block.point);
  tree.tableau = fork(tree.root);
  tree.brancher.strongShare = 0;
  block.search.dives = kind === Heuristic.Dive;
  block.search.offerDepth = -1;
}

/** Leaves the root for the main search: where it was parked, or from the root again. */
export function denseResume(block: Block, afresh: bool): void {
  const tree = block.tree;
  tree.open = tree.main;
  tree.isBusy = afresh;
  if (afresh) discardAll(tree, tree.main);
  tree.brancher.strongShare = STRONG_SHARE;
  block.search.offerDepth = -1;
}

/** From now on, nodes are offered if subtrees at their depth take at least `work`. */
export function denseOfferAbove(block: Block, work: f64): void {
  block.search.offerDepth = depthWorth(block.search.subtrees, work);
}

export function denseFigure(block: Block, figure: Figure): f64 {
  const tree = block.tree;
  const problem = tree.problem;
  if (figure === Figure.Bound) return globalBound(tree);
  if (figure === Figure.RootBound) return tree.rootBound;
  if (figure === Figure.Nodes) return tree.nodes;
  if (figure === Figure.Work) return problem.work;
  if (figure === Figure.SubtreeWork) return subtreeWork(block.search.subtrees, tree.node.depth);
  if (figure === Figure.Rows) return problem.rows;
  if (figure === Figure.Limit) return problem.limit;
  return figure === Figure.FreeColumns ? freeColumns(tree.relaxation.box) : NaN;
}

/** Writes where the current tableau has each variable: -1 at its upper bound, 1 at its lower, 0 in the basis. */
export function denseBasis(block: Block, places: Vector<i8>): void {
  const tableau = block.tree.tableau;
  const columns = tableau.problem.columns;
  const variables = columns + tableau.problem.givenRows;
  for (let j = 0; j < variables; j++) places[j] = i8(j < columns);
  for (let i = 0; i < tableau.height; i++) if (tableau.basic[i] < variables) places[tableau.basic[i]] = 0;
  for (let k = 0; k < tableau.width; k++) {
    if (tableau.nonbasic[k] < variables) places[tableau.nonbasic[k]] = tableau.direction[k] < 0 ? -1 : 1;
  }
}
