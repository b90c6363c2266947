/** One node's relaxation: the simplex proposes, and a proof decides. */
import type { Steps } from "../../core/work.js";
import { closesExactly } from "./exact.js";
import { ceilingOf, type Run } from "./run.js";

/** `bound` is proved, and may be -Infinity. The prover has the reduced costs that go with it. */
export type Solved = { readonly objective: number; readonly bound: number };

/** "closed" is proved: the node has no point that is wanted. "doubtful": doubles have failed. */
export type Verdict = Solved | "closed" | "doubtful";

/** Solves the relaxation, which has entered the domain. */
export function* relax(run: Run): Steps<Verdict> {
  const { relaxation, domain } = run;
  const { simplex, prover } = relaxation;
  let outcome = yield* relaxation.solve(ceilingOf(run));
  if (outcome === "too costly") {
    if (prover.bound(simplex.duals(), domain) > run.limit) return "closed";
    outcome = yield* relaxation.solve();
  }
  if (outcome === "infeasible") {
    const { multipliers, blocked } = simplex.ray();
    return prover.provesInfeasible(multipliers, domain) || closesExactly(run, blocked) ? "closed" : "doubtful";
  }
  if (outcome !== "optimal") return "doubtful";
  const solved = { objective: simplex.objective(), bound: prover.bound(simplex.duals(), domain) };
  return solved.bound > run.limit ? "closed" : solved;
}

/**
 * Straight after the prover gave this bound: a point that is t from the bound that a column had in that sum costs at least the
 * bound plus t times the reduced cost. False if that leaves no point.
 */
export function fixByReducedCost({ relaxation, domain, limit, budget }: Run, bound: number): boolean {
  const { integers, prover } = relaxation;
  const { lower, upper } = domain;
  const gap = limit - bound + 2 ** -50 * (Math.abs(limit) + Math.abs(bound));
  if (!(gap < Number.POSITIVE_INFINITY)) return true;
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
