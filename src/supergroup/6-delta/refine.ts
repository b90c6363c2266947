/** Ever larger supergroups, each the best of its candidates, until the dual has nothing more to say. */
import type { Budget } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { LimitError } from "../../core/errors.js";
import { log2, max, product } from "../../core/integer.js";
import type { Side } from "../../core/program.js";
import { type Rational, subtract } from "../../core/rational.js";
import type { Corner } from "../1-group/corner.js";
import type { Group } from "../1-group/group.js";
import { type DualMethod, runTrials } from "../4-ascent/dual.js";
import type { Dual } from "../4-ascent/master.js";
import type { Listener } from "../4-ascent/oracle.js";
import { type Supergroup, supergroupOf } from "../5-supergroup/supergroup.js";
import { proposals, theoremDelta, violatedRows } from "./delta.js";

/** A supergroup with its dual solved. */
export type SolvedSupergroup = { readonly supergroup: Supergroup; readonly dual: Dual };

/** A delta that was tried. */
export type Candidate = { readonly delta: Vector; readonly order: bigint; readonly dual: Dual };

export interface RefinementListener extends Listener {
  candidate(candidate: Candidate, kept: boolean): void;
  /** The group now in use. */
  group(group: Group): void;
}

export interface Refinement {
  readonly corner: Corner;
  /** G. */
  readonly base: Group;
  readonly method: DualMethod;
  /** The cost of the best point that is known, if any. */
  cutoff(): Side;
  /** No supergroup of a greater order is tried. */
  readonly largestOrder?: bigint;
}

/** The deltas that the next supergroup will be chosen from. None if no supergroup can help, as when the mixture is feasible. */
export function candidateDeltas(
  refinement: Refinement,
  { supergroup, dual }: SolvedSupergroup,
  budget: Budget,
): Vector[] {
  const { corner, base, largestOrder } = refinement;
  const violated = violatedRows(supergroup, dual);
  if (violated.length === 0) return [];
  const cutoff = refinement.cutoff();
  const enough = theoremDelta(
    corner,
    cutoff === undefined ? undefined : cutoff * corner.determinant - corner.value,
    budget,
  );
  const deltas = proposals(supergroup, dual, enough);
  if (enough && deltas.length === 0) {
    deltas.push(supergroup.delta.map((factor, i) => max(enough[i], violated.includes(i) ? 2n * factor : factor)));
  }
  return deltas.filter((delta) => largestOrder === undefined || base.order * product(delta) <= largestOrder);
}

/** The gain in the bound for each doubling of the order. A proof of infeasibility beats any. */
function merit({ supergroup, dual }: SolvedSupergroup, candidate: Candidate): number {
  if (!candidate.dual.bound) return Number.POSITIVE_INFINITY;
  const { numerator, denominator } = subtract(candidate.dual.bound, dual.bound as Rational);
  // In logarithms, since the gain may be of any size.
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
  const duals = runTrials(
    deltas.map((delta) => ({ corner, delta, start })),
    deltas.length,
    budget,
  );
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
