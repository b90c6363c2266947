/** The sparse tree's node loop. It plunges (goes depth first) for a while, and then takes the open node of least LP objective. */

import type { Steps } from "../../core/work.js";
import type { Ending } from "../exact-tree.js";
import { expand, type NodeContext, STRONG_SHARE } from "./expand.js";
import type { Heuristics } from "./heuristics/index.js";
import { raiseBound, readCutoff, type SparseMip } from "./mip.js";
import { NodePath } from "./path.js";
import { type Node, NodeQueue, newNode } from "./queue.js";
import { STEP_WORK } from "./relaxation.js";
import { type Root, revisitRoot, tightenRoot } from "./root.js";

/** A plunge goes on while its objective is within this lowest share of the gap. */
const PLUNGE_REACH = 0.35;
/** The root gets more cuts each time the work has grown this many times. */
const VISIT_GROWTH = 3;
/** If those cuts close this share of the gap, the open nodes are dropped and the tree starts again from the root. */
const FRESH_START = 0.25;
/** What the heap takes for a node, for each number in its changes, and for a basis besides its entries. */
const BYTES = { node: 300, change: 12, basis: 300 };

interface SparseTree extends NodeContext {
  readonly queue: NodeQueue;
  /** The node to expand next. It is undefined once no node is open. */
  current: Node | undefined;
  /** The current node's sibling stays out of the queue for one turn, since it may then start from the simplex's current basis. */
  sibling: Node | undefined;
  /** The memory of the open nodes and of all their ancestors. */
  nodeBytes: number;
}

function newTree(mip: SparseMip, { bound, objective }: Root, heuristics: Heuristics): SparseTree {
  return {
    mip,
    heuristics,
    path: new NodePath(mip.domain),
    strongWork: STRONG_SHARE * mip.budget.meter.work,
    queue: new NodeQueue(),
    current: newNode(undefined, [], bound, objective),
    sibling: undefined,
    nodeBytes: BYTES.node,
  };
}

/** Keeps the count of bytes current once a node is expanded. An ancestor is freed when its last open descendant is closed. */
function countBytes(tree: SparseTree, node: Node, children: number): void {
  node.openChildren = children;
  tree.nodeBytes += BYTES.node * children + BYTES.change * node.changes.length;
  for (let at: Node | undefined = node; at?.openChildren === 0; at = at.parent) {
    tree.nodeBytes -= BYTES.node + BYTES.change * at.changes.length;
    if (at.parent) at.parent.openChildren--;
  }
}

function isWorthPlunging({ mip, queue }: SparseTree, node: Node): boolean {
  const least = Math.min(node.objective, queue.first()?.objective ?? node.objective);
  return node.objective <= least + PLUNGE_REACH * (mip.limit - least);
}

/** Queues the children of the node just expanded, and chooses the next node: a child, the sibling, or the best in the queue. */
function advance(tree: SparseTree, [child, other]: readonly (Node | undefined)[]): void {
  const { queue, mip } = tree;
  const next = child ?? tree.sibling;
  if (child && tree.sibling) queue.push(tree.sibling);
  const mayKeepBasis = queue.size * (BYTES.basis + mip.relaxation.lp.lower.length) < mip.budget.memory / 4;
  const basis = child && mayKeepBasis ? mip.relaxation.simplex.basis() : undefined;
  if (other) other.basis = basis;
  if (next && isWorthPlunging(tree, next)) {
    next.basis = undefined;
    [tree.current, tree.sibling] = [next, other];
    return;
  }
  if (child) child.basis = basis;
  for (const left of [next, other]) if (left) queue.push(left);
  [tree.current, tree.sibling] = [queue.pop(), undefined];
}

const openNodes = ({ current, sibling, queue }: SparseTree): Node[] =>
  [current, sibling, ...queue.nodes()].filter((node) => node !== undefined);

/** No point that is still wanted costs less than this. */
const leastBound = ({ current, sibling, queue, mip }: SparseTree): number =>
  Math.min(queue.leastBound(), current?.bound ?? mip.limit, sibling?.bound ?? mip.limit, mip.limit);

/** Searches from the solved root. It ends in "restart" when so many columns have been fixed that it pays to presolve again. */
export function* searchNodes(mip: SparseMip, firstRoot: Root, heuristics: Heuristics): Steps<Ending | "restart"> {
  const { relaxation, budget } = mip;
  const { meter } = budget;
  let [root, rootLimit, visits, nextVisit] = [firstRoot, mip.limit, 0, VISIT_GROWTH * meter.work];
  let reportedAt = meter.work;
  for (let tree = newTree(mip, root, heuristics); tree.current; yield STEP_WORK) {
    readCutoff(mip);
    if (meter.work > nextVisit && !mip.isSubMip) {
      tree.path.backtrackTo(0);
      const next = yield* revisitRoot(mip, ++visits);
      if (typeof next === "string") return next;
      const hasGainedMuch = next.objective - root.objective > FRESH_START * (mip.limit - root.objective);
      if (hasGainedMuch) [tree, rootLimit, reportedAt] = [newTree(mip, next, heuristics), mip.limit, meter.work];
      // The stored bases are of the rows before the new cuts.
      for (const node of openNodes(tree)) node.basis = undefined;
      [root, nextVisit] = [next, VISIT_GROWTH * meter.work];
    }
    const node = tree.current as Node;
    // A better point lets the root's reduced costs fix more columns.
    if (mip.limit < rootLimit) {
      rootLimit = mip.limit;
      tree.path.backtrackTo(0);
      const ending = tightenRoot(mip, root);
      if (ending) return ending;
      node.basis ??= relaxation.simplex.basis();
    }

    const children = node.bound > mip.limit ? [] : yield* expand(tree, node);
    if (typeof children === "string") return children;
    countBytes(tree, node, children.length);
    if (tree.nodeBytes + tree.path.bytes() > budget.memory / 2) return "out of memory";
    advance(tree, children);

    // Finding the least bound takes a pass over the queue, so it is done only now and then.
    if (tree.current && meter.work > reportedAt + STEP_WORK + 100 * tree.queue.size) {
      reportedAt = meter.work;
      raiseBound(mip, leastBound(tree));
    }
  }
  return "finished";
}
