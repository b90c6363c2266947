/**
 * Column generation on (6) and (13): the cheapest mixture of points of X whose basic variables are, on average, at least 0.
 * X is unbounded along each step, so the steps are columns too; their dual constraints are c + uN >= 0.
 */
import type { Budget } from "../exact/budget.js";
import { gcdOf, zeros } from "../exact/integer.js";
import { denseRow, type Program } from "../exact/program.js";
import { compare, type Rational, rational } from "../exact/rational.js";
import { solveLp } from "../exact/simplex.js";
import { type DualPoint, excessOf, isBounded, type Multipliers } from "./lagrangian.js";
import type { Oracle } from "./oracle.js";

/** The optimum of the dual (4). Plain data. */
export interface Dual {
  /** L*. Undefined if it is infinite, which proves the program infeasible. */
  readonly bound: Rational | undefined;
  /** u*, or the direction along which the bound grows for ever. */
  readonly multipliers: Multipliers;
  /** lambda*, where it is positive. */
  readonly mixture: readonly { readonly point: DualPoint; readonly weight: Rational }[];
  /** |det Q|, for the master's optimal basis Q. */
  readonly basisDeterminant: bigint;
  readonly points: readonly DualPoint[];
}

function masterProgram({ supergroup, points }: Oracle): Program {
  const { corner } = supergroup;
  const excesses = points.map((point) => excessOf(supergroup, point));
  const cost = [...corner.costs, ...points.map((point) => point.cost)];
  const rows = corner.target.map((_, i) => {
    const entries = [...corner.steps, ...excesses].map((column) => column[i]);
    return denseRow(entries, undefined, isBounded(corner, i) ? 0n : undefined);
  });
  rows.push(denseRow([...zeros(corner.steps.length), ...points.map(() => 1n)], 1n, 1n));
  return { cost, lower: zeros(cost.length), upper: cost.map(() => undefined), rows };
}

/** Needs one point to start from. */
export function generateColumns(oracle: Oracle, budget: Budget): Dual {
  const { points } = oracle;
  const steps = oracle.supergroup.corner.steps.length;
  for (let basis: number[] = []; ; ) {
    const master = masterProgram(oracle);
    const { status, tableau, point: weights, objective, duals } = solveLp(master, budget, { basis });
    const { determinant } = tableau;
    basis = tableau.basis.filter((j) => j < master.cost.length);
    const prices = duals.slice(0, -1).map((price) => -price);
    const scale = status === "infeasible" ? 0n : determinant;
    const divisor = gcdOf([scale, ...prices]);
    const multipliers = { numerators: prices.map((price) => price / divisor), denominator: scale / divisor };

    const { value } = oracle.evaluate(multipliers);
    const found = { multipliers, basisDeterminant: determinant, points };
    if (status === "infeasible") {
      if (value.numerator > 0n) return { ...found, bound: undefined, mixture: [] };
    } else if (compare(value, rational(objective, determinant)) === 0) {
      const mixture = weights
        .slice(steps)
        .flatMap((weight, t) => (weight > 0n ? [{ point: points[t], weight: rational(weight, determinant) }] : []));
      return { ...found, bound: value, mixture };
    }
  }
}
