/** A model with new right sides. */

import { InputError } from "../../core/errors.js";
import { add, isPoint, type Rational, subtract } from "../../core/rational.js";
import { type Numeric, toRational } from "../../formats/index.js";
import { Reading, withWarnings } from "../../formats/reading.js";
import type { Constraint, Model } from "../../model/model.js";
import { quote } from "../../model/quote.js";

/** A constraint with two sides keeps its width, and the new side is its upper one. */
function moved({ name, columns, coefficients, lower, upper, when }: Constraint, side: Rational): Constraint {
  const low = lower && upper && !isPoint(lower, upper) ? add(side, subtract(lower, upper)) : lower && side;
  return { name, columns, coefficients, lower: low, upper: upper && side, when };
}

/** The model with one new right side for each constraint, in order. */
export function withRightSides(model: Model, sides: readonly Numeric[], snap?: boolean): Model {
  const { constraints } = model;
  if (!Array.isArray(sides) || sides.length !== constraints.length) {
    throw new InputError(`Give an array of ${constraints.length} right sides, one for each constraint`);
  }
  let reading: Reading | undefined;
  const read = ({ name }: Constraint, i: number): Rational => {
    try {
      if (typeof sides[i] === "number" && !Number.isInteger(sides[i])) reading ??= new Reading({ snap });
      return toRational(sides[i], reading);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`The right side of ${quote(name)}: ${error.message}`) : error;
    }
  };
  const changed = { ...model, constraints: constraints.map((constraint, i) => moved(constraint, read(constraint, i))) };
  return reading ? withWarnings(changed, reading) : changed;
}
