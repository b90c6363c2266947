/**
 * Recomputes a certificate's bound from the equations Aw = b, w >= 0, by the definitions and nothing else.
 *
 * Elimination on the basis gives x_B + Nx = b, and the objective as z + cx. For an integer point, let y = x_B mod delta.
 * Then Nx + y <= b, so for any u >= 0 the objective is at least z + (c + uN)x + uy - ub. And (x, y) is a route to b modulo
 * delta, so it costs at least as much as the shortest.
 */
import type { Budget } from "../core/budget.js";
import type { Program } from "../core/program.js";
import {
  add,
  divide,
  multiply,
  negate,
  overCommonDenominator,
  type Rational,
  rational,
  subtract,
  ZERO,
} from "../core/rational.js";
import { shortestDistance } from "./distance.js";

/** The certificate's claims are false. */
export class Refutation extends Error {}

interface DualClaim {
  readonly basis: readonly number[];
  readonly delta?: readonly bigint[];
  readonly multipliers: readonly Rational[];
  /** Whether the objective is taken as 0. A positive bound then shows that there is no point. */
  readonly costless: boolean;
}

/** A row's entries, then its right side. */
type Equation = Rational[];

const isZero = (value: Rational): boolean => value.numerator === 0n;

const minus = (row: Equation, factor: Rational, other: Equation): Equation =>
  isZero(factor)
    ? row
    : row.map((entry, j) => (isZero(other[j]) ? entry : subtract(entry, multiply(factor, other[j]))));

/** Gauss-Jordan elimination. Row i of the result has 1 for basis[i]; rows past the basis have 0 for all of it. */
function eliminate({ cost, rows }: Program, basis: readonly number[], budget: Budget): Equation[] {
  const equations = rows.map(({ columns, coefficients, upper }) => {
    budget.check();
    const equation: Equation = [...cost.map(() => ZERO), rational(upper as bigint)];
    for (const [k, j] of columns.entries()) equation[j] = rational(coefficients[k]);
    return equation;
  });
  for (const [i, j] of basis.entries()) {
    const found = equations.findIndex((equation, k) => k >= i && !isZero(equation[j]));
    if (found < 0) throw new Refutation("the columns of the basis are not independent");
    const pivot = equations[found].map((entry) => divide(entry, equations[found][j]));
    equations[found] = equations[i];
    for (const [k, equation] of equations.entries()) {
      budget.check();
      equations[k] = k === i ? pivot : minus(equation, equation[j], pivot);
    }
  }
  return equations;
}

/** L(u), in the equations' costs; undefined if it is infinite, as there is no route or the equations are inconsistent. */
export function lagrangianAt(program: Program, claim: DualClaim, budget: Budget): Rational | undefined {
  const { basis, delta, multipliers, costless } = claim;
  const n = program.cost.length;
  const equations = eliminate(program, basis, budget);
  for (const leftover of equations.splice(basis.length)) {
    if (!leftover.slice(0, n).every(isZero)) throw new Refutation("the basis has too few columns");
    if (!isZero(leftover[n])) return undefined;
  }
  // The objective as an equation: its entries become c + uN, with u for the basis, and its right side becomes ub - z.
  let objective: Equation = [...program.cost.map((cost) => (costless ? ZERO : rational(cost))), ZERO];
  for (const [i, j] of basis.entries())
    objective = minus(objective, subtract(objective[j], multipliers[i]), equations[i]);
  const constant = negate(objective[n]);
  const { numerators: costs, denominator: unit } = overCommonDenominator(objective.slice(0, n));
  if (costs.some((cost) => cost < 0n)) throw new Refutation("the multipliers leave an entry of u or of c + uN below 0");
  if (!delta) return constant;

  // A basic variable's column is y's step. A congruence modulo 1 between integers says nothing.
  const rows = equations
    .map(overCommonDenominator)
    .map(({ numerators, denominator }, i) => ({ numerators, modulus: denominator * delta[i] }))
    .filter(({ modulus }) => modulus > 1n);
  const column = (j: number): bigint[] => rows.map(({ numerators }) => numerators[j]);
  const moduli = rows.map(({ modulus }) => modulus);
  const arcs = costs.map((cost, j) => ({ step: column(j), cost }));
  // With u = 0 a route's length is the objective of an integer point, less a constant.
  const shortest = shortestDistance(moduli, arcs, column(n), budget, multipliers.every(isZero) ? unit : 1n);
  return shortest === undefined ? undefined : add(constant, rational(shortest, unit));
}
