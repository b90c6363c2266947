/** Searches a part of the program for a while, as a program of its own. It proves nothing. */
import type { End } from "../../exact/mixed.js";
import { type Fractions, rational } from "../../exact/rational.js";
import type { Steps } from "../../exact/work.js";
import { offer, type Run } from "../run.js";

/** A part is worth searching if this share of the integer columns is fixed in it. */
const LEAST_FIXED = 0.4;

/**
 * With a best point, the part fixes the columns in which the relaxation agrees with it (Danna, Rothberg and Le Pape). Without,
 * each column keeps the two integers around its value (Berthold). Says whether it found a better point.
 */
export function* searchNeighbourhood(run: Run, usesBest: boolean, work: number): Steps<boolean> {
  const { program, relaxation, budget, best } = run;
  const values = relaxation.simplex.values();
  const [lower, upper]: End[][] = [[...program.lower], [...program.upper]];
  let fixed = 0;
  for (const j of relaxation.integers) {
    const [least, most] = [Math.floor(values[j] + 1e-6), Math.ceil(values[j] - 1e-6)];
    if (!Number.isFinite(least) || (usesBest && best && (least !== most || least !== best[j]))) continue;
    [lower[j], upper[j]] = [rational(BigInt(least)), rational(BigInt(most))];
    fixed += Number(least === most);
  }
  if (fixed < LEAST_FIXED * relaxation.integers.length) return false;

  const [before, end] = [run.cutoff, budget.meter.work + work];
  const incumbent = { cutoff: run.incumbent.cutoff, offer: (point: Fractions) => offer(run, point), raise: () => {} };
  const steps = run.search({ program: { ...program, lower, upper }, incumbent, budget, grid: run.grid, isPart: true });
  try {
    for (let step = steps.next(); !step.done && budget.meter.work < end; step = steps.next()) yield step.value;
  } finally {
    steps.return("finished");
  }
  return run.cutoff !== before;
}
