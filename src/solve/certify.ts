/** Writes the certificate for an outcome. src/verify/ reads it. */

import type { Budget } from "../core/budget.js";
import type { Vector } from "../core/congruence.js";
import { LimitError } from "../core/errors.js";
import { add, formatRational, type Rational, rational } from "../core/rational.js";
import { evaluate } from "../model/check.js";
import { isPlain, relaxed } from "../model/conditions.js";
import { equationsOf } from "../model/equations.js";
import { lowerPure } from "../model/lower.js";
import type { Model } from "../model/model.js";
import { reducedProblem } from "../search/problem.js";
import { asRationals, type Multipliers } from "../supergroup/4-ascent/lagrangian.js";
import type { Certificate, DualProof } from "../verify/certificate.js";
import { certifyByDuals } from "./duals.js";
import { named } from "./named.js";
import type { Checkpoint } from "./outcome.js";
import { solveRelaxation, supergroups } from "./paper.js";
import { incumbentOf, openRecorder } from "./recorder.js";

/**
 * The largest groups that a certificate may use. The checker searches a group in plain bigints, from both ends, and so sees only
 * a small part of it. But multipliers make some arcs free, and then it may see all, so a supergroup must be far smaller.
 */
const LARGEST_GROUP = 2n ** 30n;
const LARGEST_SUPERGROUP = 2n ** 20n;

/**
 * The checkpoint's point, with the best bound that a basis, a delta and multipliers can be found to prove within the
 * budget. A search may have proved more than that; the certificate claims only what it shows.
 */
export function certify(model: Model, checkpoint: Checkpoint, budget: Budget): Certificate {
  if (!isPlain(model)) return certifyByDuals(relaxed(model), checkpoint, budget);
  if (checkpoint.isMixed) return certifyByDuals(model, checkpoint, budget);
  const point = checkpoint.point?.numerators;
  const lowered = lowerPure(model);
  const equations = equationsOf(model, lowered);
  const recorder = openRecorder(lowered);
  const [incumbent, log] = [incumbentOf(lowered.program, recorder), recorder.log];
  if (point) incumbent.offer(point);
  const problem = reducedProblem({ program: lowered.program, incumbent, log, budget, without: [] }, equations);

  let dual: DualProof | undefined;
  let ray: Record<string, string> | undefined;
  try {
    const { startingBasis, base } = solveRelaxation(problem, equations.program);
    const { lp, corner, start } = startingBasis;
    const basis = corner.basic.map(({ variable }) => equations.names[variable]);
    const proof = (u: Multipliers, bound: Rational | undefined, delta?: Vector): DualProof => ({
      basis,
      delta: delta && named(basis, delta.map(String)),
      multipliers: named(basis, asRationals(u).map(formatRational)),
      bound: bound ? formatRational(lowered.objective(add(bound, equations.offset))) : "infeasible",
    });
    if (lp.ray) ray = point && named(equations.names, lp.ray.map(String));
    else dual = proof(start, base && rational(lp.objective, lp.tableau.determinant));
    if (base && !lp.ray && base.order <= LARGEST_GROUP) {
      for (const solved of supergroups(problem, startingBasis, base, "ascent", LARGEST_SUPERGROUP)) {
        dual = proof(solved.dual.multipliers, solved.dual.bound, solved.supergroup.delta);
      }
    }
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
  }

  const values = point && lowered.values(point);
  const variables = model.variables.map(({ name }) => name);
  return {
    format: "supergroup-certificate",
    version: 1,
    objective: values && formatRational(evaluate(model, values)),
    values: values && named(variables, values.map(formatRational)),
    ray,
    dual,
  };
}
