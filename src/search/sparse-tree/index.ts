/** Branch and cut on the sparse simplex, whose time and memory follow the entries, and not the rows times the columns. */

import { asMixed } from "../../core/mixed.js";
import { entriesOf } from "../../core/program.js";
import { ceil, type Rational, rational } from "../../core/rational.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { WEIGHT } from "../parameters.js";
import type { Incumbent } from "../problem.js";
import type { Search, SharedState } from "../search.js";
import { cellsPerEntry, FEW_ROWS } from "../shape.js";
import { branchBudget } from "../shares.js";
import type { MixedIncumbent } from "./problem.js";
import { branchAndCut } from "./search.js";

function mixedIncumbent(incumbent: Incumbent): MixedIncumbent {
  let known: Rational | undefined;
  return {
    cutoff() {
      const cutoff = incumbent.cutoff();
      if (cutoff !== undefined && cutoff !== known?.numerator) known = rational(cutoff);
      return known;
    },
    offer: ({ numerators, denominator }) =>
      incumbent.offer(denominator === 1n ? numerators : numerators.map((value) => value / denominator)),
    raise: (bound) => incumbent.raise(ceil(bound)),
  };
}

function* steps(state: SharedState): Steps<boolean> {
  const { program, incumbent, log } = state;
  const problem = {
    program: asMixed(program),
    incumbent: mixedIncumbent(incumbent),
    budget: branchBudget(state),
    onNodes: log.nodes,
  };
  return (yield* branchAndCut(problem)) === "finished";
}

export const tree: Search = {
  stage: "tree",
  suitsNodes: false,
  plan(state) {
    const { program, without } = state;
    if (program.rows.length <= FEW_ROWS && !without.includes("branch")) return undefined;
    return {
      estimate: 4 * MILLISECOND + 1000 * entriesOf(program),
      weight: WEIGHT.tree(cellsPerEntry(program)),
      steps: steps(state),
    };
  },
};
