/** Branch and bound guided by doubles. The kernel searches; the host checks its points and settles its doubts. */
import type { Budget } from "../../exact/budget.js";
import { min } from "../../exact/integer.js";
import { planTree } from "../../wasm/branch/plan.js";
import { type BoxedProgram, type Status, Tree } from "../../wasm/branch/tree.js";
import type { Incumbent, Search } from "../search.js";
import { settle } from "./exact.js";
import type { BranchOptions } from "./options.js";

const STEP_MILLISECONDS = 2;
const ENTRIES_PER_STEP = 50_000;
const FIRST_NODES = 2 ** 14;

export function* searchGuided(
  program: BoxedProgram,
  incumbent: Incumbent,
  budget: Budget,
  options: BranchOptions,
): Search {
  // A plunge can be as deep as a variable's range is wide. If it outgrows its memory, it starts again with more.
  for (let nodes = FIRST_NODES + program.cost.length; ; nodes *= 16) {
    const plan = planTree(program, 0, nodes, budget.memory);
    if (!plan) return false;
    const tree: Tree = new Tree(program, plan, budget, (point) => {
      incumbent.offer(point);
      tree.setCutoff(incumbent.cutoff());
    });
    try {
      for (let row = tree.loadRows(0, ENTRIES_PER_STEP); row < program.rows.length; ) {
        yield STEP_MILLISECONDS;
        budget.check();
        row = tree.loadRows(row, ENTRIES_PER_STEP);
      }
      tree.start(options.priority);
      if ((yield* run(tree, incumbent, budget, options)) === "finished") return true;
    } finally {
      tree.release();
    }
    if (plan.nodes < nodes) return false;
  }
}

function* run(
  tree: Tree,
  incumbent: Incumbent,
  budget: Budget,
  options: BranchOptions,
): Generator<number, Status, void> {
  for (let counted = 0, step = 0.05; ; step = Math.min(2 * step, STEP_MILLISECONDS)) {
    yield step;
    budget.check();
    tree.setCutoff(incumbent.cutoff());
    const status = tree.search(step);
    options.onNodes?.(tree.nodes() - counted);
    counted = tree.nodes();
    if (status === "finished" || status === "out of memory") return status;
    const bound = tree.bound();
    if (bound !== undefined) incumbent.raise(min(bound, incumbent.cutoff() ?? bound));
    if (status === "paused") continue;
    const split = settle(tree.node(), tree.basis(), incumbent, budget, options.priority);
    if (split === "closed") tree.close();
    else if (split !== "unbounded") tree.split(split.column, split.below);
  }
}
