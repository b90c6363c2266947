/** Branch and bound on the program itself, which needs no group, and so takes any number of rows. */
import { MICROSECOND } from "../../exact/work.js";
import { GROUP_ODDS, MEMORY } from "../parameters.js";
import type { Search } from "../search.js";
import { branchAndBound } from "./solve.js";

export const branch: Search = {
  stage: "branch",
  suitsNodes: false,
  plan({ program, incumbent, budget, log, groupOdds, searchNode, without }) {
    const memory = budget.memory * (1 - MEMORY.group(groupOdds));
    const delegates = groupOdds > GROUP_ODDS.otherwise && !without.includes("lp");
    return {
      estimate: 100 * MICROSECOND + 500 * program.cost.length * program.rows.length,
      weight: 1,
      steps: branchAndBound(
        program,
        incumbent,
        { ...budget, memory },
        {
          onNodes: log.nodes,
          closeNode: delegates ? (lower, upper) => searchNode({ lower, upper }) : undefined,
        },
      ),
    };
  },
};
