/** Bounding one node of the sparse tree: the simplex proposes prices, and a proof turns them into a bound and into fixed columns. */
import type { Steps } from "../../core/work.js";
import { closesExactly } from "./exact.js";
import { objectiveCeiling, type SparseMip } from "./mip.js";

/** The LP's objective in doubles, and a proved bound, which may be -Infinity. The prover holds that bound's reduced costs. */
export type SolvedLp = { readonly objective: number; readonly bound: number };

/** Solves the LP, after `relaxation.enter`. "closed" proves that no wanted point is in the node; "doubtful" means that doubles failed. */
export function* solveNodeLp(mip: SparseMip): Steps<SolvedLp | "closed" | "doubtful"> {
  const { relaxation, domain } = mip;
  const { simplex, prover } = relaxation;
  let outcome = yield* relaxation.solve(objectiveCeiling(mip));
  if (outcome === "too costly") {
    if (prover.bound(simplex.duals(), domain) > mip.limit) return "closed";
    outcome = yield* relaxation.solve();
  }
  if (outcome === "infeasible") {
    const { multipliers, blocked } = simplex.ray();
    return prover.provesInfeasible(multipliers, domain) || closesExactly(mip, blocked) ? "closed" : "doubtful";
  }
  if (outcome !== "optimal") return "doubtful";
  const solved = { objective: simplex.objective(), bound: prover.bound(simplex.duals(), domain) };
  return solved.bound > mip.limit ? "closed" : solved;
}

/**
 * Reduced-cost fixing, straight after the prover gave `bound`. That bound's sum has each column at one end of its range, and a point
 * that is t away from that end costs at least `bound` plus t times the reduced cost. Returns false if no point is left.
 */
export function fixByReducedCost({ relaxation, domain, limit, budget }: SparseMip, bound: number): boolean {
  const { integers, prover } = relaxation;
  const { lower, upper } = domain;
  const gap = limit - bound + 2 ** -50 * (Math.abs(limit) + Math.abs(bound));
  if (!(gap < Infinity)) return true;
  budget.meter.work += 3 * integers.length;
  for (let k = 0; k < integers.length; k++) {
    const j = integers[k];
    const price = prover.reducedCost[j];
    if (!(Math.abs(price) * (upper[j] - lower[j]) > gap)) continue;
    // Rounding is monotone and small integers are doubles, so the floor of a rounded quotient is never too small.
    const reach = Math.floor(gap / Math.abs(price));
    const end = price > 0 ? lower[j] + reach : upper[j] - reach;
    if (!(Math.abs(end) < 2 ** 51 && reach < 2 ** 51)) continue;
    if (!(price > 0 ? domain.narrow(j, lower[j], end) : domain.narrow(j, end, upper[j]))) return false;
  }
  return true;
}
