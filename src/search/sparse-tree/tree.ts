/** The node loop of the sparse tree. It plunges from each node that it takes, and then takes the open one of least objective. */

import type { Steps } from "../../core/work.js";
import type { Ending } from "../exact-tree.js";
import type { NodeContext } from "./expand.js";
import { expand, TRIAL_SHARE } from "./expand.js";
import type { Heuristics } from "./heuristics/index.js";
import { Path } from "./path.js";
import type { Node } from "./queue.js";
import { NodeQueue } from "./queue.js";
import { STEP_WORK } from "./relaxation.js";
import type { Root } from "./root.js";
import { revisitRoot, tightenRoot } from "./root.js";
import type { Run } from "./run.js";
import { raise, readCutoff } from "./run.js";

/** A plunge goes on while its objective is within this lowest share of the gap. */
const PLUNGE_REACH = 0.35;
/** The root gets more cuts each time the work has grown this many times. */
const VISIT_GROWTH = 3;
/** If those cuts close this share of the gap, the tree so far is a burden, and a new one is started. */
const FRESH_START = 0.25;
/** What the heap takes for a node, for each number in its changes, and for a basis besides its entries. */
const BYTES = { node: 300, change: 12, basis: 300 };

interface Tree extends NodeContext {
  readonly queue: NodeQueue;
  /** The node to expand next. It is undefined once no node is open. */
  current: Node | undefined;
  /** Its sibling stays out of the queue for one node, since it may then start from where the simplex stands. */
  sibling: Node | undefined;
  /** The memory of the open nodes and of all their ancestors. */
  nodeBytes: number;
}

function plant(run: Run, { bound, objective }: Root, heuristics: Heuristics): Tree {
  return {
    run,
    heuristics,
    path: new Path(run.domain),
    trialWork: TRIAL_SHARE * run.budget.meter.work,
    queue: new NodeQueue(),
    current: {
      parent: undefined,
      depth: 0,
      changes: [],
      bound,
      objective,
      distance: 0,
      basis: undefined,
      openChildren: 0,
    },
    sibling: undefined,
    nodeBytes: BYTES.node,
  };
}

/** Keeps the count of bytes current once a node is expanded. An ancestor is freed when its last open descendant is closed. */
function countBytes(tree: Tree, node: Node, children: number): void {
  node.openChildren = children;
  tree.nodeBytes += BYTES.node * children + BYTES.change * node.changes.length;
  for (let at: Node | undefined = node; at?.openChildren === 0; at = at.parent) {
    tree.nodeBytes -= BYTES.node + BYTES.change * at.changes.length;
    if (at.parent) at.parent.openChildren--;
  }
}

function isWorthPlunging({ run, queue }: Tree, node: Node): boolean {
  const least = Math.min(node.objective, queue.first()?.objective ?? node.objective);
  return node.objective <= least + PLUNGE_REACH * (run.limit - least);
}

/** Files the children of the node just expanded, and chooses the next node: a child, the sibling, or the best in the queue. */
function advance(tree: Tree, [child, other]: readonly (Node | undefined)[]): void {
  const { queue, run } = tree;
  const next = child ?? tree.sibling;
  if (child && tree.sibling) queue.push(tree.sibling);
  const mayKeepBasis = queue.size * (BYTES.basis + run.relaxation.lp.lower.length) < run.budget.memory / 4;
  const basis = child && mayKeepBasis ? run.relaxation.simplex.basis() : undefined;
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

const openNodes = ({ current, sibling, queue }: Tree): Node[] =>
  [current, sibling, ...queue.nodes()].filter((node) => node !== undefined);

/** No point that is still wanted costs less than this. */
const leastBound = ({ current, sibling, queue, run }: Tree): number =>
  Math.min(queue.leastBound(), current?.bound ?? run.limit, sibling?.bound ?? run.limit, run.limit);

/** Searches from the solved root. It ends in "restart" when so many columns have been fixed that it pays to presolve again. */
export function* searchTree(run: Run, firstRoot: Root, heuristics: Heuristics): Steps<Ending | "restart"> {
  const { relaxation, budget } = run;
  const { meter } = budget;
  let [root, rootLimit, visits, nextVisit] = [firstRoot, run.limit, 0, VISIT_GROWTH * meter.work];
  let reportedAt = meter.work;
  for (let tree = plant(run, root, heuristics); tree.current; yield STEP_WORK) {
    readCutoff(run);
    if (meter.work > nextVisit && !run.isPart) {
      tree.path.backtrackTo(0);
      const next = yield* revisitRoot(run, ++visits);
      if (typeof next === "string") return next;
      const hasGainedMuch = next.objective - root.objective > FRESH_START * (run.limit - root.objective);
      if (hasGainedMuch) [tree, rootLimit, reportedAt] = [plant(run, next, heuristics), run.limit, meter.work];
      // The stored bases are of the rows before the new cuts.
      for (const node of openNodes(tree)) node.basis = undefined;
      [root, nextVisit] = [next, VISIT_GROWTH * meter.work];
    }
    const node = tree.current as Node;
    // A better point lets the root's reduced costs fix more columns.
    if (run.limit < rootLimit) {
      rootLimit = run.limit;
      tree.path.backtrackTo(0);
      const ending = tightenRoot(run, root);
      if (ending) return ending;
      node.basis ??= relaxation.simplex.basis();
    }

    const children = node.bound > run.limit ? [] : yield* expand(tree, node);
    if (typeof children === "string") return children;
    countBytes(tree, node, children.length);
    if (tree.nodeBytes + tree.path.bytes() > budget.memory / 2) return "out of memory";
    advance(tree, children);

    // Finding the least bound takes a pass over the queue, so it is done only now and then.
    if (tree.current && meter.work > reportedAt + STEP_WORK + 100 * tree.queue.size) {
      reportedAt = meter.work;
      raise(run, leastBound(tree));
    }
  }
  return "finished";
}
