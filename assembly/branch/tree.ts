// The node loop: best-bound search with depth-first plunges. A node is closed only on a proof, or on the host's word.
import { firstTableau, narrow, rebuild } from "./basis";
import { backtrackTo, hold, jumpTo, letGo, tighten, touch } from "./box";
import { Brancher, Choice, choose, learn, newBrancher } from "./branching";
import { Arena, acquire, record, release } from "./memory";
import { leastBound, Node, newOpenNodes, OpenNodes, park, unpark } from "./nodes";
import { Problem, spend } from "./problem";
import { fixByReducedCost } from "./proof";
import { deduce, newRelaxation, offerRounded, Relaxation, relax, Verdict } from "./relaxation";
import { fork, Tableau, tableauBytes } from "./tableau";

/** Why the search gave control back. src/wasm/branch/tree.ts has the same list. */
export enum Status {
  Finished,
  Paused,
  /** Doubles cannot settle the current node. The host must close it or split it. */
  Stuck,
  OutOfMemory,
  /** The loop's own: the current node is done with. */
  Advanced,
}

/** A plunge lasts at least this many times as long as it took to get to its first node. */
const PLUNGE_LENGTH: f64 = 8;
/** After that it keeps to the nodes whose bounds are in this lowest share of the gap. */
const PLUNGE_REACH: f64 = 0.3;

@unmanaged
export class Tree {
  problem: Problem;
  relaxation: Relaxation;
  brancher: Brancher;
  open: OpenNodes;
  root: Tableau;
  /** Where the memory for tableaux ends. */
  end: usize;
  nodes: f64;

  /** Whether there is a current node. Its box is the relaxation's. */
  isBusy: bool;
  isRebuilt: bool;
  node: Node;
  tableau: Tableau;
  pivotsAtStart: f64;
  plungeStart: f64;
  plungeEnd: f64;
}

export function newTree(arena: Arena, problem: Problem, nodes: i32, changes: i32): Tree {
  const tree = record<Tree>(arena);
  tree.problem = problem;
  tree.relaxation = newRelaxation(arena, problem, changes);
  tree.brancher = newBrancher(arena, tree.relaxation);
  tree.open = newOpenNodes(arena, nodes);
  tree.node = record<Node>(arena);
  return tree;
}

/** Makes the root the current node. The memory from `address` to `end` holds at least three tableaux of full size. */
export function plant(tree: Tree, address: usize, end: usize): void {
  const box = tree.relaxation.box;
  jumpTo(box, box.origin);
  for (let j = 0; j < tree.problem.columns; j++) touch(box, j);
  tree.end = end;
  tree.root = firstTableau(tree.relaxation.builder, address);
  tree.node.bound = -Infinity;
  tree.node.tableau = tree.root;
  begin(tree, tree.root);
}

function begin(tree: Tree, tableau: Tableau): void {
  tree.tableau = tableau;
  tree.isBusy = true;
  tree.isRebuilt = false;
  tree.pivotsAtStart = tree.relaxation.simplex.pivots;
  tree.nodes++;
  spend(tree.problem, 100);
}

/** Searches until the problem's deadline. */
export function search(tree: Tree): Status {
  while (tree.isBusy || advance(tree)) {
    if (tree.open.pool.available < 2 || tree.relaxation.box.changes.available < 4) return Status.OutOfMemory;
    const status = process(tree);
    if (status !== Status.Advanced) return status;
    if (tree.problem.work > tree.problem.deadline) return Status.Paused;
  }
  return Status.Finished;
}

export function close(tree: Tree): Status {
  tree.isBusy = false;
  return Status.Advanced;
}

/** Works on the current node until it is closed or split, or needs another round. */
function process(tree: Tree): Status {
  const relaxation = tree.relaxation;
  const problem = tree.problem;
  const box = relaxation.box;
  const node = tree.node;
  const tableau = tree.tableau;
  if (node.bound > problem.limit || !deduce(relaxation)) return close(tree);
  const allowed = 1000 + 20 * (tableau.height + tableau.width) - (relaxation.simplex.pivots - tree.pivotsAtStart);
  const verdict = relax(relaxation, tableau, min(allowed, 1e9) as i32);
  if (verdict === Verdict.Unfinished && allowed > 0) return Status.Advanced;
  if (node.distance !== 0) learn(tree.brancher, node.column, node.distance, tableau.objective - node.parentObjective);
  node.distance = 0;
  if (verdict === Verdict.Empty) return close(tree);
  if (verdict !== Verdict.Solved) return recover(tree);
  if (tree.plungeEnd === Infinity) tree.plungeEnd = problem.work + PLUNGE_LENGTH * (problem.work - tree.plungeStart);

  node.bound = max(node.bound, relaxation.bound);
  fixByReducedCost(relaxation.proof, tableau, relaxation.bound);
  const fixed = box.latest;
  if (!deduce(relaxation)) return close(tree);
  if (box.latest !== fixed) return Status.Advanced;
  narrow(relaxation.builder, tableau);

  const brancher = tree.brancher;
  const choice = choose(brancher, tableau);
  if (choice === Choice.Integral) {
    offerRounded(relaxation, tableau);
    return node.bound > problem.limit ? close(tree) : recover(tree);
  }
  if (choice === Choice.Branch) {
    split(tree, brancher.column, brancher.value, brancher.downGain < brancher.upGain);
  }
  return Status.Advanced;
}

/** Floats have failed: try once more with a fresh tableau, and then ask the host. */
function recover(tree: Tree): Status {
  if (tree.isRebuilt) return Status.Stuck;
  const isRoot = tree.tableau === tree.root;
  rebuild(tree.relaxation.builder, tree.tableau, isRoot ? tree.problem.rowCapacity : tree.problem.rows);
  tree.isRebuilt = true;
  tree.pivotsAtStart = tree.relaxation.simplex.pivots;
  return Status.Advanced;
}

/**
 * Replaces the current node by x[column] < value and x[column] > value, for a fractional value within the column's
 * bounds. One child becomes the current node, and the other waits on the stack.
 */
export function split(tree: Tree, column: i32, value: f64, downFirst: bool): void {
  const node = tree.node;
  const tableau = tree.tableau;
  const open = tree.open;
  node.column = column;
  node.depth++;
  node.parentObjective = tableau.objective;
  // The fork, and a trial above it, may each grow to full size.
  const keeps = ((tree.end - tableau.top) as f64) >= 2 * tableauBytes(tree.problem.rows, tableau.width);
  if (keeps) node.tableau = tableau;

  const other = acquire(open.pool);
  memory.copy(changetype<usize>(other), changetype<usize>(node), offsetof<Node>());
  other.history = hold(tree.relaxation.box.latest);
  other.isShared = !keeps || tableau === tree.root;
  aim(other, value, !downFirst);
  open.stack[open.stacked++] = other;

  aim(node, value, downFirst);
  tighten(tree.relaxation.box, column, downFirst, node.target);
  begin(tree, keeps ? fork(tableau) : tableau);
}

function aim(node: Node, value: f64, isDown: bool): void {
  node.isDown = isDown;
  node.target = isDown ? floor(value) : ceil(value);
  node.distance = node.target - value;
}

/** Makes the next open node the current one, if there is any. */
function advance(tree: Tree): bool {
  const open = tree.open;
  const box = tree.relaxation.box;
  while (open.stacked + open.parked > 0) {
    const jumps = open.stacked === 0;
    const node = jumps ? unpark(open) : open.stack[--open.stacked];
    let isWanted = node.bound <= tree.problem.limit;
    if (isWanted && !jumps && shouldWait(tree, node)) {
      park(open, node);
      continue;
    }
    if (isWanted && jumps) {
      tree.plungeStart = tree.problem.work;
      tree.plungeEnd = Infinity;
      node.tableau = tree.root;
      node.isShared = true;
      isWanted = jumpTo(box, node.history);
    } else if (isWanted) backtrackTo(box, node.history);
    isWanted = isWanted && enter(tree, node);
    letGo(box, node.history);
    release(open.pool, node);
    if (isWanted) return true;
  }
  return false;
}

/** Whether the plunge should leave `node` for later. Once memory is half full, it goes depth-first to the end. */
function shouldWait(tree: Tree, node: Node): bool {
  const problem = tree.problem;
  const nodes = tree.open.pool;
  const changes = tree.relaxation.box.changes;
  if (problem.work < tree.plungeEnd) return false;
  if (nodes.available < nodes.capacity >> 1 || changes.available < changes.capacity >> 1) return false;
  const least = leastBound(tree.open);
  const reach = problem.limit < Infinity ? PLUNGE_REACH * (problem.limit - least) : 0;
  return ceil(node.bound) > ceil(least + reach);
}

/** Applies the node's own bound to its parent's box. False if that leaves nothing. */
function enter(tree: Tree, node: Node): bool {
  const box = tree.relaxation.box;
  const j = node.column;
  if (node.isDown ? node.target < box.lower[j] : node.target > box.upper[j]) return false;
  if (node.isDown ? node.target < box.upper[j] : node.target > box.lower[j]) tighten(box, j, node.isDown, node.target);
  memory.copy(changetype<usize>(tree.node), changetype<usize>(node), offsetof<Node>());
  const open = tree.open;
  // A child that gets no tableau of its own goes back to one that is still in memory.
  tree.node.tableau = node.isShared
    ? node.tableau
    : open.stacked > 0
      ? open.stack[open.stacked - 1].tableau
      : tree.root;
  begin(tree, node.isShared ? fork(node.tableau) : node.tableau);
  return true;
}

/** Proved: every feasible point within the limit costs at least this. */
export function globalBound(tree: Tree): f64 {
  return min(leastBound(tree.open), tree.isBusy ? tree.node.bound : Infinity);
}
