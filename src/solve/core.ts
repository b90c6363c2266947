/** One solve, on this thread, from a model to an outcome. */
import { allowing, type Budget, metered, type Watch } from "../core/budget.js";
import { type Limit, LimitError } from "../core/errors.js";
import { leastCost } from "../core/program.js";
import { type Rational, rational } from "../core/rational.js";
import { evaluate, violation } from "../model/check.js";
import { isPlain } from "../model/conditions.js";
import { equationsOf } from "../model/equations.js";
import { lower } from "../model/lower.js";
import type { Model } from "../model/model.js";
import { conditionalRoute } from "./conditions/cases.js";
import { stoppingAt } from "./gap.js";
import { mixedRoute } from "./mixed.js";
import { type Outcome, type Progress, type SolveParameters, unstartedOutcome } from "./outcome.js";
import { breakTies } from "./priorities.js";
import { integerIncumbent, openRecorder } from "./recorder.js";
import type { Route } from "./route.js";
import { solveAutomatically, solveByPaper } from "./strategy.js";

function integerRoute(
  model: Model,
  { method = "auto", dual = "ascent", without = [] }: SolveParameters,
  budget: Budget,
): Route {
  const lowered = lower(model, budget);
  const { program } = lowered;
  return {
    lowered,
    solve(recorder, own) {
      const problem = {
        program,
        incumbent: integerIncumbent(program, recorder),
        log: recorder.log,
        budget: own,
        without,
      };
      return method === "auto"
        ? solveAutomatically(problem)
        : solveByPaper(problem, equationsOf(model, lowered), method, dual);
    },
    leastCost() {
      const least = leastCost(program);
      return least === undefined ? undefined : rational(least);
    },
    values: ({ numerators }) => lowered.values(numerators),
  };
}

/** No point is reported until it has passed against the model as the user wrote it. */
function checked(model: Model, values: Rational[]): { values: Rational[]; objective: Rational } {
  const fault = violation(model, values);
  if (fault) throw new Error(`The solver's point fails its last check: ${fault}`);
  return { values, objective: evaluate(model, values) };
}

function solveLowered(
  model: Model,
  parameters: SolveParameters,
  budget: Budget,
  onProgress?: (progress: Progress) => void,
  watch?: Watch<Outcome>,
): Outcome {
  const { method = "auto", gap, allowance, earlier } = parameters;
  const mixedOf = (plain: Model): Route | undefined => (method === "auto" ? mixedRoute(plain, budget) : undefined);
  const mixed = isPlain(model)
    ? mixedOf(model)
    : conditionalRoute(model, (plain) => mixedOf(plain) ?? integerRoute(plain, parameters, budget), budget);
  const route = mixed ?? integerRoute(model, parameters, budget);
  const recorder = openRecorder(route.lowered, onProgress, earlier);
  const own = allowance ? allowing(metered(budget), allowance) : metered(budget);
  const conclude = (limit: Limit | undefined): Outcome => {
    const isProved = recorder.isClosed();
    const { relaxation, duals, reducedCosts } = route.findings?.() ?? {};
    const { point, bound: least } = recorder.checkpoint(limit !== undefined && limit !== "gap" && !isProved);
    const best = point && checked(model, route.values(point));
    const status = best && isProved ? "optimal" : limit ? "limit" : best ? "unbounded" : "infeasible";
    const isOptimal = status === "optimal";
    const isShown = isOptimal || status === "limit";
    return {
      status,
      limit: isOptimal ? undefined : limit,
      objective: isShown ? best?.objective : undefined,
      values: isShown ? best?.values : undefined,
      bound: isShown ? least && route.lowered.objective(least) : undefined,
      duals: isOptimal ? duals : undefined,
      reducedCosts: isOptimal ? reducedCosts : undefined,
      stats: recorder.stats(),
      checkpoint: { point, bound: least, isMixed: mixed !== undefined, relaxation },
      work: own.meter.work,
    };
  };
  watch?.(() => conclude("abort"));
  let descending = false;
  let limit: Limit | undefined;
  try {
    descending = route.solve(gap ? stoppingAt(gap, recorder, route.lowered) : recorder, own) === "descending";
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    limit = error.limit;
  }
  const proved = limit ? route.leastCost() : descending ? undefined : recorder.cost();
  if (proved) recorder.raise(proved);

  return conclude(limit);
}

/** A limit may come even before the model has been lowered. */
function solveForFirstObjective(...given: Parameters<typeof solveLowered>): Outcome {
  try {
    return solveLowered(...given);
  } catch (error) {
    if (error instanceof LimitError) return unstartedOutcome(error.limit);
    throw error;
  }
}

/** Throws an InputError if the method needs a pure integer program and this is none. A limit is an outcome, not an error. */
export function solveModel(
  model: Model,
  parameters: SolveParameters,
  budget: Budget,
  onProgress?: (progress: Progress) => void,
  watch?: Watch<Outcome>,
): Outcome {
  if (!model.tieBreakers) return solveForFirstObjective(model, parameters, budget, onProgress, watch);
  const stopped = (outcome: Outcome): Outcome => breakTies(model, outcome, () => unstartedOutcome("abort"));
  const first = solveForFirstObjective(
    model,
    parameters,
    budget,
    onProgress,
    watch && ((soFar) => watch(() => stopped(soFar()))),
  );
  watch?.(() => stopped(first));
  return breakTies(model, first, (next, work) => {
    const allowance = parameters.allowance && Math.max(1, parameters.allowance - work);
    return solveForFirstObjective(next, { ...parameters, allowance, earlier: undefined }, budget);
  });
}
