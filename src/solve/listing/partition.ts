/**
 * The solutions of any model, best first, after Lawler. Once a part's best point is listed, the rest of the part falls into smaller
 * ones: by the first integer variable that differs from the point, and on which side. Each is a model to be solved.
 *
 * This takes up to two solves for each integer variable and each solution. It is the only way to list a mixed model, or one with
 * several objectives.
 */
import { type Budget, requireMemory, spend } from "../../core/budget.js";
import { add, compare, ONE, type Rational, rational } from "../../core/rational.js";
import type { Model, Variable } from "../../model/model.js";
import { compareScores, objectivesOf } from "../../model/objectives.js";
import { type Found, type Listing, optimumOf, unordered } from "./queries.js";

type Scored = Pick<Found, "objective" | "objectives">;

/** A part of the model. No point in it is better than its objectives, which are its parent's until it is solved. */
interface Part extends Scored {
  readonly values?: readonly Rational[];
  model(): Model;
  /** If this part is the union of several, its solve only gives these members a bound. */
  readonly members?: readonly Part[];
}

/** Fewer parts than this are not worth a solve of their union. */
const LEAST_MEMBERS = 4;

/**
 * Splits the model, less the given point, into parts. The variables at their lower bounds come last. With all the others fixed,
 * raising any of those seldom leaves a good point, and one solve of their union can show that.
 */
function partsAround(model: Model, { objective, objectives, values }: Found): Part[] {
  const { variables, constraints } = model;
  const isAt = (end: Rational | undefined, j: number): boolean => !!end && compare(end, values[j]) === 0;
  const open = [...variables.keys()].filter((j) => variables[j].integer);
  const raised = open.filter((j) => !isAt(variables[j].lower, j));
  const resting = open.filter((j) => isAt(variables[j].lower, j) && !isAt(variables[j].upper, j));
  const order = [...raised, ...resting];
  const agreeingUpTo = (count: number): Variable[] => {
    const agreeing = [...variables];
    for (const j of order.slice(0, count)) agreeing[j] = { ...variables[j], lower: values[j], upper: values[j] };
    return agreeing;
  };
  const partsAt = (j: number, place: number): Part[] =>
    [{ upper: add(values[j], rational(-1n)) }, { lower: add(values[j], ONE) }]
      .map((side) => ({ ...variables[j], ...side }))
      .filter(({ lower, upper }) => !lower || !upper || compare(lower, upper) <= 0)
      .map((moved) => ({
        objective,
        objectives,
        model: () => ({ ...model, variables: agreeingUpTo(place).with(j, moved) }),
      }));
  const members = resting.flatMap((j, k) => partsAt(j, raised.length + k));
  const anyRises = (): Model => {
    const lower = resting.map((j) => values[j]).reduce(add, ONE);
    const row = { name: "", columns: resting, coefficients: resting.map(() => ONE), lower };
    return { ...model, variables: agreeingUpTo(raised.length), constraints: [...constraints, row] };
  };
  const rest = members.length < LEAST_MEMBERS ? members : [{ objective, objectives, model: anyRises, members }];
  return [...raised.flatMap(partsAt), ...rest];
}

/** The memory of an open part, and of each variable in a model that open parts refer to. */
const BYTES = { part: 400, variable: 500 };

/** Every solution but `best`, which is optimal, for as long as their objectives are wanted. */
export function* listByParts(
  whole: Model,
  best: Found,
  isWanted: (objective: Rational) => boolean,
  budget: Budget,
): Listing {
  const [goals, width] = [objectivesOf(whole), whole.variables.length];
  const order = (a: Scored, b: Scored): number =>
    compareScores(goals, a.objectives ?? [a.objective], b.objectives ?? [b.objective]);
  // The best is last, and among equals the newest, so that ties are searched depth first.
  const open = partsAround(whole, best);
  for (let [part, listed] = [open.pop(), 0]; part; part = open.pop()) {
    spend(budget, 20 * open.length + 200 * width);
    const models = Math.min(listed, open.length);
    requireMemory(budget, open.length * (BYTES.part + 8 * width) + models * BYTES.variable * width);
    const { objective, objectives, values } = part;
    const found = values ? { objective, objectives, values } : yield* optimumOf(part.model());
    if (found === "unbounded") throw unordered();
    if (found === "infeasible" || !isWanted(found.objective)) continue;
    const at = 1 + open.findLastIndex((other) => order(other, found) >= 0);
    if (at < open.length) open.splice(at, 0, { ...part, ...found });
    else if (part.members)
      for (const member of part.members)
        open.push({ ...member, objective: found.objective, objectives: found.objectives });
    else {
      yield [found];
      listed++;
      for (const smaller of partsAround(part.model(), found)) open.push(smaller);
    }
  }
}
