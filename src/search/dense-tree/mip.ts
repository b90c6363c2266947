/** Loads a program into the dense tree's kernel, runs that a short step at a time, and settles exactly the nodes at which it is stuck. */

import { type Budget, spend } from "../../core/budget.js";
import { min } from "../../core/integer.js";
import type { Point, Program } from "../../core/program.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { solveNode } from "../exact-tree.js";
import { type Incumbent, integerCutoff } from "../problem.js";
import { type CloseNode, type Delegate, delegateFor } from "./delegate.js";
import type { BoxedProgram } from "./kernels/block.js";
import type { DenseStatus } from "./kernels/exports.js";
import type { MemoryPlan } from "./kernels/plan.js";
import { DenseTree } from "./kernels/tree.js";

export interface DenseTreeOptions {
  /** One number for each column. The search branches on a fractional column of highest priority. */
  readonly priority?: readonly number[];
  /** Whether to add cuts at the root, and start again, once the tree proves large. Default true. */
  readonly cuts?: boolean;
  /** Whether to dive for good points once the tree proves large. Default true. */
  readonly heuristics?: boolean;
  /**
   * Offered an open node's box now and then, for as long as that saves time. True means that the box has been searched,
   * and that the incumbent has heard of its best point.
   */
  readonly closeNode?: CloseNode;
  /** Told, after each step, how many more nodes have been visited. */
  readonly onNodes?: (count: number) => void;
}

/** A program for the dense tree, and what the search works with. */
export interface DenseProblem {
  readonly program: BoxedProgram;
  readonly incumbent: Incumbent;
  readonly budget: Budget;
  readonly options: DenseTreeOptions;
}

/** A problem that has been given a tree in the kernel. */
export interface DenseMip extends DenseProblem {
  readonly tree: DenseTree;
  readonly delegate: Delegate | undefined;
  /** Offers a point to the incumbent, and remembers it as `best` if it is an improvement. */
  offer(point: Point): boolean;
  best?: Point;
  /** Searches a sub-MIP, in the memory that this tree leaves free. */
  searchSubMip(problem: DenseProblem): Steps<boolean>;
}

export const MOST_STEP_WORK = 2 * MILLISECOND;
const FIRST_STEP_WORK = 0.05 * MILLISECOND;
const OPENING_WORK = 0.02 * MILLISECOND;
const ENTRIES_PER_STEP = 50_000;

/** The work of a pass over a program in bigints. */
export const passWork = ({ cost, rows }: Program): number =>
  200 * rows.reduce((entries, row) => entries + row.columns.length, cost.length);

/** `search` is how sub-MIPs are to be searched. The caller must release the tree. */
export function openDenseMip(problem: DenseProblem, plan: MemoryPlan, search: DenseMip["searchSubMip"]): DenseMip {
  const { program, incumbent, budget, options } = problem;
  const offer = (point: Point): boolean => {
    const before = integerCutoff(incumbent);
    const isFeasible = incumbent.offer(point);
    if (integerCutoff(incumbent) !== before) mip.best = point;
    tree.setCutoff(integerCutoff(incumbent));
    return isFeasible;
  };
  const tree: DenseTree = new DenseTree(program, plan, budget, offer);
  const delegate = options.closeNode && delegateFor(tree, options.closeNode, budget);
  const searchSubMip = (sub: DenseProblem): Steps<boolean> =>
    search({ ...sub, budget: { ...budget, memory: budget.memory - plan.bytes } });
  const mip: DenseMip = { program, tree, incumbent, budget, options, delegate, offer, searchSubMip };
  return mip;
}

/** Copies the program into the tree, and makes the root the current node. */
export function* load({ program, tree, budget, options }: DenseMip): Steps<void> {
  const work = passWork(program) / 10;
  let row = 0;
  do {
    yield Math.min(work, MOST_STEP_WORK);
    spend(budget, Math.min(work, MOST_STEP_WORK));
    row = tree.loadRows(row, ENTRIES_PER_STEP);
  } while (row < program.rows.length);
  yield work;
  spend(budget, OPENING_WORK + 2 * work);
  tree.start(options.priority);
}

/** Searches until the kernel needs the host, or until the tree's work reaches `end`. */
export function* searchUntil({ tree, incumbent, budget, options }: DenseMip, end: number): Steps<DenseStatus> {
  for (let now = tree.work(); now < end; now = tree.work()) {
    const step = Math.min(FIRST_STEP_WORK + now, MOST_STEP_WORK, end - now);
    yield step;
    budget.check();
    tree.setCutoff(integerCutoff(incumbent));
    const before = tree.nodes();
    const status = tree.search(step);
    options.onNodes?.(tree.nodes() - before);
    if (status === "finished") return status;
    const bound = tree.bound();
    if (bound !== undefined) incumbent.raise(min(bound, integerCutoff(incumbent) ?? bound));
    if (status !== "paused") return status;
  }
  return "paused";
}

/** Runs the main search for about this much work. */
export function* searchMain(mip: DenseMip, work: number): Steps<"finished" | "paused" | "out of memory"> {
  const { tree, incumbent, budget, options, delegate } = mip;
  const end = tree.work() + work;
  for (let exactWork = FIRST_STEP_WORK; ; ) {
    delegate?.invite();
    const status = yield* searchUntil(mip, delegate ? Math.min(end, tree.work() + MOST_STEP_WORK) : end);
    if (status === "offered") {
      if (delegate) yield* delegate.offer();
    } else if (status === "stuck") {
      yield exactWork;
      const started = budget.meter.work;
      const split = solveNode({ incumbent, budget }, tree.node(), tree.basis(), options.priority);
      exactWork = budget.meter.work - started;
      if (split === "closed") tree.close();
      else if (split !== "unbounded relaxation") tree.split(split.column, split.below);
    } else if (status !== "paused" || tree.work() >= end) return status;
  }
}
