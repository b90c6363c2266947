/** Probing at the root, where the cutoff helps propagation. The fractional columns go first. */

import { isInteger } from "../../core/program.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { probe } from "../../presolve/probing.js";
import { STEP_WORK } from "./relaxation.js";
import { fractionalIn, type Run } from "./run.js";

/** It may take this much work, and as much again as the search has had. Each success earns it more. */
const FIRST_WORK = MILLISECOND;
const REWARD = MILLISECOND / 2;

/** At the solved root. It ends in "closed" if no point is left. */
export function* probeRoot(run: Run): Steps<"closed" | undefined> {
  const { domain, relaxation, budget } = run;
  const { lower, upper } = domain;
  let end = 1.25 * budget.meter.work + FIRST_WORK;
  for (const column of new Set([...fractionalIn(run, relaxation.simplex.values()), ...relaxation.integers])) {
    if (budget.meter.work > end) break;
    if (upper[column] - lower[column] !== 1) continue;
    const mark = domain.mark();
    if (probe(domain, column) === "empty") return "closed";
    if (domain.mark() > mark && isInteger(run.program, domain.changedAt(mark))) end += REWARD;
    yield STEP_WORK;
  }
  return undefined;
}
