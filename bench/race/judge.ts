/** Checks the solvers' answers exactly, and against each other. */
import { compare, type Rational, rational } from "../../src/exact/rational.js";
import { toRational } from "../../src/formats/index.js";
import { evaluate, violation } from "../../src/model/check.js";
import type { Model } from "../../src/model/model.js";
import type { Claim } from "./solvers.js";

/** A claim, with its point checked. `objective` is there only if the point is feasible. */
export type Answer = { readonly status: Claim["status"] | "error"; readonly objective?: Rational };

export type Verdict = "solved" | "limit" | "wrong" | "error";

/** A floating-point solver's values are rounded to the nearest integers first. */
export function checked(model: Model, { status, value }: Claim): Answer {
  if (status !== "optimal") return { status };
  const exact = (given: number | string): Rational =>
    typeof given === "string" ? toRational(given) : rational(BigInt(Math.round(given)));
  const values = model.variables.map((_, j) => exact(value(j)));
  return violation(model, values) ? { status } : { status, objective: evaluate(model, values) };
}

/** A feasible point from any solver refutes a worse optimum, and a claim that there is none. */
export function verdictOn(model: Model, { status, objective }: Answer, all: readonly Answer[]): Verdict {
  if (status === "limit" || status === "error") return status;
  const found = all.flatMap((answer) => (answer.objective ? [answer.objective] : []));
  if (status === "infeasible") return found.length > 0 ? "wrong" : "solved";
  if (status === "unbounded")
    return all.some((answer) => answer.status !== status && answer.objective) ? "wrong" : "solved";
  const sign = model.sense === "maximize" ? -1 : 1;
  return objective && found.every((other) => sign * compare(objective, other) <= 0) ? "solved" : "wrong";
}
