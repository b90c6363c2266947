/**
 * The corner: a program rewritten about a basis B, as in the paper's (2), so that x_B = b - Nx and the objective is the vertex's
 * plus cx. Each variable is measured from one of its bounds. The nonbasic columns are then the steps of a group problem, and the
 * basic variables are its quotients. Everything is multiplied by D = |det B|, which makes it integer.
 */

import { type Budget, spend } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { abs, zeros } from "../../core/integer.js";
import { isFixed, isFree, type Point, type Side } from "../../core/program.js";
import { bigintWork } from "../../core/work.js";
import {
  basicValues,
  dotColumn,
  pivot,
  type Tableau,
  tableauReducedCosts,
  transformed,
} from "../../lp/exact/tableau.js";
import type { Network } from "./group.js";
import { generatedBy, networkOf } from "./group.js";
import { FREE, type GroupProblem, type Route, remainder } from "./problem.js";

/** How one of the corner's variables, x, stands for one of the tableau's: `variable` = origin + sign * x. */
type Placement = { readonly variable: number; readonly origin: bigint; readonly sign: bigint };

/** The paper's (2), as plain data. The steps are the columns of D N, the target D b, the costs D c, and every modulus is D. */
export interface Corner extends GroupProblem {
  readonly determinant: bigint;
  /** D times the objective at the vertex. */
  readonly value: bigint;
  readonly nonbasic: readonly Placement[];
  readonly basic: readonly Placement[];
  /** The program's point at the vertex, in the nonbasic columns. `pointOf` fills in the basic ones. */
  readonly resting: Point;
}

const spanOf = ({ lower, upper }: Tableau, j: number): Side =>
  lower[j] === undefined || upper[j] === undefined ? undefined : upper[j] - lower[j];

/** The work of one product with each entry of the matrix. */
const passWork = ({ columns, determinant }: Tableau): number =>
  columns.reduce((sum, { rows }) => sum + rows.length, columns.length) * bigintWork(determinant);

/**
 * Pivots fixed variables out of the basis and free ones into it, wherever that is possible. An optimal basis stays dual feasible.
 * The group is then as strong as it can be: a fixed basic variable would only be asked to be an integer, and a free nonbasic one
 * could be negative, which no step of a route can.
 */
export function normalizeBasis(tableau: Tableau, budget: Budget): void {
  const { basis, isBasic, columns, lower, upper } = tableau;
  basis.forEach((leaving, position) => {
    if (!isFixed(tableau, leaving)) return;
    spend(budget, 2 * passWork(tableau));
    const costs = tableauReducedCosts(tableau);
    let best: { entering: number; cost: bigint; rate: bigint } | undefined;
    columns.forEach((column, entering) => {
      if (isBasic[entering] || isFixed(tableau, entering)) return;
      const rate = abs(dotColumn(tableau.inverse[position], column));
      const cost = abs(costs[entering]);
      if (rate !== 0n && (!best || cost * best.rate < best.cost * rate)) best = { entering, cost, rate };
    });
    if (best)
      pivot(tableau, position, best.entering, transformed(tableau, best.entering), lower[leaving] ?? 0n, budget);
  });
  // A free variable's reduced cost is 0, so bringing it into the basis changes no other reduced cost.
  columns.forEach((_, entering) => {
    if (isBasic[entering] || !isFree(tableau, entering)) return;
    spend(budget, basis.length * columns[entering].rows.length * bigintWork(tableau.determinant));
    const column = transformed(tableau, entering);
    const position = column.findIndex((entry, i) => entry !== 0n && !isFree(tableau, basis[i]));
    if (position < 0) return;
    pivot(tableau, position, entering, column, lower[basis[position]] ?? upper[basis[position]] ?? 0n, budget);
  });
}

/** The corner at the tableau's basis. Undefined if a nonbasic variable is free, which a route cannot express. */
export function cornerOf(tableau: Tableau, budget: Budget): Corner | undefined {
  const { determinant, basis, isBasic, lower, upper, resting, cost, inverse } = tableau;
  const values = basicValues(tableau);
  const reduced = tableauReducedCosts(tableau);
  // A basic variable is measured from the nearer bound, which is the likelier to bind.
  const basic = basis.map((variable, i): Placement => {
    const [least, most] = [lower[variable], upper[variable]];
    const fromTop = most !== undefined && (least === undefined || 2n * values[i] > (least + most) * determinant);
    return fromTop ? { variable, origin: most, sign: -1n } : { variable, origin: least ?? 0n, sign: 1n };
  });
  const nonbasic: Placement[] = [];
  let value = basis.reduce((sum, j, i) => sum + cost[j] * values[i], 0n);
  for (let variable = 0; variable < cost.length; variable++) {
    if (isBasic[variable]) continue;
    if (isFree(tableau, variable)) return undefined;
    const origin = resting[variable];
    if (origin !== 0n) value += cost[variable] * origin * determinant;
    if (!isFixed(tableau, variable)) nonbasic.push({ variable, origin, sign: origin === lower[variable] ? 1n : -1n });
  }
  const stepWork = 600 + ((basis.length + 2) * passWork(tableau)) / cost.length;
  const steps = nonbasic.map(({ variable, sign }, j): Vector => {
    if (j % 16 === 0) spend(budget, Math.min(16, nonbasic.length - j) * stepWork);
    return inverse.map((row, i) => {
      const entry = dotColumn(row, tableau.columns[variable]);
      return sign === basic[i].sign ? entry : -entry;
    });
  });
  return {
    determinant,
    value,
    nonbasic,
    basic,
    resting: resting.slice(0, cost.length - basis.length),
    moduli: zeros(basis.length).fill(determinant),
    steps,
    target: basic.map(({ origin, sign }, i) => sign * (values[i] - origin * determinant)),
    costs: nonbasic.map(({ variable, sign }) => (sign > 0n ? reduced[variable] : -reduced[variable])),
    spans: nonbasic.map(({ variable }) => spanOf(tableau, variable)),
    quotients: basis.map((j) => (isFree(tableau, j) ? FREE : { lower: 0n, upper: spanOf(tableau, j) })),
  };
}

/** G: the group that the nonbasic columns generate. Its order divides D. */
export const cornerNetwork = (corner: Corner, budget: Budget): Network =>
  networkOf(corner, generatedBy(corner.moduli, corner.steps, budget, corner.determinant));

/** The program's point for a route to the target. Any steps beyond the corner's own are left out. */
export function pointOf(corner: Corner, route: Route, target: Vector = corner.target): Point {
  const point = corner.resting.slice();
  const place = ({ variable, origin, sign }: Placement, x: bigint): void => {
    if (variable < point.length) point[variable] = origin + sign * x;
  };
  const own = route.slice(0, corner.steps.length);
  own.forEach((count, j) => {
    if (count !== 0n) place(corner.nonbasic[j], count);
  });
  for (const [i, rest] of remainder({ steps: corner.steps, target }, own).entries())
    place(corner.basic[i], rest / corner.determinant);
  return point;
}
