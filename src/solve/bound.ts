/** The paper's chain of bounds, LP <= group <= L <= L*, for the model as written. */

import type { Budget } from "../core/budget.js";
import type { Vector } from "../core/congruence.js";
import { InputError, LimitError } from "../core/errors.js";
import type { Point } from "../core/program.js";
import {
  add,
  formatRational,
  magnitude,
  multiply,
  ONE,
  type Rational,
  rational,
  subtract,
  ZERO,
} from "../core/rational.js";
import { type Equations, equationsOf } from "../model/equations.js";
import { lowerPure } from "../model/lower.js";
import type { Model } from "../model/model.js";
import { quote } from "../model/quote.js";
import { cornerNetwork, pointOf } from "../supergroup/1-group/corner.js";
import type { Dual } from "../supergroup/4-ascent/dual.js";
import { type DualMethod, solveDual } from "../supergroup/4-ascent/dual.js";
import { asRationals, minimiser, valueAt } from "../supergroup/4-ascent/lagrangian.js";
import { type StartingBasis, startingBasisOf } from "../supergroup/4-ascent/start.js";
import { supergroupOf, unitDelta } from "../supergroup/5-supergroup/supergroup.js";
import { runTrials } from "../supergroup/6-delta/refine.js";
import { named } from "./named.js";

/** Each basic variable's name with its delta; those left out have 1. */
export type Delta = readonly (readonly [string, bigint])[];

export interface BoundRequest {
  /** Columns of the equations, by name. By default, an optimal basis. */
  readonly basis?: readonly string[];
  /** The supergroups to evaluate. They are tried side by side. */
  readonly deltas: readonly Delta[];
  readonly dual?: DualMethod;
}

/** Exact numbers are text, in the model's own units and sense. A bound is left out where it is infinite: there is no point. */
export interface SupergroupBound {
  readonly delta: Readonly<Record<string, string>>;
  readonly order: string;
  readonly invariantFactors: readonly string[];
  /** L*. */
  readonly bound?: string;
  /** u*, for each basic variable. Where there is no bound, a direction along which it grows for ever. */
  readonly multipliers: Readonly<Record<string, string>>;
  /** The active points, by the model's variables, with their weights lambda*. */
  readonly points: readonly {
    readonly weight: string;
    readonly objective: string;
    readonly values: Readonly<Record<string, string>>;
  }[];
}

export type BoundChain =
  /** The LP has no optimum, so there is no basis to start from. */
  | { readonly status: "infeasible" | "unbounded" }
  | {
      readonly status: "bounded";
      readonly basis: readonly string[];
      readonly lp: string;
      /** Gomory's bound; for a basis that is not optimal, the Lagrangian at the LP's reduced costs. */
      readonly group?: string;
      /** L: the dual's bound in Gomory's group. */
      readonly lagrangian?: string;
      readonly supergroups: readonly SupergroupBound[];
    };

const list = (names: readonly string[]): string =>
  names.slice(0, 12).map(quote).join(", ") + (names.length > 12 ? ", ..." : "");

function startingBasisFor(
  { program, names }: Equations,
  basis: readonly string[] | undefined,
  budget: Budget,
): StartingBasis {
  const columns = basis?.map((name, k) => {
    if (!names.includes(name)) throw new InputError(`The basis names ${quote(name)}; the columns are ${list(names)}`);
    if (basis.indexOf(name) < k) throw new InputError(`The basis names ${quote(name)} twice`);
    return names.indexOf(name);
  });
  const startingBasis = startingBasisOf(program, budget, columns);
  const basic = startingBasis.corner.basic.map(({ variable }) => variable);
  const dependent = columns?.find((j) => !basic.includes(j));
  if (dependent !== undefined) {
    throw new InputError(`That is not a basis: the column of ${quote(names[dependent])} depends on those before it`);
  }
  if (columns && columns.length < basic.length) {
    const missing = basic.filter((j) => !columns.includes(j)).map((j) => names[j]);
    throw new InputError(
      `A basis has ${basic.length} columns, not ${columns.length}; ${list(missing)} would complete it`,
    );
  }
  return startingBasis;
}

function deltaVector(delta: Delta, basis: readonly string[]): Vector {
  const vector = basis.map(() => 1n);
  for (const [k, [name, factor]] of delta.entries()) {
    if (!basis.includes(name))
      throw new InputError(`Delta names ${quote(name)}; the basic variables are ${list(basis)}`);
    if (delta.findIndex(([other]) => other === name) < k) throw new InputError(`Delta names ${quote(name)} twice`);
    if (factor < 1n) throw new InputError(`The delta of ${quote(name)} must be at least 1, not ${factor}`);
    vector[basis.indexOf(name)] = factor;
  }
  return vector;
}

/** Throws a LimitError at a limit. */
export function boundModel(model: Model, request: BoundRequest, budget: Budget): BoundChain {
  const lowered = lowerPure(model, budget);
  const equations = equationsOf(model, lowered);
  const { lp, corner, start } = startingBasisFor(equations, request.basis, budget);
  const basis = corner.basic.map(({ variable }) => equations.names[variable]);
  const deltas = request.deltas.map((delta) => deltaVector(delta, basis));
  if (lp.status !== "optimal") return { status: lp.status };

  const inUnits = (value: Rational): string => formatRational(lowered.objective(add(value, equations.offset)));
  const unit = magnitude(subtract(lowered.objective(ONE), lowered.objective(ZERO)));

  const valuesAt = (numerators: Point): Rational[] =>
    lowered.values(equations.restore({ numerators, denominator: 1n }).numerators);
  const { group } = cornerNetwork(corner, budget);
  const gomory = supergroupOf(corner, group, unitDelta(corner), budget);
  const shortest = gomory.network.goal && minimiser(gomory, start, budget);
  const method = request.dual ?? "ascent";
  const first = solveDual(gomory, { method, multipliers: start, points: shortest ? [shortest] : [] }, budget);
  const from = { method, multipliers: first.bound ? first.multipliers : start, points: first.points };
  const trials = deltas.map((delta) => ({ corner, delta, start: from }));

  const describe = (dual: Dual | undefined, k: number): SupergroupBound => {
    const { order, invariantFactors } = supergroupOf(corner, group, deltas[k], budget).network.group;
    if (!dual) throw new LimitError("memory", `A group of order ${order} is too large for the memory limit`);
    const variables = model.variables.map(({ name }) => name);
    return {
      delta: named(basis, deltas[k].map(String)),
      order: String(order),
      invariantFactors: invariantFactors.map(String),
      bound: dual.bound && inUnits(dual.bound),
      multipliers: named(
        basis,
        asRationals(dual.multipliers).map((u) => formatRational(multiply(u, unit))),
      ),
      points: dual.mixture.map(({ point, weight }) => ({
        weight: formatRational(weight),
        objective: inUnits(rational(point.cost)),
        values: named(variables, valuesAt(pointOf(corner, point.route)).map(formatRational)),
      })),
    };
  };
  return {
    status: "bounded",
    basis,
    lp: inUnits(rational(lp.objective, lp.tableau.determinant)),
    group: shortest && inUnits(valueAt(gomory, start, shortest)),
    lagrangian: first.bound && inUnits(first.bound),
    supergroups: runTrials(trials, Math.min(trials.length, budget.executor.threads), budget).map(describe),
  };
}
