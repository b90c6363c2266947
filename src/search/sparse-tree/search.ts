/** Branch and cut on the sparse simplex, for any mixed-integer program. */
import { type Budget, paced } from "../../core/budget.js";
import type { Steps } from "../../core/work.js";
import { floatLpOf } from "../../lp/float.js";
import { searchExactly, withinDomain } from "./exact.js";
import { Heuristics } from "./heuristics/index.js";
import { presolved } from "./presolve/presolve.js";
import type { Ending, MixedProblem } from "./problem.js";
import { STEP_WORK } from "./relaxation.js";
import { processRoot } from "./root.js";
import { openRun } from "./run.js";
import { searchTree } from "./tree.js";

/** The budget with a meter of its own, whose work it passes on. The search then knows its work from that of others. */
function apart(budget: Budget): Budget {
  const meter = { work: 0 };
  let passed = 0;
  const check = (): void => {
    budget.meter.work += meter.work - passed;
    passed = meter.work;
    budget.check();
  };
  return { ...budget, meter, check };
}

function* search(given: MixedProblem): Steps<Ending> {
  let problem = presolved({ ...given, budget: apart(given.budget) });
  while (problem) {
    const lp = floatLpOf(problem.program, problem.budget);
    if (!lp) return yield* searchExactly(problem, problem.program);
    const run = openRun(problem, lp, search);
    try {
      run.relaxation.changeCuts(() => false, problem.cuts ?? []);
      const heuristics = new Heuristics(run);
      const root = yield* processRoot(run, heuristics);
      const ending = typeof root === "string" ? root : yield* searchTree(run, root, heuristics);
      if (ending !== "restart") return ending;
    } finally {
      run.relaxation.simplex.release();
    }
    problem = presolved({ ...problem, program: withinDomain(problem.program, run), cuts: run.relaxation.cuts() });
  }
  return "finished";
}

/** It has "finished" once no point costs less than the incumbent's cutoff. */
export function* branchAndCut(problem: MixedProblem): Steps<Ending> {
  return (yield* paced(search(problem), STEP_WORK, problem.budget)).result;
}
