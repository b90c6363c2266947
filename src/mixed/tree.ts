/** The node loop. It plunges from each node that it takes, and then takes the open one of least objective. */
import { spend } from "../exact/budget.js";
import { MILLISECOND, type Steps } from "../exact/work.js";
import { outwards } from "../linear/float.js";
import { type Branch, chooseBranch } from "./branching.js";
import { LARGEST_INTEGER } from "./domain.js";
import { closesExactly, offerRounded, searchExactly, settle, withinDomain } from "./exact.js";
import type { Heuristics } from "./heuristics/index.js";
import { fixByReducedCost, relax, type Solved } from "./node.js";
import type { Ending } from "./problem.js";
import { type Node, NodeQueue } from "./queue.js";
import { STEP_WORK } from "./relaxation.js";
import { type Root, revisitRoot, tightenRoot } from "./root.js";
import { fractionalIn, offer, type Run, raise, readCutoff } from "./run.js";

/** Trials may take this much work, and this share of all the rest. */
const FIRST_TRIAL_WORK = 20 * MILLISECOND;
const TRIAL_SHARE = 0.35;
/** A plunge goes on while its objective is within this lowest share of the gap. */
const PLUNGE_REACH = 0.35;
/** The root is visited again each time the work has grown this many times. */
const VISIT_GROWTH = 3;
const FRESH_START = 0.25;
const BYTES_PER_NODE = 300;

interface Tree {
  readonly run: Run;
  readonly queue: NodeQueue;
  readonly heuristics: Heuristics;
  /** The nodes whose changes the domain has, from the root's child down, and its mark before each. */
  readonly path: { readonly node: Node; readonly mark: number }[];
  trialWork: number;
}

function leaveTo({ run, path }: Tree, depth: number): void {
  if (path.length <= depth) return;
  run.domain.undo(path[depth].mark);
  path.length = depth;
}

/** Moves the domain to the node. False if it turns out empty. */
function enter(tree: Tree, node: Node): boolean {
  const { path, run } = tree;
  const { domain } = run;
  const missing: Node[] = [];
  for (let at: Node | undefined = node; at && path[at.depth]?.node !== at; at = at.parent) missing.push(at);
  leaveTo(tree, node.depth + 1 - missing.length);
  for (const own of missing.reverse()) {
    const { changes } = own;
    path.push({ node: own, mark: domain.mark() });
    let isFeasible = true;
    for (let k = 0; k < changes.length && isFeasible; k += 3)
      isFeasible = domain.narrow(changes[k], changes[k + 1], changes[k + 2]);
    if (!isFeasible || !domain.propagate()) {
      leaveTo(tree, own.depth);
      return false;
    }
  }
  return true;
}

/** Makes the integer columns' changes since the mark part of the node, so that its children find them again. */
function keepChanges({ domain, program }: Run, node: Node, mark: number): void {
  for (let at = mark; at < domain.mark(); at++) {
    const j = domain.changedAt(at);
    if (program.integer[j]) node.changes.push(j, domain.lower[j], domain.upper[j]);
  }
}

/** The children that are not closed, with the one to plunge into first. */
function childrenOf(
  run: Run,
  parent: Node,
  objective: number,
  { column, value, down, up }: Branch,
  isUpFirst: boolean,
): Node[] {
  const child = (lower: number, upper: number, bound: number, end: number): Node => ({
    parent,
    depth: parent.depth + 1,
    changes: [column, lower, upper],
    bound: Math.max(parent.bound, bound),
    objective,
    distance: end - value,
    basis: undefined,
  });
  const [floor, ceiling] = [Math.floor(value), Math.floor(value) + 1];
  const children = [
    child(Number.NEGATIVE_INFINITY, floor, down, floor),
    child(ceiling, Number.POSITIVE_INFINITY, up, ceiling),
  ];
  return (isUpFirst ? children.reverse() : children).filter(
    ({ bound }) => bound < Number.POSITIVE_INFINITY && bound <= run.limit,
  );
}

/** Doubles cannot close the node or split it, so exact arithmetic does. */
function* settleNode(run: Run, node: Node): Steps<Node[] | Ending> {
  const program = withinDomain(run.relaxation.program, run);
  const split = settle(run, program, (point) => offer(run, point), run.relaxation.simplex.basis());
  if (split === "closed") return [];
  if (split === "unbounded relaxation") return split;
  const value = Number(split.below) + 0.5;
  if (Math.abs(value) >= LARGEST_INTEGER / 2) {
    const ending = yield* searchExactly(run, program);
    return ending === "finished" ? [] : ending;
  }
  const bound = outwards(split.bound, -1);
  return childrenOf(run, node, bound, { column: split.column, value, down: bound, up: bound }, false);
}

function* branch(tree: Tree, node: Node, solved: Solved): Steps<Node[] | Ending> {
  const { run } = tree;
  const { relaxation, domain, budget } = run;
  const values = relaxation.simplex.values();
  const fractional = fractionalIn(run, values);
  if (fractional.length === 0 && solved.objective < run.tie) offerRounded(run, values, relaxation.simplex.basis());
  if (solved.bound > run.limit || (solved.objective >= run.tie && closesExactly(run))) return [];
  if (fractional.length === 0) return yield* settleNode(run, node);

  const mark = domain.mark();
  if (!fixByReducedCost(run, solved.bound)) return [];
  keepChanges(run, node, mark);
  if (!domain.propagate()) return [];
  const open = fractionalIn(run, values);
  // Propagation has cut the point off, so the node is solved again as its own child.
  if (open.length === 0) return [{ ...node, parent: node, depth: node.depth + 1, changes: [], distance: 0 }];
  const started = budget.meter.work;
  const chosen = chooseBranch(
    run,
    solved,
    open,
    values,
    started + FIRST_TRIAL_WORK + TRIAL_SHARE * started - tree.trialWork,
  );
  tree.trialWork += budget.meter.work - started;
  const { column, value } = chosen;
  const isUpFirst = run.best ? run.best[column] > value : value - Math.floor(value) > 0.3;
  return childrenOf(run, node, solved.objective, chosen, isUpFirst);
}

/** Closes the node, or returns its children. */
function* process(tree: Tree, node: Node): Steps<Node[] | Ending> {
  const { run } = tree;
  const { relaxation, domain, pseudoCosts } = run;
  const learn = (gain: number): void => {
    const inferences = domain.mark() - (tree.path[node.depth]?.mark ?? domain.mark());
    if (node.distance !== 0) pseudoCosts.learn(node.changes[0], node.distance, gain, inferences);
  };
  if (!enter(tree, node)) {
    learn(Number.POSITIVE_INFINITY);
    return [];
  }
  run.onNodes?.(1);
  spend(run.budget, 2000);
  relaxation.enter(domain, node.basis);
  node.basis = undefined;
  let verdict = yield* relax(run);
  if (verdict === "doubtful") {
    relaxation.simplex.restart({ isFresh: true });
    verdict = yield* relax(run);
  }
  if (verdict === "doubtful") return yield* settleNode(run, node);
  const objective = relaxation.simplex.objective();
  learn(verdict === "closed" && objective < run.tie ? Number.POSITIVE_INFINITY : objective - node.objective);
  if (verdict === "closed") return [];
  node.bound = Math.max(node.bound, verdict.bound);
  if (node.depth > 0 && (yield* tree.heuristics.atNode())) {
    // The heuristic has moved the simplex.
    relaxation.enter(domain);
    verdict = yield* relax(run);
    if (typeof verdict === "string") return verdict === "closed" ? [] : yield* settleNode(run, node);
  }
  return yield* branch(tree, node, verdict);
}

function isWorthPlunging({ run, queue }: Tree, node: Node): boolean {
  const least = Math.min(node.objective, queue.first()?.objective ?? node.objective);
  return node.objective <= least + PLUNGE_REACH * (run.limit - least);
}

/** Searches from the solved root. "restart" asks for that, since so many columns have been fixed. */
export function* searchTree(
  run: Run,
  firstRoot: Root,
  heuristics: Heuristics,
  earlierVisits = 0,
): Steps<Ending | "restart"> {
  const { relaxation, budget } = run;
  const tree: Tree = { run, queue: new NodeQueue(), heuristics, path: [], trialWork: TRIAL_SHARE * budget.meter.work };
  const { queue } = tree;
  let root = firstRoot;
  const first: Node = {
    parent: undefined,
    depth: 0,
    changes: [],
    bound: root.bound,
    objective: root.objective,
    distance: 0,
    basis: undefined,
  };
  let [rootLimit, reported] = [run.limit, budget.meter.work];
  let [visits, nextVisit] = [earlierVisits, VISIT_GROWTH * budget.meter.work];
  let sibling: Node | undefined;
  for (let node: Node | undefined = first; node; ) {
    readCutoff(run);
    if (budget.meter.work > nextVisit && !run.isPart) {
      leaveTo(tree, 0);
      const next = yield* revisitRoot(run, ++visits);
      if (typeof next === "string") return next;
      // Cuts that have closed much of the gap make the tree so far a burden, and its bases are of other rows.
      if (next.objective - root.objective > FRESH_START * (run.limit - root.objective))
        return yield* searchTree(run, next, heuristics, visits);
      for (const open of [node, sibling, ...queue.nodes()]) if (open) open.basis = undefined;
      [root, nextVisit] = [next, VISIT_GROWTH * budget.meter.work];
    }
    if (run.limit < rootLimit) {
      rootLimit = run.limit;
      leaveTo(tree, 0);
      const verdict = tightenRoot(run, root);
      if (verdict) return verdict;
      node.basis ??= relaxation.simplex.basis();
    }
    const children: Node[] | Ending = node.bound > run.limit ? [] : yield* process(tree, node);
    if (typeof children === "string") return children;

    // The other child waits for one node, since it may then start from where the simplex stands.
    const [child, other]: (Node | undefined)[] = children;
    const next: Node | undefined = child ?? sibling;
    if (child && sibling) queue.push(sibling);
    sibling = other;
    const bytes = queue.size * (BYTES_PER_NODE + relaxation.lp.lower.length);
    const basis = child && bytes < budget.memory / 4 ? relaxation.simplex.basis() : undefined;
    if (other) other.basis = basis;
    if (queue.size * BYTES_PER_NODE > budget.memory / 2) return "out of memory";
    if (next && isWorthPlunging(tree, next)) {
      next.basis = undefined;
      node = next;
    } else {
      if (child) child.basis = basis;
      for (const left of [next, sibling]) if (left) queue.push(left);
      [node, sibling] = [queue.pop(), undefined];
    }
    if (node && budget.meter.work > reported + STEP_WORK + 100 * queue.size) {
      reported = budget.meter.work;
      raise(run, Math.min(queue.leastBound(), node.bound, sibling?.bound ?? node.bound, run.limit));
    }
    yield STEP_WORK;
  }
  return "finished";
}
