/** Finds finite bounds for a program's columns, by propagation and by the LP, so that its points can be listed. */
import type { Budget } from "../../core/budget.js";
import { zeros } from "../../core/integer.js";
import type { Point, Program } from "../../core/program.js";
import { ceil, floor } from "../../core/rational.js";
import type { Steps } from "../../core/work.js";
import { solveLinear } from "../../lp/solve.js";
import { impliedBounds } from "../../presolve/bounds.js";

/** A program whose columns all have both bounds. */
export type Boxed = Omit<Program, "lower" | "upper"> & { readonly lower: Point; readonly upper: Point };

/** The least integer that column j can be in the relaxation, or the greatest if `sign` is -1. */
export function endOf(program: Program, j: number, sign: bigint, budget: Budget): bigint | "empty" | "endless" {
  const solution = solveLinear({ ...program, cost: zeros(program.cost.length).with(j, sign) }, budget);
  if (solution.status !== "optimal") return solution.status === "infeasible" ? "empty" : "endless";
  const value = { numerator: solution.point.numerators[j], denominator: solution.point.denominator };
  return sign > 0n ? ceil(value) : floor(value);
}

/** Finite bounds that hold every point. If the relaxation is "endless", there are infinitely many points or none. */
export function* enclose(program: Program, budget: Budget): Steps<Boxed | "empty" | "endless"> {
  let box = impliedBounds(program, budget);
  for (let j = 0; j < program.cost.length; j++) {
    for (const side of ["lower", "upper"] as const) {
      if (!box || box[side][j] !== undefined) continue;
      yield 0;
      const end = endOf({ ...program, ...box }, j, side === "lower" ? 1n : -1n, budget);
      if (typeof end === "string") return end;
      box[side][j] = end;
      box = impliedBounds({ ...program, ...box }, budget);
    }
  }
  return box ? ({ ...program, ...box } as Boxed) : "empty";
}
