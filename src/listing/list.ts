/** Every solution of a model as it is written, best first. Two solutions differ if an integer variable does. */
import type { Budget } from "../exact/budget.js";
import { InputError } from "../exact/errors.js";
import { dot } from "../exact/integer.js";
import { compare, divide, floor, magnitude, ONE, type Rational, subtract, ZERO } from "../exact/rational.js";
import { evaluate, violation } from "../model/check.js";
import { lower } from "../model/lower.js";
import type { Model } from "../model/model.js";
import { listInOrder } from "./bands.js";
import type { Lister, Pages } from "./box.js";
import { merged } from "./merge.js";
import { listByParts } from "./partition.js";
import { type Found, type Listing, optimumOf } from "./queries.js";

export interface ListParameters {
  /** Only solutions whose objective is at most this far from the optimum. */
  readonly within?: Rational;
  /** The searches that bands may use. With none, the parts do all the work. */
  readonly listers?: readonly Lister[];
}

const distance = (a: Rational, b: Rational): Rational => magnitude(subtract(a, b));

/** No point is listed until it has passed against the model as the user wrote it. */
function* listByBands(model: Model, best: Found, { within, listers }: ListParameters, budget: Budget): Pages<Found> {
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
  for (const page of listInOrder(program, first, ceiling, budget, listers)) yield page.map(checked);
}

export function* listSolutions(model: Model, parameters: ListParameters, budget: Budget): Listing {
  const { within } = parameters;
  const best = yield* optimumOf(model);
  if (best === "infeasible") return;
  if (best === "unbounded")
    throw new InputError(
      "The objective is unbounded, so no solution is the best, and they have no order. Bound it, or leave it out",
    );
  yield [best];
  const isWanted = (objective: Rational): boolean =>
    !within || compare(distance(objective, best.objective), within) <= 0;
  const parts = listByParts(model, best, isWanted, budget);
  const isPure = model.variables.every(({ integer }) => integer);
  yield* isPure ? merged(model, best, listByBands(model, best, parameters, budget), parts, budget) : parts;
}
