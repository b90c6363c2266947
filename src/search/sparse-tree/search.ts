/**
 * The sparse tree: branch and cut on the sparse simplex, for any program. It restarts whenever so many columns are fixed that another
 * presolve pays.
 *
 * Doubles guide the search and are trusted for nothing. A node is closed by a bound that holds for any prices, less a bound on all
 * rounding errors (lp/proof.ts); if that ties with the best point, the prices are computed exactly. Doubles choose a cut's rows and
 * divisor, and the cut is derived in bigints. Propagated bounds are rounded outwards. A point's integers are rounded, its continuous
 * part is solved exactly, and the whole is checked.
 */

import { type Budget, paced } from "../../core/budget.js";
import { entriesOf } from "../../core/program.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { floatLpOf } from "../../lp/float.js";
import { presolveAgain } from "../../presolve/presolve.js";
import { type Ending, searchExactly } from "../exact-tree.js";
import { WEIGHT } from "../parameters.js";
import { type Problem, reducedProblem } from "../problem.js";
import type { Search, SharedState } from "../search.js";
import { cellsPerEntry, FEW_ROWS } from "../shape.js";
import { branchBudget } from "../shares.js";
import { withinDomain } from "./exact.js";
import { Heuristics } from "./heuristics/index.js";
import { openSparseMip } from "./mip.js";
import { STEP_WORK } from "./relaxation.js";
import { processRoot } from "./root.js";
import { searchNodes } from "./tree.js";

/** A budget with its own meter, whose work is also charged to the given one. The search can then tell its work from other searches'. */
function withOwnMeter(budget: Budget): Budget {
  const meter = { work: 0 };
  let passed = 0;
  const check = (): void => {
    budget.meter.work += meter.work - passed;
    passed = meter.work;
    budget.check();
  };
  return { ...budget, meter, check };
}

interface SparseTreeOptions {
  /** The program has just come from presolve, so the first tree takes it as it is. */
  readonly isPresolved?: boolean;
  /** The program is a heuristic's sub-MIP, and is searched only for its points. */
  readonly isSubMip?: boolean;
}

function* search(given: Problem, { isPresolved = false, isSubMip = false }: SparseTreeOptions): Steps<Ending> {
  let problem = { ...given, budget: withOwnMeter(given.budget) };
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
    const mip = openSparseMip({ ...problem, program }, lp, isSubMip, (sub) => search(sub, { isSubMip: true }));
    const { relaxation } = mip;
    try {
      relaxation.changeCuts(rows.filter(({ isCut }) => isCut));
      const heuristics = new Heuristics(mip);
      const root = yield* processRoot(mip, heuristics);
      const ending = typeof root === "string" ? root : yield* searchNodes(mip, root, heuristics);
      if (ending !== "restart") return ending;
    } finally {
      relaxation.simplex.release();
    }
    problem = { ...problem, program: withinDomain(relaxation.program, mip) };
  }
}

/** Runs the sparse tree. It ends in "finished" once it has proved that no point costs less than the incumbent's cutoff. */
export function* branchAndCut(problem: Problem, options: SparseTreeOptions = {}): Steps<Ending> {
  return (yield* paced(search(problem, options), STEP_WORK, problem.budget)).result;
}

function* steps(state: SharedState): Steps<boolean> {
  const { program, incumbent, log, without } = state;
  // For the group's sake, presolve wrote no bound that a column lacked. A tree does better with them.
  const isPresolved = ![...program.lower, ...program.upper].includes(undefined);
  const problem = { program, incumbent, log, without, budget: branchBudget(state) };
  return (yield* branchAndCut(problem, { isPresolved })) === "finished";
}

/** The sparse tree as one of a pure program's searches. Its time and memory grow with the entries, not with rows times columns. */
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
