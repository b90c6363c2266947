/** A listing is a generator that cannot wait for another thread, so it yields the solves that it needs to whoever runs it. */
import type { Budget } from "../../core/budget.js";
import { InputError, LimitError } from "../../core/errors.js";
import type { Rational } from "../../core/rational.js";
import type { Model } from "../../model/model.js";
import type { Outcome, SolveParameters } from "../outcome.js";
import { solveModel } from "../solve.js";
import type { Moves } from "./moves.js";

export interface Found extends Pick<Outcome, "objectives"> {
  readonly objective: Rational;
  readonly values: readonly Rational[];
  /** How it differs from the list's first solution, if known. A column after the model's variables is a condition's switch. */
  readonly moves?: Moves;
}

export type Query = { readonly source: Model; readonly parameters: SolveParameters };

/** A listing yields pages of solutions, which may be empty, and queries, each of which must be answered with its outcome. */
export type Listing<Result = void> = Generator<readonly Found[] | Query, Result, Outcome | undefined>;

export const unordered = (): InputError =>
  new InputError(
    "The objective is unbounded, so no solution is the best, and they have no order. Bound it, or leave it out",
  );

/** Asks for one solve of the model, and throws if that ends at a limit. */
export function* optimumOf(source: Model): Listing<Found | "infeasible" | "unbounded"> {
  const { status, limit, objective, objectives, values } = (yield { source, parameters: {} }) as Outcome;
  if (limit) throw new LimitError(limit);
  return objective && values ? { objective, objectives, values } : (status as "infeasible" | "unbounded");
}

/** Runs a listing to its end, with its solves on this thread. */
export function runListing<Result>(
  listing: Listing<Result>,
  take: (page: readonly Found[]) => void,
  budget: Budget,
): Result {
  for (let step = listing.next(); ; ) {
    if (step.done) return step.value;
    if ("source" in step.value) step = listing.next(solveModel(step.value.source, step.value.parameters, budget));
    else {
      take(step.value);
      step = listing.next();
    }
  }
}
