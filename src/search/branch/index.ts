/** Branch and bound on linear relaxations, for programs whose relaxation and level sets are bounded. */
import type { Budget } from "../../exact/budget.js";
import { min } from "../../exact/integer.js";
import type { Program, Side } from "../../exact/program.js";
import { LARGEST_DATUM } from "../../wasm/branch/tree.js";
import type { Incumbent, Search } from "../search.js";
import { encloseByLp, generousCeiling, isBoxed } from "./enclose.js";
import { searchExactly } from "./exact.js";
import { searchGuided } from "./guided.js";
import type { BranchOptions } from "./options.js";

export type { BranchOptions } from "./options.js";

export function* branchAndBound(
  program: Program,
  incumbent: Incumbent,
  budget: Budget,
  options: BranchOptions = {},
): Search {
  if (isBoxed(program)) return yield* searchEnclosed(program, incumbent, budget, options);
  for (let ceiling = generousCeiling(program); ; ceiling *= 2n ** 16n) {
    const cutoff = incumbent.cutoff();
    const enclosed = yield* encloseByLp(program, cutoff, budget);
    if (enclosed === "empty") return true;
    const isEnclosed = ![...enclosed.lower, ...enclosed.upper].includes(undefined);
    if (isEnclosed || cutoff !== undefined) return yield* searchEnclosed(enclosed, incumbent, budget, options);
    // Only a cutoff bounds this region, so look below a ceiling, and lift it if nothing is there.
    if (!(yield* branchAndBound(program, below(incumbent, ceiling), budget, options))) return false;
    if ((incumbent.cutoff() ?? ceiling + 1n) <= ceiling) return true;
    incumbent.raise(ceiling);
  }
}

function below(incumbent: Incumbent, ceiling: bigint): Incumbent {
  return {
    cutoff: () => min(incumbent.cutoff() ?? ceiling, ceiling),
    offer: (point) => incumbent.offer(point),
    raise: (bound) => incumbent.raise(min(bound, ceiling)),
  };
}

const isCrossed = (lower: Side, upper: Side): boolean => lower !== undefined && upper !== undefined && lower > upper;
const fits = (value: Side): boolean => value === undefined || (value < LARGEST_DATUM && value > -LARGEST_DATUM);

function* searchEnclosed(program: Program, incumbent: Incumbent, budget: Budget, options: BranchOptions): Search {
  const { cost, lower, upper, rows } = program;
  if (lower.some((side, j) => isCrossed(side, upper[j])) || rows.some((row) => isCrossed(row.lower, row.upper))) {
    return true;
  }
  const fitsDoubles =
    cost.every(fits) && rows.every((row) => fits(row.lower) && fits(row.upper) && row.coefficients.every(fits));
  if (fitsDoubles && isBoxed(program)) return yield* searchGuided(program, incumbent, budget, options);
  return yield* searchExactly(program, incumbent, budget, options);
}
