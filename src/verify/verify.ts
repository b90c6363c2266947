/** Checks a certificate against a model. This folder shares no code with the kernels, the simplex or the dual ascent. */
import type { Budget } from "../core/budget.js";
import { dot } from "../core/integer.js";
import { activity } from "../core/program.js";
import { add, ceil, compare, formatRational, type Rational, rational } from "../core/rational.js";
import { evaluate, violation } from "../model/check.js";
import { hasConditions, relaxed } from "../model/conditions.js";
import { type Equations, equationsOf } from "../model/equations.js";
import { type Lowered, lowerPure } from "../model/lower.js";
import type { Model } from "../model/model.js";
import { quote } from "../model/quote.js";
import type { Certificate, DualProof, GroupCertificate, Numbers } from "./certificate.js";
import { checkByDuals, type ProvedBound } from "./duals.js";
import { lagrangianAt, Refutation } from "./lagrangian.js";
import { confirm, integersNamed, numbersNamed } from "./numbers.js";

/** Exactly what a certificate proves. Exact numbers are text, in the model's own units. */
export type CertificateCheck =
  | { readonly valid: false; readonly reason: string }
  | {
      readonly valid: true;
      /** `open`: the point and the bound, if there are any, do not meet. */
      readonly status: "optimal" | "infeasible" | "unbounded" | "open";
      /** There is a feasible point with this objective. */
      readonly objective?: string;
      /** No point is better than this: the Lagrangian, rounded to a value that the objective can take. */
      readonly bound?: string;
    };

function checkPoint(model: Model, { values, objective }: Certificate): Rational | undefined {
  if (!values && objective === undefined) return undefined;
  if (!values || objective === undefined) throw new Refutation("a point needs both its values and its objective");
  const variables = model.variables.map(({ name }) => name);
  const point = numbersNamed(values, variables, "the values");
  const fault = violation(model, point);
  if (fault) throw new Refutation(fault);
  const actual = evaluate(model, point);
  confirm(objective, actual, "the point's objective");
  return actual;
}

function checkRay({ program, names }: Equations, ray: Numbers): void {
  const direction = integersNamed(ray, names, "the ray", 0n);
  if (program.rows.some((row) => activity(row, direction) !== 0n)) throw new Refutation("the ray leaves the region");
  if (dot(program.cost, direction) >= 0n) throw new Refutation("the ray does not improve the objective");
}

/** The proved bound; undefined if it is proved that there is no point. */
function checkBound(lowered: Lowered, equations: Equations, proof: DualProof, budget: Budget): Rational | undefined {
  const { program, names, offset } = equations;
  const basis = proof.basis.map((name) => {
    if (names.includes(name)) return names.indexOf(name);
    throw new Refutation(`${quote(name)}, in the basis, is not a column of the model`);
  });
  const delta = proof.delta && integersNamed(proof.delta, proof.basis, "delta", 1n);
  const multipliers = numbersNamed(proof.multipliers, proof.basis, "the multipliers");
  const costless = proof.bound === "infeasible";
  const value = lagrangianAt(program, { basis, delta, multipliers, costless }, budget);
  if (costless) {
    if (value && value.numerator <= 0n) throw new Refutation("the bound does not grow along the multipliers");
    return undefined;
  }
  if (!value) throw new Refutation(`the bound is infinite, not ${proof.bound}`);
  confirm(proof.bound, lowered.objective(add(value, offset)), "the bound");
  return lowered.objective(add(rational(ceil(value)), offset));
}

function checkByGroup(model: Model, { ray, dual }: GroupCertificate, budget: Budget): ProvedBound {
  const lowered = lowerPure(model, budget);
  const equations = equationsOf(model, lowered);
  if (ray) checkRay(equations, ray);
  return dual && (checkBound(lowered, equations, dual, budget) ?? "infeasible");
}

/** What the certificate proves of the model, or why it is false. Throws a LimitError at a limit. */
export function checkCertificate(model: Model, certificate: Certificate, budget: Budget): CertificateCheck {
  try {
    const objective = checkPoint(model, certificate);
    // A bound holds for the model if it holds without its conditions. A ray does not, and later objectives have no proof.
    const plain = relaxed(model);
    const proof =
      certificate.version === 1 ? checkByGroup(plain, certificate, budget) : checkByDuals(plain, certificate, budget);
    const bound = proof === "infeasible" ? undefined : proof;
    const meets = objective && bound && compare(objective, bound) === 0 && !model.tieBreakers;
    const descends = certificate.ray && objective && !hasConditions(model);
    return {
      valid: true,
      status: meets ? "optimal" : proof === "infeasible" ? proof : descends ? "unbounded" : "open",
      objective: objective && formatRational(objective),
      bound: bound && formatRational(bound),
    };
  } catch (error) {
    if (error instanceof Refutation) return { valid: false, reason: error.message };
    throw error;
  }
}
