// A solve from any basis. If it is not dual feasible, the dual simplex first makes it so, on artificial bounds. It then works on
// the true ones. If it has moved any costs, the primal simplex finishes with the true costs.
import { Arena, record, Vector, vector } from "../core/memory";
import { beginDual, Dual, newDual, runDual } from "./dual";
import {
  computeReducedCosts,
  computeValues,
  DUAL_TOLERANCE,
  Lp,
  loadBounds,
  loadCosts,
  Outcome,
  putToRest,
  refactor,
} from "./lp";
import { beginPrimal, runPrimal } from "./primal";

export enum Phase {
  Start,
  DualFeasibility,
  Dual,
  Primal,
}

/** Reduced costs that are wrong by less than this are mended by moving the costs. */
const SLIGHT: f64 = 1e-4;
/** The two methods may undo each other's last digits for ever. */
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

/** Goes back to the host's bounds and costs, and returns the greatest dual violation. Infinity: there is no room. */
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
export function solve(solver: Solver, ceiling: f64, lastPivot: f64, deadline: f64): Outcome {
  const lp = solver.lp;
  const dual = solver.dual;
  while (true) {
    const phase = solver.phase;
    let outcome = Outcome.Optimal;
    if (phase === Phase.Primal) outcome = runPrimal(lp, solver.devex, lastPivot, deadline);
    else if (phase !== Phase.Start)
      outcome = runDual(dual, phase === Phase.Dual ? ceiling : Infinity, lastPivot, deadline);
    // The artificial problem has the solution 0, whatever rounding says.
    if (outcome !== Outcome.Optimal && !(outcome === Outcome.Infeasible && phase === Phase.DualFeasibility))
      return outcome;
    if (phase === Phase.Dual && (!lp.isShifted || solver.cleanups === MOST_CLEANUPS)) return outcome;

    const worst = restore(lp, phase === Phase.Start || phase === Phase.DualFeasibility);
    if (!lp.isFactored) return Outcome.OutOfRoom;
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
