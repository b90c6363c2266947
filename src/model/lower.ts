/** A user's model as a program over the integers. Column j is variable j, and row i is constraint i. */
import { InputError } from "../exact/errors.js";
import { bitLength, gcdOf, lcm } from "../exact/integer.js";
import type { Point, Program, Row, Sides } from "../exact/program.js";
import {
  add,
  ceil,
  divide,
  floor,
  multiply,
  ONE,
  overCommonDenominator,
  type Rational,
  rational,
  ZERO,
} from "../exact/rational.js";
import { gridSteps } from "./continuous.js";
import type { Constraint, Model, Range } from "./model.js";
import { quote } from "./quote.js";

export interface Lowered {
  /** Sides are rounded inwards, so an equality that no integers can meet has its lower side above its upper. */
  readonly program: Program;
  /** Row i of the program is constraint i times rowScale[i], which is positive. */
  readonly rowScale: readonly Rational[];
  /** Every variable is declared integer. If not, columns count steps that depend on the sides: lower again for new ones. */
  readonly integral: boolean;
  /** A cost of the program, or a bound on it, in the model's units and sense. */
  objective(cost: Rational): Rational;
  /** The value of each variable of the model. */
  values(point: Point): Rational[];
}

/** Many unlike fractions in one row have a common denominator that would take quadratic time and memory. */
const DENOMINATOR_DIGITS = 20_000;

/** Throws an InputError that names the variables if the model is not a pure integer program. */
export function lower(model: Model): Lowered {
  if (model.variables.every(({ integer }) => integer)) return lowerIntegral(model);
  const steps = gridSteps(model);
  return {
    ...lowerIntegral(inSteps(model, steps)),
    integral: false,
    values: (point) => point.map((count, j) => multiply(rational(count), steps[j])),
  };
}

function lowerIntegral({ sense, constant, variables, constraints }: Model): Lowered {
  const { numerators, denominator } = toIntegers(variables.map(({ cost }) => cost));
  const costScale = rational(sense === "maximize" ? -denominator : denominator);
  const rowScale: Rational[] = [];
  const program: Program = {
    cost: sense === "maximize" ? numerators.map((cost) => -cost) : numerators,
    lower: variables.map(({ lower }) => lower && roundUp(lower)),
    upper: variables.map(({ upper }) => upper && roundDown(upper)),
    rows: constraints.map((constraint) => {
      const { row, scale } = lowerRow(constraint);
      rowScale.push(scale);
      return row;
    }),
  };
  return {
    program,
    rowScale,
    integral: true,
    objective: (cost) => add(divide(cost, costScale), constant),
    values: (point) => point.map((value) => (value === 0n ? ZERO : rational(value))),
  };
}

/** The coefficients of a constraint, or else of the objective, over their common denominator. */
function toIntegers(values: readonly Rational[], constraint?: Constraint): ReturnType<typeof overCommonDenominator> {
  let common = 1n;
  for (const { denominator } of values) {
    if (denominator === 1n || common % denominator === 0n) continue;
    common = lcm(common, denominator);
    if (bitLength(common) * Math.log10(2) <= DENOMINATOR_DIGITS) continue;
    const place = constraint ? `the constraint ${quote(constraint.name)}` : "the objective";
    throw new InputError(`The common denominator of ${place} is over the limit of ${DENOMINATOR_DIGITS} digits`);
  }
  return overCommonDenominator(values);
}

const roundUp = (value: Rational): bigint => (value.denominator === 1n ? value.numerator : ceil(value));
const roundDown = (value: Rational): bigint => (value.denominator === 1n ? value.numerator : floor(value));

/** The sides that a row takes from a constraint's, given its entry in `rowScale`. */
export function scaleSides({ lower, upper }: Range, scale: Rational): Sides {
  const isOne = scale.numerator === 1n && scale.denominator === 1n;
  return {
    lower: lower && roundUp(isOne ? lower : multiply(lower, scale)),
    upper: upper && roundDown(isOne ? upper : multiply(upper, scale)),
  };
}

function lowerRow(constraint: Constraint): { row: Row; scale: Rational } {
  const { numerators, denominator } = toIntegers(constraint.coefficients, constraint);
  const divisor = gcdOf(numerators) || 1n;
  const scale = divisor === 1n && denominator === 1n ? ONE : rational(denominator, divisor);
  const coefficients = divisor === 1n ? numerators : numerators.map((entry) => entry / divisor);
  const { lower, upper } = scaleSides(constraint, scale);
  return { row: { columns: constraint.columns, coefficients, lower, upper }, scale };
}

/** The model in the variables x / step. */
function inSteps(model: Model, steps: readonly Rational[]): Model {
  const variables = model.variables.map(({ name, cost, lower, upper }, j) => ({
    name,
    cost: multiply(cost, steps[j]),
    integer: true,
    lower: lower && divide(lower, steps[j]),
    upper: upper && divide(upper, steps[j]),
  }));
  const constraints = model.constraints.map((row) => ({
    ...row,
    coefficients: row.coefficients.map((coefficient, k) => multiply(coefficient, steps[row.columns[k]])),
  }));
  return { ...model, variables, constraints };
}
