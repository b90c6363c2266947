/** The paper's supergroups, ever larger, from the ascent's dual on. Each is shared as soon as it is solved. */
import { candidateDeltas, type Refinement, refine, type SolvedSupergroup } from "../../dual/refine.js";
import type { Budget } from "../../exact/budget.js";
import { product } from "../../exact/integer.js";
import type { Steps } from "../../exact/work.js";
import { dualWork, listenerFor } from "../ascent/index.js";
import { PATIENCE, WEIGHT } from "../parameters.js";
import type { GroupRelaxation } from "../relaxation/relax.js";
import type { Search, SharedState } from "../search.js";
import { tableBudget } from "../table/budget.js";

/** A supergroup is worth having only while the enumeration can keep tables of it. */
const LARGEST_ORDER = 2n ** 22n;

function* steps(
  state: SharedState,
  relaxation: GroupRelaxation,
  first: SolvedSupergroup,
  budget: Budget,
): Steps<boolean> {
  const { corner, network } = relaxation;
  const base = network.group;
  const { cutoff } = state.incumbent;
  const refinement: Refinement = { corner, base, method: "ascent", cutoff, largestOrder: LARGEST_ORDER };
  const listener = { ...listenerFor(state, relaxation), ...state.log };
  let solved = first;
  for (let overrun = 1; solved.dual.bound; ) {
    const deltas = candidateDeltas(refinement, solved, budget);
    if (deltas.length === 0) return false;
    const estimates = deltas.map((delta) => overrun * dualWork(relaxation, base.order * product(delta)));
    yield estimates.reduce((sum, estimate) => sum + estimate);
    const next = refine(refinement, solved, deltas, budget, listener, PATIENCE * Math.max(...estimates));
    if (next) state.dual = solved = next;
    else overrun *= PATIENCE;
  }
  return true;
}

export const supergroup: Search = {
  stage: "supergroup",
  suitsNodes: false,
  plan(state) {
    const [{ relaxation, dual }, budget] = [state, tableBudget(state)];
    if (!relaxation || !dual || !budget) return undefined;
    const estimate = dualWork(relaxation, relaxation.network.group.order);
    return { estimate, weight: WEIGHT.supergroup * state.groupOdds, steps: steps(state, relaxation, dual, budget) };
  },
};
