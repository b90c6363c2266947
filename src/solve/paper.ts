/** The paper's two ways to close a duality gap: larger supergroups, and cuts. The goal's program is equations in w >= 0. */
import { type Climb, candidateDeltas, nextRung, type Rung } from "../dual/climb.js";
import { withCut } from "../dual/cut.js";
import { type DualMethod, solveDual } from "../dual/dual.js";
import { minimiser, valueAt } from "../dual/lagrangian.js";
import type { Listener } from "../dual/oracle.js";
import { type Setting, settingOf } from "../dual/setting.js";
import { supergroupOf, unitDelta } from "../dual/supergroup.js";
import { ceilDiv } from "../exact/integer.js";
import type { Program } from "../exact/program.js";
import { ceil, compare, type Rational } from "../exact/rational.js";
import { type Corner, cornerNetwork, pointOf } from "../group/corner.js";
import type { Group } from "../group/group.js";
import { recessionRay, slide } from "../model/recession.js";
import type { Goal } from "../search/search.js";

/**
 * Passes on bounds, and points of X. In an unbounded region a point may be a solution but for variables that a ray raises,
 * so it is also tried after a slide along the rays; that gives Theorem 7 the cost that bounds the region.
 */
function listenerFor({ program, incumbent, budget }: Goal, corner: Corner): Listener {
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

const isClosedBy = (bound: Rational | undefined, { incumbent }: Goal): boolean =>
  bound === undefined || ceil(bound) >= (incumbent.cutoff() ?? ceil(bound) + 1n);

/** The LP of `equations` and its group, with the LP's bound passed on. */
export function relax(goal: Goal, equations: Program): { setting: Setting; base?: Group } {
  const { incumbent, journal, budget } = goal;
  return journal.during("lp", () => {
    const setting = settingOf(equations, budget);
    const { status, objective, tableau } = setting.lp;
    if (status === "infeasible") return { setting };
    if (status === "optimal") incumbent.raise(ceilDiv(objective, tableau.determinant));
    const { group } = cornerNetwork(setting.corner, budget);
    journal.group(group);
    return { setting, base: group };
  });
}

/** Yields each rung, from Gomory's bound up, until one meets the incumbent or the next would pass `largestOrder`. */
export function* rungs(
  goal: Goal,
  { corner, start }: Setting,
  base: Group,
  method: DualMethod,
  largestOrder?: bigint,
): Generator<Rung> {
  const { incumbent, journal, budget } = goal;
  const listener = listenerFor(goal, corner);
  const supergroup = supergroupOf(corner, base, unitDelta(corner), budget);
  const points = supergroup.network.goal ? [journal.during("table", () => minimiser(supergroup, start, budget))] : [];
  for (const point of points) {
    const bound = valueAt(supergroup, start, point);
    listener.bound(bound);
    listener.point(point);
    yield { supergroup, dual: { bound, multipliers: start, mixture: [], basisDeterminant: 1n, points } };
    if (isClosedBy(bound, goal) || base.order > (largestOrder ?? base.order)) return;
  }
  const from = { method, multipliers: start, points };
  const dual = journal.during("ascent", () => solveDual(supergroup, from, budget, listener));
  const climb: Climb = { corner, base, method, cutoff: incumbent.cutoff, largestOrder };
  for (let rung: Rung | undefined = { supergroup, dual }; rung; ) {
    const reached: Rung = rung;
    yield reached;
    if (isClosedBy(reached.dual.bound, goal)) return;
    rung = journal.during("supergroup", () => {
      const deltas = candidateDeltas(climb, reached, budget);
      return deltas.length > 0 ? nextRung(climb, reached, deltas, budget, { ...listener, ...journal }) : undefined;
    });
  }
}

/** Theorem 7: no search, only supergroups. */
export function climbToTheOptimum(goal: Goal, method: DualMethod): void {
  const { setting, base } = relax(goal, goal.program);
  if (!base) return;
  let bound: Rational | undefined;
  for (const { dual } of rungs(goal, setting, base, method)) bound = dual.bound;
  if (!isClosedBy(bound, goal)) throw new Error("The supergroups stopped short of the optimum");
}

/** Each cut multiplies the determinant, so the rounds stop at this order, or when one gains nothing. */
const LARGEST_CUT_ORDER = 2n ** 20n;
const MOST_CUTS = 24;

/** Adds the cut L(u*, x) >= L and restarts, again and again. Says whether that closed the gap. */
export function addCuts(goal: Goal, method: DualMethod): boolean {
  let equations = goal.program;
  let before: Rational | undefined;
  for (let cuts = 0; cuts <= MOST_CUTS; cuts++) {
    // What the restarts cost and gain is all put down to the cuts.
    const during: Goal["journal"]["during"] = (stage, work) => goal.journal.during(cuts > 0 ? "cuts" : stage, work);
    const round = { ...goal, journal: { ...goal.journal, during } };
    const { setting, base } = relax(round, equations);
    if (!base) return true;
    if (base.order > LARGEST_CUT_ORDER) return false;
    const { bound, multipliers } = ([...rungs(round, setting, base, method, base.order)].at(-1) as Rung).dual;
    if (!bound || isClosedBy(bound, goal)) return true;
    if (before && compare(bound, before) <= 0) return false;
    before = bound;
    equations = withCut(equations, setting.corner, multipliers, bound);
  }
  return false;
}
