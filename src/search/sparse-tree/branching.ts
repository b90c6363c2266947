/** Choosing the column to branch on: by pseudo-costs, and until those are reliable, by trying both branches for a few pivots. */
import type { SimplexStatus } from "../../lp/kernels/simplex.js";
import type { Solved } from "./node.js";
import { ceilingOf, type Run } from "./run.js";

/** How many observations make a pseudo-cost reliable. */
const RELIABLE = 4;
const TRIAL_PIVOTS = 25;
/** The trials at a node end when this many in a row have not beaten the best. */
const LOOKAHEAD = 8;

/** Proved bounds for the two branches, where trials gave any. An infinite one means that the branch is closed. */
export type Branch = { readonly column: number; readonly value: number; readonly down: number; readonly up: number };

type Trial = { readonly gain: number; readonly bound: number };

function trial(run: Run, solved: Solved, column: number, value: number, isUp: boolean): Trial {
  const { relaxation, domain, pseudoCosts } = run;
  const { simplex, prover } = relaxation;
  const [lower, upper] = isUp ? [Math.ceil(value), domain.upper[column]] : [domain.lower[column], Math.floor(value)];
  const mark = domain.mark();
  const read = (outcome: SimplexStatus): Trial => {
    const gain = simplex.objective() - solved.objective;
    const isEmpty = outcome === "infeasible" && prover.provesInfeasible(simplex.ray().multipliers, domain);
    const isClosed = isEmpty || (outcome === "too costly" && prover.bound(simplex.duals(), domain) > run.limit);
    return {
      gain: outcome === "infeasible" ? Number.POSITIVE_INFINITY : gain,
      bound: isClosed ? Number.POSITIVE_INFINITY : solved.bound,
    };
  };
  const result =
    domain.narrow(column, lower, upper) && domain.propagate()
      ? simplex.trial(column, lower, upper, { ceiling: ceilingOf(run), pivots: TRIAL_PIVOTS }, read)
      : { gain: Number.POSITIVE_INFINITY, bound: Number.POSITIVE_INFINITY };
  pseudoCosts.learn(column, (isUp ? lower : upper) - value, result.gain, domain.mark() - mark);
  domain.undo(mark);
  return result;
}

/** The relaxation is solved, at `values`, and the domain has been propagated. Trials stop once the meter reaches `end`. */
export function chooseBranch(
  run: Run,
  solved: Solved,
  fractional: readonly number[],
  values: Float64Array,
  end: number,
): Branch {
  const { pseudoCosts, budget } = run;
  const candidates = fractional.map((column) => {
    const value = values[column];
    const down = pseudoCosts.gain(column, Math.floor(value) - value);
    return {
      column,
      value,
      score: pseudoCosts.score(column, down, pseudoCosts.gain(column, Math.ceil(value) - value)),
    };
  });
  budget.meter.work += 100 * candidates.length;
  candidates.sort((a, b) => b.score - a.score);
  let [best, failures] = [{ ...candidates[0], score: -1 }, 0];
  for (const { column, value, score: guess } of candidates) {
    let score = guess;
    if (candidates.length > 1 && pseudoCosts.observations(column) < RELIABLE && budget.meter.work < end) {
      const down = trial(run, solved, column, value, false);
      const up = down.bound > run.limit ? undefined : trial(run, solved, column, value, true);
      if (!up || up.bound > run.limit) return { column, value, down: down.bound, up: up?.bound ?? solved.bound };
      score = pseudoCosts.score(column, Math.max(0, down.gain), Math.max(0, up.gain));
    }
    if (score > best.score) [best, failures] = [{ column, value, score }, 0];
    else if (++failures === LOOKAHEAD) break;
  }
  return { column: best.column, value: best.value, down: solved.bound, up: solved.bound };
}
