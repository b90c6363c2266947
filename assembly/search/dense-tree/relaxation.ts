// The linear relaxation of a box: the simplex proposes, and a proof decides. Rounding: a status or bound is called proved only if
// proof.ts has shown it, with its errors bounded. The margin on the simplex's ceiling only guides.

import { Arena, record } from "../../core/memory";
import { Builder, newBuilder } from "./basis";
import { forgetTouched, hasFixed, NodeBox, newBox } from "./box";
import { Problem } from "./problem";
import { newProof, Proof, provedBound, provesInfeasible } from "./proof";
import { propagate } from "./propagate";
import { DualStatus, newSimplex, Simplex, solve } from "./simplex";
import { Tableau } from "./tableau";

export enum LpResult {
  /** Proved: the box holds no feasible point. */
  Infeasible,
  /** Proved: it holds none within the limit. */
  TooCostly,
  /** The tableau is optimal, and `bound` is proved. */
  Solved,
  /** The pivots or the time ran out. */
  Unfinished,
  /** The simplex found the box infeasible, and the proof failed. */
  Doubtful,
}

/** Propagation pauses after PATIENCE calls that fix nothing, and each call that does fix something earns it REWARD more. */
const PATIENCE = 64;
const REWARD = 3;

@unmanaged
export class Relaxation {
  problem: Problem;
  box: NodeBox;
  builder: Builder;
  simplex: Simplex;
  proof: Proof;
  propagationCredit: i32;
  bound: f64;
}

export function newRelaxation(arena: Arena, problem: Problem, changes: i32): Relaxation {
  const relaxation = record<Relaxation>(arena);
  const box = newBox(arena, problem, changes);
  relaxation.problem = problem;
  relaxation.box = box;
  relaxation.builder = newBuilder(arena, box);
  relaxation.simplex = newSimplex(arena, box);
  relaxation.proof = newProof(arena, box);
  relaxation.propagationCredit = PATIENCE;
  return relaxation;
}

/** Propagates, or skips it where it has not been paying, as on dense rows. False proves the box empty. */
export function deduce(relaxation: Relaxation): bool {
  const box = relaxation.box;
  if (box.touchedCount === 0) return true;
  if (relaxation.propagationCredit < 0) {
    relaxation.propagationCredit++;
    forgetTouched(box);
    return true;
  }
  const before = box.latest;
  const feasible = propagate(box);
  const credit = relaxation.propagationCredit;
  if (!feasible || hasFixed(box, before)) relaxation.propagationCredit = min(credit + REWARD, PATIENCE);
  else relaxation.propagationCredit = credit > 0 ? credit - 1 : -PATIENCE;
  return feasible;
}

/** Solves the relaxation of the current box, starting from `tableau`, in at most about `pivots` pivots. */
export function solveNodeLp(relaxation: Relaxation, tableau: Tableau, pivots: i32): LpResult {
  const simplex = relaxation.simplex;
  const limit = relaxation.problem.limit;
  // The simplex goes a little past the limit, to leave room for what the proof loses.
  let status = solve(simplex, tableau, limit + 0.05 + 1e-10 * abs(limit), pivots);
  if (status === DualStatus.TooCostly) {
    if (provedBound(relaxation.proof, tableau) > limit) return LpResult.TooCostly;
    status = solve(simplex, tableau, Infinity, pivots);
  }
  if (status === DualStatus.Unfinished) return LpResult.Unfinished;
  if (status === DualStatus.Infeasible) {
    const proved = provesInfeasible(relaxation.proof, tableau, simplex.blockedRow, simplex.blockedSign);
    return proved ? LpResult.Infeasible : LpResult.Doubtful;
  }
  relaxation.bound = provedBound(relaxation.proof, tableau);
  return relaxation.bound > limit ? LpResult.TooCostly : LpResult.Solved;
}
