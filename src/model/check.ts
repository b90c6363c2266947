/** The final check of a point, by plain exact arithmetic on the model as the user wrote it. */
import { lcm } from "../core/integer.js";
import {
  add,
  type Fractions,
  formatRational,
  overCommonDenominator,
  type Rational,
  rational,
} from "../core/rational.js";
import { isMet } from "./conditions.js";
import type { Constraint, Model, Range, Variable } from "./model.js";
import { quote } from "./quote.js";

/** What the point breaks first, as a phrase; undefined if it is feasible. */
export function violation({ variables, constraints }: Model, values: readonly Rational[]): string | undefined {
  if (values.length !== variables.length) return `there are ${values.length} values for ${variables.length} variables`;
  for (let j = 0; j < variables.length; j++) {
    const variable = variables[j];
    const fault = misfit(values[j], variable);
    if (fault) return `the variable ${quote(variable.name)} is ${formatRational(values[j])}, ${fault}`;
  }
  const point = overCommonDenominator(values);
  for (const constraint of constraints) {
    if (constraint.when && !isMet(constraint.when, values)) continue;
    const sum = sumOf(constraint.coefficients, constraint.columns, point);
    const fault = outside(sum, constraint);
    if (fault)
      return `the constraint ${quote(constraint.name)} comes to ${formatRational(rational(sum.numerator, sum.denominator))}, ${fault}`;
  }
  return undefined;
}

/** The objective at the point. */
export function evaluate({ variables, constant }: Model, values: readonly Rational[]): Rational {
  const { numerator, denominator } = linearCostAt(variables, overCommonDenominator(values));
  return add(constant, rational(numerator, denominator));
}

/** The objective without its constant, and not in lowest terms. */
export function linearCostAt(variables: readonly Variable[], point: Fractions): Rational {
  const costs = variables.map(({ cost }) => cost);
  return sumOf(costs, variables.keys(), point);
}

/** A linear sum at a point, not in lowest terms: at a vertex with thousands of digits, a gcd takes far longer than the sum. */
export function sumOf(coefficients: readonly Rational[], columns: Iterable<number>, point: Fractions): Rational {
  let [sum, common, k] = [0n, 1n, -1];
  for (const j of columns) {
    k++;
    const value = point.numerators[j];
    if (value === 0n) continue;
    const { numerator, denominator } = coefficients[k];
    if (denominator !== common && common % denominator !== 0n) {
      const next = lcm(common, denominator);
      [sum, common] = [sum * (next / common), next];
    }
    const entry = denominator === common ? numerator : numerator * (common / denominator);
    sum += value === 1n ? entry : value * entry;
  }
  return { numerator: sum, denominator: common * point.denominator };
}

/** Whether the row holds at the point, whatever its condition. */
export const holds = (row: Constraint, point: Fractions): boolean =>
  !outside(sumOf(row.coefficients, row.columns, point), row);

/** Why a variable cannot take a value, if it cannot. */
export function misfit(value: Rational, variable: Variable): string | undefined {
  const { integer, threshold } = variable;
  if (integer && value.denominator !== 1n) return "not an integer";
  const isShort =
    threshold &&
    value.numerator !== 0n &&
    (threshold.numerator > 0n ? isLess(value, threshold) : isLess(threshold, value));
  return outside(value, variable) ?? (isShort ? `between 0 and ${formatRational(threshold)}` : undefined);
}

function outside(value: Rational, { lower, upper }: Range): string | undefined {
  if (lower && isLess(value, lower)) return `below ${formatRational(lower)}`;
  return upper && isLess(upper, value) ? `above ${formatRational(upper)}` : undefined;
}

const isLess = (a: Rational, b: Rational): boolean =>
  a.denominator === b.denominator
    ? a.numerator < b.numerator
    : a.numerator * b.denominator < b.numerator * a.denominator;
