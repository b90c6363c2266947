/** Running the kernel a few milliseconds at a time. */
import type { Budget } from "../../exact/budget.js";
import { min } from "../../exact/integer.js";
import type { Point, Program } from "../../exact/program.js";
import type { BoxedProgram } from "../../wasm/branch/block.js";
import type { Status } from "../../wasm/branch/kernels.js";
import type { Plan } from "../../wasm/branch/plan.js";
import { Tree } from "../../wasm/branch/tree.js";
import type { Incumbent, Search } from "../search.js";
import { type Closer, closerFor } from "./closer.js";
import { solveNode } from "./exact.js";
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
  readonly closer: Closer | undefined;
  /** Offers a point to the incumbent, and remembers it as `best` if it is an improvement. */
  offer(point: Point): boolean;
  best?: Point;
  /** Searches another job, in the memory that this one leaves. */
  searchAside(job: Job): Search;
}

/** Work that yields the estimated milliseconds of each step, like a search. */
export type Steps<Result> = Generator<number, Result, void>;

export const STEP_MILLISECONDS = 2;
const FIRST_STEP_MILLISECONDS = 0.05;
const ENTRIES_PER_STEP = 50_000;

/** Measured, roughly: the milliseconds of a pass over a program in bigints. */
export const passMilliseconds = ({ cost, rows }: Program): number =>
  2e-4 * rows.reduce((entries, row) => entries + row.columns.length, cost.length);

/** The tree must be released. */
export function openRun({ program, incumbent, budget, options }: Job, plan: Plan, search: (job: Job) => Search): Run {
  const offer = (point: Point): boolean => {
    const before = incumbent.cutoff();
    const isFeasible = incumbent.offer(point);
    if (incumbent.cutoff() !== before) run.best = point;
    tree.setCutoff(incumbent.cutoff());
    return isFeasible;
  };
  const tree: Tree = new Tree(program, plan, budget, offer);
  const closer = options.closeNode && closerFor(tree, options.closeNode);
  const searchAside = (job: Job): Search =>
    search({ ...job, budget: { ...budget, memory: budget.memory - plan.bytes } });
  const run: Run = { program, tree, incumbent, budget, options, closer, offer, searchAside };
  return run;
}

/** Copies the program into the tree, and makes the root the current node. */
export function* load({ program, tree, budget, options }: Run): Steps<void> {
  const milliseconds = passMilliseconds(program) / 10;
  let row = 0;
  do {
    yield Math.min(milliseconds, STEP_MILLISECONDS);
    budget.check();
    row = tree.loadRows(row, ENTRIES_PER_STEP);
  } while (row < program.rows.length);
  yield milliseconds;
  tree.start(options.priority);
}

/** Searches until the kernel needs the host, or until the tree's clock shows `end`. */
export function* searchUntil({ tree, incumbent, budget, options }: Run, end: number): Steps<Status> {
  for (let now = tree.elapsed(); now < end; now = tree.elapsed()) {
    const step = Math.min(FIRST_STEP_MILLISECONDS + now, STEP_MILLISECONDS, end - now);
    yield step;
    budget.check();
    tree.setCutoff(incumbent.cutoff());
    const before = tree.nodes();
    const status = tree.search(step);
    options.onNodes?.(tree.nodes() - before);
    if (status === "finished") return status;
    const bound = tree.bound();
    if (bound !== undefined) incumbent.raise(min(bound, incumbent.cutoff() ?? bound));
    if (status !== "paused") return status;
  }
  return "paused";
}

/** Runs the main search for about this long. */
export function* searchMain(run: Run, milliseconds: number): Steps<"finished" | "paused" | "out of memory"> {
  const { tree, incumbent, budget, options, closer } = run;
  const end = tree.elapsed() + milliseconds;
  for (let exactMilliseconds = FIRST_STEP_MILLISECONDS; ; ) {
    closer?.invite();
    const status = yield* searchUntil(run, closer ? Math.min(end, tree.elapsed() + STEP_MILLISECONDS) : end);
    if (status === "offered") {
      if (closer) yield* closer.offer();
    } else if (status === "stuck") {
      yield exactMilliseconds;
      const started = performance.now();
      const split = solveNode(tree.node(), tree.basis(), incumbent, budget, options.priority);
      exactMilliseconds = performance.now() - started;
      if (split === "closed") tree.close();
      else if (split !== "unbounded") tree.split(split.column, split.below);
    } else if (status !== "paused" || tree.elapsed() >= end) return status;
  }
}
