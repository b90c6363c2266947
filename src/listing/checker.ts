/**
 * The last check, for a run of points of a pure integer model. It is as exact as `violation`, and against the model as written
 * too. But one point differs from the last in few variables, so the sums of the rows are kept, and only changed.
 */
import { zeros } from "../exact/integer.js";
import type { Point } from "../exact/program.js";
import { ceil, floor, multiply, overCommonDenominator, type Rational, rational, ZERO } from "../exact/rational.js";
import { fromInteger } from "../formats/number.js";
import { misfit, violation } from "../model/check.js";
import type { Constraint, Model, Range, Sum } from "../model/model.js";
import type { Found } from "./queries.js";

/** A sum, in units that make its terms integers. */
interface Total {
  sum: bigint;
  readonly lower?: bigint;
  readonly upper?: bigint;
  readonly when?: Constraint["when"];
}

type Entry = { readonly total: Total; readonly coefficient: bigint };

const inUnits = ({ lower, upper }: Range, unit: bigint): Pick<Total, "lower" | "upper"> => ({
  lower: lower && ceil(multiply(lower, rational(unit))),
  upper: upper && floor(multiply(upper, rational(unit))),
});

const isOutside = (value: bigint, { lower, upper }: Pick<Total, "lower" | "upper">): boolean =>
  (lower !== undefined && value < lower) || (upper !== undefined && value > upper);

/** Returns a function that throws unless its point is feasible. Entries after the model's variables are not looked at. */
export function checkerOf(model: Model): (point: Point) => Found {
  const { variables, constraints, constant } = model;
  const entries = variables.map((): Entry[] => []);
  const follow = ({ columns }: Pick<Sum, "columns">, numerators: Point, total: Total): Total => {
    for (const [k, j] of columns.entries())
      if (numerators[k] !== 0n) entries[j].push({ total, coefficient: numerators[k] });
    return total;
  };
  const rows = constraints.map((row) => {
    const { numerators, denominator } = overCommonDenominator(row.coefficients);
    return follow(row, numerators, { sum: 0n, ...inUnits(row, denominator), when: row.when });
  });
  const costs = overCommonDenominator([...variables.map(({ cost }) => cost), constant]);
  const sum = costs.numerators[variables.length];
  const cost = follow({ columns: [...variables.keys()] }, costs.numerators, {
    sum,
    lower: undefined,
    upper: undefined,
    when: undefined,
  });
  const bounds = variables.map((variable) => inUnits(variable, 1n));

  const values: Rational[] = variables.map(() => ZERO);
  let last: Point = zeros(variables.length);
  let [objective, objectiveSum] = [constant, sum];
  /** Only what has changed since a point that passed needs a look. */
  let hasPassed = false;
  return (point) => {
    let isSuspect = !hasPassed;
    for (let j = 0; j < values.length; j++) {
      const value = point[j];
      if (value === last[j]) continue;
      const change = value - last[j];
      for (const { total, coefficient } of entries[j]) total.sum += coefficient * change;
      values[j] = value >= 0n && value < 1024n ? fromInteger(Number(value)) : rational(value);
      isSuspect ||= variables[j].threshold ? !!misfit(values[j], variables[j]) : isOutside(value, bounds[j]);
    }
    last = point;
    for (const row of rows)
      isSuspect ||= isOutside(row.sum, row) && (!row.when || Number(point[row.when.column]) === row.when.value);
    const fault = isSuspect && violation(model, values);
    hasPassed = !fault;
    if (fault) throw new Error(`A listed point fails its last check: ${fault}`);
    if (cost.sum !== objectiveSum) [objective, objectiveSum] = [rational(cost.sum, costs.denominator), cost.sum];
    return { objective, values: values.slice() };
  };
}
