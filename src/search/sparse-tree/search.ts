/** Branch and cut on the sparse simplex, for any program. It starts again whenever so many columns are fixed that presolve pays. */

import type { Budget } from "../../core/budget.js";
import { paced } from "../../core/budget.js";
import { entriesOf } from "../../core/program.js";
import type { Steps } from "../../core/work.js";
import { MILLISECOND } from "../../core/work.js";
import { floatLpOf } from "../../lp/float.js";
import { presolveAgain } from "../../presolve/presolve.js";
import type { Ending } from "../exact-tree.js";
import { searchExactly } from "../exact-tree.js";
import { WEIGHT } from "../parameters.js";
import type { Problem } from "../problem.js";
import { reducedProblem } from "../problem.js";
import type { Search, SharedState } from "../search.js";
import { cellsPerEntry, FEW_ROWS } from "../shape.js";
import { branchBudget } from "../shares.js";
import { withinDomain } from "./exact.js";
import { Heuristics } from "./heuristics/index.js";
import { STEP_WORK } from "./relaxation.js";
import { processRoot } from "./root.js";
import { openContext } from "./run.js";
import { searchTree } from "./tree.js";

/** The budget with a meter of its own, whose work it passes on. The search then knows its own work from that of others. */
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

export interface SparseOptions {
  /** The program has just come from presolve, so the first tree takes it as it is. */
  readonly isPresolved?: boolean;
  /** The program is a neighbourhood in another, and is searched only for its points. */
  readonly isPart?: boolean;
}

function* search(given: Problem, { isPresolved = false, isPart = false }: SparseOptions): Steps<Ending> {
  let problem = { ...given, budget: apart(given.budget) };
  const { budget, log } = problem;
  for (let isReduced = isPresolved; ; isReduced = false) {
    if (!isReduced) {
      const reduction = yield* presolveAgain(problem.program, budget);
      if (!reduction) return "finished";
      problem = reducedProblem(problem, reduction);
    }
    const { rows } = problem.program;
    const program = { ...problem.program, rows: rows.filter(({ isCut }) => !isCut) };
    const lp = floatLpOf(program, budget);
    if (!lp) return yield* searchExactly(problem, program, { onNodes: log.nodes });
    const context = openContext({ ...problem, program }, lp, isPart, (part) => search(part, { isPart: true }));
    const { relaxation } = context;
    try {
      relaxation.changeCuts(
        () => false,
        rows.filter(({ isCut }) => isCut),
      );
      const heuristics = new Heuristics(context);
      const root = yield* processRoot(context, heuristics);
      const ending = typeof root === "string" ? root : yield* searchTree(context, root, heuristics);
      if (ending !== "restart") return ending;
    } finally {
      relaxation.simplex.release();
    }
    problem = { ...problem, program: withinDomain(relaxation.program, context) };
  }
}

/** It has "finished" once no point costs less than the incumbent's cutoff. */
export function* branchAndCut(problem: Problem, options: SparseOptions = {}): Steps<Ending> {
  return (yield* paced(search(problem, options), STEP_WORK, problem.budget)).result;
}

function* steps(state: SharedState): Steps<boolean> {
  const { program, incumbent, log, without } = state;
  // For the group's sake, presolve wrote no bound that a column lacked. A tree does better with them.
  const isPresolved = ![...program.lower, ...program.upper].includes(undefined);
  return (
    (yield* branchAndCut({ program, incumbent, log, without, budget: branchBudget(state) }, { isPresolved })) ===
    "finished"
  );
}

/** The tree as one of a pure program's searches. Its time and memory follow the entries, and not the rows times the columns. */
export const sparseTree: Search = {
  stage: "tree",
  suitsNodes: false,
  plan(state) {
    const { program, without } = state;
    if (program.rows.length <= FEW_ROWS && !without.includes("branch")) return undefined;
    return {
      estimate: 4 * MILLISECOND + 1000 * entriesOf(program),
      weight: WEIGHT.sparseTree(cellsPerEntry(program)),
      steps: steps(state),
    };
  },
};
