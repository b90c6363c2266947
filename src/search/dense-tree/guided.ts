/** Branch and bound guided by doubles. The kernel searches; the host checks its points and settles its doubts. */
import { MILLISECOND, type Steps } from "../../core/work.js";
import { planTree } from "./kernels/plan.js";
import { addCuts, findPoints, reviewCuts, solveRoot } from "./root.js";
import { type Job, load, openRun, passWork, type Run, searchMain } from "./run.js";
import { isMostlyFixed, withoutFixedColumns } from "./shrink.js";

const MOST_CUTS = 1000;
const FIRST_NODES = 2 ** 14;
/** The first stretch of search, and each later one as a multiple of all the work before it. */
const QUICK_WORK = MILLISECOND;
const GROWTH = 3;
/** Cuts are renewed, and the tree starts afresh, when the root leaves only this share of its columns unfixed. */
const RESTART_SHARE = 0.7;

export function* searchGuided(first: Job): Steps<boolean> {
  for (let job = first, nodes = FIRST_NODES; ; ) {
    const { program, budget, options } = job;
    const { length: columns } = program.cost;
    const cuts = options.cuts === false ? 0 : Math.min(50 + 2 * program.rows.length, 2 * columns, MOST_CUTS);
    const plan = planTree(program, cuts, nodes + 2 * columns, budget.memory);
    if (!plan) return false;
    const run = openRun(job, plan, searchGuided);
    try {
      yield* load(run);
      const outcome = yield* strategy(run);
      if (outcome === "finished") return true;
      if (outcome === "out of memory") {
        // A plunge can be as deep as a variable's range is wide. If it outgrows its memory, it starts again with more.
        if (plan.nodes < nodes) return false;
        nodes *= 16;
      } else {
        yield passWork(program);
        job = withoutFixedColumns({ ...job, program: run.tree.node() });
      }
    } finally {
      run.tree.release();
    }
  }
}

/**
 * Most small programs fall to a plain search at once. For the others, stretches of search of growing length alternate
 * with visits to the root, where better points fix more columns, and fixed columns allow better cuts.
 */
function* strategy(run: Run): Steps<"finished" | "mostly fixed" | "out of memory"> {
  const { tree, options } = run;
  let columnsAtRestart = Infinity;
  for (let visit = 0; ; visit++) {
    const status = yield* searchMain(run, visit === 0 ? QUICK_WORK : GROWTH * tree.work());
    if (status !== "paused") return status;
    if ((yield* solveRoot(run)) || (yield* findPoints(run, visit))) return "finished";

    if (isMostlyFixed(run)) return "mostly fixed";
    const restarts = options.cuts !== false && tree.freeColumns() < RESTART_SHARE * columnsAtRestart;
    if (restarts) {
      const uncut = tree.cutCount() === 0 ? tree.rootBound() : -Infinity;
      if (yield* addCuts(run)) return "finished";
      if (visit === 0 && (yield* findPoints(run, visit))) return "finished";
      if (yield* reviewCuts(run, uncut)) return "finished";
      columnsAtRestart = tree.freeColumns();
    }
    tree.resume(restarts);
  }
}
