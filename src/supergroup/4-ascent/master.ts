/**
 * Column generation on (6) and (13): the cheapest mixture of points of X whose basic variables are, on average, at least 0.
 * X is unbounded along each step, so the steps are columns too; their dual constraints are c + uN >= 0.
 */
import type { Budget } from "../../core/budget.js";
import { orderOf } from "../../core/congruence.js";
import { gcdOf, zeros } from "../../core/integer.js";
import { denseRow, type Program } from "../../core/program.js";
import { ceil, compare, divide, multiply, type Rational, rational, subtract } from "../../core/rational.js";
import { solveLp } from "../../lp/exact/simplex.js";
import { type DualPoint, dualPoint, excessOf, isBounded, type Multipliers } from "./lagrangian.js";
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

/**
 * The master's solution as points alone. Going right round a step's cycle leads from a point of X to another, so a weight on
 * the step is a small weight on a point some turns away, taken from the heaviest point.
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

/** Needs one point to start from. */
export function generateColumns(oracle: Oracle, budget: Budget): Dual {
  const { points } = oracle;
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
      const shares = weights.map((weight) => rational(weight, determinant));
      return { ...found, bound: value, mixture: mixtureOf(oracle, shares) };
    }
  }
}
