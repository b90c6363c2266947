/** A group and its arcs as users write them, and the checks on that. */

import type { Vector } from "../../core/congruence.js";
import { InputError } from "../../core/errors.js";
import { mod } from "../../core/integer.js";
import type { Rational } from "../../core/rational.js";

/** A result's `Exact` will do, if it is whole. */
export type Integer = number | bigint | Rational;

/** The group Z_m1 x ... x Z_mr, and the arcs that lead out of each of its elements. */
export interface GroupSpec {
  readonly moduli: readonly Integer[];
  /** A step has one coordinate for each modulus. Costs are at least 0, and of any size. */
  readonly arcs: readonly { readonly step: readonly Integer[]; readonly cost: Integer }[];
}

/** A `GroupSpec` in bigints, with each step reduced by the moduli. Plain data. */
export type CheckedGroup = { readonly moduli: Vector; readonly steps: readonly Vector[]; readonly costs: Vector };

export function toInteger(given: unknown, place: string, least?: bigint): bigint {
  const value = Object(given).denominator === 1n ? (given as Rational).numerator : given;
  if (typeof value !== "bigint" && !Number.isSafeInteger(value)) {
    throw new InputError(`${place} must be a bigint or an integer below 2^53, not ${String(value)}`);
  }
  const integer = BigInt(value as number | bigint);
  if (least !== undefined && integer < least)
    throw new InputError(`${place} must be at least ${least}, not ${integer}`);
  return integer;
}

export function toElement(value: unknown, moduli: Vector, place: string): Vector {
  if (!Array.isArray(value) || value.length !== moduli.length) {
    throw new InputError(`${place} must be an array with one coordinate for each of the ${moduli.length} moduli`);
  }
  return moduli.map((modulus, i) => mod(toInteger(value[i], `${place}[${i}]`), modulus));
}

export function checkedGroup(spec: GroupSpec): CheckedGroup {
  if (!Array.isArray(spec?.moduli) || !Array.isArray(spec.arcs)) {
    throw new InputError("A group needs two arrays, moduli and arcs");
  }
  const moduli = Array.from(spec.moduli, (modulus, i) => toInteger(modulus, `moduli[${i}]`, 1n));
  return {
    moduli,
    steps: Array.from(spec.arcs, (arc, j) => toElement(arc?.step, moduli, `arcs[${j}].step`)),
    costs: Array.from(spec.arcs, (arc, j) => toInteger(arc.cost, `arcs[${j}].cost`, 0n)),
  };
}
