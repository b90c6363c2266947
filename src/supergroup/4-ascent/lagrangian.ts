/**
 * The Lagrangian (3), L(u) = min { cx + u(Nx - b) : x in X }, and its form in a supergroup, L*(u) = min { cx + u(Nx + y - b) }.
 * The first is the second at delta = 1, so all the code takes a supergroup. Evaluating it is a shortest route under the costs
 * c + uN. By Lemma 1 its value is a lower bound on the optimum, for any u >= 0 with c + uN >= 0.
 */

import type { Budget } from "../../core/budget.js";
import { spend } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { dot, floorDiv, gcdOf, mod } from "../../core/integer.js";
import { compare, type Rational, rational } from "../../core/rational.js";
import { bigintWork } from "../../core/work.js";
import type { Corner } from "../1-group/corner.js";
import { type Route, remainder } from "../1-group/problem.js";
import { freeSteps, gomoryProblem, shortestRoute } from "../2-route/shortest.js";
import { enumerate, type Surrogate } from "../3-enumeration/enumerate.js";
import type { Supergroup } from "../5-supergroup/supergroup.js";

/** A point x^t of X: an integer point of the program, except that basic variables may be negative. By Lemma 5 it serves any delta. */
export interface DualPoint {
  readonly route: Route;
  /** The whole objective, the vertex's part included. */
  readonly cost: bigint;
  /** x_B = b - Nx. */
  readonly basics: Vector;
}

/** u = numerators / denominator, one for each row. A denominator of 0 makes u a ray: a direction in which it grows without end. */
export interface Multipliers {
  readonly numerators: Vector;
  readonly denominator: bigint;
}

export function inLowestTerms(numerators: Vector, denominator: bigint): Multipliers {
  const divisor = gcdOf([denominator, ...numerators]) || 1n;
  return { numerators: numerators.map((numerator) => numerator / divisor), denominator: denominator / divisor };
}

export const asRationals = ({ numerators, denominator }: Multipliers): Rational[] =>
  numerators.map((numerator) => rational(numerator, denominator || 1n));

/** Only a basic variable with a bound has a multiplier. */
export const isBounded = ({ quotients }: Corner, row: number): boolean => quotients[row].lower !== undefined;

/** The paper's y-bar, floor(x_B / delta). The point is feasible if no entry is negative. */
export const quotientsOf = ({ delta }: Pick<Supergroup, "delta">, { basics }: DualPoint): bigint[] =>
  basics.map((value, i) => floorDiv(value, delta[i]));

/** Nx + y - b, the point's column in (13). It is a subgradient of the Lagrangian at any u where the point attains L(u). */
export const subgradientOf = (supergroup: Supergroup, point: DualPoint): bigint[] =>
  quotientsOf(supergroup, point).map((quotient, i) => -quotient * supergroup.delta[i]);

/** L(u, x). If u is a ray, the rate at which L(u, x) grows along it. */
export const valueAt = (supergroup: Supergroup, { numerators, denominator }: Multipliers, point: DualPoint): Rational =>
  rational(denominator * point.cost + dot(numerators, subgradientOf(supergroup, point)), denominator || 1n);

/** The cost plus the rows weighted by u. Its weights are the steps' costs in (3), scaled to integers: c + uN for x, and u for y. */
export function surrogateAt({ problem }: Supergroup, { numerators, denominator }: Multipliers): Surrogate {
  return {
    weights: problem.steps.map((step, j) => denominator * problem.costs[j] + dot(step, numerators)),
    slope: denominator,
    offset: dot(problem.target, numerators),
  };
}

/** The point of a route in any supergroup of the corner. */
export function dualPoint(corner: Corner, steps: Route): DualPoint {
  const route = steps.slice(0, corner.steps.length);
  return {
    route,
    cost: (corner.value + dot(corner.costs, route)) / corner.determinant,
    basics: remainder(corner, route).map((rest) => rest / corner.determinant),
  };
}

/** Solves (3): returns a point that attains L(u). This needs u >= 0 and c + uN >= 0. X must not be empty. */
export function minimiser(supergroup: Supergroup, u: Multipliers, budget: Budget): DualPoint {
  const { corner, network, problem } = supergroup;
  return dualPoint(corner, shortestRoute(network, problem, surrogateAt(supergroup, u).weights, budget) as Route);
}

/** X(u) is enumerated under tables, which is worth it only in a small group. */
const ENUMERABLE_ORDER = 2n ** 14n;
const SAMPLE_SIZE = 12;

/** A sample of X(u), the points that attain L(u), given one of them. X(u) itself is infinite if an arc costs 0. */
function activePoints(supergroup: Supergroup, u: Multipliers, known: DualPoint, budget: Budget): DualPoint[] {
  const { corner, network, problem, delta } = supergroup;
  if (network.group.order > ENUMERABLE_ORDER) return [];
  const { weights } = surrogateAt(supergroup, u);
  const y = known.basics.flatMap((value, i) => (delta[i] > 1n ? [mod(value, delta[i])] : []));
  const shortest = dot(weights, [...known.route, ...y]);
  // The kernel's weights have 30 bits. With more, it could not tell ties from near ties, of which there may be very many.
  if (shortest >= 2n ** 28n) return [];
  const relaxed = gomoryProblem(network, problem, weights, freeSteps(problem.moduli, problem.steps, weights, budget));
  const points: DualPoint[] = [];
  const visit = (route: Route): bigint => (points.push(dualPoint(corner, route)) < SAMPLE_SIZE ? shortest : -1n);
  enumerate(network, relaxed, [], shortest, visit, budget);
  return points;
}

/** Is told of each bound and point as soon as it is found, so that none is lost if the solve ends at a limit. */
export interface Listener {
  bound(value: Rational): void;
  point(point: DualPoint): void;
}

/** Evaluates the Lagrangian in one supergroup, and keeps the points of X that it has found. They are the master's columns. */
export interface Oracle {
  readonly supergroup: Supergroup;
  readonly points: readonly DualPoint[];
  keep(point: DualPoint): void;
  /** Returns L(u), or its rate of growth along a ray, and keeps a point that attains it. */
  evaluate(u: Multipliers): Rational;
  /** The known points at which L(u, x) is `value`. */
  attaining(u: Multipliers, value: Rational): DualPoint[];
  /** Keeps a sample of X(u), given one of its points. */
  explore(u: Multipliers, known: DualPoint): void;
}

export function oracleOf(
  supergroup: Supergroup,
  known: readonly DualPoint[],
  budget: Budget,
  listener?: Listener,
): Oracle {
  const { corner } = supergroup;
  const points = [...known];
  // Two points with the same cost and basic variables give the same column in (6) and the same row in (7).
  const keyOf = ({ cost, basics }: DualPoint): string => `${cost} ${basics}`;
  const seen = new Set(points.map(keyOf));
  const keep = (point: DualPoint): void => {
    if (seen.has(keyOf(point))) return;
    seen.add(keyOf(point));
    points.push(point);
    listener?.point(point);
  };
  return {
    supergroup,
    points,
    keep,
    evaluate(u) {
      // The callers pass over every step and point a few times for each evaluation.
      const entries = (corner.steps.length + 8 * points.length) * (corner.target.length + 1);
      spend(budget, 8 * entries * bigintWork(corner.determinant));
      const point = minimiser(supergroup, u, budget);
      const value = valueAt(supergroup, u, point);
      if (u.denominator > 0n) listener?.bound(value);
      keep(point);
      return value;
    },
    attaining: (u, value) => points.filter((point) => compare(valueAt(supergroup, u, point), value) === 0),
    explore: (u, point) => activePoints(supergroup, u, point, budget).forEach(keep),
  };
}
