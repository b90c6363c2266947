/**
 * RINS (Danna, Rothberg and Le Pape) fixes the columns in which the LP agrees with the best point. RENS (Berthold) fixes those that the
 * LP has at integers. Each then searches the sub-MIP that is left for a while. They prove nothing.
 */

import type { Steps } from "../../../core/work.js";
import { noLog } from "../../log.js";
import { withinDomain } from "../exact.js";
import { fixedIntegers, fractionalIn, pointsOnly, type SparseMip } from "../mip.js";

/** The share of the integer columns to fix. It falls after a sub-MIP is exhausted in vain, and rises after one proves too hard. */
type FixingRate = { share: number };

export const FIRST_FIXING_RATE = 0.85;
const GROWTH = 1.35;

/** Fixes up to `count` columns in which the LP agrees with `point`. Those of large reduced cost go first, with some randomness. */
function fixAgreeing(mip: SparseMip, point: Float64Array, count: number): void {
  const { relaxation, domain, random, budget } = mip;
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

/** Rounds up the column of largest fraction and solves again, until `share` of the integer columns are integral or the LP fails. */
function* roundSome(mip: SparseMip, share: number, end: number): Steps<void> {
  const { relaxation, domain, budget } = mip;
  for (let isFeasible = true; isFeasible && budget.meter.work < end; ) {
    const values = relaxation.simplex.values();
    const fractional = fractionalIn(mip, values);
    if (fractional.length <= (1 - share) * relaxation.integers.length) return;
    const mark = domain.mark();
    const j = fractional.reduce((a, b) => (values[b] % 1 > values[a] % 1 ? b : a));
    isFeasible = domain.narrow(j, Math.ceil(values[j]), domain.upper[j]) && domain.propagate();
    if (isFeasible) relaxation.enter(domain);
    isFeasible &&= (yield* relaxation.solve(mip.tie, end - budget.meter.work)) === "optimal";
    if (isFeasible) continue;
    domain.undo(mark);
    relaxation.enter(domain);
    yield* relaxation.solve(mip.tie, end - budget.meter.work);
  }
}

/** Runs RINS around `best`, or RENS if there is no such point. Returns whether it found a better point. */
export function* searchNeighbourhood(
  mip: SparseMip,
  rate: FixingRate,
  work: number,
  best?: Float64Array,
): Steps<boolean> {
  const { program, relaxation, domain, budget } = mip;
  const [before, mark, end] = [mip.cutoff, domain.mark(), budget.meter.work + work];
  const wanted = relaxation.integers.length - (1 - rate.share) * (relaxation.integers.length - fixedIntegers(mip));
  if (!best) yield* roundSome(mip, rate.share, end - work / 2);
  fixAgreeing(mip, best ?? relaxation.simplex.values().map(Math.round), wanted - fixedIntegers(mip));
  const part = withinDomain(program, mip);
  domain.undo(mark);

  const incumbent = pointsOnly(mip);
  const steps = mip.searchSubMip({ program: part, incumbent, budget, grid: mip.grid, log: noLog, without: [] });
  try {
    let step = steps.next();
    for (; !step.done && budget.meter.work < end; step = steps.next()) yield step.value;
    if (mip.cutoff === before) rate.share = Math.max(0.1, 1 - (1 - rate.share) * (step.done ? GROWTH : 1 / GROWTH));
  } finally {
    steps.return("finished");
  }
  return mip.cutoff !== before;
}
