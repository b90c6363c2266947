/** One solve, on this thread, from a model to an outcome. It runs in steps, and may be set aside between any two of them. */

import type { Budget, Watch } from "../core/budget.js";
import { allowing, metered } from "../core/budget.js";
import type { Limit } from "../core/errors.js";
import { LimitError } from "../core/errors.js";
import { isPure, leastCost } from "../core/program.js";
import type { Rational } from "../core/rational.js";
import { rational } from "../core/rational.js";
import type { Steps } from "../core/work.js";
import { finish } from "../core/work.js";
import { evaluate, violation } from "../model/check.js";
import { isPlain } from "../model/conditions.js";
import type { Model } from "../model/model.js";
import { prepareCases } from "./conditions/cases.js";
import { stoppingAt } from "./gap.js";
import type { Outcome, Progress, SolveParameters } from "./outcome.js";
import { unstartedOutcome } from "./outcome.js";
import type { Conclusion, Prepared } from "./plain.js";
import { preparePlain } from "./plain.js";
import { breakTies, stoppedBeforeTies } from "./priorities.js";
import { openRecorder } from "./recorder.js";

/** No point is reported until it has passed against the model as the user wrote it. */
function checked(model: Model, values: readonly Rational[]): { values: readonly Rational[]; objective: Rational } {
  const fault = violation(model, values);
  if (fault) throw new Error(`The solver's point fails its last check: ${fault}`);
  return { values, objective: evaluate(model, values) };
}

/** Those who follow a solve while it runs. */
export type Observers = { readonly onProgress?: (progress: Progress) => void; readonly watch?: Watch<Outcome> };

function prepare(model: Model, parameters: SolveParameters, budget: Budget): Prepared | Limit {
  try {
    if (isPlain(model)) return preparePlain(model, parameters, budget);
    return prepareCases(model, (plain) => preparePlain(plain, parameters, budget), budget);
  } catch (error) {
    // A limit may come even before the model has been lowered.
    if (error instanceof LimitError) return error.limit;
    throw error;
  }
}

function* solveForFirstObjective(
  model: Model,
  parameters: SolveParameters,
  given: Budget,
  { onProgress, watch }: Observers = {},
): Steps<Outcome> {
  const prepared = prepare(model, parameters, given);
  if (typeof prepared === "string") return unstartedOutcome(prepared);
  const { gap, allowance, earlier } = parameters;
  const { lowered, solve } = prepared;
  const { program } = lowered;
  const recorder = openRecorder(lowered, onProgress, earlier);
  const budget = allowance ? allowing(metered(given), allowance) : metered(given);

  const outcomeAt = (limit: Limit | undefined, found?: Conclusion): Outcome => {
    const isProved = recorder.isClosed();
    const { point, bound: least } = recorder.checkpoint(limit !== undefined && limit !== "gap" && !isProved);
    const best = point && checked(model, found?.values ?? lowered.values(point.numerators, point.denominator));
    const status = best && isProved ? "optimal" : limit ? "limit" : best ? "unbounded" : "infeasible";
    const isOptimal = status === "optimal";
    const isShown = isOptimal || status === "limit";
    return {
      status,
      limit: isOptimal ? undefined : limit,
      objective: isShown ? best?.objective : undefined,
      values: isShown ? best?.values : undefined,
      bound: isShown ? least && lowered.objective(least) : undefined,
      duals: found?.duals,
      reducedCosts: found?.reducedCosts,
      stats: recorder.stats(),
      checkpoint: { point, bound: least, isMixed: !isPure(program) || !isPlain(model), relaxation: found?.relaxation },
      work: budget.meter.work,
    };
  };
  watch?.(() => outcomeAt("abort"));

  let found: Conclusion;
  try {
    found = yield* solve(gap ? stoppingAt(gap, recorder, lowered) : recorder, budget);
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    const least = leastCost(program);
    if (least !== undefined) recorder.raise(rational(least, program.unit));
    return outcomeAt(error.limit);
  }
  const cost = recorder.cost();
  if (cost && found.boundedness === "bounded") recorder.raise(cost);
  return outcomeAt(undefined, found);
}

function* solveForAllObjectives(
  model: Model,
  parameters: SolveParameters,
  budget: Budget,
  { onProgress, watch }: Observers,
): Steps<Outcome> {
  const stopped = (outcome: Outcome): Outcome => stoppedBeforeTies(model, outcome);
  const watchFirst: Observers["watch"] = watch && ((soFar) => watch(() => stopped(soFar())));
  const first = yield* solveForFirstObjective(model, parameters, budget, { onProgress, watch: watchFirst });
  watch?.(() => stopped(first));
  return yield* breakTies(model, first, (next, work) => {
    const allowance = parameters.allowance && Math.max(1, parameters.allowance - work);
    return solveForFirstObjective(next, { ...parameters, allowance, earlier: undefined }, budget);
  });
}

/**
 * The steps of a solve. Other work, and other solves, may run between them without changing the outcome. A solve that is given up
 * must be ended by `return`, which frees its memory. A limit is an outcome, not an error.
 */
export const solveInSteps = (
  model: Model,
  parameters: SolveParameters,
  budget: Budget,
  observers: Observers = {},
): Steps<Outcome> =>
  (model.tieBreakers ? solveForAllObjectives : solveForFirstObjective)(model, parameters, budget, observers);

/** A whole solve, with no pause. Throws an InputError if the method needs a pure integer program and this is none. */
export const solveModel = (
  model: Model,
  parameters: SolveParameters,
  budget: Budget,
  onProgress?: Observers["onProgress"],
  watch?: Observers["watch"],
): Outcome => finish(solveInSteps(model, parameters, budget, { onProgress, watch }));
