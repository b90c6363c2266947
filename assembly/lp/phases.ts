// A solve from any basis. If that is not dual feasible, the dual simplex first makes it so, on artificial bounds, and then works on the
// true bounds. If it has shifted any costs, the primal simplex finishes with the true costs. Rounding is not bounded (see index.ts).

import { Arena, record, Vector, vector } from "../core/memory";
import { computeReducedCosts, computeValues, putToRest, refactor } from "./basis";
import { beginDual, Dual, newDual, runDual } from "./dual";
import { DUAL_TOLERANCE, Lp, LpStatus, loadBounds, loadCosts } from "./lp";
import { beginPrimal, runPrimal } from "./primal";

export enum Phase {
  Start,
  DualFeasibility,
  Dual,
  Primal,
}

/** Reduced costs that are wrong by less than this are mended by moving the costs. */
const SLIGHT: f64 = 1e-4;
/** The primal and dual methods could undo each other's last digits for ever, so they alternate at most this often. */
const MOST_CLEANUPS = 4;

@unmanaged
export class Solver {
  lp: Lp;
  dual: Dual;
  devex: Vector<f64>;
  phase: Phase;
  cleanups: i32;
}

export function newSolver(arena: Arena, lp: Lp): Solver {
  const solver = record<Solver>(arena);
  solver.lp = lp;
  solver.dual = newDual(arena, lp);
  solver.devex = vector<f64>(arena, lp.columns + lp.rows);
  return solver;
}

/** Under these bounds, the objective is minus the sum of the dual violations. */
function useArtificialBounds(lp: Lp): void {
  for (let j = 0; j < lp.columns + lp.rows; j++) {
    const reach: f64 = lp.lower[j] === -Infinity && lp.upper[j] === Infinity ? 1000 : 1;
    lp.lower[j] = lp.lower[j] === -Infinity ? -reach : 0;
    lp.upper[j] = lp.upper[j] === Infinity ? reach : 0;
  }
}

/** Goes back to the host's bounds and costs. Returns the greatest dual violation, or Infinity if the factor has no room. */
function restore(lp: Lp, mayFlip: bool): f64 {
  const isStale = lp.isShifted || !lp.isFactored;
  const started = lp.factor.work;
  const wasFactored = lp.isFactored;
  if (!wasFactored && !refactor(lp)) return Infinity;
  if (lp.isShifted) loadCosts(lp);
  if (isStale) computeReducedCosts(lp);
  loadBounds(lp);
  const worst = putToRest(lp, mayFlip);
  if (!wasFactored) {
    lp.renewedAt = lp.factor.work;
    lp.renewalWork = lp.renewedAt - started;
  }
  return worst;
}

/** Goes on from the current phase. The ceiling is in the simplex's own units. */
export function solve(solver: Solver, ceiling: f64, lastPivot: f64, deadline: f64): LpStatus {
  const lp = solver.lp;
  const dual = solver.dual;
  while (true) {
    const phase = solver.phase;
    let status = LpStatus.Optimal;
    if (phase === Phase.Primal) status = runPrimal(lp, solver.devex, lastPivot, deadline);
    else if (phase !== Phase.Start)
      status = runDual(dual, phase === Phase.Dual ? ceiling : Infinity, lastPivot, deadline);
    // The artificial problem has the solution 0, whatever rounding says.
    if (status !== LpStatus.Optimal && !(status === LpStatus.Infeasible && phase === Phase.DualFeasibility))
      return status;
    if (phase === Phase.Dual && (!lp.isShifted || solver.cleanups === MOST_CLEANUPS)) return status;

    const worst = restore(lp, phase === Phase.Start || phase === Phase.DualFeasibility);
    if (!lp.isFactored) return LpStatus.OutOfRoom;
    if (phase === Phase.Start) solver.cleanups = 0;
    if (phase === Phase.Dual) solver.cleanups++;
    if (phase === Phase.Start && worst > SLIGHT) {
      useArtificialBounds(lp);
      beginDual(dual, putToRest(lp, true));
      solver.phase = Phase.DualFeasibility;
    } else if (phase === Phase.Dual && worst > DUAL_TOLERANCE) {
      computeValues(lp);
      beginPrimal(lp, solver.devex);
      solver.phase = Phase.Primal;
    } else {
      beginDual(dual, worst);
      solver.phase = Phase.Dual;
    }
  }
}
