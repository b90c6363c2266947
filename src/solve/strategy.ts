/** The strategy. Each function returns once nothing is left that costs less than the incumbent. */
import type { DualMethod } from "../dual/dual.js";
import { LimitError } from "../exact/errors.js";
import { impliedBounds } from "../model/bounds.js";
import type { Equations } from "../model/equations.js";
import { presolve } from "../model/presolve.js";
import { dropSlackSides, isDescending, recessionRay } from "../model/recession.js";
import { search } from "../search/choose.js";
import { glance } from "../search/glance.js";
import type { Goal } from "../search/search.js";
import { anyPoint, through } from "./goal.js";
import type { Method } from "./outcome.js";
import { addCuts, climbToTheOptimum } from "./paper.js";

/** Whether the objective falls for ever along some ray. If so, any point at all shows the program unbounded. */
export type Verdict = "bounded" | "descending";

/** Presolve, make the region finite where it is not, and race the searches. */
export function solveAutomatically(original: Goal, levelled = false): Verdict {
  if (glance(original)) return "bounded";
  const { budget, journal } = original;
  const prepare = <T>(work: () => T): T => journal.during("presolve", work);
  const reduction = prepare(() => presolve(original.program, budget));
  const box = reduction && prepare(() => impliedBounds(reduction.program, budget));
  if (!reduction || !box) return "bounded";
  const goal = through(original, reduction);
  const { program } = goal;

  if (!levelled && [...box.lower, ...box.upper].includes(undefined)) {
    const descending = prepare(() => isDescending(program, budget));
    if (descending || prepare(() => recessionRay(program, budget, false))) {
      // No search of an endless region ends without a cost to beat, so first find a point, or that there is none.
      const solveLevelled = (target: Goal): Verdict =>
        solveAutomatically(
          through(
            target,
            prepare(() => dropSlackSides(target.program, budget)),
          ),
          true,
        );
      solveLevelled(anyPoint(goal));
      if (descending) return "descending";
      return goal.incumbent.cutoff() === undefined ? "bounded" : solveLevelled(goal);
    }
  }
  if (program.cost.length === 0) goal.incumbent.offer([]);
  else if (!search(goal, box)) throw new LimitError("memory");
  return "bounded";
}

/** The paper's methods, on the model as written. */
export function solveByPaper(original: Goal, equations: Equations, method: Method, dual: DualMethod): Verdict {
  const goal = through(original, equations);
  const descending = goal.journal.during("lp", () => isDescending(goal.program, goal.budget));
  const target = descending ? anyPoint(goal) : goal;
  if (method === "supergroup") climbToTheOptimum(target, dual);
  else if (!addCuts(target, dual)) solveAutomatically(descending ? anyPoint(original) : original);
  return descending ? "descending" : "bounded";
}
