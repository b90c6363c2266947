/** The Lagrangian (3), in a supergroup: L(u) = min { cx + u(Nx + y - b) } over the routes to the target. */
import type { Budget } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { dot, floorDiv } from "../../core/integer.js";
import { overCommonDenominator, type Rational, rational } from "../../core/rational.js";
import type { Corner } from "../1-group/corner.js";
import { type Route, remainder } from "../1-group/problem.js";
import { freeSteps, relaxation, shortestRoute } from "../2-route/shortest.js";
import { type Criterion, enumerate } from "../3-enumeration/enumerate.js";
import type { Supergroup } from "../5-supergroup/supergroup.js";

/** A point x^t of X: an integer point of the program, but for the signs of its basic variables. Any delta can use it. */
export interface DualPoint {
  readonly route: Route;
  /** The whole objective, the vertex's part included. */
  readonly cost: bigint;
  /** x_B = b - Nx. */
  readonly basics: Vector;
}

/** u = numerators / denominator, one for each row. A denominator of 0 makes it a direction: u so large that c is nothing. */
export interface Multipliers {
  readonly numerators: Vector;
  readonly denominator: bigint;
}

export const multipliersOf = (u: readonly Rational[]): Multipliers => overCommonDenominator(u);
export const asRationals = ({ numerators, denominator }: Multipliers): Rational[] =>
  numerators.map((numerator) => rational(numerator, denominator || 1n));

/** Only a basic variable with a bound has a multiplier. */
export const isBounded = ({ quotients }: Corner, row: number): boolean => quotients[row].lower !== undefined;

/** floor(x_B / delta), which must not be negative. */
export const quotientsOf = ({ delta }: Pick<Supergroup, "delta">, { basics }: DualPoint): bigint[] =>
  basics.map((value, i) => floorDiv(value, delta[i]));

/** Nx + y - b: the subgradient that the point gives. */
export const excessOf = (supergroup: Supergroup, point: DualPoint): bigint[] =>
  quotientsOf(supergroup, point).map((quotient, i) => -quotient * supergroup.delta[i]);

/** L(u, x). For a direction, the rate at which that grows. */
export const valueAt = (supergroup: Supergroup, { numerators, denominator }: Multipliers, point: DualPoint): Rational =>
  rational(denominator * point.cost + dot(numerators, excessOf(supergroup, point)), denominator || 1n);

/** The rows, weighted by u, added to the cost. Its weights are the arcs' costs c + uN and u, in integers. */
export function criterionAt({ problem }: Supergroup, { numerators, denominator }: Multipliers): Criterion {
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

/** A point that attains L(u), which needs u >= 0 and c + uN >= 0. X must not be empty. */
export function minimiser(supergroup: Supergroup, u: Multipliers, budget: Budget): DualPoint {
  const { corner, network, problem } = supergroup;
  return dualPoint(corner, shortestRoute(network, problem, criterionAt(supergroup, u).weights, budget) as Route);
}

/** X(u) is enumerated under tables, which is worth it only in a small group. */
const ENUMERABLE_ORDER = 2n ** 14n;
const SAMPLE_SIZE = 12;

/** A sample of X(u), the points that attain L(u), given one of them. X(u) itself is infinite if an arc costs 0. */
export function activePoints(supergroup: Supergroup, u: Multipliers, known: DualPoint, budget: Budget): DualPoint[] {
  const { corner, network, problem, delta } = supergroup;
  if (network.group.order > ENUMERABLE_ORDER) return [];
  const { weights } = criterionAt(supergroup, u);
  const y = known.basics.flatMap((value, i) => (delta[i] > 1n ? [value - delta[i] * floorDiv(value, delta[i])] : []));
  const shortest = dot(weights, [...known.route, ...y]);
  // The kernel's weights have 30 bits. With more, it could not tell ties from near ties, of which there may be very many.
  if (shortest >= 2n ** 28n) return [];
  const relaxed = relaxation(network, problem, weights, freeSteps(problem.moduli, problem.steps, weights, budget));
  const points: DualPoint[] = [];
  const visit = (route: Route): bigint => (points.push(dualPoint(corner, route)) < SAMPLE_SIZE ? shortest : -1n);
  enumerate(network, relaxed, [], shortest, visit, budget);
  return points;
}
