/** The dual problem (4) in one supergroup: L* = max L(u). */
import { type Budget, inPlace, metered, spend, type Task } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { unlessOutOfMemory } from "../../core/errors.js";
import { zeros } from "../../core/integer.js";
import { type Corner, cornerNetwork } from "../1-group/corner.js";
import { type Supergroup, supergroupOf } from "../5-supergroup/supergroup.js";
import { ascend } from "./ascent.js";
import type { DualPoint, Multipliers } from "./lagrangian.js";
import { type Dual, generateColumns } from "./master.js";
import { type Listener, noListener, oracleOf } from "./oracle.js";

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

/** The dual is left out if it did not fit the memory. */
type TrialOutput = { readonly dual?: Dual; readonly work: number };

export const deltaTask: Task<Trial, TrialOutput> = {
  name: "delta",
  run({ corner, delta, start }, shared) {
    // The trials run side by side, so each keeps to its own thread.
    const budget = { ...metered(shared), executor: inPlace };
    const dual = unlessOutOfMemory(() =>
      solveDual(supergroupOf(corner, cornerNetwork(corner, budget).group, delta, budget), start, budget),
    );
    return { dual, work: budget.meter.work };
  },
};

/** Runs the trials side by side, with the memory divided by `atOnce`. One that needs more than its share is run again alone. */
export function runTrials(trials: readonly Trial[], atOnce: number, budget: Budget): TrialOutput["dual"][] {
  const outputs = budget.executor.map(deltaTask, trials, { ...budget, memory: budget.memory / atOnce });
  return outputs.map((output, k) => {
    const [{ dual, work }] =
      !output.dual && atOnce > 1 ? budget.executor.map(deltaTask, [trials[k]], budget) : [output];
    spend(budget, work);
    return dual;
  });
}
