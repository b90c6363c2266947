/** A user's model as a program over the integers. Column j is variable j, and row i is constraint i. */
import { type Budget, type Pace, pacer, unlimited } from "../core/budget.js";
import { InputError } from "../core/errors.js";
import { bitLength, gcd, lcm } from "../core/integer.js";
import type { End, MixedProgram } from "../core/mixed.js";
import type { Point, Program, Sides } from "../core/program.js";
import { add, ceil, divide, floor, multiply, ONE, type Rational, rational, ZERO } from "../core/rational.js";
import { bigintWork, gcdWork } from "../core/work.js";
import { extensionOf } from "./conditions.js";
import { type GridSteps, gridSteps, refusal, reported } from "./continuous.js";
import type { Constraint, Model, Range } from "./model.js";
import { withNetworks } from "./network.js";
import { quote } from "./quote.js";

export interface Lowered {
  /** Sides are rounded inwards, so an equality that no integers can meet has its lower side above its upper. */
  readonly program: Program;
  /** Row i of the program is constraint i times rowScale[i], which is positive. */
  readonly rowScale: readonly Rational[];
  /** A cost of the program, or a bound on it, in the model's units and sense. */
  objective(cost: Rational): Rational;
  /** The value of each variable of the model. */
  values(point: Point): Rational[];
}

/** Many unlike fractions in one row have a common denominator that would take quadratic time and memory. */
const DENOMINATOR_DIGITS = 20_000;

/** A gcd with a number this long takes a while. */
const LONG = 2n ** 64n;

export const isComplete = (steps: GridSteps): boolean => steps.every((step) => step !== undefined);

function requirePlain(model: Model): void {
  const extension = extensionOf(model);
  if (extension)
    throw new InputError(`The group's bounds need linear constraints and one objective, and here ${extension}`);
}

/** Throws an InputError that names the variables if the model is not a pure integer program. */
export function lower(model: Model, budget: Budget = unlimited): Lowered {
  const pace = pacer(budget);
  requirePlain(model);
  if (model.variables.every(({ integer }) => integer)) return lowerIntegral(model, pace);
  const steps = withNetworks(model, gridSteps(model, pace), pace) as Rational[];
  if (!isComplete(steps)) throw refusal(model, steps);
  return {
    ...lowerIntegral(inSteps(model, steps, pace), pace),
    values: (point) => point.map((count, j) => multiply(rational(count), steps[j])),
  };
}

function lowerIntegral(model: Model, pace: Pace): Lowered {
  const { variables, constraints } = model;
  const { cost, objective } = lowerObjective(model, pace);
  const rowScale: Rational[] = [];
  const program: Program = {
    cost,
    lower: variables.map(({ lower }) => lower && roundUp(lower)),
    upper: variables.map(({ upper }) => upper && roundDown(upper)),
    rows: constraints.map((constraint) => {
      const { coefficients, scale } = lowerCoefficients(constraint, pace);
      const { lower, upper } = scaleSides(constraint, scale);
      rowScale.push(scale);
      return { columns: constraint.columns, coefficients, lower, upper };
    }),
  };
  return {
    program,
    rowScale,
    objective,
    values: (point) => point.map((value) => (value === 0n ? ZERO : value === 1n ? ONE : rational(value))),
  };
}

/** A model with its continuous variables kept so. */
export interface MixedLowered extends Pick<Lowered, "rowScale" | "objective"> {
  readonly program: MixedProgram;
}

export function lowerMixed(model: Model, budget: Budget = unlimited): MixedLowered {
  const pace = pacer(budget);
  requirePlain(model);
  const { variables, constraints } = model;
  const { cost, objective } = lowerObjective(model, pace);
  const lowered = constraints.map((row) => lowerCoefficients(row, pace));
  const scaled = (end: End, scale: Rational): End => (end && scale !== ONE ? multiply(end, scale) : end);
  const inwards = (end: End, round: (value: Rational) => bigint): End =>
    end && end.denominator !== 1n ? rational(round(end)) : end;
  const program: MixedProgram = {
    cost,
    lower: variables.map(({ lower, integer }) => (integer ? inwards(lower, ceil) : lower)),
    upper: variables.map(({ upper, integer }) => (integer ? inwards(upper, floor) : upper)),
    integer: variables.map(({ integer }) => integer),
    rows: constraints.map(({ columns, lower, upper }, i) => {
      const { coefficients, scale } = lowered[i];
      return { columns, coefficients, lower: scaled(lower, scale), upper: scaled(upper, scale) };
    }),
  };
  return { program, rowScale: lowered.map(({ scale }) => scale), objective };
}

export function lowerObjective(
  { sense, constant, variables }: Model,
  pace: Pace,
): Pick<Lowered, "objective"> & Pick<Program, "cost"> {
  const { numerators, denominator } = toIntegers(
    variables.map(({ cost }) => cost),
    pace,
  );
  const costScale = rational(sense === "maximize" ? -denominator : denominator);
  return {
    cost: sense === "maximize" ? numerators.map((cost) => -cost) : numerators,
    objective: (cost) => add(divide(cost, costScale), constant),
  };
}

/** The coefficients of a constraint, or else of the objective, over their common denominator. */
function toIntegers(
  values: readonly Rational[],
  pace: Pace,
  constraint?: Constraint,
): { numerators: bigint[]; denominator: bigint } {
  let [common, work] = [1n, 0];
  for (const { denominator } of values) {
    if (denominator === 1n) continue;
    pace(work);
    if (common % denominator === 0n) continue;
    common = lcm(common, denominator);
    work = bigintWork(common);
    pace(gcdWork(common));
    if (bitLength(common) * Math.log10(2) <= DENOMINATOR_DIGITS) continue;
    const place = constraint ? `the constraint ${quote(constraint.name)}` : "the objective";
    throw new InputError(`The common denominator of ${place} is over the limit of ${DENOMINATOR_DIGITS} digits`);
  }
  pace(50 * values.length);
  const numerators = values.map(({ numerator, denominator }) => {
    if (work > 0) pace(work);
    return denominator === common || numerator === 0n ? numerator : numerator * (common / denominator);
  });
  return { numerators, denominator: common };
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

/** The constraint's coefficients as integers with no common factor, and what they were multiplied by. */
function lowerCoefficients(constraint: Constraint, pace: Pace): { coefficients: readonly bigint[]; scale: Rational } {
  const { numerators, denominator } = toIntegers(constraint.coefficients, pace, constraint);
  let common = 0n;
  for (let k = 0; k < numerators.length && common !== 1n; k++) {
    if (common > LONG) pace(gcdWork(common));
    common = gcd(numerators[k], common);
  }
  const divisor = common || 1n;
  const scale = divisor === 1n && denominator === 1n ? ONE : rational(denominator, divisor);
  return { coefficients: divisor === 1n ? numerators : numerators.map((entry) => entry / divisor), scale };
}

/** The model in the variables x / step. */
function inSteps(model: Model, steps: readonly Rational[], pace: Pace): Model {
  const variables = model.variables.map(({ name, cost, lower, upper }, j) => ({
    name,
    cost: multiply(cost, reported(steps[j], pace)),
    integer: true,
    lower: lower && divide(lower, steps[j]),
    upper: upper && divide(upper, steps[j]),
  }));
  const constraints = model.constraints.map((row) => ({
    ...row,
    coefficients: row.coefficients.map((coefficient, k) =>
      reported(multiply(coefficient, steps[row.columns[k]]), pace),
    ),
  }));
  return { ...model, variables, constraints };
}
