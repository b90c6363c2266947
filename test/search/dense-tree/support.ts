import { expect } from "vitest";
import { type Budget, unlimited } from "../../../src/core/budget.js";
import { dot } from "../../../src/core/integer.js";
import { isFeasible, type Point, type Program } from "../../../src/core/program.js";
import { rational } from "../../../src/core/rational.js";
import type { Steps } from "../../../src/core/work.js";
import { finish } from "../../../src/core/work.js";
import { searchGuided } from "../../../src/search/dense-tree/guided.js";
import type { BoxedProgram } from "../../../src/search/dense-tree/kernels/block.js";
import { type Plan, planTree } from "../../../src/search/dense-tree/kernels/plan.js";
import { load, openRun, type Run } from "../../../src/search/dense-tree/run.js";
import { type BranchOptions, branchAndBound } from "../../../src/search/dense-tree/solve.js";
import { searchExactly } from "../../../src/search/exact-tree.js";
import type { Incumbent } from "../../../src/search/problem.js";
import { integerCutoff } from "../../../src/search/problem.js";

export interface Recorder extends Incumbent {
  best?: bigint;
  bounds: bigint[];
}

/** An incumbent that remembers what it was told. It accepts the feasible points that pass `accepts`. */
export function recorder(program: Program, ceiling?: bigint, accepts = (_: Point) => true): Recorder {
  const incumbent: Recorder = {
    bounds: [],
    cutoff: () => ((incumbent.best ?? ceiling) === undefined ? undefined : rational(incumbent.best ?? ceiling)),
    offer(point) {
      if (!isFeasible(program, point) || !accepts(point)) return false;
      const cost = dot(program.cost, point);
      if (cost < (integerCutoff(incumbent) ?? cost + 1n)) incumbent.best = cost;
      return true;
    },
    raise: (bound) => void incumbent.bounds.push(bound),
  };
  return incumbent;
}

/** The exact tree, called as the dense one is. */
export function* branchExactly(
  program: Program,
  incumbent: Incumbent,
  budget: Budget,
  options: BranchOptions = {},
): Steps<boolean> {
  return (yield* searchExactly({ incumbent, budget }, program, options)) === "finished";
}

/** Calls `use` with a loaded tree for a boxed program. */
export function withRun(program: Program, incumbent: Incumbent, use: (run: Run) => void): void {
  const plan = planTree(program, 40, 2048, unlimited.memory) as Plan;
  const run = openRun(
    { program: program as BoxedProgram, incumbent, budget: unlimited, options: {} },
    plan,
    searchGuided,
  );
  try {
    finish(load(run));
    use(run);
  } finally {
    run.tree.release();
  }
}

/** The optimum by branch and bound, which must finish, and must have raised no bound above it. */
export function optimum(program: Program, options: BranchOptions = {}, budget: Budget = unlimited): bigint | undefined {
  const incumbent = recorder(program);
  expect(finish(branchAndBound(program, incumbent, budget, options))).toBe(true);
  const { best, bounds } = incumbent;
  expect(bounds.filter((bound) => best !== undefined && bound > best)).toEqual([]);
  return best;
}
