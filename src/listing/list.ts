/** Every solution of a model as it is written, best first. Two solutions differ if an integer variable does. */
import type { Budget } from "../exact/budget.js";
import { InputError } from "../exact/errors.js";
import { abs, dot } from "../exact/integer.js";
import { compare, divide, floor, ONE, type Rational, subtract, ZERO } from "../exact/rational.js";
import { evaluate, violation } from "../model/check.js";
import { lower } from "../model/lower.js";
import type { Model } from "../model/model.js";
import { listInOrder } from "./bands.js";
import type { Lister } from "./box.js";
import { type Found, type Listing, listByParts, optimumOf } from "./partition.js";

export interface ListParameters {
  /** Only solutions whose objective is at most this far from the optimum. */
  readonly within?: Rational;
  readonly listers?: readonly Lister[];
}

function distance(a: Rational, b: Rational): Rational {
  const { numerator, denominator } = subtract(a, b);
  return { numerator: abs(numerator), denominator };
}

export function* listSolutions(model: Model, { within, listers }: ListParameters, budget: Budget): Listing {
  const best = yield* optimumOf(model);
  if (best === "infeasible") return;
  if (best === "unbounded")
    throw new InputError(
      "The objective is unbounded, so no solution is the best, and they have no order. Bound it, or leave it out",
    );
  yield [best];
  if (!model.variables.every(({ integer }) => integer))
    return yield* listByParts(
      model,
      best,
      (objective) => !within || compare(distance(objective, best.objective), within) <= 0,
      budget,
    );

  const { program, objective, values: valuesAt } = lower(model);
  const first = best.values.map(({ numerator }) => numerator);
  const ceiling = within && dot(program.cost, first) + floor(divide(within, distance(objective(ONE), objective(ZERO))));
  const isLevel = program.cost.every((price) => price === 0n);
  const checked = (point: readonly bigint[]): Found => {
    const values = valuesAt(point);
    const fault = violation(model, values);
    if (fault) throw new Error(`A listed point fails its last check: ${fault}`);
    return { values, objective: isLevel ? best.objective : evaluate(model, values) };
  };
  for (const page of listInOrder(program, first, ceiling, budget, listers))
    yield page.filter((point) => point.some((value, j) => value !== first[j])).map(checked);
}
