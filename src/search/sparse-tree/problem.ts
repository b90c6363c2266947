/** A mixed-integer program to be solved, and what is known of its optimum. */
import type { Budget } from "../../core/budget.js";
import { gcdOf } from "../../core/integer.js";
import type { End, LinearRow, MixedProgram } from "../../core/mixed.js";
import {
  add,
  ceil,
  compare,
  divide,
  type Fractions,
  multiply,
  type Rational,
  rational,
  subtract,
  ZERO,
} from "../../core/rational.js";

export interface MixedIncumbent {
  /** Only points that cost less than this are wanted. */
  cutoff(): End;
  /** Checks the point exactly, and keeps it if it is the best so far. Says whether it is feasible. */
  offer(point: Fractions): boolean;
  /** Records a proof that every point costs at least `bound`, or at least the cutoff. */
  raise(bound: Rational): void;
}

/** The optimum is known to be the origin plus a multiple of the step, which is positive. */
export type Grid = { readonly origin: Rational; readonly step: Rational };

export interface MixedProblem {
  readonly program: MixedProgram;
  readonly incumbent: MixedIncumbent;
  readonly budget: Budget;
  readonly grid?: Grid;
  /** Rows that every point that is wanted satisfies, to start the relaxation with. */
  readonly cuts?: readonly LinearRow[];
  readonly onNodes?: (count: number) => void;
  /** It is a part of another, and is searched only for its points. */
  readonly isPart?: boolean;
}

/** How a search ends. If the relaxation is unbounded, then so is the program, unless it has no point. */
export type Ending = "finished" | "unbounded relaxation" | "out of memory";

/** The grid that the costs give, if they are all on integer columns. */
export const integerGrid = ({ cost, integer }: MixedProgram): Grid | undefined =>
  cost.every((price, j) => price === 0n || integer[j])
    ? { origin: ZERO, step: rational(gcdOf(cost) || 1n) }
    : undefined;

/** The least value that the optimum can have, from the bound up. The bound need not be in lowest terms. */
export function upTo(grid: Grid | undefined, bound: Rational): Rational {
  if (!grid) return bound;
  return add(grid.origin, multiply(rational(ceil(divide(subtract(bound, grid.origin), grid.step))), grid.step));
}

/** Whether a bound leaves no room for a point that is wanted. */
export function excludes({ incumbent, grid }: MixedProblem, bound: Rational): boolean {
  const cutoff = incumbent.cutoff();
  return cutoff !== undefined && compare(upTo(grid, bound), cutoff) >= 0;
}
