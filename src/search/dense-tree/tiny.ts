/** A short run of the dense tree before anything else, since a small program often falls to it in less time than presolve would take. */
import { attempt } from "../../core/budget.js";
import { entriesOf, leastCost, type Program } from "../../core/program.js";
import { impliedBounds } from "../../presolve/bounds.js";
import { FIRST_BRANCHING } from "../parameters.js";
import type { Problem } from "../problem.js";
import { runToEnd } from "../scheduler.js";
import { groupOdds, hasUpperBounds } from "../shape.js";
import { branchAndBound } from "./solve.js";

const isTiny = ({ cost, rows }: Program): boolean =>
  cost.length <= 12 && rows.length <= 8 && rows.every((row) => row.coefficients.every((a) => a < 256n && a > -256n));

/** The work that the short run may take, or undefined if the program is too large or suits the group's searches better. */
function allowanceFor(program: Program): number | undefined {
  if (isTiny(program)) return FIRST_BRANCHING.work;
  const { rows, cost, lower } = program;
  const isSmall = rows.length > 1 && rows.length * cost.length <= FIRST_BRANCHING.cells;
  const suits = isSmall && hasUpperBounds(program) && !lower.includes(undefined) && groupOdds(program, program) < 1;
  return suits ? FIRST_BRANCHING.work + FIRST_BRANCHING.entryWork * entriesOf(program) : undefined;
}

/** Branches for a moment on a small program, and says whether that finished it. */
export function branchIfTiny({ program, incumbent, budget, log, without }: Problem): boolean {
  const allowance = without.includes("branch") ? undefined : allowanceFor(program);
  if (!allowance) return false;
  return log.during("branch", () => {
    const box = isTiny(program) ? impliedBounds(program, budget) : program;
    if (!box) return true;
    const boxed = { cost: program.cost, rows: program.rows, lower: box.lower, upper: box.upper };
    if (leastCost(boxed) === undefined) return false;
    let finished = false;
    attempt(budget, allowance, (allowed) => {
      finished = runToEnd(branchAndBound(boxed, incumbent, allowed, { onNodes: log.nodes }), allowed);
    });
    return finished;
  });
}
