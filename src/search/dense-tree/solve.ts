/** Branch and bound on linear relaxations, for programs whose relaxation and level sets are bounded. */

import type { Budget } from "../../core/budget.js";
import { min } from "../../core/integer.js";
import type { Program, Side } from "../../core/program.js";
import { hasEmptyRange } from "../../core/program.js";
import { lesserEnd, rational } from "../../core/rational.js";
import type { Steps } from "../../core/work.js";
import { searchExactly } from "../exact-tree.js";
import type { Incumbent } from "../problem.js";
import { integerCutoff } from "../problem.js";
import { encloseByLp, encloseByPropagation, generousCeiling, isBoxed } from "./enclose.js";
import { searchGuided } from "./guided.js";
import { LARGEST_DATUM } from "./kernels/block.js";
import type { BranchOptions } from "./options.js";
import { passWork } from "./run.js";

export type { BranchOptions } from "./options.js";

/**
 * Searches for points below the incumbent's cutoff. False means that memory ran out, or that a level set is unbounded.
 */
export function* branchAndBound(
  program: Program,
  incumbent: Incumbent,
  budget: Budget,
  options: BranchOptions = {},
): Steps<boolean> {
  if (isBoxed(program)) return yield* searchEnclosed(program, incumbent, budget, options);
  yield passWork(program);
  const cutoff = integerCutoff(incumbent);
  const implied = encloseByPropagation(program, cutoff, budget);
  if (implied === "empty") return true;
  if (isBoxed(implied)) return yield* searchEnclosed(implied, incumbent, budget, options);
  if (cutoff === undefined) return yield* searchBelowCeilings(implied, incumbent, budget, options);
  const enclosed = yield* encloseByLp(implied, cutoff, budget);
  return enclosed === "empty" || (yield* searchEnclosed(enclosed, incumbent, budget, options));
}

/** Where it may take a cutoff to bound the region, looks below a ceiling, and lifts it if nothing is there. */
function* searchBelowCeilings(
  program: Program,
  incumbent: Incumbent,
  budget: Budget,
  options: BranchOptions,
): Steps<boolean> {
  for (let ceiling = generousCeiling(program), isFirst = true; ; ceiling <<= 16n, isFirst = false) {
    if (!(yield* branchAndBound(program, below(incumbent, ceiling), budget, options))) return false;
    if ((integerCutoff(incumbent) ?? ceiling + 1n) <= ceiling) return true;
    incumbent.raise(ceiling);
    if (!isFirst) continue;
    // No ceiling would ever be high enough to show that there is no point at all.
    const enclosed = yield* encloseByLp(program, undefined, budget);
    if (enclosed === "empty") return true;
    const isBounded = ![...enclosed.lower, ...enclosed.upper].includes(undefined);
    if (isBounded) return yield* searchEnclosed(enclosed, incumbent, budget, options);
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

function* searchEnclosed(
  program: Program,
  incumbent: Incumbent,
  budget: Budget,
  options: BranchOptions,
): Steps<boolean> {
  const { cost, rows } = program;
  if (hasEmptyRange(program)) return true;
  const fitsDoubles =
    cost.every(fits) && rows.every((row) => fits(row.lower) && fits(row.upper) && row.coefficients.every(fits));
  if (fitsDoubles && isBoxed(program)) return yield* searchGuided({ program, incumbent, budget, options });
  return (yield* searchExactly({ incumbent, budget }, program, options)) === "finished";
}
