/** What the parts of one branch and cut share. */

import { approximate } from "../../core/integer.js";
import { isInteger } from "../../core/program.js";
import type { End } from "../../core/rational.js";
import { type Fractions, fromDouble, subtract } from "../../core/rational.js";
import type { Steps } from "../../core/work.js";
import { outwards, transposed } from "../../lp/float.js";
import type { FloatLp, Matrix } from "../../lp/kernels/simplex.js";
import { Domain } from "../../presolve/domain.js";
import type { Ending } from "../exact-tree.js";
import type { Incumbent, Problem } from "../problem.js";
import { gridOf, roundUpTo } from "../problem.js";
import { PseudoCosts } from "./pseudocosts.js";
import { Relaxation } from "./relaxation.js";

export interface Run extends Problem {
  /** The program is a neighbourhood in another, and is searched only for its points. */
  readonly isPart: boolean;
  /** The program without its cuts, by rows and by columns. */
  readonly lp: FloatLp;
  readonly columns: Matrix;
  readonly domain: Domain;
  readonly relaxation: Relaxation;
  readonly pseudoCosts: PseudoCosts;
  /** Searches a neighbourhood in the same way. */
  readonly searchPart: (problem: Problem) => Steps<Ending>;
  /** The cutoff when it was last read. A proved bound above `limit` closes a node, and an objective above `tie` may. */
  cutoff: End;
  limit: number;
  tie: number;
  /** The best point that this run has found. Its integers are exact, since they become bounds. */
  best?: Float64Array;
  /** A number in 0..1, from a sequence that is the same on every run. */
  random(): number;
}

/** Release its relaxation. */
export function openContext(problem: Problem, lp: FloatLp, isPart: boolean, searchPart: Run["searchPart"]): Run {
  const { program, budget } = problem;
  let seed = 1;
  const run: Run = {
    ...problem,
    grid: gridOf(problem),
    lp,
    isPart,
    searchPart,
    columns: transposed(lp.rows, lp.cost.length),
    domain: new Domain(
      lp,
      program.cost.map((_, j) => isInteger(program, j)),
      budget,
    ),
    relaxation: new Relaxation(program, lp, budget),
    pseudoCosts: new PseudoCosts(lp.cost.length),
    cutoff: undefined,
    limit: Number.POSITIVE_INFINITY,
    tie: Number.POSITIVE_INFINITY,
    random() {
      seed = (seed * 48271) % 2147483647;
      return seed / 2147483647;
    },
  };
  readCutoff(run);
  return run;
}

/** How near the cutoff an objective in doubles may be, as a share of it, and yet be the same number. */
const TIE = 1e-9;

export function readCutoff(run: Run): void {
  const { grid } = run;
  const cutoff = run.incumbent.cutoff();
  if (!cutoff || cutoff === run.cutoff) return;
  run.cutoff = cutoff;
  run.limit = outwards(grid ? subtract(roundUpTo(grid, cutoff), grid.step) : cutoff, 1);
  const value = outwards(roundUpTo(grid, cutoff), -1);
  const margin = TIE * (Math.abs(value) + run.relaxation.simplex.objectiveScale);
  run.tie = Math.min(value - margin, run.limit + Math.max(margin, 0.001 * (value - run.limit)));
  run.domain.setLimit(run.limit);
}

/** The objective at which the simplex may stop: a little past the limit, to leave room for what a proof loses. */
export const ceilingOf = ({ limit, tie, relaxation }: Run): number =>
  Math.max(tie, limit + 1e-7 * (Math.abs(limit) + relaxation.simplex.objectiveScale));

/** Says whether the point is feasible and better than the best. */
export function offer(run: Run, point: Fractions): boolean {
  const before = run.cutoff;
  run.budget.meter.work += 100 * (run.lp.rows.index.length + run.lp.cost.length);
  run.incumbent.offer(point.numerators, point.denominator);
  readCutoff(run);
  if (run.cutoff === before) return false;
  const { numerators, denominator } = point;
  run.best = Float64Array.from(numerators, (value, j) =>
    isInteger(run.program, j) ? Number(value / denominator) : approximate(value, denominator),
  );
  return true;
}

/** The incumbent for a search of one part of the tree. Its points count, but its bounds say nothing about the whole. */
export const pointsOnly = (run: Run): Incumbent => ({
  cutoff: () => run.incumbent.cutoff(),
  offer: (numerators, denominator = 1n) => offer(run, { numerators, denominator }),
  raise: () => {},
});

/** Passes on a bound that holds for every point that is wanted. */
export function raise(run: Run, bound: number): void {
  if (!Number.isFinite(bound)) return;
  const { numerator, denominator } = roundUpTo(run.grid, fromDouble(bound));
  run.incumbent.raise(numerator, denominator);
}

const INTEGRALITY = 1e-6;

const isFractional = (value: number): boolean => Math.abs(value - Math.round(value)) > INTEGRALITY;

/** The integer columns that are not at integers, strictly within their bounds. */
export function fractionalIn({ relaxation: { integers }, domain, budget }: Run, values: Float64Array): number[] {
  const found: number[] = [];
  for (let k = 0; k < integers.length; k++) {
    const j = integers[k];
    if (isFractional(values[j]) && values[j] > domain.lower[j] && values[j] < domain.upper[j]) found.push(j);
  }
  budget.meter.work += 4 * integers.length;
  return found;
}
