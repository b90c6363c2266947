/** The dense tree's outer loop: stretches of search in the kernel, visits to the root, and restarts with fewer columns or more memory. */
import { MILLISECOND, type Steps } from "../../core/work.js";
import { planMemory } from "./kernels/plan.js";
import { type DenseMip, type DenseProblem, load, openDenseMip, passWork, searchMain } from "./mip.js";
import { addCuts, findPoints, reviewCuts, solveRoot } from "./root.js";
import { isMostlyFixed, withoutFixedColumns } from "./shrink.js";

const MOST_CUTS = 1000;
const FIRST_NODES = 2 ** 14;
/** The work of the first stretch of search. Each later stretch is GROWTH times all the work before it. */
const QUICK_WORK = MILLISECOND;
const GROWTH = 3;
/** Cuts are renewed, and the tree starts afresh, when the root leaves only this share of its columns unfixed. */
const RESTART_SHARE = 0.7;

/** Returns true once no point is left below the cutoff, and false if memory runs out. */
export function* searchGuided(first: DenseProblem): Steps<boolean> {
  for (let problem = first, nodes = FIRST_NODES; ; ) {
    const { program, budget, options } = problem;
    const { length: columns } = program.cost;
    const cuts = options.cuts === false ? 0 : Math.min(50 + 2 * program.rows.length, 2 * columns, MOST_CUTS);
    const plan = planMemory(program, cuts, nodes + 2 * columns, budget.memory);
    if (!plan) return false;
    const mip = openDenseMip(problem, plan, searchGuided);
    try {
      yield* load(mip);
      const outcome = yield* strategy(mip);
      if (outcome === "finished") return true;
      if (outcome === "out of memory") {
        // A plunge can be as deep as a variable's range is wide. If it outgrows its memory, it starts again with more.
        if (plan.nodes < nodes) return false;
        nodes *= 16;
      } else {
        yield passWork(program);
        problem = withoutFixedColumns({ ...problem, program: mip.tree.node() });
      }
    } finally {
      mip.tree.release();
    }
  }
}

/**
 * Most small programs fall to a plain search at once. For the others, stretches of search of growing length alternate
 * with visits to the root, where better points fix more columns, and fixed columns allow better cuts.
 */
function* strategy(mip: DenseMip): Steps<"finished" | "mostly fixed" | "out of memory"> {
  const { tree, options } = mip;
  let columnsAtRestart = Infinity;
  for (let visit = 0; ; visit++) {
    const status = yield* searchMain(mip, visit === 0 ? QUICK_WORK : GROWTH * tree.work());
    if (status !== "paused") return status;
    if ((yield* solveRoot(mip)) || (yield* findPoints(mip, visit))) return "finished";

    if (isMostlyFixed(mip)) return "mostly fixed";
    const restarts = options.cuts !== false && tree.freeColumns() < RESTART_SHARE * columnsAtRestart;
    if (restarts) {
      const uncut = tree.cutCount() === 0 ? tree.rootBound() : -Infinity;
      if (yield* addCuts(mip)) return "finished";
      if (visit === 0 && (yield* findPoints(mip, visit))) return "finished";
      if (yield* reviewCuts(mip, uncut)) return "finished";
      columnsAtRestart = tree.freeColumns();
    }
    tree.resume(restarts);
  }
}
