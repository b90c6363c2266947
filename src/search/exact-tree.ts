/** Branch and bound with every relaxation solved exactly. Both trees in doubles hand it what they cannot hold or cannot settle. */

import { spend } from "../core/budget.js";
import { floorDiv } from "../core/integer.js";
import type { Program } from "../core/program.js";
import { costAt, isFixed, isInteger, isPure } from "../core/program.js";
import type { Rational } from "../core/rational.js";
import { compare } from "../core/rational.js";
import type { Steps } from "../core/work.js";
import type { Basis } from "../lp/kernels/simplex.js";
import { solveBySize } from "../lp/solve.js";
import type { Problem } from "./problem.js";
import { excludes, gridOf, roundUpTo } from "./problem.js";

/** How a tree ends. If the relaxation is unbounded, then so is the program, unless it has no point. */
export type Ending = "finished" | "unbounded relaxation" | "out of memory";

export interface ExactOptions {
  /** One number for each column. The search branches on a fractional column of highest priority. */
  readonly priority?: readonly number[];
  readonly onNodes?: (count: number) => void;
}

type Goal = Pick<Problem, "incumbent" | "budget" | "grid">;

/** A node continues as x[column] <= below and x[column] > below. None of its points costs less than `bound`. */
export type Split = {
  readonly column: number;
  readonly below: bigint;
  readonly bound: Rational;
  readonly basis?: Basis;
};

/** Solves a node's relaxation exactly, from a guess at its basis. It then closes the node, or says how to split it. */
export function solveNode(
  goal: Goal,
  node: Program,
  start?: Basis,
  priority: readonly number[] = [],
): Split | "closed" | "unbounded relaxation" {
  const solution = solveBySize(node, goal.budget, start);
  if (solution.status !== "optimal") return solution.status === "infeasible" ? "closed" : "unbounded relaxation";
  const { numerators, denominator } = solution.point;
  const bound = roundUpTo(gridOf({ program: node, grid: goal.grid }), costAt(node, solution.point));
  if (excludes(goal, bound)) return "closed";

  const integers = [...numerators.keys()].filter((j) => isInteger(node, j));
  let candidates = integers.filter((j) => numerators[j] % denominator !== 0n);
  if (candidates.length === 0) {
    const isTaken = isPure(node)
      ? goal.incumbent.offer(numerators.map((value) => value / denominator))
      : goal.incumbent.offer(numerators, denominator);
    if (isTaken) return "closed";
    // A list rejects each point so that it is given the others too. Only pure programs are listed this way.
    if (!isPure(node)) throw new Error("An exact point of a node fails its check");
    candidates = integers.filter((j) => !isFixed(node, j));
    if (candidates.length === 0) return "closed";
  }
  const column = candidates.reduce((best, j) => ((priority[j] ?? 0) > (priority[best] ?? 0) ? j : best));
  const value = floorDiv(numerators[column], denominator);
  const isAtTop = value * (node.unit ?? 1n) === node.upper[column];
  return { column, below: isAtTop ? value - 1n : value, bound, basis: solution.basis };
}

/** The root alone has no bound. */
type OpenNode = { readonly program: Program; readonly basis?: Basis; readonly bound?: Rational };

/**
 * Keeps `open` in order of falling bound, so that the next node is the last. Among equal bounds, a pure program takes the newest
 * first, which finds points sooner. A mixed one may have an endless branch, which must not keep the others waiting.
 */
function insert(open: OpenNode[], node: OpenNode, bound: Rational): void {
  let low = 0;
  for (let high = open.length; low < high; ) {
    const middle = (low + high) >> 1;
    const order = compare(open[middle].bound ?? bound, bound);
    if (order > 0 || (order === 0 && isPure(node.program))) low = middle + 1;
    else high = middle;
  }
  open.splice(low, 0, node);
}

/** Past this many nodes, keeping them in order would cost more than solving them. */
const MOST_ORDERED = 100_000;

/** Searches best bound first while memory lasts, and depth first after that. The bounds that it raises hold for `root` alone. */
export function* searchExactly(goal: Goal, root: Program, { priority, onNodes }: ExactOptions = {}): Steps<Ending> {
  const { incumbent, budget } = goal;
  const { cost, rows, unit = 1n } = root;
  const capacity = budget.memory / (400 + 32 * (cost.length + rows.length));
  const ordered: OpenNode[] = [{ program: root }];
  const plunge: OpenNode[] = [];
  let work = 10_000 + 100 * rows.length ** 2 * cost.length;
  for (let node = ordered.pop(); node; node = plunge.pop() ?? ordered.pop()) {
    yield work;
    const started = budget.meter.work;
    spend(budget, 10_000);
    if (node.bound && excludes(goal, node.bound)) continue;
    const split = solveNode(goal, node.program, node.basis, priority);
    onNodes?.(1);
    work = budget.meter.work - started;
    if (split === "closed") continue;
    if (split === "unbounded relaxation") return split;
    if (ordered.length + plunge.length > capacity) return "out of memory";

    const { column, below, bound, basis } = split;
    const { lower, upper } = node.program;
    const hasRoom = plunge.length === 0 && ordered.length < Math.min(capacity / 2, MOST_ORDERED);
    for (const side of [
      { lower: lower.with(column, (below + 1n) * unit) },
      { upper: upper.with(column, below * unit) },
    ]) {
      const child = { program: { ...node.program, ...side }, basis, bound };
      if (hasRoom) insert(ordered, child, bound);
      else plunge.push(child);
    }
    const least = hasRoom && ordered[ordered.length - 1].bound;
    if (least) incumbent.raise(least.numerator, least.denominator);
  }
  return "finished";
}
