/**
 * The final check of each listed point of a pure integer model. Like `violation`, it is exact, and checks the model as written. But
 * a point differs from the centre in few variables, so the rows are summed once, at the centre, and then only updated.
 */
import { activity, isWithin, type Point, type Sides } from "../../core/program.js";
import type { Rational } from "../../core/rational.js";
import { ceil, floor, multiply, ONE, overCommonDenominator, rational, ZERO } from "../../core/rational.js";
import { misfit, violation } from "../../model/check.js";
import type { Constraint, Model, Range } from "../../model/model.js";
import type { Moves } from "./moves.js";
import type { Found } from "./queries.js";

/** A row or the objective, scaled so that its terms are integers, with its value at the centre and at the current point. */
type Total = Sides & Pick<Constraint, "when"> & { readonly atCentre: bigint; sum: bigint };

type Entry = { readonly total: Total; readonly coefficient: bigint };

const inUnits = ({ lower, upper }: Range, unit: bigint): Sides => ({
  lower: lower && ceil(multiply(lower, rational(unit))),
  upper: upper && floor(multiply(upper, rational(unit))),
});

const isOutside = (value: bigint, { lower, upper }: Sides): boolean => !isWithin(value, lower, upper);

/** The objects for each point are copies, and not literals, for the V8 reason that `moveOf` gives. */
const BLANK: Found = { objective: ONE, values: [], moves: [] };
const rationalOf = (numerator: bigint): Rational =>
  numerator === 0n ? ZERO : numerator === 1n ? ONE : { ...ONE, numerator };

/** Returns a function that throws unless the centre, moved, is feasible. Columns after the model's variables are not looked at. */
export function checkerOf(model: Model, centre: Point): (moves: Moves) => Found {
  const { variables, constraints, constant } = model;
  const entries = variables.map((): Entry[] => []);
  const follow = (columns: readonly number[], numerators: Point, { lower, upper }: Sides, when?: Total["when"]) => {
    const atCentre = activity({ columns, coefficients: numerators }, centre);
    const total: Total = { atCentre, sum: atCentre, lower, upper, when };
    for (const [k, j] of columns.entries())
      if (numerators[k] !== 0n) entries[j].push({ total, coefficient: numerators[k] });
    return total;
  };
  const rows = constraints.map((row) => {
    const { numerators, denominator } = overCommonDenominator(row.coefficients);
    return follow(row.columns, numerators, inUnits(row, denominator), row.when);
  });
  const costs = overCommonDenominator([...variables.map(({ cost }) => cost), constant]);
  const cost = follow([...variables.keys()], costs.numerators, { lower: undefined, upper: undefined });
  const bounds = variables.map((variable) => inUnits(variable, 1n));

  const central = variables.map((_, j) => rationalOf(centre[j]));
  const isCentreSuspect = variables.some((variable, j) => misfit(central[j], variable));
  let last: { readonly sum?: bigint; readonly objective: Rational } = { objective: constant };
  return (moves) => {
    const values = central.slice();
    let isSuspect = isCentreSuspect;
    for (const { column: j, change } of moves) {
      if (j >= values.length) continue;
      const value = values[j].numerator + change;
      for (const { total, coefficient } of entries[j]) total.sum += coefficient * change;
      values[j] = rationalOf(value);
      isSuspect ||= variables[j].threshold ? !!misfit(values[j], variables[j]) : isOutside(value, bounds[j]);
    }
    for (const row of rows) {
      isSuspect ||=
        isOutside(row.sum, row) && (!row.when || Number(values[row.when.column].numerator) === row.when.value);
      row.sum = row.atCentre;
    }
    if (cost.sum !== last.sum)
      last = { sum: cost.sum, objective: rational(cost.sum + costs.numerators[variables.length], costs.denominator) };
    cost.sum = cost.atCentre;
    const fault = isSuspect && violation(model, values);
    if (fault) throw new Error(`A listed point fails its last check: ${fault}`);
    return { ...BLANK, objective: last.objective, values, moves };
  };
}
