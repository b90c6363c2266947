/** Branch and bound guided by doubles. The kernel searches; the host checks its points and settles its doubts. */
import type { Budget } from "../../exact/budget.js";
import type { BoxedProgram } from "../../wasm/branch/block.js";
import { planTree } from "../../wasm/branch/plan.js";
import type { Incumbent, Search } from "../search.js";
import type { BranchOptions } from "./options.js";
import { addCuts, findPoints, reviewCuts, solveRoot } from "./root.js";
import { load, openRun, type Run, searchMain } from "./run.js";

const MOST_CUTS = 1000;
const FIRST_NODES = 2 ** 14;
/** The first stretch of search, and each later one as a multiple of all the time before it. */
const QUICK_MILLISECONDS = 1;
const GROWTH = 3;
/** What one detour may take, as a share of the time so far. */
const FIRST_DETOUR_SHARE = 0.35;
const DETOUR_SHARE = 0.05;
/** The tree starts afresh when the root leaves only this share of its columns unfixed. */
const RESTART_SHARE = 0.7;

export function* searchGuided(
  program: BoxedProgram,
  incumbent: Incumbent,
  budget: Budget,
  options: BranchOptions,
): Search {
  const cuts = options.cuts === false ? 0 : Math.min(50 + 2 * program.rows.length, 2 * program.cost.length, MOST_CUTS);
  // A plunge can be as deep as a variable's range is wide. If it outgrows its memory, it starts again with more.
  for (let nodes = FIRST_NODES + 2 * program.cost.length; ; nodes *= 16) {
    const plan = planTree(program, cuts, nodes, budget.memory);
    if (!plan) return false;
    const run = openRun(program, plan, incumbent, budget, options);
    try {
      yield* load(run);
      if (yield* strategy(run)) return true;
    } finally {
      run.tree.release();
    }
    if (plan.nodes < nodes) return false;
  }
}

/**
 * Most small programs fall to a plain search at once. For the others, stretches of search of growing length alternate
 * with visits to the root, where better points fix more columns, and fixed columns allow better cuts.
 */
function* strategy(run: Run): Search {
  const { tree, options } = run;
  const { cuts = true, heuristics = true } = options;
  let columnsAtRestart = Infinity;
  for (let visit = 0; ; visit++) {
    const status = yield* searchMain(run, visit === 0 ? QUICK_MILLISECONDS : GROWTH * tree.elapsed());
    if (status !== "paused") return status === "finished";
    if (yield* solveRoot(run)) return true;
    const detour = tree.elapsed() * (visit === 0 ? FIRST_DETOUR_SHARE : DETOUR_SHARE);
    if (heuristics && (yield* findPoints(run, visit, detour))) return true;

    const restarts = tree.freeColumns() < RESTART_SHARE * columnsAtRestart;
    if (restarts && cuts) {
      const uncut = tree.cutCount() === 0 ? tree.rootBound() : -Infinity;
      if (yield* addCuts(run)) return true;
      if (heuristics && visit === 0 && (yield* findPoints(run, visit, tree.elapsed() * FIRST_DETOUR_SHARE)))
        return true;
      if (yield* reviewCuts(run, uncut)) return true;
    }
    if (restarts) columnsAtRestart = tree.freeColumns();
    tree.resume(restarts);
  }
}
