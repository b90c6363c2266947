/** Writes the certificate of a model with continuous variables: its point, and what its linear relaxation proves. */

import { type Budget, unlimited } from "../core/budget.js";
import { LimitError } from "../core/errors.js";
import { lowestTerms } from "../core/euclid.js";
import { costAt } from "../core/program.js";
import { formatRational, multiply, type Rational } from "../core/rational.js";
import { solveLinear } from "../lp/solve.js";
import { evaluate } from "../model/check.js";
import { lower } from "../model/lower.js";
import type { Model } from "../model/model.js";
import type { LinearCertificate, Numbers } from "../verify/certificate.js";
import { named } from "./named.js";
import type { Checkpoint } from "./outcome.js";
import { dualValuesOf } from "./plain.js";

const byName = (items: readonly { readonly name: string }[], values: readonly Rational[]): Numbers =>
  named(
    items.map(({ name }) => name),
    values.map(formatRational),
  );

function proofOf(
  model: Model,
  { relaxation: known, point }: Checkpoint,
  budget: Budget,
): Pick<LinearCertificate, "duals" | "bound" | "ray"> {
  const lowered = lower(model, budget, true);
  const relaxation = known ?? solveLinear(lowered.program, budget);
  if (relaxation.status === "unbounded") {
    return {
      ray: point && byName(model.variables, lowestTerms({ numerators: relaxation.ray, denominator: 1n }, budget)),
    };
  }
  if (relaxation.status === "infeasible") {
    const prices = lowestTerms(relaxation.prices, budget).map((price, i) => multiply(price, lowered.rowScale[i]));
    return { duals: byName(model.constraints, prices), bound: "infeasible" };
  }
  const bound = formatRational(lowered.objective(costAt(lowered.program, relaxation.point)));
  return { duals: byName(model.constraints, dualValuesOf(lowered, relaxation.prices, budget).duals), bound };
}

export function certifyByDuals(model: Model, checkpoint: Checkpoint, budget: Budget): LinearCertificate {
  const values = checkpoint.point && lowestTerms(checkpoint.point, unlimited);
  const certificate = {
    format: "supergroup-certificate",
    version: 2,
    objective: values && formatRational(evaluate(model, values)),
    values: values && byName(model.variables, values),
  } as const;
  try {
    return { ...certificate, ...proofOf(model, checkpoint, budget) };
  } catch (error) {
    if (error instanceof LimitError) return certificate;
    throw error;
  }
}
