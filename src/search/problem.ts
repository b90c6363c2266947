/** What every search is given: a program, the incumbent that it reads and improves, and the means to work. */

import type { Budget } from "../core/budget.js";
import { gcdOf, zeros } from "../core/integer.js";
import type { Point, Program, Side } from "../core/program.js";
import { isInteger } from "../core/program.js";
import type { End, Rational } from "../core/rational.js";
import { add, ceil, compare, divide, multiply, rational, subtract, ZERO } from "../core/rational.js";
import type { Reduction } from "../presolve/postsolve.js";
import type { SearchLog, Stage } from "./log.js";

/** The best point and bound that are known for a program. A pure program's points and costs never need the denominators. */
export interface Incumbent {
  /** Every point below the cutoff is wanted, and none lowers it. Only the searches that `listByRoutes` runs know this. */
  readonly isEvery?: boolean;
  /** Only points that cost less than this are wanted: the best point's cost, or a caller's ceiling. */
  cutoff(): End;
  /** Checks the point exactly, and keeps it if it is the best so far. Returns whether it is feasible. */
  offer(point: Point, denominator?: bigint): boolean;
  /** Records a proof that every point costs at least this bound, or at least the cutoff. */
  raise(bound: bigint, denominator?: bigint): void;
}

/** The cutoff for a pure program, whose costs are integers. */
export const integerCutoff = (incumbent: Incumbent): Side => {
  const cutoff = incumbent.cutoff();
  return cutoff && (cutoff.denominator === 1n ? cutoff.numerator : ceil(cutoff));
};

/** The optimum is known to be the origin plus a multiple of the step, which is positive. */
export type CostGrid = { readonly origin: Rational; readonly step: Rational };

/** What can be left out of `auto`, for measuring its worth: a stage, or the Lagrangian prices of the meet in the middle. */
export type Feature = Stage | "prices";

export interface Problem {
  readonly program: Program;
  readonly incumbent: Incumbent;
  readonly budget: Budget;
  readonly log: SearchLog;
  readonly without: readonly Feature[];
  /** The values that the optimum of a mixed program can take, if the model shows more of that than the program does. */
  readonly grid?: CostGrid;
}

/** The grid that the costs give if they are all on integer columns, and otherwise the one that the problem came with. */
export const gridOf = ({ program, grid }: Pick<Problem, "program" | "grid">): CostGrid | undefined =>
  program.cost.every((price, j) => price === 0n || isInteger(program, j))
    ? { origin: ZERO, step: rational(gcdOf(program.cost) || 1n) }
    : grid;

/** The least value on the grid that is not below the bound. The bound need not be in lowest terms. */
export const roundUpTo = (grid: CostGrid | undefined, bound: Rational): Rational =>
  grid ? add(grid.origin, multiply(rational(ceil(divide(subtract(bound, grid.origin), grid.step))), grid.step)) : bound;

/** Whether a proved bound leaves no room for a point that is wanted. */
export function excludes({ incumbent, grid }: Pick<Problem, "incumbent" | "grid">, bound: Rational): boolean {
  const cutoff = incumbent.cutoff();
  return cutoff !== undefined && compare(roundUpTo(grid, bound), cutoff) >= 0;
}

/** The problem in a reduced program's terms. Whatever is found for that is passed back. */
export function reducedProblem(problem: Problem, reduction: Reduction): Problem {
  const { incumbent, log, grid } = problem;
  const { program, offset, costScale } = reduction;
  const scale = rational(costScale);
  const toReduced = (cost: Rational): Rational => subtract(multiply(cost, scale), offset);
  const toGiven = (cost: Rational): Rational => divide(add(cost, offset), scale);
  // Searches read the cutoff far more often than it changes, and tell a new one by its identity.
  let [given, reduced]: End[] = [];
  return {
    ...problem,
    program,
    grid: grid && { origin: toReduced(grid.origin), step: multiply(grid.step, scale) },
    incumbent: {
      cutoff() {
        const cutoff = incumbent.cutoff();
        if (cutoff !== given) [given, reduced] = [cutoff, cutoff && toReduced(cutoff)];
        return reduced;
      },
      offer(numerators, denominator = 1n) {
        const point = reduction.restore({ numerators, denominator });
        return incumbent.offer(point.numerators, point.denominator);
      },
      raise(numerator, denominator = 1n) {
        const bound = toGiven({ numerator, denominator });
        incumbent.raise(bound.numerator, bound.denominator);
      },
    },
    log: {
      ...log,
      candidate: ({ dual, ...candidate }, kept) =>
        log.candidate({ ...candidate, dual: { ...dual, bound: dual.bound && toGiven(dual.bound) } }, kept),
    },
  };
}

/** The problem of finding any point at all. Its bounds say nothing about the real objective, so they go no further. */
export function anyPoint(problem: Problem): Problem {
  const { program, incumbent, log } = problem;
  return {
    ...problem,
    program: { ...program, cost: zeros(program.cost.length) },
    grid: undefined,
    incumbent: { ...incumbent, cutoff: () => incumbent.cutoff() && ZERO, raise: () => {} },
    log: { ...log, candidate: () => {} },
  };
}
