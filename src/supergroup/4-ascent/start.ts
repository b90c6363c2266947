/** From the paper's (1) to its (2): equations Aw = b with w >= 0 are put about a basis, with multipliers to start the ascent from. */

import type { Budget } from "../../core/budget.js";
import type { Program } from "../../core/program.js";
import { type LpSolution, solveLp } from "../../lp/exact/simplex.js";
import { dotColumn, tableauAt } from "../../lp/exact/tableau.js";
import { type Corner, cornerOf, normalizeBasis } from "../1-group/corner.js";
import type { Multipliers } from "./lagrangian.js";
import { inLowestTerms } from "./lagrangian.js";

export interface StartingBasis {
  readonly lp: LpSolution;
  /** The corner has one row for each basic variable. Equations that depend on others are left out. */
  readonly corner: Corner;
  /**
   * The LP's reduced costs of the basic variables. With them c + uN is the LP's reduced cost too, so any basis will do, not
   * only a dual feasible one; at an optimal basis they are 0. For an infeasible LP, they are Farkas's direction.
   */
  readonly start: Multipliers;
}

/** Uses the LP's last basis. If a `basis` is given, uses as many of its columns as are independent, and fills up with others. */
export function startingBasisOf(equations: Program, budget: Budget, basis?: readonly number[]): StartingBasis {
  const n = equations.cost.length;
  const lp = solveLp(equations, budget, { basis: basis ?? [] });
  const tableau = tableauAt(equations, { basis: basis ?? lp.tableau.basis }, budget);
  normalizeBasis(tableau, budget);
  const whole = cornerOf(tableau, budget) as Corner;
  const kept = <T>(entries: readonly T[]): T[] => entries.filter((_, i) => whole.basic[i].variable < n);
  const corner: Corner = {
    ...whole,
    basic: kept(whole.basic),
    moduli: kept(whole.moduli),
    steps: whole.steps.map(kept),
    target: kept(whole.target),
    quotients: kept(whole.quotients),
  };
  const scale = lp.status === "infeasible" ? 0n : lp.tableau.determinant;
  const reducedCost = (j: number): bigint => scale * equations.cost[j] - dotColumn(lp.duals, tableau.columns[j]);
  const reduced = corner.basic.map(({ variable }) => reducedCost(variable));
  return { lp, corner, start: inLowestTerms(reduced, scale) };
}
