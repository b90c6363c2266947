/**
 * The dual problem (4), L = max L(u), in one supergroup. By LP duality it equals the master problem (6), or (13) in a supergroup:
 * the cheapest mixture (convex combination) of points of X whose basic variables are at least 0 on average. Column generation
 * solves the master over the known points, and asks (3) for a better point at the master's dual prices. X is unbounded along
 * each step, so the steps are columns too; their dual constraints are c + uN >= 0.
 */

import type { Budget } from "../../core/budget.js";
import { orderOf } from "../../core/congruence.js";
import { zeros } from "../../core/integer.js";
import { denseRow, type Program } from "../../core/program.js";
import { ceil, compare, divide, multiply, type Rational, rational, subtract } from "../../core/rational.js";
import { solveLp } from "../../lp/exact/simplex.js";
import type { Supergroup } from "../5-supergroup/supergroup.js";
import { ascend } from "./ascent.js";
import type { DualPoint, Listener, Multipliers, Oracle } from "./lagrangian.js";
import { dualPoint, inLowestTerms, isBounded, oracleOf, subgradientOf } from "./lagrangian.js";

/** The optimum of the dual (4). Plain data. */
export interface Dual {
  /** L*. Undefined if it is infinite, which proves the program infeasible. */
  readonly bound: Rational | undefined;
  /** u*, or the ray along which the bound grows without end. */
  readonly multipliers: Multipliers;
  /** The points whose lambda* is positive, with lambda* as their weights. */
  readonly mixture: readonly { readonly point: DualPoint; readonly weight: Rational }[];
  /** |det Q|, for the master's optimal basis Q. */
  readonly basisDeterminant: bigint;
  /** Every point of X that was met, for a larger supergroup to start from. */
  readonly points: readonly DualPoint[];
}

function masterProgram({ supergroup, points }: Oracle): Program {
  const { corner } = supergroup;
  const subgradients = points.map((point) => subgradientOf(supergroup, point));
  const cost = [...corner.costs, ...points.map((point) => point.cost)];
  const rows = corner.target.map((_, i) => {
    const entries = [...corner.steps, ...subgradients].map((column) => column[i]);
    return denseRow(entries, undefined, isBounded(corner, i) ? 0n : undefined);
  });
  rows.push(denseRow([...zeros(corner.steps.length), ...points.map(() => 1n)], 1n, 1n));
  return { cost, lower: zeros(cost.length), upper: cost.map(() => undefined), rows };
}

/**
 * Writes the master's solution as a mixture of points alone. Taking a step as many times as its order leads from a point of X to
 * another. So a weight on a step's column equals a small weight on a point some such cycles away from the heaviest point.
 */
function mixtureOf({ supergroup, points, keep }: Oracle, shares: readonly Rational[]): Dual["mixture"] {
  const { corner, problem } = supergroup;
  const n = corner.steps.length;
  const used = shares.flatMap((weight, column) => (weight.numerator > 0n ? [{ column, weight }] : []));
  const rays = used.filter(({ column }) => column < n);
  const [heaviest, ...others] = used
    .filter(({ column }) => column >= n)
    .map(({ column, weight }) => ({ point: points[column - n], weight }))
    .sort((a, b) => compare(b.weight, a.weight));
  const spare = divide(heaviest.weight, rational(BigInt(rays.length || 1)));
  const distant = rays.map(({ column, weight }) => {
    const cycle = orderOf(problem.moduli, corner.steps[column]);
    const cycles = multiply(weight, rational(corner.determinant, cycle));
    const turns = ceil(divide(cycles, spare));
    const { route } = heaviest.point;
    const point = dualPoint(corner, route.with(column, route[column] + turns * cycle));
    keep(point);
    return { point, weight: divide(cycles, rational(turns)) };
  });
  const weight = distant.reduce((rest, taken) => subtract(rest, taken.weight), heaviest.weight);
  return [{ ...heaviest, weight }, ...others, ...distant].filter(({ weight }) => weight.numerator > 0n);
}

/** Solves the master by column generation. The oracle must already have a point. */
function generateColumns(oracle: Oracle, budget: Budget): Dual {
  const { points } = oracle;
  for (let basis: number[] = []; ; ) {
    const master = masterProgram(oracle);
    const { status, tableau, point: weights, objective, duals } = solveLp(master, budget, { basis });
    const { determinant } = tableau;
    basis = tableau.basis.filter((j) => j < master.cost.length);
    const prices = duals.slice(0, -1).map((price) => -price);
    const multipliers = inLowestTerms(prices, status === "infeasible" ? 0n : determinant);
    const value = oracle.evaluate(multipliers);
    const found = { multipliers, basisDeterminant: determinant, points };
    if (status === "infeasible") {
      if (value.numerator > 0n) return { ...found, bound: undefined, mixture: [] };
    } else if (compare(value, rational(objective, determinant)) === 0) {
      const shares = weights.map((weight) => rational(weight, determinant));
      return { ...found, bound: value, mixture: mixtureOf(oracle, shares) };
    }
  }
}

/** The ascent on (7), or column generation on (6). Both reach the same bound. */
export type DualMethod = "ascent" | "columns";

/** What the dual starts from: multipliers with u >= 0 and c + uN >= 0, and any points of X that are known. */
export interface DualStart {
  readonly method: DualMethod;
  readonly multipliers: Multipliers;
  readonly points: readonly DualPoint[];
}

/** Solves (4). After an ascent, the master confirms its end or finishes its work, and supplies lambda*. */
export function solveDual(supergroup: Supergroup, start: DualStart, budget: Budget, listener?: Listener): Dual {
  const infeasible = { bound: undefined, mixture: [], basisDeterminant: 1n };
  if (!supergroup.network.goal)
    return { ...infeasible, multipliers: { numerators: zeros(supergroup.delta.length), denominator: 0n }, points: [] };
  const oracle = oracleOf(supergroup, start.points, budget, listener);
  if (start.method === "ascent") {
    const reached = ascend(oracle, start.multipliers, budget);
    if (reached.denominator === 0n) return { ...infeasible, multipliers: reached, points: oracle.points };
  } else oracle.evaluate(start.multipliers);
  const dual = generateColumns(oracle, budget);
  // Corollary 6.2 asks about all of X(u*), of which the mixture is only a part.
  if (dual.mixture.length > 1) oracle.explore(dual.multipliers, dual.mixture[0].point);
  return dual;
}
