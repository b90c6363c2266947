/** Probing: sets each fractional binary to each of its values in turn, and keeps whatever follows from both. */
import { MILLISECOND, type Steps } from "../../core/work.js";
import type { Domain } from "./domain.js";
import { STEP_WORK } from "./relaxation.js";
import { fractionalIn, type Run } from "./run.js";

/** It may take this much work, and as much again as the search has had. Each success earns it more. */
const FIRST_WORK = MILLISECOND;
const REWARD = MILLISECOND / 2;

/** The bounds that follow from the value, by column; undefined if no point does. */
function consequences(domain: Domain, column: number, value: number): Map<number, [number, number]> | undefined {
  const mark = domain.mark();
  const found =
    domain.narrow(column, value, value) && domain.propagate() ? new Map<number, [number, number]>() : undefined;
  for (let at = mark; found && at < domain.mark(); at++) {
    const j = domain.changedAt(at);
    found.set(j, [domain.lower[j], domain.upper[j]]);
  }
  domain.undo(mark);
  return found;
}

/** At the solved root. It is "closed" if no point is left. */
export function* probe(run: Run): Steps<"closed" | undefined> {
  const { domain, relaxation, budget } = run;
  const { lower, upper } = domain;
  let end = 1.25 * budget.meter.work + FIRST_WORK;
  for (const column of new Set([...fractionalIn(run, relaxation.simplex.values()), ...relaxation.integers])) {
    if (budget.meter.work > end) break;
    if (upper[column] - lower[column] !== 1) continue;
    const [down, up] = [consequences(domain, column, lower[column]), consequences(domain, column, upper[column])];
    const mark = domain.mark();
    for (const [j, [least, most]] of down ?? up ?? []) {
      const other = down && up ? up.get(j) : [least, most];
      if (other && !domain.narrow(j, Math.min(least, other[0]), Math.max(most, other[1]))) return "closed";
    }
    if (!(down || up) || !domain.propagate()) return "closed";
    if (domain.mark() > mark && run.program.integer[domain.changedAt(mark)]) end += REWARD;
    yield STEP_WORK;
  }
  return undefined;
}
