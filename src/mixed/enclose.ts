/**
 * Finite bounds for the columns that have none. A proof in doubles needs them, since a basic column's reduced cost is never
 * quite 0. Without them each node that is closed takes exact prices, which are some twenty times dearer.
 *
 * One LP finds the most that all those columns' distances from their bounds can add up to, among the points that are wanted.
 * Its prices are then used for half that objective: each such column has a reduced cost near 1/2, whose sign is sure.
 */
import type { Steps } from "../exact/work.js";
import { Prover } from "../linear/proof.js";
import { type FloatLp, Simplex } from "../wasm/simplex/simplex.js";
import { withCostRow } from "./domain.js";
import { STEP_WORK } from "./relaxation.js";
import type { Run } from "./run.js";

/** With the domain at the root. */
export function* boundTheRegion(run: Run): Steps<void> {
  const { domain, budget, lp, limit } = run;
  const { lower, upper } = domain;
  const sides = lower.map(
    (least, j) => Number(upper[j] === Number.POSITIVE_INFINITY) - Number(least === Number.NEGATIVE_INFINITY),
  );
  const attempt = limit < Number.POSITIVE_INFINITY ? "with a limit" : "without";
  if (run.isPart || sides.every((side) => side === 0) || run.enclosures.has(attempt)) return;
  run.enclosures.add(attempt);

  const extended = (bounds: Float64Array, own: Float64Array, last: number): Float64Array => {
    const all = new Float64Array(bounds.length + 1).fill(last);
    all.set(bounds);
    all.set(own);
    return all;
  };
  const region: FloatLp = {
    cost: sides.map((side) => -2 * side),
    lower: extended(lp.lower, lower, Number.NEGATIVE_INFINITY),
    upper: extended(lp.upper, upper, limit),
    rows: withCostRow(lp),
  };
  const simplex = new Simplex(region, budget);
  try {
    let outcome = simplex.solve({ work: STEP_WORK });
    for (
      const end = 2 * budget.meter.work + 10 * STEP_WORK;
      outcome === "unfinished" && budget.meter.work < end;
      yield STEP_WORK
    ) {
      outcome = simplex.solve({ work: STEP_WORK });
    }
    if (outcome !== "optimal") return;
    // Every point has -sides . x at least this, and each column is at its one bound at the least.
    const least = new Prover({ ...region, cost: sides.map((side) => -side) }, budget).bound(simplex.duals(), domain);
    const size = sides.reduce(
      (sum, side, j) => (side === 0 ? sum : sum + Math.abs(side > 0 ? lower[j] : upper[j])),
      Math.abs(least),
    );
    const reach = Math.ceil(2 * size + 1);
    sides.forEach((side, j) => {
      if (side !== 0 && reach < 2 ** 50) domain.narrow(j, -reach, reach);
    });
    domain.propagate();
  } finally {
    simplex.release();
  }
}
