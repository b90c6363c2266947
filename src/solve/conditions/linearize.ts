/**
 * Indicator rows as linear ones. If a sum is never more than M past its side, "sum <= side when z = 0" is sum - M z <= side.
 * M is proved from the model's other rows, so no point is lost; a row that has no such M keeps its condition.
 */
import type { Budget } from "../../core/budget.js";
import { add, negate, type Rational, subtract, ZERO } from "../../core/rational.js";
import { casesOf, relaxed, withSwitches } from "../../model/conditions.js";
import type { Constraint, Indicator, Model, Sum } from "../../model/model.js";
import { ceilingsIn, opposite } from "./ranges.js";

/** sum <= side if the indicator is met, and sum <= most if it is not. */
function bigM(name: string, sum: Sum, side: Rational, most: Rational, { column, value }: Indicator): Constraint {
  const excess = subtract(most, side);
  const room = excess.numerator > 0n ? excess : ZERO;
  const terms = new Map(sum.columns.map((j, k) => [j, sum.coefficients[k]]));
  terms.set(column, add(terms.get(column) ?? ZERO, value === 1 ? room : negate(room)));
  if (terms.get(column)?.numerator === 0n) terms.delete(column);
  return {
    name,
    columns: [...terms.keys()],
    coefficients: [...terms.values()],
    upper: value === 1 ? add(side, room) : side,
  };
}

/**
 * The model with no thresholds and as few conditions as can be, and with the same points, given the switches' values. If only
 * the points within some `cutoffs` matter, those rows help to find M, and other points may be lost.
 */
export function linearize(given: Model, cutoffs: readonly Constraint[], budget: Budget): Model {
  const model = withSwitches(given);
  if (!model.constraints.some(({ when }) => when)) return model;
  const region = relaxed(model);
  const ceilingOf = ceilingsIn({ ...region, constraints: [...region.constraints, ...cutoffs] }, budget);
  const half = ({ name }: Constraint, when: Indicator, sum: Sum, side: Rational): Constraint => {
    const most = ceilingOf(sum);
    const { columns, coefficients } = sum;
    return most ? bigM(name, sum, side, most, when) : { name, columns, coefficients, upper: side, when };
  };
  const constraints = model.constraints.flatMap((row) => {
    const { when, lower, upper } = row;
    if (!when) return [row];
    return [
      ...(upper ? [half(row, when, row, upper)] : []),
      ...(lower ? [half(row, when, opposite(row), negate(lower))] : []),
    ];
  });
  return { ...model, constraints };
}

/** Models with no conditions, among which each point of this one is found just once. */
export function* piecesOf(model: Model, budget: Budget): Generator<Model, void, void> {
  for (const open = [model]; open.length > 0; ) {
    const piece = linearize(open.pop() as Model, [], budget);
    const when = piece.constraints.find((row) => row.when)?.when;
    if (when) open.push(...casesOf(piece, when));
    else yield piece;
  }
}
