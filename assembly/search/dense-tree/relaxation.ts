// The linear relaxation of a box: the simplex proposes, and a proof decides.

import { Arena, record } from "../../core/memory";
import { Builder, newBuilder } from "./basis";
import { Box, forgetTouched, hasFixed, newBox } from "./box";
import { Problem } from "./problem";
import { newProof, Proof, provedBound, provesInfeasible } from "./proof";
import { newPropagator, Propagator, propagate } from "./propagate";
import { newSimplex, Outcome, Simplex, solve } from "./simplex";
import { Tableau } from "./tableau";

export enum Verdict {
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

/** What propagation may spend on nothing, and what each success earns it, in calls. */
const PATIENCE = 64;
const REWARD = 3;

@unmanaged
export class Relaxation {
  problem: Problem;
  box: Box;
  builder: Builder;
  simplex: Simplex;
  proof: Proof;
  propagator: Propagator;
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
  relaxation.propagator = newPropagator(arena, box);
  relaxation.propagationCredit = PATIENCE;
  return relaxation;
}

/** Propagates, but only now and then where that has not been paying, as on dense rows. False proves the box empty. */
export function deduce(relaxation: Relaxation): bool {
  const box = relaxation.box;
  if (box.touchedCount === 0) return true;
  if (relaxation.propagationCredit < 0) {
    relaxation.propagationCredit++;
    forgetTouched(box);
    return true;
  }
  const before = box.latest;
  const feasible = propagate(relaxation.propagator);
  const credit = relaxation.propagationCredit;
  if (!feasible || hasFixed(box, before)) relaxation.propagationCredit = min(credit + REWARD, PATIENCE);
  else relaxation.propagationCredit = credit > 0 ? credit - 1 : -PATIENCE;
  return feasible;
}

/** Solves the relaxation of the current box, starting from `tableau`, in at most about `pivots` pivots. */
export function relax(relaxation: Relaxation, tableau: Tableau, pivots: i32): Verdict {
  const simplex = relaxation.simplex;
  const limit = relaxation.problem.limit;
  // The simplex goes a little past the limit, to leave room for what the proof loses.
  let outcome = solve(simplex, tableau, limit + 0.05 + 1e-10 * abs(limit), pivots);
  if (outcome === Outcome.TooCostly) {
    if (provedBound(relaxation.proof, tableau) > limit) return Verdict.TooCostly;
    outcome = solve(simplex, tableau, Infinity, pivots);
  }
  if (outcome === Outcome.Unfinished) return Verdict.Unfinished;
  if (outcome === Outcome.Infeasible) {
    const proved = provesInfeasible(relaxation.proof, tableau, simplex.blockedRow, simplex.blockedSign);
    return proved ? Verdict.Infeasible : Verdict.Doubtful;
  }
  relaxation.bound = provedBound(relaxation.proof, tableau);
  return relaxation.bound > limit ? Verdict.TooCostly : Verdict.Solved;
}
