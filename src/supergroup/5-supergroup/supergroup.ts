/**
 * Bell's supergroup G*, from the paper's (9) and (10). Writing x_B = delta * quotient + y, with 0 <= y < delta, turns row i's
 * congruence modulo 1 into one modulo delta_i, with a new step y_i of cost 0. By the corollary to Theorem 2, the order of G* is |G|
 * times the product of the deltas. The theorem's direct sum is false in general, so the structure comes from a Smith form.
 */

import type { Budget } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { floorDiv, gcd, mod, product, unit, zeros } from "../../core/integer.js";
import type { Corner } from "../1-group/corner.js";
import type { Network } from "../1-group/group.js";
import { type Group, generatedBy, networkOf } from "../1-group/group.js";
import type { GroupProblem } from "../1-group/problem.js";

export interface Supergroup {
  readonly corner: Corner;
  readonly delta: Vector;
  /** The corner's steps, then a step y_i for each row whose delta exceeds 1. */
  readonly problem: GroupProblem;
  readonly network: Network;
}

/**
 * Theorem 3. Where det B and the deltas are coprime in pairs, the Chinese remainder theorem splits an element into one of G
 * and a residue modulo each delta, and those all join G's last cyclic factor. Undefined where they are not coprime.
 */
export function coprimeExtension(base: Group, determinant: bigint, delta: Vector): Group | undefined {
  let growth = 1n;
  for (const factor of delta) {
    if (gcd(determinant * growth, factor) !== 1n) return undefined;
    growth *= factor;
  }
  if (growth === 1n) return base;
  const cycle = (base.invariantFactors.at(-1) ?? 1n) * growth;
  return {
    invariantFactors: [...base.invariantFactors.slice(0, -1), cycle],
    order: base.order * growth,
    coordinates(vector) {
      const inBase = base.coordinates(vector);
      if (!inBase) return undefined;
      const last = delta.reduce((sum, factor, i) => sum + vector[i] * (cycle / factor), (inBase.at(-1) ?? 0n) * growth);
      return [...inBase.slice(0, -1), mod(last, cycle)];
    },
  };
}

/** The delta of all ones, at which the supergroup is G itself. */
export const unitDelta = ({ target }: Corner): Vector => target.map(() => 1n);

/** Builds problem (10) and its group. `base` is the corner's own group, G. */
export function supergroupOf(corner: Corner, base: Group, delta: Vector, budget: Budget): Supergroup {
  const { determinant, target } = corner;
  const lifted = delta.flatMap((factor, i) => (factor > 1n ? [i] : []));
  const problem: GroupProblem = {
    moduli: delta.map((factor) => factor * determinant),
    steps: [...corner.steps, ...lifted.map((i) => unit(delta.length, i, determinant))],
    target,
    costs: [...corner.costs, ...zeros(lifted.length)],
    spans: [...corner.spans, ...lifted.map((i) => delta[i] - 1n)],
    quotients: corner.quotients.map(({ lower, upper }, i) => ({ lower, upper: upper && floorDiv(upper, delta[i]) })),
  };
  const group =
    coprimeExtension(base, determinant, delta) ??
    generatedBy(problem.moduli, problem.steps, budget, base.order * product(delta));
  return { corner, delta, problem, network: networkOf(problem, group) };
}
