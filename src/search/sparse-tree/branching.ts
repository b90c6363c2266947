/** Reliability branching: the column is chosen by pseudo-costs, and by strong branching until those are reliable. */
import type { SimplexStatus } from "../../lp/kernels/simplex.js";
import type { SolvedLp } from "./bounding.js";
import { objectiveCeiling, type SparseMip } from "./mip.js";

/** How many observations make a pseudo-cost reliable. */
const RELIABLE = 4;
const STRONG_PIVOTS = 25;
/** The choice ends when this many candidates in a row have not beaten the best. */
const LOOKAHEAD = 8;

/** The column to branch on, its LP value, and proved bounds for the two children. An infinite bound means that the child is closed. */
export type Branch = { readonly column: number; readonly value: number; readonly down: number; readonly up: number };

type StrongBranch = { readonly gain: number; readonly bound: number };

/** Propagates one child and takes a few dual pivots in it. Returns the objective's gain and a proved bound, and undoes everything. */
function strongBranch(mip: SparseMip, solved: SolvedLp, column: number, value: number, isUp: boolean): StrongBranch {
  const { relaxation, domain, pseudoCosts } = mip;
  const { simplex, prover } = relaxation;
  const [lower, upper] = isUp ? [Math.ceil(value), domain.upper[column]] : [domain.lower[column], Math.floor(value)];
  const mark = domain.mark();
  const read = (outcome: SimplexStatus): StrongBranch => {
    const gain = simplex.objective() - solved.objective;
    const isEmpty = outcome === "infeasible" && prover.provesInfeasible(simplex.ray().multipliers, domain);
    const isClosed = isEmpty || (outcome === "too costly" && prover.bound(simplex.duals(), domain) > mip.limit);
    return { gain: outcome === "infeasible" ? Infinity : gain, bound: isClosed ? Infinity : solved.bound };
  };
  const result =
    domain.narrow(column, lower, upper) && domain.propagate()
      ? simplex.strongBranch(column, lower, upper, { ceiling: objectiveCeiling(mip), pivots: STRONG_PIVOTS }, read)
      : { gain: Infinity, bound: Infinity };
  pseudoCosts.learn(column, (isUp ? lower : upper) - value, result.gain, domain.mark() - mark);
  domain.undo(mark);
  return result;
}

/** The relaxation must be solved, at `values`, and the domain propagated. Strong branching stops once the meter reaches `end`. */
export function chooseBranch(
  mip: SparseMip,
  solved: SolvedLp,
  fractional: readonly number[],
  values: Float64Array,
  end: number,
): Branch {
  const { pseudoCosts, budget } = mip;
  const candidates = fractional.map((column) => {
    const value = values[column];
    const down = pseudoCosts.gain(column, Math.floor(value) - value);
    const up = pseudoCosts.gain(column, Math.ceil(value) - value);
    return { column, value, score: pseudoCosts.score(column, down, up) };
  });
  budget.meter.work += 100 * candidates.length;
  candidates.sort((a, b) => b.score - a.score);
  let [best, failures] = [{ ...candidates[0], score: -1 }, 0];
  for (const { column, value, score: guess } of candidates) {
    let score = guess;
    if (candidates.length > 1 && pseudoCosts.observations(column) < RELIABLE && budget.meter.work < end) {
      const down = strongBranch(mip, solved, column, value, false);
      const up = down.bound > mip.limit ? undefined : strongBranch(mip, solved, column, value, true);
      if (!up || up.bound > mip.limit) return { column, value, down: down.bound, up: up?.bound ?? solved.bound };
      score = pseudoCosts.score(column, Math.max(0, down.gain), Math.max(0, up.gain));
    }
    if (score > best.score) [best, failures] = [{ column, value, score }, 0];
    else if (++failures === LOOKAHEAD) break;
  }
  return { column: best.column, value: best.value, down: solved.bound, up: solved.bound };
}
