/** The last word on a point: plain exact arithmetic on the model as the user wrote it. */
import { add, compare, formatRational, multiply, type Rational, rational, ZERO } from "../exact/rational.js";
import type { Constraint, Model, Range } from "./model.js";
import { quote } from "./quote.js";

/** What the point breaks first, as a phrase; undefined if it is feasible. */
export function violation({ variables, constraints }: Model, values: readonly Rational[]): string | undefined {
  if (values.length !== variables.length) return `there are ${values.length} values for ${variables.length} variables`;
  for (let j = 0; j < variables.length; j++) {
    const variable = variables[j];
    const fault = variable.integer && values[j].denominator !== 1n ? "not an integer" : outside(values[j], variable);
    if (fault) return `the variable ${quote(variable.name)} is ${formatRational(values[j])}, ${fault}`;
  }
  for (const constraint of constraints) {
    const sum = leftSide(constraint, values);
    const fault = outside(sum, constraint);
    if (fault) return `the constraint ${quote(constraint.name)} comes to ${formatRational(sum)}, ${fault}`;
  }
  return undefined;
}

/** The objective at the point. */
export function evaluate({ variables, constant }: Model, values: readonly Rational[]): Rational {
  let sum = constant;
  for (let j = 0; j < variables.length; j++) {
    if (values[j].numerator !== 0n) sum = add(sum, multiply(variables[j].cost, values[j]));
  }
  return sum;
}

function leftSide({ columns, coefficients }: Constraint, values: readonly Rational[]): Rational {
  let whole = 0n;
  let rest = ZERO;
  for (let k = 0; k < columns.length; k++) {
    const value = values[columns[k]];
    if (value.numerator === 0n) continue;
    if (value.denominator === 1n && coefficients[k].denominator === 1n)
      whole += coefficients[k].numerator * value.numerator;
    else rest = add(rest, multiply(coefficients[k], value));
  }
  return add(rational(whole), rest);
}

function outside(value: Rational, { lower, upper }: Range): string | undefined {
  if (lower && isLess(value, lower)) return `below ${formatRational(lower)}`;
  return upper && isLess(upper, value) ? `above ${formatRational(upper)}` : undefined;
}

const isLess = (a: Rational, b: Rational): boolean =>
  a.denominator === b.denominator ? a.numerator < b.numerator : compare(a, b) < 0;
