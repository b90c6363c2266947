/** One node of the sparse tree: it is closed by a proof, or split into children. */

import { spend } from "../../core/budget.js";
import { isInteger } from "../../core/program.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { outwards } from "../../lp/float.js";
import { LARGEST_INTEGER } from "../../presolve/domain.js";
import { type Ending, searchExactly, solveNode } from "../exact-tree.js";
import { fixByReducedCost, type SolvedLp, solveNodeLp } from "./bounding.js";
import { type Branch, chooseBranch } from "./branching.js";
import { closesExactly, offerRounded, withinDomain } from "./exact.js";
import type { Heuristics } from "./heuristics/index.js";
import { fractionalIn, pointsOnly, type SparseMip } from "./mip.js";
import type { NodePath } from "./path.js";
import { type Node, newNode } from "./queue.js";

/** Strong branching may take this much work at first, and then this share of all the search's work. */
const FIRST_STRONG_WORK = 20 * MILLISECOND;
export const STRONG_SHARE = 0.35;

export interface NodeContext {
  readonly mip: SparseMip;
  readonly heuristics: Heuristics;
  readonly path: NodePath;
  /** The work that strong branching has had. */
  strongWork: number;
}

/** Records in the node the integer columns' bounds that changed since the mark, so that its descendants inherit them. */
function keepChanges({ domain, program }: SparseMip, node: Node, mark: number): void {
  for (let at = mark; at < domain.mark(); at++) {
    const j = domain.changedAt(at);
    if (isInteger(program, j)) node.changes.push(j, domain.lower[j], domain.upper[j]);
  }
}

/** Whether a proved bound leaves no point that is wanted. Infinity is the bound of an empty branch, and NaN proves nothing. */
const isClosedBy = (bound: number, { limit }: SparseMip): boolean => bound === Infinity || bound > limit;

/** The children that are not closed, with the one to plunge into first. */
function childrenOf(mip: SparseMip, parent: Node, objective: number, branch: Branch, isUpFirst: boolean): Node[] {
  const { column, value, down, up } = branch;
  const [floor, ceiling] = [Math.floor(value), Math.floor(value) + 1];
  const children = [
    newNode(parent, [column, -Infinity, floor], Math.max(parent.bound, down), objective, floor - value),
    newNode(parent, [column, ceiling, Infinity], Math.max(parent.bound, up), objective, ceiling - value),
  ];
  return (isUpFirst ? children.reverse() : children).filter(({ bound }) => !isClosedBy(bound, mip));
}

/** Closes or splits the node in exact arithmetic, when doubles have failed to. */
function* settleNode(mip: SparseMip, node: Node): Steps<Node[] | Ending> {
  const program = withinDomain(mip.relaxation.program, mip);
  const goal = { incumbent: pointsOnly(mip), budget: mip.budget, grid: mip.grid };
  const split = solveNode(goal, program, mip.relaxation.simplex.basis());
  if (split === "closed") return [];
  if (split === "unbounded relaxation") return split;
  const value = Number(split.below) + 0.5;
  if (Math.abs(value) >= LARGEST_INTEGER / 2) {
    const ending = yield* searchExactly(goal, program, { onNodes: mip.log.nodes });
    return ending === "finished" ? [] : ending;
  }
  const bound = outwards(split.bound, -1);
  return childrenOf(mip, node, bound, { column: split.column, value, down: bound, up: bound }, false);
}

/** At a solved node: offers an integral point, fixes columns by reduced cost, and branches. */
function* branchOrClose(tree: NodeContext, node: Node, solved: SolvedLp): Steps<Node[] | Ending> {
  const { mip } = tree;
  const { relaxation, domain, budget } = mip;
  const values = relaxation.simplex.values();
  const fractional = fractionalIn(mip, values);
  if (fractional.length === 0 && solved.objective < mip.tie) offerRounded(mip, values, relaxation.simplex.basis());
  if (solved.bound > mip.limit || (solved.objective >= mip.tie && closesExactly(mip))) return [];
  if (fractional.length === 0) return yield* settleNode(mip, node);

  const mark = domain.mark();
  if (!fixByReducedCost(mip, solved.bound)) return [];
  keepChanges(mip, node, mark);
  if (!domain.propagate()) return [];
  const open = fractionalIn(mip, values);
  // Propagation has cut the point off, so the node is solved again as its own child.
  if (open.length === 0) return [newNode(node, [], node.bound, node.objective)];
  const started = budget.meter.work;
  const end = started + FIRST_STRONG_WORK + STRONG_SHARE * started - tree.strongWork;
  const chosen = chooseBranch(mip, solved, open, values, end);
  tree.strongWork += budget.meter.work - started;
  const { column, value } = chosen;
  const isUpFirst = mip.best ? mip.best[column] > value : value - Math.floor(value) > 0.3;
  return childrenOf(mip, node, solved.objective, chosen, isUpFirst);
}

/** Closes the node, or returns its children. */
export function* expand(tree: NodeContext, node: Node): Steps<Node[] | Ending> {
  const { mip } = tree;
  const { relaxation, domain, pseudoCosts } = mip;
  const learn = (gain: number): void => {
    if (node.distance !== 0) pseudoCosts.learn(node.changes[0], node.distance, gain, tree.path.changesIn(node));
  };
  if (!tree.path.enter(node)) {
    learn(Infinity);
    return [];
  }
  mip.log.nodes(1);
  spend(mip.budget, 2000);
  relaxation.enter(domain, node.basis);
  node.basis = undefined;
  let result = yield* solveNodeLp(mip);
  if (result === "doubtful") {
    relaxation.simplex.restart({ isFresh: true });
    result = yield* solveNodeLp(mip);
  }
  if (result === "doubtful") return yield* settleNode(mip, node);
  const objective = relaxation.simplex.objective();
  learn(result === "closed" && objective < mip.tie ? Infinity : objective - node.objective);
  if (result === "closed") return [];
  node.bound = Math.max(node.bound, result.bound);
  if (node.depth > 0 && (yield* tree.heuristics.atNode())) {
    // The heuristic has moved the simplex.
    relaxation.enter(domain);
    result = yield* solveNodeLp(mip);
    if (typeof result === "string") return result === "closed" ? [] : yield* settleNode(mip, node);
  }
  return yield* branchOrClose(tree, node, result);
}
