/** One solve, on this thread, from a model to an outcome. */
import { type Budget, metered } from "../exact/budget.js";
import { type Limit, LimitError } from "../exact/errors.js";
import { leastCost, type Point } from "../exact/program.js";
import { type Rational, rational } from "../exact/rational.js";
import { evaluate, violation } from "../model/check.js";
import { equationsOf } from "../model/equations.js";
import { type Lowered, lower } from "../model/lower.js";
import type { Model } from "../model/model.js";
import type { Outcome, Progress, SolveParameters } from "./outcome.js";
import { openRecorder } from "./recorder.js";
import { solveAutomatically, solveByPaper } from "./strategy.js";

/** No point is reported until it has passed against the model as the user wrote it. */
function checked(model: Model, lowered: Lowered, point: Point): { values: Rational[]; objective: Rational } {
  const values = lowered.values(point);
  const fault = violation(model, values);
  if (fault) throw new Error(`The solver's point fails its last check: ${fault}`);
  return { values, objective: evaluate(model, values) };
}

/** Throws an InputError if the model is not a pure integer program. A limit is an outcome, not an error. */
export function solveModel(
  model: Model,
  { method = "auto", dual = "ascent", without = [], earlier }: SolveParameters,
  budget: Budget,
  onProgress?: (progress: Progress) => void,
): Outcome {
  const lowered = lower(model);
  const { program } = lowered;
  const recorder = openRecorder(lowered, onProgress, earlier);
  const { incumbent, log } = recorder;

  const problem = { program, incumbent, log, budget: metered(budget), without };
  let descending = false;
  let limit: Limit | undefined;
  try {
    const verdict =
      method === "auto"
        ? solveAutomatically(problem)
        : solveByPaper(problem, equationsOf(model, lowered), method, dual);
    descending = verdict === "descending";
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    limit = error.limit;
  }
  const proved = limit ? leastCost(program) : descending ? undefined : incumbent.cutoff();
  if (proved !== undefined) incumbent.raise(proved);

  const isProved = recorder.isClosed();
  const checkpoint = recorder.checkpoint(limit !== undefined && !isProved);
  const best = checkpoint.point && checked(model, lowered, checkpoint.point);
  const stats = recorder.stats();
  const bound = checkpoint.bound === undefined ? undefined : lowered.objective(rational(checkpoint.bound));
  if (best && isProved) return { status: "optimal", ...best, bound, stats, checkpoint };
  if (limit) return { status: "limit", limit, ...best, bound, stats, checkpoint };
  return { status: best ? "unbounded" : "infeasible", stats, checkpoint };
}
