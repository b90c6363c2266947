/** Running the kernel a short step at a time. */

import { type Budget, spend } from "../../core/budget.js";
import { min } from "../../core/integer.js";
import type { Point, Program } from "../../core/program.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { solveNode } from "../exact-tree.js";
import type { Incumbent } from "../problem.js";
import { integerCutoff } from "../problem.js";
import { type Delegate, delegateFor } from "./delegate.js";
import type { BoxedProgram } from "./kernels/block.js";
import type { Status } from "./kernels/exports.js";
import type { Plan } from "./kernels/plan.js";
import { Tree } from "./kernels/tree.js";
import type { BranchOptions } from "./options.js";

/** A program to search, and what the search works with. */
export interface Job {
  readonly program: BoxedProgram;
  readonly incumbent: Incumbent;
  readonly budget: Budget;
  readonly options: BranchOptions;
}

/** A job with its tree. */
export interface Run extends Job {
  readonly tree: Tree;
  readonly delegate: Delegate | undefined;
  /** Offers a point to the incumbent, and remembers it as `best` if it is an improvement. */
  offer(point: Point): boolean;
  best?: Point;
  /** Searches another job, in the memory that this one leaves. */
  searchAside(job: Job): Steps<boolean>;
}

export const STEP_WORK = 2 * MILLISECOND;
const FIRST_STEP_WORK = 0.05 * MILLISECOND;
const OPENING_WORK = 0.02 * MILLISECOND;
const ENTRIES_PER_STEP = 50_000;

/** The work of a pass over a program in bigints. */
export const passWork = ({ cost, rows }: Program): number =>
  200 * rows.reduce((entries, row) => entries + row.columns.length, cost.length);

/** The tree must be released. */
export function openRun(
  { program, incumbent, budget, options }: Job,
  plan: Plan,
  search: (job: Job) => Steps<boolean>,
): Run {
  const offer = (point: Point): boolean => {
    const before = integerCutoff(incumbent);
    const isFeasible = incumbent.offer(point);
    if (integerCutoff(incumbent) !== before) run.best = point;
    tree.setCutoff(integerCutoff(incumbent));
    return isFeasible;
  };
  const tree: Tree = new Tree(program, plan, budget, offer);
  const delegate = options.closeNode && delegateFor(tree, options.closeNode, budget);
  const searchAside = (job: Job): Steps<boolean> =>
    search({ ...job, budget: { ...budget, memory: budget.memory - plan.bytes } });
  const run: Run = { program, tree, incumbent, budget, options, delegate, offer, searchAside };
  return run;
}

/** Copies the program into the tree, and makes the root the current node. */
export function* load({ program, tree, budget, options }: Run): Steps<void> {
  const work = passWork(program) / 10;
  let row = 0;
  do {
    yield Math.min(work, STEP_WORK);
    spend(budget, Math.min(work, STEP_WORK));
    row = tree.loadRows(row, ENTRIES_PER_STEP);
  } while (row < program.rows.length);
  yield work;
  spend(budget, OPENING_WORK + 2 * work);
  tree.start(options.priority);
}

/** Searches until the kernel needs the host, or until the tree's work reaches `end`. */
export function* searchUntil({ tree, incumbent, budget, options }: Run, end: number): Steps<Status> {
  for (let now = tree.work(); now < end; now = tree.work()) {
    const step = Math.min(FIRST_STEP_WORK + now, STEP_WORK, end - now);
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
export function* searchMain(run: Run, work: number): Steps<"finished" | "paused" | "out of memory"> {
  const { tree, incumbent, budget, options, delegate } = run;
  const end = tree.work() + work;
  for (let exactWork = FIRST_STEP_WORK; ; ) {
    delegate?.invite();
    const status = yield* searchUntil(run, delegate ? Math.min(end, tree.work() + STEP_WORK) : end);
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
