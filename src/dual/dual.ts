/** The dual problem (4) in one supergroup: L* = max L(u). */
import { attempt, type Budget, inPlace, metered, spend, type Task } from "../exact/budget.js";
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

/** `allowance` is the most work that it may take. */
export type Trial = {
  readonly corner: Corner;
  readonly delta: Vector;
  readonly start: DualStart;
  readonly allowance: number;
};

/** The dual, or which of its own limits the trial reached first. */
type TrialOutput = { readonly dual: Dual | "memory" | "work"; readonly work: number };

export const deltaTask: Task<Trial, TrialOutput> = {
  name: "delta",
  run({ corner, delta, start, allowance }, shared) {
    // The trials run side by side, so each keeps to its own thread.
    const budget = { ...metered(shared), executor: inPlace };
    let dual: TrialOutput["dual"] = "work";
    try {
      attempt(budget, allowance, (allowed) => {
        dual = solveDual(supergroupOf(corner, cornerNetwork(corner, allowed).group, delta, allowed), start, allowed);
      });
    } catch (error) {
      if (!(error instanceof LimitError && error.limit === "memory")) throw error;
      dual = "memory";
    }
    return { dual, work: budget.meter.work };
  },
};

/** Runs the trials side by side, with the memory divided by `atOnce`. One that needs more than its share is run again alone. */
export function runTrials(trials: readonly Trial[], atOnce: number, budget: Budget): TrialOutput["dual"][] {
  const outputs = budget.executor.map(deltaTask, trials, { ...budget, memory: budget.memory / atOnce });
  return outputs.map((output, k) => {
    const [{ dual, work }] =
      output.dual === "memory" && atOnce > 1 ? budget.executor.map(deltaTask, [trials[k]], budget) : [output];
    spend(budget, work);
    return dual;
  });
}
