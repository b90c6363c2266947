/** A plain model, which has one objective and no conditions, on its way to an answer: how it is lowered, and what solves it. */

import type { Budget } from "../core/budget.js";
import { pacer } from "../core/budget.js";
import { lowestTerms } from "../core/euclid.js";
import type { Program } from "../core/program.js";
import type { Fractions, Rational } from "../core/rational.js";
import { multiply, ONE, overCommonDenominator, rational, subtract, ZERO } from "../core/rational.js";
import type { Steps } from "../core/work.js";
import { solveLinear } from "../lp/solve.js";
import { reducedCosts } from "../lp/vertex.js";
import type { GridSteps } from "../model/continuous.js";
import { commonStep, gridSteps } from "../model/continuous.js";
import { equationsOf } from "../model/equations.js";
import type { Lowered } from "../model/lower.js";
import { isComplete, lower, lowerPure } from "../model/lower.js";
import type { Model } from "../model/model.js";
import { withNetworks } from "../model/network.js";
import type { CostGrid } from "../search/problem.js";
import { FEW_ROWS } from "../search/shape.js";
import type { Checkpoint, Outcome, SolveParameters } from "./outcome.js";
import type { Recorder } from "./recorder.js";
import { incumbentOf } from "./recorder.js";
import type { Boundedness } from "./strategy.js";
import { solveAutomatically, solveByPaper } from "./strategy.js";

/** A model that is ready to be solved. A model with conditions gives one too, which solves a series of plain ones. */
export interface Prepared {
  readonly lowered: Lowered;
  /** Ends once nothing is left that costs less than the recorder's point. */
  solve(recorder: Recorder, budget: Budget): Steps<Conclusion>;
}

/** What a solve has found besides its point and its bound. */
export interface Conclusion extends Pick<Outcome, "values" | "duals" | "reducedCosts">, Pick<Checkpoint, "relaxation"> {
  readonly boundedness: Boundedness;
}

/** In the model's units and sense: what a unit of each constraint's side adds to the objective, and of each variable. */
export function dualValuesOf(
  { program, rowScale, objective }: Lowered,
  prices: Fractions,
  budget: Budget,
): { duals: Rational[]; reducedCosts: Rational[] } {
  const unit = subtract(objective(ONE), objective(ZERO));
  const { numerators, denominator } = reducedCosts(program, program.cost, prices, budget);
  const scales = overCommonDenominator([
    ...program.cost.map(() => unit),
    ...rowScale.map((scale) => multiply(scale, unit)),
  ]);
  const scaled = numerators.map((price, j) => price * scales.numerators[j]);
  const all = lowestTerms({ numerators: scaled, denominator: denominator * scales.denominator }, budget);
  return { duals: all.slice(program.cost.length), reducedCosts: all.slice(0, program.cost.length) };
}

/** A linear program is solved as it is written, so that every one of its rows has a dual value. */
function solveLinearModel(lowered: Lowered, recorder: Recorder, budget: Budget): Conclusion {
  const relaxation = solveLinear(lowered.program, budget);
  if (relaxation.status === "infeasible") return { boundedness: "bounded", relaxation };
  // Long fractions take a while to reduce, so that is done within the limits.
  const prices = relaxation.status === "optimal" ? dualValuesOf(lowered, relaxation.prices, budget) : undefined;
  const values = lowestTerms(relaxation.point, budget);
  recorder.keep(relaxation.point);
  return { boundedness: prices ? "bounded" : "descending", relaxation, values, ...prices };
}

type GriddedLowered = Lowered & { readonly grid?: CostGrid };

/** The grid that the optimum is on, if every variable with a cost has a step. */
function costGridOf({ cost }: Program, steps: GridSteps): CostGrid | undefined {
  if (cost.some((price, j) => price !== 0n && !steps[j])) return undefined;
  const step = cost.reduce(
    (common, price, j) => (price === 0n ? common : commonStep(common, multiply(rational(price), steps[j] as Rational))),
    ZERO,
  );
  return step.numerator > 0n ? { origin: ZERO, step } : undefined;
}

/**
 * If all the continuous variables lie on grids, they are counted in their steps, and the program is pure. The steps of a network
 * are used so only in a model of few rows, which suits the group's searches. Otherwise they just give the objective a step.
 */
function lowerForSearch(model: Model, budget: Budget): GriddedLowered {
  const integers = model.variables.reduce((count, { integer }) => count + Number(integer), 0);
  if (integers === 0 || integers === model.variables.length) return lower(model, budget);
  const evident = gridSteps(model, pacer(budget));
  const steps = withNetworks(model, evident, pacer(budget));
  if (isComplete(model.constraints.length <= FEW_ROWS ? steps : evident)) return lowerPure(model, budget);
  const lowered = lower(model, budget);
  return { ...lowered, grid: costGridOf(lowered.program, steps) };
}

// This is not declared inside `preparePlain`, because V8 takes microseconds to make each new generator function.
function* solvePlain(
  model: Model,
  lowered: GriddedLowered,
  parameters: SolveParameters,
  recorder: Recorder,
  budget: Budget,
): Steps<Conclusion> {
  const { method = "auto", dual = "ascent", without = [] } = parameters;
  const { program, grid } = lowered;
  const { log } = recorder;
  if (program.integer?.includes(true) === false)
    return log.during("lp", () => solveLinearModel(lowered, recorder, budget));
  const problem = { program, incumbent: incumbentOf(program, recorder), log, budget, without, grid };
  const steps =
    method === "auto" ? solveAutomatically(problem) : solveByPaper(problem, equationsOf(model, lowered), method, dual);
  return { boundedness: yield* steps };
}

/** Throws an InputError if the method needs a pure integer program and this is none. */
export function preparePlain(model: Model, parameters: SolveParameters, limits: Budget): Prepared {
  const lowered = (parameters.method ?? "auto") === "auto" ? lowerForSearch(model, limits) : lowerPure(model, limits);
  return { lowered, solve: (recorder, budget) => solvePlain(model, lowered, parameters, recorder, budget) };
}
