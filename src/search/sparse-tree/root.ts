/** The sparse tree's root: its relaxation, probing, rounds of cuts, and the reduced-cost fixing that each better point allows. */

import { isInteger } from "../../core/program.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { probe } from "../../presolve/probing.js";
import { fixByReducedCost, type SolvedLp, solveNodeLp } from "./bounding.js";
import { Separator } from "./cuts/separate.js";
import { closesExactly, offerRounded } from "./exact.js";
import type { Heuristics } from "./heuristics/index.js";
import { fixedIntegers, fractionalIn, raiseBound, readCutoff, type SparseMip } from "./mip.js";
import { STEP_WORK } from "./relaxation.js";

/** The solved root. Its LP prices are kept, so that reduced-cost fixing can be repeated whenever the limit falls. */
export type Root = SolvedLp & { readonly prices?: Float64Array };
type RootResult = Root | "finished" | "restart";

const UNSOLVED_ROOT: Root = { objective: -Infinity, bound: -Infinity };

/** Once this share of the integer columns is fixed, it pays to presolve again. */
const RESTART_SHARE = 0.25;
const MOST_ROUNDS = 100;
/** Cutting ends when the last few rounds gained less than this share both of the cuts' whole gain and of the gap that is left. */
const LEAST_GAIN = 0.02;
/** How many rounds "the last few" are at first, and how many more they are after a restart or on each return from the tree. */
const PATIENCE = 2;
const MORE_PATIENCE = 4;

const shouldRestart = (mip: SparseMip): boolean =>
  fixedIntegers(mip) >= Math.max(1, RESTART_SHARE * mip.relaxation.integers.length);

/** Applies a new limit to the domain, which must be the root's. Returns undefined if the search should go on as it is. */
export function tightenRoot(mip: SparseMip, { prices }: Root): "finished" | "restart" | undefined {
  const { domain, relaxation } = mip;
  domain.setLimit(mip.limit);
  if (!domain.propagate()) return "finished";
  const bound = prices ? relaxation.prover.bound(prices, domain) : -Infinity;
  if (bound > mip.limit || !fixByReducedCost(mip, bound) || !domain.propagate()) return "finished";
  return shouldRestart(mip) ? "restart" : undefined;
}

/** Solves the root's relaxation, and draws from it a bound, a smaller domain and perhaps a point. */
function* solveRoot(mip: SparseMip): Steps<SolvedLp | "closed" | "doubtful"> {
  const { relaxation, domain } = mip;
  readCutoff(mip);
  domain.setLimit(mip.limit);
  if (!domain.propagate()) return "closed";
  relaxation.enter(domain);
  const solved = yield* solveNodeLp(mip);
  if (typeof solved === "string") return solved;
  raiseBound(mip, solved.bound);
  const values = relaxation.simplex.values();
  if (solved.objective < mip.tie && fractionalIn(mip, values).length === 0)
    offerRounded(mip, values, relaxation.simplex.basis());
  if (solved.bound > mip.limit || (solved.objective >= mip.tie && closesExactly(mip))) return "closed";
  return fixByReducedCost(mip, solved.bound) && domain.propagate() ? solved : "closed";
}

/** Adds rounds of cuts to the solved root. At `effort` 0 Gomory's cuts are left out: most trees end sooner than they would pay. */
function* addCuts(mip: SparseMip, first: SolvedLp, effort: number): Steps<"closed" | undefined> {
  const { relaxation } = mip;
  const separator = new Separator(mip);
  const patience = PATIENCE + MORE_PATIENCE * effort;
  const objectives = [first.objective];
  for (let round = 0; round < (mip.isSubMip ? 5 : MOST_ROUNDS); round++) {
    const cuts = yield* separator.separate(effort > 0);
    if (cuts.length === 0) break;
    relaxation.changeCuts(cuts, separator.slackCuts());
    const solved = yield* solveRoot(mip);
    if (solved === "closed") return solved;
    if (solved === "doubtful") break;
    objectives.push(solved.objective);
    const recent = solved.objective - (objectives.at(-1 - patience) ?? -Infinity);
    const gap = Math.min(solved.objective - first.objective, mip.limit - solved.objective);
    if (recent <= LEAST_GAIN * gap + 1e-9 * Math.abs(first.objective) || shouldRestart(mip)) break;
  }
  const basis = relaxation.simplex.basis();
  relaxation.changeCuts([], (i) => basis[mip.lp.cost.length + i] === 0);
  return undefined;
}

/** Probing may take this much work and a quarter of the search's work so far. Each success earns it more. */
const FIRST_PROBING_WORK = MILLISECOND;
const PROBING_REWARD = MILLISECOND / 2;

/** Probes the binaries of the solved root, fractional ones first. The cutoff helps propagation here, as it could not in presolve. */
function* probeRoot(mip: SparseMip): Steps<"closed" | undefined> {
  const { domain, relaxation, budget } = mip;
  const { lower, upper } = domain;
  let end = 1.25 * budget.meter.work + FIRST_PROBING_WORK;
  for (const column of new Set([...fractionalIn(mip, relaxation.simplex.values()), ...relaxation.integers])) {
    if (budget.meter.work > end) break;
    if (upper[column] - lower[column] !== 1) continue;
    const mark = domain.mark();
    if (probe(domain, column) === "empty") return "closed";
    if (domain.mark() > mark && isInteger(mip.program, domain.changedAt(mark))) end += PROBING_REWARD;
    yield STEP_WORK;
  }
  return undefined;
}

/** A root that takes longer than this has its time shared with a search for any point. */
const LONG_ROOT_WORK = 200 * MILLISECOND;

/** Does all the work before branching. The relaxation keeps the cuts, and the domain keeps the bounds that hold at every node. */
export function* processRoot(mip: SparseMip, heuristics: Heuristics): Steps<RootResult> {
  const { relaxation, domain } = mip;
  if (!domain.propagate()) return "finished";
  relaxation.enter(domain);
  for (let work = LONG_ROOT_WORK; !mip.cutoff && work < 1e3 * LONG_ROOT_WORK; work *= 2) {
    if ((yield* relaxation.solve(mip.tie, work)) !== "unfinished") break;
    raiseBound(mip, relaxation.prover.bound(relaxation.simplex.duals(), domain));
    yield* heuristics.withoutRelaxation(work / 2);
  }

  return yield* improveRoot(mip, [
    () => heuristics.beforeCuts(),
    () => probeRoot(mip),
    (solved) => addCuts(mip, solved, relaxation.program.rows.length > relaxation.givenRows ? 1 : 0),
    () => heuristics.afterCuts(),
  ]);
}

/** Returns to the root of a long search for more rounds of cuts, with more patience on each visit. The domain must be the root's. */
export const revisitRoot = (mip: SparseMip, visit: number): Steps<RootResult> =>
  improveRoot(mip, [(solved) => addCuts(mip, solved, visit)]);

/** Runs the stages in turn, and solves the root again after each. A stage that returns "closed" has proved that no point is left. */
function* improveRoot(mip: SparseMip, stages: readonly ((solved: SolvedLp) => Steps<unknown>)[]): Steps<RootResult> {
  let solved = yield* solveRoot(mip);
  for (const stage of stages) {
    if (typeof solved === "string") break;
    solved = (yield* stage(solved)) === "closed" ? "closed" : yield* solveRoot(mip);
    if (typeof solved !== "string" && shouldRestart(mip)) return "restart";
  }
  if (solved === "closed") return "finished";
  const root = solved === "doubtful" ? UNSOLVED_ROOT : { ...solved, prices: mip.relaxation.simplex.duals().slice() };
  return tightenRoot(mip, root) ?? root;
}
