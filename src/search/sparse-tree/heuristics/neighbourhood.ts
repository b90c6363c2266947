/** Searches a part of the program for a while, as a program of its own. It proves nothing. */

import type { Steps } from "../../../core/work.js";
import { noLog } from "../../log.js";
import { withinDomain } from "../exact.js";
import { fractionalIn, pointsOnly, type Run } from "../run.js";

/** The share of the integer columns to fix. It falls when a part is searched to the end in vain, and rises when one is too hard. */
export type Neighbourhood = { fixed: number };

export const newNeighbourhood = (): Neighbourhood => ({ fixed: 0.85 });

const GROWTH = 1.35;

const fixedCount = ({ relaxation, domain }: Run): number =>
  relaxation.integers.reduce((count, j) => count + Number(domain.lower[j] === domain.upper[j]), 0);

/** Fixes up to `count` of the columns at which the relaxation is at `point`: those at a dear bound first, with some chance in it. */
function fixAgreeing(run: Run, point: Float64Array, count: number): void {
  const { relaxation, domain, random, budget } = run;
  const values = relaxation.simplex.values();
  relaxation.prover.bound(relaxation.simplex.duals(), domain);
  const prices = relaxation.prover.reducedCost;
  const open = [...relaxation.integers].filter(
    (j) => domain.lower[j] < domain.upper[j] && Math.abs(values[j] - point[j]) < 1e-6,
  );
  const typical = open.reduce((sum, j) => sum + Math.abs(prices[j]), 0) / open.length || 1;
  const ranked = open
    .map((j) => ({ j, rank: Math.abs(prices[j]) + (typical * random()) / 3 }))
    .sort((a, b) => b.rank - a.rank);
  budget.meter.work += 200 * open.length;
  for (const { j } of ranked.slice(0, Math.max(0, count))) domain.narrow(j, point[j], point[j]);
}

/** Rounds the columns that are nearest to integers, a few at a time, until enough are at integers or the relaxation fails. */
function* roundSome(run: Run, share: number, end: number): Steps<void> {
  const { relaxation, domain, budget } = run;
  for (let isFeasible = true; isFeasible && budget.meter.work < end; ) {
    const values = relaxation.simplex.values();
    const fractional = fractionalIn(run, values);
    if (fractional.length <= (1 - share) * relaxation.integers.length) return;
    const mark = domain.mark();
    const j = fractional.reduce((a, b) => (values[b] % 1 > values[a] % 1 ? b : a));
    isFeasible = domain.narrow(j, Math.ceil(values[j]), domain.upper[j]) && domain.propagate();
    if (isFeasible) relaxation.enter(domain);
    isFeasible &&= (yield* relaxation.solve(run.tie, end - budget.meter.work)) === "optimal";
    if (isFeasible) continue;
    domain.undo(mark);
    relaxation.enter(domain);
    yield* relaxation.solve(run.tie, end - budget.meter.work);
  }
}

/**
 * With `best`, the part fixes columns in which the relaxation agrees with that point (Danna, Rothberg and Le Pape). Without, it
 * fixes those that the relaxation has at integers (Berthold). Says whether it found a better point.
 */
export function* searchNeighbourhood(
  run: Run,
  own: Neighbourhood,
  best: Float64Array | undefined,
  work: number,
): Steps<boolean> {
  const { program, relaxation, domain, budget } = run;
  const [before, mark, end] = [run.cutoff, domain.mark(), budget.meter.work + work];
  const wanted = relaxation.integers.length - (1 - own.fixed) * (relaxation.integers.length - fixedCount(run));
  if (!best) yield* roundSome(run, own.fixed, end - work / 2);
  fixAgreeing(run, best ?? relaxation.simplex.values().map(Math.round), wanted - fixedCount(run));
  const part = withinDomain(program, run);
  domain.undo(mark);

  const steps = run.searchPart({
    program: part,
    incumbent: pointsOnly(run),
    budget,
    grid: run.grid,
    log: noLog,
    without: [],
  });
  try {
    let step = steps.next();
    for (; !step.done && budget.meter.work < end; step = steps.next()) yield step.value;
    if (run.cutoff === before) own.fixed = Math.max(0.1, 1 - (1 - own.fixed) * (step.done ? GROWTH : 1 / GROWTH));
  } finally {
    steps.return("finished");
  }
  return run.cutoff !== before;
}
