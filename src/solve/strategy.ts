/** From a lowered program to its answer. Each function here ends once nothing is left that costs less than the incumbent. */

import { LimitError } from "../core/errors.js";
import { isPure } from "../core/program.js";
import type { Steps } from "../core/work.js";
import { impliedBounds } from "../presolve/bounds.js";
import type { Reduction } from "../presolve/postsolve.js";
import { presolve } from "../presolve/presolve.js";
import { dropSlackSides, isDescending, isEndless } from "../presolve/recession.js";
import { branchIfTiny } from "../search/dense-tree/tiny.js";
import { asStage } from "../search/log.js";
import { searchByTurns } from "../search/portfolio.js";
import type { Problem } from "../search/problem.js";
import { anyPoint, reducedProblem } from "../search/problem.js";
import { branchAndCut } from "../search/sparse-tree/search.js";
import type { DualMethod } from "../supergroup/4-ascent/dual.js";
import type { Method } from "./outcome.js";
import { addBellCuts, refineToTheOptimum } from "./paper.js";

/** Whether the objective falls for ever along some ray. If so, any point at all shows the program unbounded. */
export type Boundedness = "bounded" | "descending";

/** Presolve, and then the searches that suit what is left. `isLevelled` says that the rays of cost 0 have been taken out. */
export function* solveAutomatically(original: Problem, isLevelled = false): Steps<Boundedness> {
  if (isPure(original.program) && branchIfTiny(original)) return "bounded";
  const reduction = yield* asStage(original.log, "presolve", presolve(original.program, original.budget));
  if (!reduction) return "bounded";
  const problem = reducedProblem(original, reduction);
  return yield* isPure(problem.program) ? solvePure(problem, isLevelled) : solveMixed(problem);
}

/** Makes the region finite where it is not, and runs the searches by turns. */
function* solvePure(problem: Problem, isLevelled: boolean): Steps<Boundedness> {
  const { program, incumbent, budget, log } = problem;
  const prepare = <T>(work: () => T): T => log.during("presolve", work);
  const box = prepare(() => impliedBounds(program, budget));
  if (!box) return "bounded";
  if (!isLevelled && [...box.lower, ...box.upper].includes(undefined)) {
    const descending = prepare(() => isDescending(program, budget));
    if (descending || prepare(() => isEndless(program, budget))) {
      // No search of an endless region ends without a cost to beat, so first find a point, or that there is none.
      const solveLevelled = (target: Problem): Steps<Boundedness> =>
        solveAutomatically(
          reducedProblem(
            target,
            prepare(() => dropSlackSides(target.program, budget)),
          ),
          true,
        );
      yield* solveLevelled(anyPoint(problem));
      if (descending) return "descending";
      return incumbent.cutoff() ? yield* solveLevelled(problem) : "bounded";
    }
  }
  if (program.cost.length === 0) incumbent.offer([]);
  else if (!(yield* searchByTurns(problem, box))) throw new LimitError("memory");
  return "bounded";
}

/** Runs the sparse tree, which alone takes continuous columns. Returns false if the relaxation is unbounded. */
function* searchMixed(problem: Problem): Steps<boolean> {
  const ending = yield* asStage(problem.log, "tree", branchAndCut(problem, { isPresolved: true }));
  if (ending === "out of memory") throw new LimitError("memory");
  return ending === "finished";
}

function* solveMixed(problem: Problem): Steps<Boundedness> {
  if (yield* searchMixed(problem)) return "bounded";
  // With fractions for data, a program whose relaxation is unbounded is so too, if it has any point at all.
  yield* searchMixed(anyPoint(problem));
  return "descending";
}

/** The paper's methods, on the model as written. */
export function* solveByPaper(
  original: Problem,
  equations: Reduction,
  method: Method,
  dual: DualMethod,
): Steps<Boundedness> {
  const problem = reducedProblem(original, equations);
  const descending = problem.log.during("lp", () => isDescending(problem.program, problem.budget));
  const target = descending ? anyPoint(problem) : problem;
  if (method === "supergroup") yield* refineToTheOptimum(target, dual);
  else if (!(yield* addBellCuts(target, dual))) yield* solveAutomatically(descending ? anyPoint(original) : original);
  return descending ? "descending" : "bounded";
}
