/** The paper's two ways to close a duality gap: larger supergroups, and cuts. The problem's program is equations in w >= 0. */

import { ceilDiv } from "../core/integer.js";
import type { Program } from "../core/program.js";
import { ceil, compare, type Rational } from "../core/rational.js";
import type { Steps } from "../core/work.js";
import { recessionRay, slide } from "../presolve/recession.js";
import type { Problem } from "../search/problem.js";
import { integerCutoff } from "../search/problem.js";
import { type Corner, cornerNetwork, pointOf } from "../supergroup/1-group/corner.js";
import type { Group } from "../supergroup/1-group/group.js";
import { tableWork } from "../supergroup/2-route/table.js";
import { withCut } from "../supergroup/4-ascent/cut.js";
import { type DualMethod, solveDual } from "../supergroup/4-ascent/dual.js";
import type { Listener } from "../supergroup/4-ascent/lagrangian.js";
import { minimiser, valueAt } from "../supergroup/4-ascent/lagrangian.js";
import { type StartingBasis, startingBasisOf } from "../supergroup/4-ascent/start.js";
import { supergroupOf, unitDelta } from "../supergroup/5-supergroup/supergroup.js";
import { candidateDeltas, type Refinement, refine, type SolvedSupergroup } from "../supergroup/6-delta/refine.js";

/**
 * Passes on bounds, and points of X. In an unbounded region a point may be a solution but for variables that a ray raises,
 * so it is also tried after a slide along the rays; that gives Theorem 7 the cost that bounds the region.
 */
function listenerFor({ program, incumbent, budget }: Problem, corner: Corner): Listener {
  const rays = [true, false].flatMap((level) => {
    const ray = recessionRay(program, budget, level);
    return ray ? [ray] : [];
  });
  return {
    bound: (value) => incumbent.raise(ceil(value)),
    point({ route }) {
      const point = pointOf(corner, route).slice(0, program.cost.length);
      if (!incumbent.offer(point)) for (const ray of rays) incumbent.offer(slide(program, point, ray));
    },
  };
}

const isClosedBy = (bound: Rational | undefined, { incumbent }: Problem): boolean =>
  bound === undefined || ceil(bound) >= (integerCutoff(incumbent) ?? ceil(bound) + 1n);

/** The LP of `equations` and its group, with the LP's bound passed on. */
export function solveRelaxation(problem: Problem, equations: Program): { startingBasis: StartingBasis; base?: Group } {
  const { incumbent, log, budget } = problem;
  return log.during("lp", () => {
    const startingBasis = startingBasisOf(equations, budget);
    const { status, objective, tableau } = startingBasis.lp;
    if (status === "infeasible") return { startingBasis };
    if (status === "optimal") incumbent.raise(ceilDiv(objective, tableau.determinant));
    const { group } = cornerNetwork(startingBasis.corner, budget);
    log.group(group);
    return { startingBasis, base: group };
  });
}

/** Yields each solved supergroup, from Gomory's on, until a bound meets the incumbent or the next order passes `largestOrder`. */
export function* supergroups(
  problem: Problem,
  { corner, start }: StartingBasis,
  base: Group,
  method: DualMethod,
  largestOrder?: bigint,
): Generator<SolvedSupergroup> {
  const { incumbent, log, budget } = problem;
  const listener = listenerFor(problem, corner);
  const supergroup = supergroupOf(corner, base, unitDelta(corner), budget);
  const points = supergroup.network.goal ? [log.during("table", () => minimiser(supergroup, start, budget))] : [];
  for (const point of points) {
    const bound = valueAt(supergroup, start, point);
    listener.bound(bound);
    listener.point(point);
    yield { supergroup, dual: { bound, multipliers: start, mixture: [], basisDeterminant: 1n, points } };
    if (isClosedBy(bound, problem) || base.order > (largestOrder ?? base.order)) return;
  }
  const from = { method, multipliers: start, points };
  const dual = log.during("ascent", () => solveDual(supergroup, from, budget, listener));
  const refinement: Refinement = { corner, base, method, cutoff: () => integerCutoff(incumbent), largestOrder };
  for (let solved: SolvedSupergroup | undefined = { supergroup, dual }; solved; ) {
    const reached: SolvedSupergroup = solved;
    yield reached;
    if (isClosedBy(reached.dual.bound, problem)) return;
    solved = log.during("supergroup", () => {
      const deltas = candidateDeltas(refinement, reached, budget);
      return deltas.length > 0 ? refine(refinement, reached, deltas, budget, { ...listener, ...log }) : undefined;
    });
  }
}

/** Theorem 7: no search, only supergroups. */
export function* refineToTheOptimum(problem: Problem, method: DualMethod): Steps<void> {
  const { startingBasis, base } = solveRelaxation(problem, problem.program);
  if (!base) return;
  let bound: Rational | undefined;
  for (const { supergroup, dual } of supergroups(problem, startingBasis, base, method)) {
    bound = dual.bound;
    yield tableWork(Number(supergroup.network.group.order));
  }
  if (!isClosedBy(bound, problem)) throw new Error("The supergroups stopped short of the optimum");
}

/** Each cut multiplies the determinant, so the rounds stop at this order, or when one gains nothing. */
const LARGEST_CUT_ORDER = 2n ** 20n;
const MOST_CUTS = 24;

/** Adds the cut L(u*, x) >= L and restarts, again and again. Says whether that closed the gap. */
export function* addBellCuts(problem: Problem, method: DualMethod): Steps<boolean> {
  let equations = problem.program;
  let before: Rational | undefined;
  for (let cuts = 0; cuts <= MOST_CUTS; cuts++) {
    // What the restarts cost and gain is all put down to the cuts.
    const during: Problem["log"]["during"] = (stage, work) => problem.log.during(cuts > 0 ? "cuts" : stage, work);
    const round = { ...problem, log: { ...problem.log, during } };
    const { startingBasis, base } = solveRelaxation(round, equations);
    if (!base) return true;
    if (base.order > LARGEST_CUT_ORDER) return false;
    yield tableWork(Number(base.order));
    const { bound, multipliers } = (
      [...supergroups(round, startingBasis, base, method, base.order)].at(-1) as SolvedSupergroup
    ).dual;
    if (!bound || isClosedBy(bound, problem)) return true;
    if (before && compare(bound, before) <= 0) return false;
    before = bound;
    equations = withCut(equations, startingBasis.corner, multipliers, bound);
  }
  return false;
}
