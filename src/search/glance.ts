import { attempt } from "../exact/budget.js";
import { leastCost, type Program } from "../exact/program.js";
import { impliedBounds } from "../presolve/bounds.js";
import { branchAndBound } from "./branch/index.js";
import { runToEnd } from "./race.js";
import type { Problem } from "./search.js";

/** A program this small usually falls to branching in less time than presolve or the exact simplex would take. */
const isTiny = ({ cost, rows }: Program): boolean =>
  cost.length <= 12 && rows.length <= 8 && rows.every((row) => row.coefficients.every((a) => a < 256n && a > -256n));

const GLANCE_MILLISECONDS = 0.4;

/** Branches for a moment on a tiny program, and says whether that finished it. */
export function glance({ program, incumbent, budget, log, without }: Problem): boolean {
  if (!isTiny(program) || without.includes("branch")) return false;
  return log.during("branch", () => {
    const box = impliedBounds(program, budget);
    if (!box) return true;
    const boxed = { cost: program.cost, rows: program.rows, lower: box.lower, upper: box.upper };
    if (leastCost(boxed) === undefined) return false;
    let finished = false;
    attempt(budget, GLANCE_MILLISECONDS, (slice) => {
      finished = runToEnd(branchAndBound(boxed, incumbent, slice, { onNodes: log.nodes }), slice);
    });
    return finished;
  });
}
