/** Lowering: a user's model as a program whose data are integers. Column j is variable j, and row i is constraint i. */

import { type Budget, type Pace, pacer, unlimited } from "../core/budget.js";
import { InputError } from "../core/errors.js";
import { lowestTerms } from "../core/euclid.js";
import { bitLength, gcd, lcm } from "../core/integer.js";
import type { Point, Program, Side, Sides } from "../core/program.js";
import type { End } from "../core/rational.js";
import { add, ceil, divide, floor, multiply, ONE, type Rational, rational, ZERO } from "../core/rational.js";
import { bigintWork, gcdWork } from "../core/work.js";
import { extensionOf } from "./conditions.js";
import { type GridSteps, gridSteps, refusal, reported } from "./continuous.js";
import type { Constraint, Model, Range } from "./model.js";
import { withNetworks } from "./network.js";
import { quote } from "./quote.js";

export interface Lowered {
  /** A pure program's sides are rounded inwards, so an equality that no integers can meet has its lower side above its upper. */
  readonly program: Program;
  /** Row i of the program is constraint i times rowScale[i], which is positive. */
  readonly rowScale: readonly Rational[];
  /** A cost of the program, or a bound on it, in the model's units and sense. */
  objective(cost: Rational): Rational;
  /** The value of each variable of the model. */
  values(point: Point, denominator?: bigint): Rational[];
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

/** A pure integer program. Continuous variables are counted in the steps of their grids, and an InputError names any that has none. */
export function lowerPure(model: Model, budget: Budget = unlimited): Lowered {
  if (model.variables.every(({ integer }) => integer)) return lower(model, budget);
  requirePlain(model);
  const pace = pacer(budget);
  const steps = withNetworks(model, gridSteps(model, pace), pace) as Rational[];
  if (!isComplete(steps)) throw refusal(model, steps);
  return {
    ...lower(inSteps(model, steps, pace), budget),
    values: (point) => point.map((count, j) => multiply(rational(count), steps[j])),
  };
}

const valuesOf = (numerators: Point, denominator = 1n): Rational[] =>
  denominator === 1n
    ? numerators.map((value) => (value === 0n ? ZERO : value === 1n ? ONE : rational(value)))
    : lowestTerms({ numerators, denominator }, unlimited);

/**
 * The model in its own variables. It comes out pure if they are all integers, unless `keepsSides` asks for the linear relaxation
 * just as it is written, as a certificate's dual values need it.
 */
export function lower(model: Model, budget: Budget = unlimited, keepsSides = false): Lowered {
  requirePlain(model);
  const pace = pacer(budget);
  const { sense, constant, variables, constraints } = model;
  const isPure = !keepsSides && variables.every(({ integer }) => integer);
  const costs = toIntegers(
    variables.map(({ cost }) => cost),
    pace,
  );
  const costScale = rational(sense === "maximize" ? -costs.denominator : costs.denominator);
  const scaled = constraints.map((row) => lowerCoefficients(row, isPure, pace));
  const unit = isPure ? 1n : commonUnit(model, scaled, pace);
  const inUnits = (end: End): Side => end && end.numerator * (unit / end.denominator);

  const whole = (end: End, round: (value: Rational) => bigint): Side =>
    end && (unit === 1n ? round(end) : round(end) * unit);
  const pure = {
    cost: sense === "maximize" ? costs.numerators.map((cost) => -cost) : costs.numerators,
    lower: variables.map(({ lower, integer }) => (integer ? whole(lower, roundUp) : inUnits(lower))),
    upper: variables.map(({ upper, integer }) => (integer ? whole(upper, roundDown) : inUnits(upper))),
    rows: constraints.map((row, i) => {
      const { coefficients, scale } = scaled[i];
      const { lower, upper } = scaleSides(row, unit === 1n ? scale : multiply(scale, rational(unit)));
      return { columns: row.columns, coefficients, lower, upper };
    }),
  };
  return {
    program: isPure ? pure : { ...pure, integer: variables.map(({ integer }) => integer), unit },
    rowScale: scaled.map(({ scale }) => scale),
    objective: (cost) => add(divide(cost, costScale), constant),
    values: valuesOf,
  };
}

/** The least common denominator of the continuous variables' bounds, and of the rows' sides once the rows are scaled. */
function commonUnit({ variables, constraints }: Model, scaled: readonly { scale: Rational }[], pace: Pace): bigint {
  let unit = 1n;
  const include = ({ lower, upper }: Range, scale = ONE): void => {
    for (const end of [lower, upper]) {
      const { denominator } = end && scale !== ONE ? multiply(end, scale) : (end ?? ONE);
      if (denominator === 1n) continue;
      pace(bigintWork(unit));
      if (unit % denominator !== 0n) unit = lcm(unit, denominator);
    }
  };
  for (const variable of variables) if (!variable.integer) include(variable);
  for (const [i, row] of constraints.entries()) include(row, scaled[i].scale);
  return unit;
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

/**
 * The constraint's coefficients as integers, and what they were multiplied by. Their common factor is taken out. If the sides will
 * not be rounded, only the part of it that divides them too is taken, which keeps the program's unit short.
 */
function lowerCoefficients(
  constraint: Constraint,
  roundsSides: boolean,
  pace: Pace,
): { coefficients: readonly bigint[]; scale: Rational } {
  const { numerators, denominator } = toIntegers(constraint.coefficients, pace, constraint);
  let common = 0n;
  for (let k = 0; k < numerators.length && common !== 1n; k++) {
    if (common > LONG) pace(gcdWork(common));
    common = gcd(numerators[k], common);
  }
  if (!roundsSides && common > 1n)
    for (const side of [constraint.lower, constraint.upper])
      common = gcd(denominator * (side?.numerator ?? 0n), common);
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
