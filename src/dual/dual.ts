/** The dual problem (4) in one supergroup: L* = max L(u). */
import { type Budget, inPlace, type Task } from "../exact/budget.js";
import type { Vector } from "../exact/congruence.js";
import { LimitError } from "../exact/errors.js";
import { zeros } from "../exact/integer.js";
import { type Corner, cornerNetwork } from "../group/corner.js";
import { ascend } from "./ascent.js";
import type { DualPoint, Multipliers } from "./lagrangian.js";
import { type Dual, generateColumns } from "./master.js";
import { type Listener, noListener, oracleOf } from "./oracle.js";
import { type Supergroup, supergroupOf } from "./supergroup.js";

/** The ascent on (7), or column generation on (6). Both reach the same bound. */
export type DualMethod = "ascent" | "columns";

/** What the dual starts from: multipliers with u >= 0 and c + uN >= 0, and any points of X that are known. */
export interface DualStart {
  readonly method: DualMethod;
  readonly multipliers: Multipliers;
  readonly points: readonly DualPoint[];
}

export function solveDual(
  supergroup: Supergroup,
  start: DualStart,
  budget: Budget,
  listener: Listener = noListener,
): Dual {
  const infeasible = (multipliers: Multipliers, points: readonly DualPoint[]): Dual => ({
    bound: undefined,
    multipliers,
    mixture: [],
    basisDeterminant: 1n,
    points,
  });
  if (!supergroup.network.goal) return infeasible({ numerators: zeros(supergroup.delta.length), denominator: 0n }, []);
  const oracle = oracleOf(supergroup, start.points, listener, budget);
  if (start.method === "ascent") {
    const reached = ascend(oracle, start.multipliers, budget);
    if (reached.denominator === 0n) return infeasible(reached, oracle.points);
  } else oracle.evaluate(start.multipliers);
  const dual = generateColumns(oracle, budget);
  // Corollary 6.2 asks about all of X(u*), of which the mixture is only a part.
  if (dual.mixture.length > 1) oracle.explore(dual.multipliers, dual.mixture[0].point);
  return dual;
}

export type Trial = { readonly corner: Corner; readonly delta: Vector; readonly start: DualStart };

/** The dual for one delta; undefined if its group is too large for the memory. */
export const deltaTask: Task<Trial, Dual | undefined> = {
  name: "delta",
  run({ corner, delta, start }, shared) {
    // The trials run side by side, so each keeps to its own thread.
    const budget = { ...shared, executor: inPlace };
    try {
      return solveDual(supergroupOf(corner, cornerNetwork(corner, budget).group, delta, budget), start, budget);
    } catch (error) {
      if (error instanceof LimitError && error.limit === "memory") return undefined;
      throw error;
    }
  },
};
