/**
 * One round of the paper's method: from a solved supergroup to a larger one. The proposed deltas are solved side by side, and the
 * one that gains most for its size is kept. By Theorem 7, repeating this ends at the optimum.
 */

import type { Budget, Task } from "../../core/budget.js";
import { inPlace, metered, spend } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { LimitError, unlessOutOfMemory } from "../../core/errors.js";
import { log2, max, product } from "../../core/integer.js";
import type { Side } from "../../core/program.js";
import { type Rational, subtract } from "../../core/rational.js";
import type { Corner } from "../1-group/corner.js";
import { cornerNetwork } from "../1-group/corner.js";
import type { Group } from "../1-group/group.js";
import type { Dual, DualStart } from "../4-ascent/dual.js";
import { type DualMethod, solveDual } from "../4-ascent/dual.js";
import type { Listener } from "../4-ascent/lagrangian.js";
import { type Supergroup, supergroupOf } from "../5-supergroup/supergroup.js";
import { proposals, theorem7Delta, violatedRows } from "./delta.js";

/** A supergroup with its dual solved. */
export type SolvedSupergroup = { readonly supergroup: Supergroup; readonly dual: Dual };

/** A delta that was tried. */
export type DeltaCandidate = { readonly delta: Vector; readonly order: bigint; readonly dual: Dual };

interface RefinementListener extends Listener {
  candidate(candidate: DeltaCandidate, kept: boolean): void;
  /** Is told the group of the delta that was kept. */
  group(group: Group): void;
}

/** What stays the same from round to round. `base` is the corner's own group, G. */
export interface Refinement {
  readonly corner: Corner;
  readonly base: Group;
  readonly method: DualMethod;
  /** The cost of the best point that is known, if any. */
  cutoff(): Side;
  /** No supergroup of a greater order is tried. */
  readonly largestOrder?: bigint;
}

/** The deltas that the next supergroup will be chosen from. None if no supergroup can help, as when the mixture is feasible. */
export function candidateDeltas(refinement: Refinement, solved: SolvedSupergroup, budget: Budget): Vector[] {
  const { corner, base, largestOrder } = refinement;
  const { supergroup, dual } = solved;
  const violated = violatedRows(supergroup, dual);
  if (violated.length === 0) return [];
  const cutoff = refinement.cutoff();
  const ceiling = cutoff === undefined ? undefined : cutoff * corner.determinant - corner.value;
  const enough = theorem7Delta(corner, ceiling, budget);
  const deltas = proposals(supergroup, dual, enough);
  if (enough && deltas.length === 0) {
    deltas.push(supergroup.delta.map((factor, i) => max(enough[i], violated.includes(i) ? 2n * factor : factor)));
  }
  return deltas.filter((delta) => largestOrder === undefined || base.order * product(delta) <= largestOrder);
}

type DeltaTrial = { readonly corner: Corner; readonly delta: Vector; readonly start: DualStart };

/** Solves the dual at one delta, on any thread. The dual is left out of the answer if it did not fit the memory. */
export const deltaTask: Task<DeltaTrial, { readonly dual?: Dual; readonly work: number }> = {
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
export function runTrials(trials: readonly DeltaTrial[], atOnce: number, budget: Budget): (Dual | undefined)[] {
  const outputs = budget.executor.map(deltaTask, trials, { ...budget, memory: budget.memory / atOnce });
  return outputs.map((output, k) => {
    const [{ dual, work }] =
      !output.dual && atOnce > 1 ? budget.executor.map(deltaTask, [trials[k]], budget) : [output];
    spend(budget, work);
    return dual;
  });
}

/** The logarithm of the gain in the bound for each doubling of the order. A proof of infeasibility beats any gain. */
function merit({ supergroup, dual }: SolvedSupergroup, candidate: DeltaCandidate): number {
  if (!candidate.dual.bound) return Number.POSITIVE_INFINITY;
  const { numerator, denominator } = subtract(candidate.dual.bound, dual.bound as Rational);

  const doublings = log2((candidate.order << 20n) / supergroup.network.group.order) - 20;
  return log2(numerator) - log2(denominator) - Math.log2(doublings);
}

/**
 * Tries the deltas side by side and keeps the best; on a tie, the first. Every trial starts from the same points, so the
 * choice does not depend on how many threads there are.
 */
export function refine(
  { corner, base, method }: Refinement,
  solved: SolvedSupergroup,
  deltas: readonly Vector[],
  budget: Budget,
  listener: RefinementListener,
): SolvedSupergroup {
  const start = { method, multipliers: solved.dual.multipliers, points: solved.dual.points };
  const trials = deltas.map((delta) => ({ corner, delta, start }));
  const duals = runTrials(trials, trials.length, budget);
  const tried = duals.flatMap((dual, k) =>
    !dual ? [] : [{ delta: deltas[k], order: base.order * product(deltas[k]), dual }],
  );
  if (tried.length === 0) throw new LimitError("memory", "The supergroup has outgrown the memory limit");
  const kept = tried.reduce((best, candidate) => (merit(solved, candidate) > merit(solved, best) ? candidate : best));
  for (const candidate of tried) {
    listener.candidate(candidate, candidate === kept);
    candidate.dual.points.slice(start.points.length).forEach(listener.point);
  }
  if (kept.dual.bound) listener.bound(kept.dual.bound);
  const supergroup = supergroupOf(corner, base, kept.delta, budget);
  listener.group(supergroup.network.group);
  return { supergroup, dual: kept.dual };
}
