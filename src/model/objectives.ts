/** A model's objectives, in order of priority. */
import { add, compare, overCommonDenominator, type Rational, rational, subtract, ZERO } from "../core/rational.js";
import { sumOf } from "./check.js";
import type { Constraint, Model, Objective } from "./model.js";

export function objectivesOf({ sense, constant, variables, tieBreakers = [] }: Model): Objective[] {
  const columns = [...variables.keys()].filter((j) => variables[j].cost.numerator !== 0n);
  return [{ sense, constant, columns, coefficients: columns.map((j) => variables[j].cost) }, ...tieBreakers];
}

/** The model with this one objective. */
export function withObjective(model: Model, { sense, constant, columns, coefficients }: Objective): Model {
  const variables = model.variables.map((variable) => ({ ...variable, cost: ZERO }));
  for (const [k, j] of columns.entries()) variables[j].cost = coefficients[k];
  return { ...model, sense, constant, variables, tieBreakers: undefined };
}

/** The value of each objective at a point. */
export function scoresOf(objectives: readonly Objective[], values: readonly Rational[]): Rational[] {
  const point = overCommonDenominator(values);
  return objectives.map(({ constant, columns, coefficients }) => {
    const { numerator, denominator } = sumOf(coefficients, columns, point);
    return add(constant, rational(numerator, denominator));
  });
}

/** Negative if the scores `a` are better than `b`, at the first objective on which they differ. */
export function compareScores(
  objectives: readonly Pick<Objective, "sense">[],
  a: readonly Rational[],
  b: readonly Rational[],
): number {
  for (let k = 0; k < objectives.length; k++) {
    const order = compare(a[k], b[k]);
    if (order !== 0) return objectives[k].sense === "minimize" ? order : -order;
  }
  return 0;
}

/** The row that keeps an objective at least as good as `score`. */
export const noWorseThan = ({ sense, constant, columns, coefficients }: Objective, score: Rational): Constraint => ({
  name: "objective",
  columns,
  coefficients,
  [sense === "minimize" ? "upper" : "lower"]: subtract(score, constant),
});
