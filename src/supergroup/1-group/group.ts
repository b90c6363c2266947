/**
 * The paper's group G: the finite abelian group that some vectors generate under congruences. A Smith form writes it as a product
 * of cyclic groups, which gives each element its coordinates. For example, 3 and 1 modulo 9 generate Z9.
 */

import { type Budget, spend } from "../../core/budget.js";
import { span, type Vector } from "../../core/congruence.js";
import { dot, mod, unit } from "../../core/integer.js";
import { smithForm } from "../../core/smith.js";
import { bigintWork } from "../../core/work.js";
import type { Congruence } from "./problem.js";

export interface Group {
  /** The orders of the cyclic factors: the paper's elementary divisors. Each exceeds 1 and divides the next. */
  readonly invariantFactors: Vector;
  readonly order: bigint;
  /** The vector's coordinate in each cyclic factor; undefined if the vector is not in the group. */
  coordinates(vector: Vector): Vector | undefined;
}

/** The integer multiples of the rows of an echelon form that sum to the vector; undefined if there are none. */
function inTermsOf(echelon: readonly Vector[], vector: Vector): bigint[] | undefined {
  const rest = vector.slice();
  for (let i = 0; i < rest.length; i++) {
    const row = echelon[i];
    if (row[i] !== 1n) {
      if (rest[i] % row[i] !== 0n) return undefined;
      rest[i] /= row[i];
    }
    if (rest[i] !== 0n) for (let k = i + 1; k < rest.length; k++) rest[k] -= rest[i] * row[k];
  }
  return rest;
}

/** The subgroup of Z_m1 x ... x Z_mr that the generators span. `ceiling` is a multiple of its order, if one is known. */
export function generatedBy(moduli: Vector, generators: readonly Vector[], budget: Budget, ceiling?: bigint): Group {
  const { echelon, order } = span(moduli, generators, budget, ceiling);
  // The echelon's rows generate the group freely, but for the relations m_i e_i = 0.
  const relations = moduli.map((modulus, i) => {
    spend(budget, 2 * moduli.length * bigintWork(modulus));
    return inTermsOf(echelon, unit(moduli.length, i, modulus)) as Vector;
  });
  const { invariantFactors, characters } = smithForm(relations, order, budget);
  return {
    invariantFactors,
    order,
    coordinates(vector) {
      const multiples = inTermsOf(echelon, vector);
      return multiples && characters.map((character, k) => mod(dot(character, multiples), invariantFactors[k]));
    },
  };
}

/** A congruence as a network for shortest routes: the nodes are the group's elements, and each step is an arc out of every node. */
export interface Network {
  readonly group: Group;
  /** The target's coordinates; undefined if no route leads there. */
  readonly goal: Vector | undefined;
  /** The coordinates of step j. They are worked out when first asked for, as most searches use few of the steps. */
  arc(j: number): Vector;
}

/** The network of a congruence, given the group that its steps generate. */
export function networkOf({ steps, target }: Congruence, group: Group): Network {
  const arcs: Vector[] = new Array(steps.length);
  return {
    group,
    goal: group.coordinates(target),
    arc: (j) => {
      arcs[j] ??= group.coordinates(steps[j]) as Vector;
      return arcs[j];
    },
  };
}
