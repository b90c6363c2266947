/** Every solution of a model as it is written, best first. Two solutions differ if an integer variable does. */
import type { Budget } from "../../core/budget.js";
import { dot } from "../../core/integer.js";
import { compare, divide, floor, magnitude, ONE, type Rational, subtract, ZERO } from "../../core/rational.js";
import { isPlain } from "../../model/conditions.js";
import { lowerPure } from "../../model/lower.js";
import type { Model } from "../../model/model.js";
import { linearize } from "../conditions/linearize.js";
import { listInOrder, type OrderParameters } from "./bands.js";
import type { Lister, Pages } from "./box.js";
import { checkerOf } from "./checker.js";
import { merged } from "./merge.js";
import { listByParts } from "./partition.js";
import { type Found, type Listing, optimumOf, unordered } from "./queries.js";

export interface ListParameters extends Pick<OrderParameters, "wanted"> {
  /** Only solutions whose objective is at most this far from the optimum. */
  readonly within?: Rational;
  /** The searches that may list a band of costs. With none, partition.ts makes the whole list. */
  readonly listers?: readonly Lister[];
}

/** Each solution has a value for every variable, so a band makes only a few at a time. */
const PAGE = 32;

const distance = (a: Rational, b: Rational): Rational => magnitude(subtract(a, b));

/** The solutions of a pure integer model, by bands of cost. Each is checked against the model as the user wrote it. */
function* listByBands(model: Model, plain: Model, best: Found, asked: ListParameters, budget: Budget): Pages<Found> {
  const { within, wanted, listers } = asked;
  const { program, objective } = lowerPure(plain, budget);
  const switches = best.values
    .filter((_, j) => model.variables[j].threshold)
    .map(({ numerator }) => BigInt(numerator !== 0n));
  const first = [...best.values.map(({ numerator }) => numerator), ...switches];
  const ceiling = within && dot(program.cost, first) + floor(divide(within, distance(objective(ONE), objective(ZERO))));
  const checked = checkerOf(model, first);
  for (const page of listInOrder(program, first, { ceiling, wanted, listers }, budget))
    for (let k = 0; k === 0 || k < page.length; k += PAGE) yield page.slice(k, k + PAGE).map(checked);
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
