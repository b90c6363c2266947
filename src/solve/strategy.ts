/** The strategy. Each function returns once nothing is left that costs less than the incumbent. */

import { LimitError } from "../core/errors.js";
import type { Equations } from "../model/equations.js";
import { impliedBounds } from "../presolve/bounds.js";
import { presolve } from "../presolve/presolve.js";
import { dropSlackSides, isDescending, isEndless } from "../presolve/recession.js";
import { branchIfTiny } from "../search/dense-tree/tiny.js";
import { search } from "../search/portfolio.js";
import type { Problem } from "../search/problem.js";
import type { DualMethod } from "../supergroup/4-ascent/dual.js";
import { anyPoint, through } from "./derived.js";
import type { Method } from "./outcome.js";
import { addCuts, refineToTheOptimum } from "./paper.js";

/** Whether the objective falls for ever along some ray. If so, any point at all shows the program unbounded. */
export type Verdict = "bounded" | "descending";

/** Presolve, make the region finite where it is not, and run the searches. */
export function solveAutomatically(original: Problem, levelled = false): Verdict {
  if (branchIfTiny(original)) return "bounded";
  const { budget, log } = original;
  const prepare = <T>(work: () => T): T => log.during("presolve", work);
  const reduction = prepare(() => presolve(original.program, budget));
  const box = reduction && prepare(() => impliedBounds(reduction.program, budget));
  if (!reduction || !box) return "bounded";
  const problem = through(original, reduction);
  const { program } = problem;

  if (!levelled && [...box.lower, ...box.upper].includes(undefined)) {
    const descending = prepare(() => isDescending(program, budget));
    if (descending || prepare(() => isEndless(program, budget))) {
      // No search of an endless region ends without a cost to beat, so first find a point, or that there is none.
      const solveLevelled = (target: Problem): Verdict =>
        solveAutomatically(
          through(
            target,
            prepare(() => dropSlackSides(target.program, budget)),
          ),
          true,
        );
      solveLevelled(anyPoint(problem));
      if (descending) return "descending";
      return problem.incumbent.cutoff() === undefined ? "bounded" : solveLevelled(problem);
    }
  }
  if (program.cost.length === 0) problem.incumbent.offer([]);
  else if (!search(problem, box)) throw new LimitError("memory");
  return "bounded";
}

/** The paper's methods, on the model as written. */
export function solveByPaper(original: Problem, equations: Equations, method: Method, dual: DualMethod): Verdict {
  const problem = through(original, equations);
  const descending = problem.log.during("lp", () => isDescending(problem.program, problem.budget));
  const target = descending ? anyPoint(problem) : problem;
  if (method === "supergroup") refineToTheOptimum(target, dual);
  else if (!addCuts(target, dual)) solveAutomatically(descending ? anyPoint(original) : original);
  return descending ? "descending" : "bounded";
}
