// The dense tree's current node, its open nodes, and the moves between them. The order is best bound first, with depth-first plunges.
// Rounding: proved bounds are only copied and compared, and a branching's floor and ceiling are exact within the box (see problem.ts).

import { Arena, acquire, record, release } from "../../core/memory";
import { startFirstTableau } from "./basis";
import { adoptAsRoot, backtrackTo, hold, jumpTo, letGo, tighten, touch } from "./box";
import { Brancher, newBrancher } from "./branching";
import { copyNode, leastBound, Node, newOpenNodes, OpenNodes, park, unpark } from "./nodes";
import { measure, Problem, spendAndTick } from "./problem";
import { newRelaxation, Relaxation } from "./relaxation";
import { fork, Tableau, tableauBytes } from "./tableau";

/** Resuming a parked node costs a jump from the root. So a plunge lasts at least this many times the jumps that ending it would cause. */
const PLUNGE_LENGTH: f64 = 12;
/** A very deep plunge is more likely lost than valuable, so no more nodes than this count. */
const TYPICAL_DEPTH = 30;
/** Once it has lasted that long, a plunge ends at a node whose bound is above this lowest share of the gap. */
const PLUNGE_REACH: f64 = 0.3;

@unmanaged
export class DenseTree {
  problem: Problem;
  relaxation: Relaxation;
  brancher: Brancher;
  /** The open nodes of the main search, and those of a heuristic. `open` is whichever of the two is being searched. */
  main: OpenNodes;
  heuristic: OpenNodes;
  open: OpenNodes;
  root: Tableau;
  /** Where the memory for tableaux ends. */
  end: usize;
  rootBound: f64;
  nodes: f64;

  /** Whether there is a current node. Its box is the relaxation's. */
  isBusy: bool;
  isRebuilt: bool;
  node: Node;
  tableau: Tableau;
  pivotsAtStart: f64;
  plungeStart: f64;
  /** The work that it took to solve the plunge's first node. */
  jumpCost: f64;
}

export function newTree(arena: Arena, problem: Problem, nodes: i32, changes: i32): DenseTree {
  const tree = record<DenseTree>(arena);
  tree.problem = problem;
  tree.relaxation = newRelaxation(arena, problem, changes);
  tree.brancher = newBrancher(arena, tree.relaxation);
  tree.main = newOpenNodes(arena, nodes - (nodes >> 3));
  tree.heuristic = newOpenNodes(arena, nodes >> 3);
  tree.node = record<Node>(arena);
  return tree;
}

/** Makes the root the current node. The memory from `address` to `end` holds at least three tableaux of full size. */
export function startTree(tree: DenseTree, address: usize, end: usize): void {
  const box = tree.relaxation.box;
  tree.root = changetype<Tableau>(address);
  tree.end = end;
  tree.rootBound = -Infinity;
  tree.open = tree.main;
  beginRoot(tree);
  startFirstTableau(tree.relaxation.builder, address);
  for (let j = 0; j < tree.problem.columns; j++) touch(box, j);
}

/** Makes the root the current node, with the root's own tableau. */
export function beginRoot(tree: DenseTree): void {
  const box = tree.relaxation.box;
  const node = tree.node;
  jumpTo(box, box.origin);
  node.column = 0;
  node.isDown = false;
  node.target = -Infinity;
  node.distance = 0;
  node.depth = 0;
  node.bound = tree.rootBound;
  node.tableau = tree.root;
  beginPlunge(tree);
  begin(tree, tree.root);
}

function beginPlunge(tree: DenseTree): void {
  tree.plungeStart = tree.problem.work;
  tree.jumpCost = Infinity;
}

function begin(tree: DenseTree, tableau: Tableau): void {
  tree.tableau = tableau;
  tree.isBusy = true;
  tree.isRebuilt = false;
  tree.pivotsAtStart = tree.relaxation.simplex.pivots;
  spendAndTick(tree.problem, 100);
}

/** Records that the current node's relaxation is solved, and that no feasible point of it costs less than `bound`. */
export function noteBound(tree: DenseTree, bound: f64): void {
  tree.node.bound = max(tree.node.bound, bound);
  if (tree.tableau === tree.root) tree.rootBound = max(tree.rootBound, bound);
  tree.jumpCost = min(tree.jumpCost, tree.problem.work - tree.plungeStart);
}

/** What has been deduced at the root holds everywhere, and the root's tableau is about to rely on it. */
export function keepIfRoot(tree: DenseTree): void {
  const box = tree.relaxation.box;
  if (tree.tableau !== tree.root || box.latest === box.origin) return;
  adoptAsRoot(box);
  measure(tree.problem);
}

/**
 * Replaces the current node by x[column] < value and x[column] > value, for a fractional value within the column's
 * bounds. One child becomes the current node, and the other waits on the stack.
 */
export function split(tree: DenseTree, column: i32, value: f64, downFirst: bool): void {
  const node = tree.node;
  const tableau = tree.tableau;
  node.column = column;
  node.depth++;
  node.parentObjective = tableau.objective;
  // The fork, and another above it for strong branching, may each grow to full size.
  const forks =
    tableau === tree.root || ((tree.end - tableau.top) as f64) >= 2 * tableauBytes(tree.problem.rows, tableau.width);
  if (forks) node.tableau = tableau;

  const other = detach(tree);
  other.isShared = !forks || tableau === tree.root;
  aim(other, value, !downFirst);
  tree.open.stack[tree.open.stacked++] = other;

  aim(node, value, downFirst);
  tighten(tree.relaxation.box, column, downFirst, node.target);
  tree.nodes++;
  begin(tree, forks ? fork(tableau) : tableau);
}

/** A copy of the current node, for the open ones. */
function detach(tree: DenseTree): Node {
  const node = acquire(tree.open.pool);
  copyNode(node, tree.node);
  node.history = hold(tree.relaxation.box.latest);
  return node;
}

function discard(tree: DenseTree, open: OpenNodes, node: Node): void {
  letGo(tree.relaxation.box, node.history);
  release(open.pool, node);
}

/** Makes the node the down or the up branch at this fractional value. */
function aim(node: Node, value: f64, isDown: bool): void {
  node.isDown = isDown;
  node.target = isDown ? floor(value) : ceil(value);
  node.distance = node.target - value;
}

/** Parks the current node and the plunge, so that no node depends on a tableau any more. */
export function parkAll(tree: DenseTree): void {
  const open = tree.open;
  if (tree.isBusy) park(open, detach(tree));
  while (open.stacked > 0) park(open, open.stack[--open.stacked]);
  tree.isBusy = false;
}

export function discardAll(tree: DenseTree, open: OpenNodes): void {
  while (open.stacked > 0) discard(tree, open, open.stack[--open.stacked]);
  while (open.parked > 0) discard(tree, open, open.heap[--open.parked]);
}

/** Makes the next open node the current one, if there is any. */
export function advance(tree: DenseTree): bool {
  const open = tree.open;
  while (!tree.isBusy && open.stacked + open.parked > 0) {
    if (open.stacked > 0 && shouldEndPlunge(tree)) parkAll(tree);
    const jumps = open.stacked === 0;
    const node = jumps ? unpark(open) : open.stack[--open.stacked];
    if (!(node.bound > tree.problem.limit)) enter(tree, node, jumps);
    discard(tree, open, node);
  }
  return tree.isBusy;
}

/** Once memory is half full, plunges go on to the end: the search is depth-first. */
function shouldEndPlunge(tree: DenseTree): bool {
  const problem = tree.problem;
  const nodes = tree.open.pool;
  const changes = tree.relaxation.box.changes;
  if (problem.work - tree.plungeStart < PLUNGE_LENGTH * tree.jumpCost * min(tree.open.stacked, TYPICAL_DEPTH))
    return false;
  if (nodes.available < nodes.capacity >> 1 || changes.available < changes.capacity >> 1) return false;
  const least = leastBound(tree.open);
  const reach = problem.limit < Infinity ? PLUNGE_REACH * (problem.limit - least) : 0;
  return ceil(tree.open.stack[tree.open.stacked - 1].bound) > ceil(least + reach);
}

/** Makes `node` the current one, unless its box is empty. */
function enter(tree: DenseTree, node: Node, jumps: bool): void {
  const box = tree.relaxation.box;
  const open = tree.open;
  const j = node.column;
  if (jumps) beginPlunge(tree);
  if (!jumps) backtrackTo(box, node.history);
  else if (!jumpTo(box, node.history)) return;
  if (node.isDown ? node.target < box.lower[j] : node.target > box.upper[j]) return;
  if (node.isDown ? node.target < box.upper[j] : node.target > box.lower[j]) tighten(box, j, node.isDown, node.target);

  copyNode(tree.node, node);
  tree.nodes++;
  if (jumps) tree.node.tableau = tree.root;
  if (jumps || node.isShared) {
    begin(tree, fork(tree.node.tableau));
  } else {
    // The node pivots in its parent's tableau, so the nearest that stays as it is belongs to the node below.
    tree.node.tableau = open.stacked > 0 ? open.stack[open.stacked - 1].tableau : tree.root;
    begin(tree, node.tableau);
  }
}

/** Proved: every feasible point within the limit costs at least this. */
export function globalBound(tree: DenseTree): f64 {
  const current = tree.isBusy && tree.open === tree.main ? tree.node.bound : Infinity;
  return max(tree.rootBound, min(leastBound(tree.main), current));
}
