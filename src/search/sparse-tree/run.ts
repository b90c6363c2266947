/** What the parts of one branch and cut share. */

import { approximate } from "../../core/integer.js";
import type { End } from "../../core/mixed.js";
import { type Fractions, fromDouble, subtract } from "../../core/rational.js";
import type { Steps } from "../../core/work.js";
import { outwards, transposed } from "../../lp/float.js";
import type { FloatLp, Matrix } from "../../lp/kernels/simplex.js";
import { Domain } from "./domain.js";
import { type Ending, type MixedProblem, upTo } from "./problem.js";
import { PseudoCosts } from "./pseudocosts.js";
import { Relaxation } from "./relaxation.js";

export interface Run extends MixedProblem {
  /** The program without its cuts, by rows and by columns. */
  readonly lp: FloatLp;
  readonly columns: Matrix;
  readonly domain: Domain;
  readonly relaxation: Relaxation;
  readonly pseudoCosts: PseudoCosts;
  /** Searches another problem in the same way. */
  readonly search: (problem: MixedProblem) => Steps<Ending>;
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
export function openRun(problem: MixedProblem, lp: FloatLp, search: Run["search"]): Run {
  const { program, budget } = problem;
  let seed = 1;
  const run: Run = {
    ...problem,
    lp,
    search,
    columns: transposed(lp.rows, lp.cost.length),
    domain: new Domain(lp, program.integer, budget),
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
  run.limit = outwards(grid ? subtract(upTo(grid, cutoff), grid.step) : cutoff, 1);
  const value = outwards(upTo(grid, cutoff), -1);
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
  run.incumbent.offer(point);
  readCutoff(run);
  if (run.cutoff === before) return false;
  const { numerators, denominator } = point;
  run.best = Float64Array.from(numerators, (value, j) =>
    run.program.integer[j] ? Number(value / denominator) : approximate(value, denominator),
  );
  return true;
}

/** Passes on a bound that holds for every point that is wanted. */
export function raise(run: Run, bound: number): void {
  if (Number.isFinite(bound)) run.incumbent.raise(upTo(run.grid, fromDouble(bound)));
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
