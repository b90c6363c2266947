/** Models with continuous variables: a linear program goes to the simplex, and a mixed one to branch and cut. */

import { type Budget, pacer, unlimited } from "../core/budget.js";
import { LimitError } from "../core/errors.js";
import { lowestTerms } from "../core/euclid.js";
import { zeros } from "../core/integer.js";
import { type End, type MixedProgram, satisfies } from "../core/mixed.js";
import {
  type Fractions,
  multiply,
  overCommonDenominator,
  type Rational,
  rational,
  subtract,
  ZERO,
} from "../core/rational.js";
import { finish } from "../core/work.js";
import { type LinearSolution, solveLinear } from "../lp/solve.js";
import { dualBound, reducedCosts } from "../lp/vertex.js";
import { commonStep, type GridSteps, gridSteps } from "../model/continuous.js";
import { isComplete, lowerMixed, type MixedLowered } from "../model/lower.js";
import type { Model } from "../model/model.js";
import { withNetworks } from "../model/network.js";
import { FEW_ROWS } from "../search/shape.js";
import type { Grid, MixedIncumbent } from "../search/sparse-tree/problem.js";
import { branchAndCut } from "../search/sparse-tree/search.js";
import type { Recorder } from "./recorder.js";
import type { Route } from "./route.js";

/** In the model's units and sense: what a unit of each constraint's side adds to the objective, and of each variable. */
export function pricesOf(
  { program, rowScale, objective }: MixedLowered,
  prices: Fractions,
  budget: Budget,
): { duals: Rational[]; reducedCosts: Rational[] } {
  const unit = subtract(objective(rational(1n)), objective(ZERO));
  const { numerators, denominator } = reducedCosts(program, program.cost, prices, budget);
  const scales = overCommonDenominator([
    ...program.cost.map(() => unit),
    ...rowScale.map((scale) => multiply(scale, unit)),
  ]);
  const all = lowestTerms(
    {
      numerators: numerators.map((price, j) => price * scales.numerators[j]),
      denominator: denominator * scales.denominator,
    },
    budget,
  );
  return { duals: all.slice(program.cost.length), reducedCosts: all.slice(0, program.cost.length) };
}

export function leastCost(program: MixedProgram): End {
  const bound = dualBound(program, { numerators: program.cost, denominator: 1n });
  return bound && rational(bound.numerator, bound.denominator);
}

function linearRoute(lowered: MixedLowered): Route {
  let findings: ReturnType<NonNullable<Route["findings"]>> = {};
  let solved: { readonly point: Fractions; readonly values: Rational[] } | undefined;
  return {
    lowered,
    solve: (recorder, budget) =>
      recorder.log.during("lp", () => {
        const relaxation: LinearSolution = solveLinear(lowered.program, budget);
        // Long fractions take a while to reduce, so that is done within the limits.
        const prices = relaxation.status === "optimal" ? pricesOf(lowered, relaxation.prices, budget) : undefined;
        if (relaxation.status !== "infeasible") {
          solved = { point: relaxation.point, values: lowestTerms(relaxation.point, budget) };
          recorder.keep(relaxation.point);
        }
        findings = { relaxation, ...prices };
        return relaxation.status === "unbounded" ? "descending" : "bounded";
      }),
    leastCost: () => leastCost(lowered.program),
    values: (point) => (point === solved?.point ? solved.values : lowestTerms(point, unlimited)),
    findings: () => findings,
  };
}

/** The grid that the optimum is on, if every variable with a cost has a step. */
function gridOf({ cost }: MixedProgram, steps: GridSteps): Grid | undefined {
  if (cost.some((price, j) => price !== 0n && !steps[j])) return undefined;
  const step = cost.reduce(
    (common, price, j) => (price === 0n ? common : commonStep(common, multiply(rational(price), steps[j] as Rational))),
    ZERO,
  );
  return step.numerator > 0n ? { origin: ZERO, step } : undefined;
}

function solveMixed(
  program: MixedProgram,
  grid: Grid | undefined,
  recorder: Recorder,
  budget: Budget,
): "bounded" | "descending" {
  const incumbent: MixedIncumbent = {
    cutoff: recorder.cost,
    offer(point) {
      const isGood = satisfies(program, point);
      if (isGood) recorder.keep(point);
      return isGood;
    },
    raise: recorder.raise,
  };
  const isBounded = (problem: Pick<Parameters<typeof branchAndCut>[0], "program" | "incumbent" | "grid">): boolean => {
    const ending = finish(branchAndCut({ ...problem, budget, onNodes: recorder.log.nodes }));
    if (ending === "out of memory") throw new LimitError("memory");
    return ending === "finished";
  };
  if (isBounded({ program, incumbent, grid })) return "bounded";
  // With fractions for data, a program whose relaxation is unbounded is so too, if it has any point at all.
  const anyPoint = { ...incumbent, cutoff: () => recorder.cost() && ZERO, raise: () => {} };
  isBounded({ program: { ...program, cost: zeros(program.cost.length) }, incumbent: anyPoint });
  return "descending";
}

/** Undefined if the model is better solved as a pure integer program, as it is if the group's searches suit it. */
export function mixedRoute(model: Model, budget: Budget): Route | undefined {
  const { variables, constraints } = model;
  if (variables.every(({ integer }) => integer)) return undefined;
  if (!variables.some(({ integer }) => integer)) return linearRoute(lowerMixed(model, budget));
  const plain = gridSteps(model, pacer(budget));
  const steps = withNetworks(model, plain, pacer(budget));
  if (isComplete(constraints.length <= FEW_ROWS ? steps : plain)) return undefined;
  const lowered = lowerMixed(model, budget);
  const { program } = lowered;
  return {
    lowered,
    solve: (recorder, budget) =>
      recorder.log.during("tree", () => solveMixed(program, gridOf(program, steps), recorder, budget)),
    leastCost: () => leastCost(program),
    values: (point) => lowestTerms(point, unlimited),
  };
}
