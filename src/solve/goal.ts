/** A program to be solved, with those who are told about it; and the goals that stand in for it. */
import { zeros } from "../exact/integer.js";
import type { Program } from "../exact/program.js";
import { add, rational } from "../exact/rational.js";
import type { Reduction } from "../model/presolve.js";
import type { Goal } from "../search/search.js";

/** The goal in a reduced program's terms. Whatever is found for it is passed back. */
export function through(goal: Goal, { program, offset, restore }: Reduction): Goal {
  const { incumbent, journal } = goal;
  return {
    ...goal,
    program,
    incumbent: {
      cutoff() {
        const cutoff = incumbent.cutoff();
        return cutoff === undefined ? undefined : cutoff - offset;
      },
      offer: (point) => incumbent.offer(restore(point)),
      raise: (bound) => incumbent.raise(bound + offset),
    },
    journal: {
      ...journal,
      candidate({ dual, ...candidate }, kept) {
        const bound = dual.bound && add(dual.bound, rational(offset));
        journal.candidate({ ...candidate, dual: { ...dual, bound } }, kept);
      },
    },
  };
}

/** The goal of finding any point at all. Its bounds say nothing about the real objective, so they go no further. */
export function anyPoint(goal: Goal): Goal {
  const { incumbent, journal } = goal;
  const program: Program = { ...goal.program, cost: zeros(goal.program.cost.length) };
  return {
    ...goal,
    program,
    incumbent: { ...incumbent, cutoff: () => (incumbent.cutoff() === undefined ? undefined : 0n), raise: () => {} },
    journal: { ...journal, candidate: () => {} },
  };
}
