import { attempt } from "../../exact/budget.js";
import { leastCost, type Program } from "../../exact/program.js";
import { impliedBounds } from "../../presolve/bounds.js";
import { TINY_WORK } from "../parameters.js";
import type { Problem } from "../problem.js";
import { runToEnd } from "../scheduler.js";
import { branchAndBound } from "./solve.js";

/** A program this small usually falls to branching in less time than presolve or the exact simplex would take. */
const isTiny = ({ cost, rows }: Program): boolean =>
  cost.length <= 12 && rows.length <= 8 && rows.every((row) => row.coefficients.every((a) => a < 256n && a > -256n));

/** Branches for a moment on a tiny program, and says whether that finished it. */
export function branchIfTiny({ program, incumbent, budget, log, without }: Problem): boolean {
  if (!isTiny(program) || without.includes("branch")) return false;
  return log.during("branch", () => {
    const box = impliedBounds(program, budget);
    if (!box) return true;
    const boxed = { cost: program.cost, rows: program.rows, lower: box.lower, upper: box.upper };
    if (leastCost(boxed) === undefined) return false;
    let finished = false;
    attempt(budget, TINY_WORK, (allowed) => {
      finished = runToEnd(branchAndBound(boxed, incumbent, allowed, { onNodes: log.nodes }), allowed);
    });
    return finished;
  });
}
