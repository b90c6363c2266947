/**
 * The solutions of a model with continuous variables, best first, after Lawler. Once a part's best point is listed, the rest of
 * the part falls into smaller ones: by the first integer variable that differs from the point, and on which side.
 */
import { type Budget, requireMemory, spend } from "../exact/budget.js";
import { LimitError } from "../exact/errors.js";
import { add, compare, type Rational, rational } from "../exact/rational.js";
import type { Model, Variable } from "../model/model.js";
import type { Outcome } from "../solve/outcome.js";

export type Found = { readonly objective: Rational; readonly values: readonly Rational[] };

/** It yields pages of solutions, and models that it needs solved. Whoever runs it answers those, on any thread. */
export type Listing<Result = void> = Generator<readonly Found[] | Model, Result, Outcome | undefined>;

/** Throws at a limit. */
export function* optimumOf(model: Model): Listing<Found | "infeasible" | "unbounded"> {
  const { status, limit, objective, values } = (yield model) as Outcome;
  if (limit) throw new LimitError(limit);
  return objective && values ? { objective, values } : (status as "infeasible" | "unbounded");
}

/** Until it is solved, a part has its parent's objective for a bound. */
type Part = { readonly objective: Rational; readonly values?: readonly Rational[]; variables(): readonly Variable[] };

function partsAround(variables: readonly Variable[], { objective, values }: Found): Part[] {
  const agreeing = (own: Variable, j: number): Variable =>
    own.integer ? { ...own, lower: values[j], upper: values[j] } : own;
  return variables.flatMap((variable, j) =>
    (variable.integer ? [{ upper: add(values[j], rational(-1n)) }, { lower: add(values[j], rational(1n)) }] : [])
      .map((side) => ({ ...variable, ...side }))
      .filter(({ lower, upper }) => !lower || !upper || compare(lower, upper) <= 0)
      .map((moved) => ({
        objective,
        variables: () => variables.map((own, k) => (k < j ? agreeing(own, k) : k === j ? moved : own)),
      })),
  );
}

const PART_BYTES = 400;
const VARIABLE_BYTES = 120;

/** All but `best`, which is optimal, for as long as their objectives are wanted. */
export function* listByParts(
  model: Model,
  best: Found,
  isWanted: (objective: Rational) => boolean,
  budget: Budget,
): Listing {
  const sign = model.sense === "minimize" ? 1 : -1;
  // The best is last, and among equals the newest, so that ties are searched depth first.
  const open = partsAround(model.variables, best);
  let solved = 0;
  for (let part = open.pop(); part; part = open.pop()) {
    spend(budget, 20 * open.length);
    const variables = part.variables();
    const found = part.values ? (part as Found) : yield* optimumOf({ ...model, variables });
    if (part.values) solved--;
    if (typeof found === "string" || !isWanted(found.objective)) continue;
    const at = 1 + open.findLastIndex(({ objective }) => sign * compare(objective, found.objective) >= 0);
    if (at < open.length) {
      open.splice(at, 0, { ...found, variables: () => variables });
      solved++;
    } else {
      yield [found];
      for (const smaller of partsAround(variables, found)) open.push(smaller);
    }
    requireMemory(
      budget,
      PART_BYTES * open.length + VARIABLE_BYTES * variables.length * (solved + Math.min(open.length, 1)),
    );
  }
}
