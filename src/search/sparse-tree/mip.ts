/** The state that the sparse tree's root, nodes, cuts and heuristics share between two restarts, and its links to the incumbent. */

import { approximate } from "../../core/integer.js";
import { isInteger } from "../../core/program.js";
import { type End, type Fractions, fromDouble, subtract } from "../../core/rational.js";
import type { Steps } from "../../core/work.js";
import { outwards, transposed } from "../../lp/float.js";
import type { FloatLp, Matrix } from "../../lp/kernels/simplex.js";
import { Domain } from "../../presolve/domain.js";
import type { Ending } from "../exact-tree.js";
import { gridOf, type Incumbent, type Problem, roundUpTo } from "../problem.js";
import { PseudoCosts } from "./pseudocosts.js";
import { LpRelaxation } from "./relaxation.js";

export interface SparseMip extends Problem {
  /** The program is a heuristic's sub-MIP, and is searched only for its points. */
  readonly isSubMip: boolean;
  /** The program without its cuts, by rows and by columns. */
  readonly lp: FloatLp;
  readonly columns: Matrix;
  readonly domain: Domain;
  readonly relaxation: LpRelaxation;
  readonly pseudoCosts: PseudoCosts;
  /** Runs another sparse tree, on a sub-MIP. */
  readonly searchSubMip: (problem: Problem) => Steps<Ending>;
  /** The incumbent's cutoff when `readCutoff` last looked. */
  cutoff: End;
  /** The most that a point may cost and still be wanted, rounded up. A proved bound above this closes a node. */
  limit: number;
  /** An LP objective from here up may equal the cutoff but for rounding, so exact prices may close the node. */
  tie: number;
  /** The best point found since the last restart. Its integer columns are exact, since heuristics turn them into bounds. */
  best?: Float64Array;
  /** A number in 0..1, from a sequence that is the same on every run. */
  random(): number;
}

/** `lp` is the problem's program in doubles. The caller must release `relaxation.simplex`. */
export function openSparseMip(
  problem: Problem,
  lp: FloatLp,
  isSubMip: boolean,
  searchSubMip: SparseMip["searchSubMip"],
): SparseMip {
  const { program, budget } = problem;
  const integer = program.cost.map((_, j) => isInteger(program, j));
  let seed = 1;
  const mip: SparseMip = {
    ...problem,
    grid: gridOf(problem),
    lp,
    isSubMip,
    searchSubMip,
    columns: transposed(lp.rows, lp.cost.length),
    domain: new Domain(lp, integer, budget),
    relaxation: new LpRelaxation(program, lp, budget),
    pseudoCosts: new PseudoCosts(lp.cost.length),
    cutoff: undefined,
    limit: Infinity,
    tie: Infinity,
    random() {
      seed = (seed * 48271) % 2147483647;
      return seed / 2147483647;
    },
  };
  readCutoff(mip);
  return mip;
}

/** How near the cutoff an objective in doubles may be, as a share of it, and yet be the same number. */
const TIE = 1e-9;

/** Brings `cutoff`, `limit` and `tie` up to date with the incumbent. */
export function readCutoff(mip: SparseMip): void {
  const { grid } = mip;
  const cutoff = mip.incumbent.cutoff();
  if (!cutoff || cutoff === mip.cutoff) return;
  mip.cutoff = cutoff;
  mip.limit = outwards(grid ? subtract(roundUpTo(grid, cutoff), grid.step) : cutoff, 1);
  const value = outwards(roundUpTo(grid, cutoff), -1);
  const margin = TIE * (Math.abs(value) + mip.relaxation.simplex.objectiveScale);
  mip.tie = Math.min(value - margin, mip.limit + Math.max(margin, 0.001 * (value - mip.limit)));
  mip.domain.setLimit(mip.limit);
}

/** The objective at which the simplex may stop: a little past the limit, to leave room for what a proof loses. */
export const objectiveCeiling = ({ limit, tie, relaxation }: SparseMip): number =>
  Math.max(tie, limit + 1e-7 * (Math.abs(limit) + relaxation.simplex.objectiveScale));

/** Offers a point to the incumbent, and returns whether it is feasible and better than the best so far. */
export function offerPoint(mip: SparseMip, point: Fractions): boolean {
  const before = mip.cutoff;
  mip.budget.meter.work += 100 * (mip.lp.rows.index.length + mip.lp.cost.length);
  mip.incumbent.offer(point.numerators, point.denominator);
  readCutoff(mip);
  if (mip.cutoff === before) return false;
  const { numerators, denominator } = point;
  mip.best = Float64Array.from(numerators, (value, j) =>
    isInteger(mip.program, j) ? Number(value / denominator) : approximate(value, denominator),
  );
  return true;
}

/** The incumbent for a search of a node or a sub-MIP. Its points are passed on, but not its bounds, which hold only for that part. */
export const pointsOnly = (mip: SparseMip): Incumbent => ({
  cutoff: () => mip.incumbent.cutoff(),
  offer: (numerators, denominator = 1n) => offerPoint(mip, { numerators, denominator }),
  raise: () => {},
});

/** Tells the incumbent of a proved bound on the cost of every point that is still wanted. */
export function raiseBound(mip: SparseMip, bound: number): void {
  if (!Number.isFinite(bound)) return;
  const { numerator, denominator } = roundUpTo(mip.grid, fromDouble(bound));
  mip.incumbent.raise(numerator, denominator);
}

const INTEGRALITY = 1e-6;

const isFractional = (value: number): boolean => Math.abs(value - Math.round(value)) > INTEGRALITY;

export const fixedIntegers = ({ relaxation, domain }: SparseMip): number =>
  relaxation.integers.reduce((count, j) => count + Number(domain.lower[j] === domain.upper[j]), 0);

/** The candidates for branching: integer columns whose values are fractional and strictly within their bounds. */
export function fractionalIn({ relaxation: { integers }, domain, budget }: SparseMip, values: Float64Array): number[] {
  const found: number[] = [];
  for (let k = 0; k < integers.length; k++) {
    const j = integers[k];
    if (isFractional(values[j]) && values[j] > domain.lower[j] && values[j] < domain.upper[j]) found.push(j);
  }
  budget.meter.work += 4 * integers.length;
  return found;
}
