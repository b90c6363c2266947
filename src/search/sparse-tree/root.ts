/** The root: its relaxation, rounds of cuts, and what a better point lets it fix. */

import { MILLISECOND, type Steps } from "../../core/work.js";
import { Separator } from "./cuts/separate.js";
import { closesExactly, offerRounded } from "./exact.js";
import type { Heuristics } from "./heuristics/index.js";
import { fixByReducedCost, relax, type Solved } from "./node.js";
import { probeRoot } from "./probing.js";
import { fractionalIn, type Run, raise, readCutoff } from "./run.js";

/** The prices give the bound again, and fix more columns, whenever the limit falls. */
export type Root = Solved & { readonly prices?: Float64Array };

/** Once this share of the integer columns is fixed, it pays to presolve again. */
const RESTART_SHARE = 0.25;
const MOST_ROUNDS = 100;
/** Cutting ends when some rounds have together gained less than this share of all that it has, and of the gap. */
const LEAST_GAIN = 0.02;
/** That many rounds at first, and this many more after a restart, or for each visit from the tree. */
const PATIENCE = 2;
const MORE_PATIENCE = 4;

function isMostlyFixed({ relaxation: { integers }, domain }: Run): boolean {
  const fixed = integers.reduce((count, j) => count + Number(domain.lower[j] === domain.upper[j]), 0);
  return fixed > 0 && fixed >= RESTART_SHARE * integers.length;
}

/** With the domain at the root. Undefined if the search goes on as it is. */
export function tightenRoot(run: Run, { prices }: Root): "finished" | "restart" | undefined {
  const { domain, relaxation } = run;
  domain.setLimit(run.limit);
  if (!domain.propagate()) return "finished";
  const bound = prices ? relaxation.prover.bound(prices, domain) : Number.NEGATIVE_INFINITY;
  if (bound > run.limit || !fixByReducedCost(run, bound) || !domain.propagate()) return "finished";
  return isMostlyFixed(run) ? "restart" : undefined;
}

/** Solves the root's relaxation, and draws from it a bound, a smaller domain and perhaps a point. */
function* solveRoot(run: Run): Steps<Solved | "closed" | "doubtful"> {
  const { relaxation, domain } = run;
  readCutoff(run);
  domain.setLimit(run.limit);
  if (!domain.propagate()) return "closed";
  relaxation.enter(domain);
  const solved = yield* relax(run);
  if (typeof solved === "string") return solved;
  raise(run, solved.bound);
  const values = relaxation.simplex.values();
  if (solved.objective < run.tie && fractionalIn(run, values).length === 0)
    offerRounded(run, values, relaxation.simplex.basis());
  if (solved.bound > run.limit || (solved.objective >= run.tie && closesExactly(run))) return "closed";
  return fixByReducedCost(run, solved.bound) && domain.propagate() ? solved : "closed";
}

/** From the solved root. The `effort` is 0 for a new program: most trees end sooner than Gomory's cuts would pay. */
function* addCuts(run: Run, first: Solved, effort: number): Steps<"closed" | undefined> {
  const { relaxation } = run;
  const separator = new Separator(run);
  const patience = PATIENCE + MORE_PATIENCE * effort;
  const objectives = [first.objective];
  for (let round = 0; round < (run.isPart ? 5 : MOST_ROUNDS); round++) {
    const cuts = yield* separator.separate(effort > 0);
    if (cuts.length === 0) break;
    relaxation.changeCuts(separator.slackCuts(), cuts);
    const solved = yield* solveRoot(run);
    if (solved === "closed") return solved;
    if (solved === "doubtful") break;
    objectives.push(solved.objective);
    const recent = solved.objective - (objectives.at(-1 - patience) ?? Number.NEGATIVE_INFINITY);
    const gap = Math.min(solved.objective - first.objective, run.limit - solved.objective);
    if (recent <= LEAST_GAIN * gap + 1e-9 * Math.abs(first.objective) || isMostlyFixed(run)) break;
  }
  const basis = relaxation.simplex.basis();
  relaxation.changeCuts((i) => basis[run.lp.cost.length + i] === 0, []);
  return undefined;
}

/** A root that takes longer than this has its time shared with a search for any point. */
const LONG_ROOT_WORK = 200 * MILLISECOND;

/** Leaves the relaxation with its cuts, and the domain with all that holds everywhere. */
export function* processRoot(run: Run, heuristics: Heuristics): Steps<Root | "finished" | "restart"> {
  const { relaxation, domain } = run;
  if (!domain.propagate()) return "finished";
  relaxation.enter(domain);
  for (let work = LONG_ROOT_WORK; !run.cutoff && work < 1e3 * LONG_ROOT_WORK; work *= 2) {
    if ((yield* relaxation.solve(run.tie, work)) !== "unfinished") break;
    raise(run, relaxation.prover.bound(relaxation.simplex.duals(), domain));
    yield* heuristics.withoutRelaxation(work / 2);
  }

  return yield* improveRoot(run, [
    () => heuristics.beforeCuts(),
    () => probeRoot(run),
    (solved) => addCuts(run, solved, relaxation.hasCuts() ? 1 : 0),
    () => heuristics.afterCuts(),
  ]);
}

/** With the domain at the root, once the tree has proved long: more rounds of cuts, with more patience on each visit. */
export const revisitRoot = (run: Run, visit: number): Steps<Root | "finished" | "restart"> =>
  improveRoot(run, [(solved) => addCuts(run, solved, visit)]);

/** Each stage starts from the solved root, and may close it. */
function* improveRoot(
  run: Run,
  stages: readonly ((solved: Solved) => Steps<unknown>)[],
): Steps<Root | "finished" | "restart"> {
  const { relaxation } = run;
  let solved = yield* solveRoot(run);
  for (const stage of stages) {
    if (typeof solved === "string") break;
    solved = (yield* stage(solved)) === "closed" ? "closed" : yield* solveRoot(run);
    if (typeof solved !== "string" && isMostlyFixed(run)) return "restart";
  }
  if (solved === "closed") return "finished";
  const none = Number.NEGATIVE_INFINITY;
  const root =
    solved === "doubtful"
      ? { objective: none, bound: none }
      : { ...solved, prices: relaxation.simplex.duals().slice() };
  return tightenRoot(run, root) ?? root;
}
