/**
 * The dense tree: branch and bound on a dense tableau, for pure programs whose relaxation and level sets are bounded.
 *
 * Doubles guide the search and are trusted for nothing. When a proof fails, the tableau is rebuilt once; if it fails again, the exact
 * simplex closes or splits that one node. Programs with variables beyond 2^50, or other numbers beyond 2^329, go to the exact tree
 * whole. A pivot costs up to rows times columns, and three tableaux take 24 bytes for each cell.
 */

import type { Budget } from "../../core/budget.js";
import { min } from "../../core/integer.js";
import { hasEmptyRange, type Program, type Side } from "../../core/program.js";
import { lesserEnd, rational } from "../../core/rational.js";
import type { Steps } from "../../core/work.js";
import { impliedBounds } from "../../presolve/bounds.js";
import { searchExactly } from "../exact-tree.js";
import { type Incumbent, integerCutoff } from "../problem.js";
import { belowCutoff, encloseByLp, generousCeiling, isBoxed } from "./enclose.js";
import { searchGuided } from "./guided.js";
import { LARGEST_DATUM } from "./kernels/block.js";
import { type DenseProblem, type DenseTreeOptions, passWork } from "./mip.js";

type Settings = Omit<DenseProblem, "program">;

/** Searches every point below the incumbent's cutoff. False means that memory ran out, or that a level set is unbounded. */
export function* branchAndBound(
  program: Program,
  incumbent: Incumbent,
  budget: Budget,
  options: DenseTreeOptions = {},
): Steps<boolean> {
  const settings = { incumbent, budget, options };
  if (isBoxed(program)) return yield* searchEnclosed(program, settings);
  yield passWork(program);
  const cutoff = integerCutoff(incumbent);
  const bounds = impliedBounds(belowCutoff(program, cutoff), budget);
  if (!bounds) return true;
  const implied = { ...program, ...bounds };
  if (isBoxed(implied)) return yield* searchEnclosed(implied, settings);
  if (cutoff === undefined) return yield* searchBelowCeilings(implied, settings);
  const enclosed = yield* encloseByLp(implied, cutoff, budget);
  return enclosed === "empty" || (yield* searchEnclosed(enclosed, settings));
}

/** With no cutoff to bound the region, searches below a guessed ceiling on the cost, and raises the ceiling if no point is there. */
function* searchBelowCeilings(program: Program, settings: Settings): Steps<boolean> {
  const { incumbent, budget, options } = settings;
  for (let ceiling = generousCeiling(program), isFirst = true; ; ceiling <<= 16n, isFirst = false) {
    if (!(yield* branchAndBound(program, below(incumbent, ceiling), budget, options))) return false;
    if ((integerCutoff(incumbent) ?? ceiling + 1n) <= ceiling) return true;
    incumbent.raise(ceiling);
    if (!isFirst) continue;
    // No ceiling would ever be high enough to show that there is no point at all.
    const enclosed = yield* encloseByLp(program, undefined, budget);
    if (enclosed === "empty") return true;
    const isBounded = ![...enclosed.lower, ...enclosed.upper].includes(undefined);
    if (isBounded) return yield* searchEnclosed(enclosed, settings);
  }
}

function below(incumbent: Incumbent, ceiling: bigint): Incumbent {
  return {
    cutoff: () => lesserEnd(incumbent.cutoff(), rational(ceiling)),
    offer: (point) => incumbent.offer(point),
    raise: (bound) => incumbent.raise(min(bound, ceiling)),
  };
}

const fits = (value: Side): boolean => value === undefined || (value < LARGEST_DATUM && value > -LARGEST_DATUM);

/** Gives the program to the kernel if its numbers fit, and otherwise to the exact tree. */
function* searchEnclosed(program: Program, { incumbent, budget, options }: Settings): Steps<boolean> {
  const { cost, rows } = program;
  if (hasEmptyRange(program)) return true;
  const fitsDoubles =
    cost.every(fits) && rows.every((row) => fits(row.lower) && fits(row.upper) && row.coefficients.every(fits));
  if (fitsDoubles && isBoxed(program)) return yield* searchGuided({ program, incumbent, budget, options });
  return (yield* searchExactly({ incumbent, budget }, program, options)) === "finished";
}
