/** The root: its relaxation, rounds of cuts, and what a better point lets it fix. */
import type { Steps } from "../exact/work.js";
import { Separator } from "./cuts/separate.js";
import { boundTheRegion } from "./enclose.js";
import { closesExactly, offerRounded } from "./exact.js";
import type { Heuristics } from "./heuristics/index.js";
import { fixByReducedCost, relax, type Solved } from "./node.js";
import { probe } from "./probing.js";
import { fractionalIn, type Run, raise, readCutoff } from "./run.js";

/** The prices give the bound again, and fix more columns, whenever the limit falls. */
export type Root = Solved & { readonly prices?: Float64Array };

/** Once this share of the integer columns is fixed, it pays to presolve again. */
const RESTART_SHARE = 0.25;
const MOST_ROUNDS = 100;
/** Cutting ends when this many rounds have together gained less than this share of all that it has. */
const STALLED_ROUNDS = 4;
const LEAST_GAIN = 0.005;

function isMostlyFixed({ relaxation: { integers }, domain }: Run): boolean {
  const fixed = integers.reduce((count, j) => count + Number(domain.lower[j] === domain.upper[j]), 0);
  return fixed > 0 && fixed >= RESTART_SHARE * integers.length;
}

/** With the domain at the root. Undefined if the search goes on as it is. */
export function* tightenRoot(run: Run, { prices }: Root): Steps<"finished" | "restart" | undefined> {
  const { domain, relaxation } = run;
  domain.setLimit(run.limit);
  if (!domain.propagate()) return "finished";
  yield* boundTheRegion(run);
  const bound = prices ? relaxation.prover.bound(prices, domain) : Number.NEGATIVE_INFINITY;
  if (bound > run.limit || !fixByReducedCost(run, bound) || !domain.propagate()) return "finished";
  return isMostlyFixed(run) ? "restart" : undefined;
}

/** Solves the root's relaxation, and draws from it a bound, a smaller domain and perhaps a point. */
function* solveRoot(run: Run): Steps<Solved | "closed" | "doubtful"> {
  const { relaxation, domain } = run;
  readCutoff(run);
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

function* addCuts(run: Run, first: Solved): Steps<Solved | "closed" | "doubtful"> {
  const { relaxation, budget } = run;
  const separator = new Separator(run);
  const objectives = [first.objective];
  let solved: Solved | "closed" | "doubtful" = first;
  for (let round = 0; round < (run.isPart ? 5 : MOST_ROUNDS); round++) {
    const cuts = yield* separator.separate();
    if (cuts.length === 0) break;
    relaxation.changeCuts(separator.slackCuts(), cuts);
    solved = yield* solveRoot(run);
    if (typeof solved === "string") return solved;
    if (process.env.DBG && !run.isPart)
      console.log(
        "round",
        round,
        cuts.length,
        relaxation.program.rows.length,
        relaxation.lp.rows.index.length,
        solved.objective,
        solved.bound,
        run.limit,
        (budget.meter.work / 1e6).toFixed(0),
        performance.now().toFixed(0),
      );
    objectives.push(solved.objective);
    const recent = solved.objective - (objectives.at(-1 - STALLED_ROUNDS) ?? Number.NEGATIVE_INFINITY);
    const all = solved.objective - first.objective;
    const isFlat = all <= 1e-9 * Math.abs(first.objective) && round >= 1;
    if (isFlat || recent <= LEAST_GAIN * all || isMostlyFixed(run)) break;
  }
  const basis = relaxation.simplex.basis();
  relaxation.changeCuts((i) => basis[run.lp.cost.length + i] === 0, []);
  return yield* solveRoot(run);
}

/** Leaves the relaxation with its cuts, and the domain with all that holds everywhere. */
export function* processRoot(run: Run, heuristics: Heuristics): Steps<Root | "finished" | "restart"> {
  const { relaxation, domain } = run;
  if (!domain.propagate()) return "finished";
  let solved = yield* solveRoot(run);
  if (process.env.DBG && !run.isPart)
    console.log(
      "lp",
      run.lp.cost.length,
      run.program.rows.length,
      relaxation.integers.length,
      solved,
      relaxation.simplex.pivots(),
      (run.budget.meter.work / 1e6).toFixed(0),
      performance.now().toFixed(0),
    );
  const stages = [() => heuristics.beforeCuts(), () => probe(run), undefined, () => heuristics.afterCuts()];
  for (const stage of stages) {
    if (typeof solved === "string") break;
    if (stage) {
      if ((yield* stage()) === false) return "finished";
      solved = yield* solveRoot(run);
    } else solved = yield* addCuts(run, solved);
    if (process.env.DBG && !run.isPart)
      console.log(
        "stage",
        stages.indexOf(stage),
        solved,
        run.limit,
        (run.budget.meter.work / 1e6).toFixed(0),
        performance.now().toFixed(0),
      );
    if (typeof solved !== "string" && isMostlyFixed(run)) return "restart";
  }
  if (solved === "closed") return "finished";
  const none = Number.NEGATIVE_INFINITY;
  const root =
    solved === "doubtful"
      ? { objective: none, bound: none }
      : { ...solved, prices: relaxation.simplex.duals().slice() };
  return (yield* tightenRoot(run, root)) ?? root;
}
