/** Checks a certificate of version 2, on the model as it is written: weak duality, Farkas's lemma, and a ray. */

import type { Budget } from "../core/budget.js";
import {
  add,
  ceil,
  compare,
  floor,
  multiply,
  overCommonDenominator,
  type Rational,
  rational,
  ZERO,
} from "../core/rational.js";
import { linearCostAt, sumOf } from "../model/check.js";
import type { Model, Range } from "../model/model.js";
import { quote } from "../model/quote.js";
import type { LinearCertificate, Numbers } from "./certificate.js";
import { Refutation } from "./lagrangian.js";
import { confirm, numbersNamed } from "./numbers.js";

/** The bound that has been proved, if any. */
export type ProvedBound = Rational | "infeasible" | undefined;

type Named = Range & { readonly name: string };

const namesOf = (items: readonly Named[]): string[] => items.map(({ name }) => name);

function checkRay({ sense, variables, constraints }: Model, ray: Numbers): void {
  const direction = overCommonDenominator(numbersNamed(ray, namesOf(variables), "the ray"));
  const keepWithin = ({ name, lower, upper }: Named, rate: bigint): void => {
    if (rate > 0n ? upper : rate < 0n && lower) throw new Refutation(`the ray leaves the range of ${quote(name)}`);
  };
  for (const [j, variable] of variables.entries()) keepWithin(variable, direction.numerators[j]);
  for (const row of constraints) keepWithin(row, sumOf(row.coefficients, row.columns, direction).numerator);
  const { numerator } = linearCostAt(variables, direction);
  if (sense === "minimize" ? numerator >= 0n : numerator <= 0n)
    throw new Refutation("the ray does not improve the objective");
}

/** An integer variable's bounds are rounded inwards. */
const rangesOf = ({ variables, constraints }: Model): Named[] => [
  ...variables.map(({ name, integer, lower, upper }) =>
    integer
      ? { name, lower: lower && rational(ceil(lower)), upper: upper && rational(floor(upper)) }
      : { name, lower, upper },
  ),
  ...constraints,
];

/**
 * For duals y, cx is the sum of (c - yA) x and of y times the left sides. This is the least that the bounds and the sides allow that
 * sum to be, or the greatest if the model maximises. For Farkas's lemma, c is taken as 0, and the least is wanted.
 */
function extremeOf(model: Model, duals: readonly Rational[], isFarkas: boolean, budget: Budget): Rational {
  const isGreatest = !isFarkas && model.sense === "maximize";
  // Over one denominator, so that only short fractions need reducing.
  const { numerators, denominator } = overCommonDenominator(duals);
  const reduced = model.variables.map(({ cost }) => (isFarkas ? ZERO : multiply(cost, rational(denominator))));
  model.constraints.forEach(({ columns, coefficients }, i) => {
    budget.check();
    for (const [k, j] of numerators[i] === 0n ? [] : columns.entries())
      reduced[j] = add(reduced[j], multiply(coefficients[k], rational(-numerators[i])));
  });
  const ranges = rangesOf(model);
  const sum = [...reduced, ...numerators.map((price) => rational(price))].reduce((total, price, j) => {
    const end = price.numerator === 0n ? ZERO : price.numerator > 0n === isGreatest ? ranges[j].upper : ranges[j].lower;
    if (!end)
      throw new Refutation(`the dual values leave ${quote(ranges[j].name)} a price on a side that has no bound`);
    return add(total, multiply(price, end));
  }, ZERO);
  return rational(sum.numerator, sum.denominator * denominator);
}

export function checkByDuals(model: Model, { ray, duals, bound }: LinearCertificate, budget: Budget): ProvedBound {
  if (ray) checkRay(model, ray);
  if (!duals && bound === undefined) return undefined;
  if (!duals || bound === undefined) throw new Refutation("a bound needs both its dual values and itself");
  const prices = numbersNamed(duals, namesOf(model.constraints), "the dual values");
  if (bound === "infeasible") {
    const isEmpty = rangesOf(model).some(({ lower, upper }) => lower && upper && compare(lower, upper) > 0);
    if (isEmpty || extremeOf(model, prices, true, budget).numerator > 0n) return bound;
    throw new Refutation("the dual values do not contradict the constraints");
  }
  const proved = add(model.constant, extremeOf(model, prices, false, budget));
  confirm(bound, proved, "the bound");
  return proved;
}
