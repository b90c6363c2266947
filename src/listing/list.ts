/** Every solution of a model as it is written, best first. Two solutions differ if an integer variable does. */

import { linearize } from "../conditions/linearize.js";
import type { Budget } from "../exact/budget.js";
import { dot } from "../exact/integer.js";
import { compare, divide, floor, magnitude, ONE, type Rational, subtract, ZERO } from "../exact/rational.js";
import { evaluate, violation } from "../model/check.js";
import { isPlain } from "../model/conditions.js";
import { lower } from "../model/lower.js";
import type { Model } from "../model/model.js";
import { listInOrder } from "./bands.js";
import type { Lister, Pages } from "./box.js";
import { merged } from "./merge.js";
import { listByParts } from "./partition.js";
import { type Found, type Listing, optimumOf, unordered } from "./queries.js";

export interface ListParameters {
  /** Only solutions whose objective is at most this far from the optimum. */
  readonly within?: Rational;
  /** The searches that bands may use. With none, the parts do all the work. */
  readonly listers?: readonly Lister[];
}

const distance = (a: Rational, b: Rational): Rational => magnitude(subtract(a, b));

/** No point is listed until it has passed against the model as the user wrote it. */
function* listByBands(
  model: Model,
  plain: Model,
  best: Found,
  { within, listers }: ListParameters,
  budget: Budget,
): Pages<Found> {
  const { program, objective, values: valuesAt } = lower(plain);
  const switches = best.values
    .filter((_, j) => model.variables[j].threshold)
    .map(({ numerator }) => BigInt(numerator !== 0n));
  const first = [...best.values.map(({ numerator }) => numerator), ...switches];
  const ceiling = within && dot(program.cost, first) + floor(divide(within, distance(objective(ONE), objective(ZERO))));
  const isLevel = program.cost.every((price) => price === 0n);
  const checked = (point: readonly bigint[]): Found => {
    const values = valuesAt(switches.length > 0 ? point.slice(0, best.values.length) : point);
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
  if (best === "unbounded") throw unordered();
  yield [best];
  const isWanted = (objective: Rational): boolean =>
    !within || compare(distance(objective, best.objective), within) <= 0;
  const parts = listByParts(model, best, isWanted, budget);
  const plain = model.variables.every(({ integer }) => integer) && linearize(model, [], budget);
  if (!plain || !isPlain(plain)) return yield* parts;
  yield* merged(model, best, listByBands(model, plain, best, parameters, budget), parts, budget);
}
