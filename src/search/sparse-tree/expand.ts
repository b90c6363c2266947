/** One node of the sparse tree: it is closed by a proof, or split into children. */

import { spend } from "../../core/budget.js";
import { isInteger } from "../../core/program.js";
import type { Steps } from "../../core/work.js";
import { MILLISECOND } from "../../core/work.js";
import { outwards } from "../../lp/float.js";
import { LARGEST_INTEGER } from "../../presolve/domain.js";
import type { Ending } from "../exact-tree.js";
import { searchExactly, solveNode } from "../exact-tree.js";
import type { Branch } from "./branching.js";
import { chooseBranch } from "./branching.js";
import { closesExactly, offerRounded, withinDomain } from "./exact.js";
import type { Heuristics } from "./heuristics/index.js";
import type { Solved } from "./node.js";
import { fixByReducedCost, relax } from "./node.js";
import type { Path } from "./path.js";
import type { Node } from "./queue.js";
import type { Run } from "./run.js";
import { fractionalIn, pointsOnly } from "./run.js";

/** Strong branching may take this much work, and this share of all the rest. */
const FIRST_TRIAL_WORK = 20 * MILLISECOND;
export const TRIAL_SHARE = 0.35;

export interface NodeContext {
  readonly run: Run;
  readonly heuristics: Heuristics;
  readonly path: Path;
  /** The work that strong branching has had. */
  trialWork: number;
}

/** Makes the integer columns' changes since the mark part of the node, so that its children find them again. */
function keepChanges({ domain, program }: Run, node: Node, mark: number): void {
  for (let at = mark; at < domain.mark(); at++) {
    const j = domain.changedAt(at);
    if (isInteger(program, j)) node.changes.push(j, domain.lower[j], domain.upper[j]);
  }
}

/** Whether a proved bound leaves no point that is wanted. Infinity is the bound of an empty branch, and NaN proves nothing. */
const isClosedBy = (bound: number, { limit }: Run): boolean => bound === Number.POSITIVE_INFINITY || bound > limit;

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
    openChildren: 0,
  });
  const [floor, ceiling] = [Math.floor(value), Math.floor(value) + 1];
  const children = [
    child(Number.NEGATIVE_INFINITY, floor, down, floor),
    child(ceiling, Number.POSITIVE_INFINITY, up, ceiling),
  ];
  return (isUpFirst ? children.reverse() : children).filter(({ bound }) => !isClosedBy(bound, run));
}

/** Doubles cannot close the node or split it, so exact arithmetic does. */
function* settleNode(run: Run, node: Node): Steps<Node[] | Ending> {
  const program = withinDomain(run.relaxation.program, run);
  const goal = { incumbent: pointsOnly(run), budget: run.budget, grid: run.grid };
  const split = solveNode(goal, program, run.relaxation.simplex.basis());
  if (split === "closed") return [];
  if (split === "unbounded relaxation") return split;
  const value = Number(split.below) + 0.5;
  if (Math.abs(value) >= LARGEST_INTEGER / 2) {
    const ending = yield* searchExactly(goal, program, { onNodes: run.log.nodes });
    return ending === "finished" ? [] : ending;
  }
  const bound = outwards(split.bound, -1);
  return childrenOf(run, node, bound, { column: split.column, value, down: bound, up: bound }, false);
}

function* branch(tree: NodeContext, node: Node, solved: Solved): Steps<Node[] | Ending> {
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
export function* expand(tree: NodeContext, node: Node): Steps<Node[] | Ending> {
  const { run } = tree;
  const { relaxation, domain, pseudoCosts } = run;
  const learn = (gain: number): void => {
    if (node.distance !== 0) pseudoCosts.learn(node.changes[0], node.distance, gain, tree.path.changesIn(node));
  };
  if (!tree.path.enter(node)) {
    learn(Number.POSITIVE_INFINITY);
    return [];
  }
  run.log.nodes(1);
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
