/** Checks the solvers' answers against the model, and against each other: exactly, wherever they can be exact. */
import { compare, type Rational, rational } from "../../src/core/rational.js";
import { toRational } from "../../src/formats/index.js";
import { evaluate, violation } from "../../src/model/check.js";
import type { Model, Range } from "../../src/model/model.js";
import type { Claim } from "./solver.js";

/** A claim, with its point checked. `objective` is there only if the point is feasible, and is a number if only nearly so. */
export type Answer = {
  readonly status: Claim["status"] | "error" | "declined";
  readonly objective?: Rational | number;
};

export type Verdict = "solved" | "limit" | "wrong" | "error" | "declined";

/** For continuous values in doubles, as a share of the terms' sizes. */
const TOLERANCE = 1e-5;

/** Fractions of any length are divided before they are rounded. */
const toNumber = (value: Rational | number): number =>
  typeof value === "number" ? value : Number((value.numerator << 128n) / value.denominator) / 2 ** 128;

function isNearlyWithin({ lower, upper }: Range, terms: readonly number[]): boolean {
  const sum = terms.reduce((total, term) => total + term, 0);
  const slack = TOLERANCE * terms.reduce((total, term) => total + Math.abs(term), 1);
  return (!lower || sum >= toNumber(lower) - slack) && (!upper || sum <= toNumber(upper) + slack);
}

function roughObjective({ variables, constraints, constant }: Model, values: readonly number[]): number | undefined {
  const isFeasible =
    variables.every((variable, j) => isNearlyWithin(variable, [values[j]])) &&
    constraints.every((row) =>
      isNearlyWithin(
        row,
        row.columns.map((j, k) => toNumber(row.coefficients[k]) * values[j]),
      ),
    );
  return isFeasible
    ? variables.reduce((sum, { cost }, j) => sum + toNumber(cost) * values[j], toNumber(constant))
    : undefined;
}

/** A floating-point solver's integer variables are rounded first. */
export function checked(model: Model, { status, value }: Claim): Answer {
  if (status !== "optimal") return { status };
  const given = model.variables.map(({ integer }, j) => {
    const own = value(j);
    return integer && typeof own === "number"
      ? rational(BigInt(Math.round(own)))
      : typeof own === "string"
        ? toRational(own)
        : own;
  });
  if (!given.every((own) => typeof own !== "number"))
    return { status, objective: roughObjective(model, given.map(toNumber)) };
  return violation(model, given) ? { status } : { status, objective: evaluate(model, given) };
}

function order(a: Rational | number, b: Rational | number): number {
  if (typeof a !== "number" && typeof b !== "number") return compare(a, b);
  const difference = toNumber(a) - toNumber(b);
  return Math.abs(difference) <= TOLERANCE * (1 + Math.abs(toNumber(a))) ? 0 : difference;
}

/** A feasible point from any solver refutes a worse optimum, and a claim that there is none. */
export function verdictOn(model: Model, { status, objective }: Answer, all: readonly Answer[]): Verdict {
  if (status === "limit" || status === "error" || status === "declined") return status;
  const found = all.flatMap((answer) => answer.objective ?? []);
  if (status === "infeasible") return found.length > 0 ? "wrong" : "solved";
  if (status === "unbounded") return found.length > 0 ? "wrong" : "solved";
  const sign = model.sense === "maximize" ? -1 : 1;
  return objective !== undefined && found.every((other) => sign * order(objective, other) <= 0) ? "solved" : "wrong";
}
