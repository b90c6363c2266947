/** The dense tree as one of a pure program's searches. It needs no group, and so takes any number of rows. solve.ts has the overview. */
import { MICROSECOND } from "../../core/work.js";
import { GROUP_ODDS, SPARSEST_TABLEAU } from "../parameters.js";
import type { Search } from "../search.js";
import { cellsPerEntry } from "../shape.js";
import { branchBudget } from "../shares.js";
import { branchAndBound } from "./solve.js";

export const denseTree: Search = {
  stage: "branch",
  suitsNodes: false,
  plan(state) {
    const { program, incumbent, log, groupOdds, searchNode, without } = state;
    if (cellsPerEntry(program) > SPARSEST_TABLEAU && !without.includes("tree")) return undefined;
    const delegates = groupOdds > GROUP_ODDS.otherwise && !without.includes("lp");
    return {
      estimate: 100 * MICROSECOND + 500 * program.cost.length * program.rows.length,
      weight: 1,
      steps: branchAndBound(program, incumbent, branchBudget(state), {
        onNodes: log.nodes,
        closeNode: delegates ? (lower, upper) => searchNode({ lower, upper }) : undefined,
      }),
    };
  },
};
