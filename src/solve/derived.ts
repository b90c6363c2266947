/** A program to be solved, with those who are told about it; and the goals that stand in for it. */
import { zeros } from "../core/integer.js";
import type { Program } from "../core/program.js";
import { add, rational } from "../core/rational.js";
import type { Reduction } from "../presolve/presolve.js";
import type { Problem } from "../search/problem.js";

/** The problem in a reduced program's terms. Whatever is found for it is passed back. */
export function through(problem: Problem, { program, offset, restore }: Reduction): Problem {
  const { incumbent, log } = problem;
  return {
    ...problem,
    program,
    incumbent: {
      cutoff() {
        const cutoff = incumbent.cutoff();
        return cutoff === undefined ? undefined : cutoff - offset;
      },
      offer: (point) => incumbent.offer(restore(point)),
      raise: (bound) => incumbent.raise(bound + offset),
    },
    log: {
      ...log,
      candidate({ dual, ...candidate }, kept) {
        const bound = dual.bound && add(dual.bound, rational(offset));
        log.candidate({ ...candidate, dual: { ...dual, bound } }, kept);
      },
    },
  };
}

/** The problem of finding any point at all. Its bounds say nothing about the real objective, so they go no further. */
export function anyPoint(problem: Problem): Problem {
  const { incumbent, log } = problem;
  const program: Program = { ...problem.program, cost: zeros(problem.program.cost.length) };
  return {
    ...problem,
    program,
    incumbent: { ...incumbent, cutoff: () => (incumbent.cutoff() === undefined ? undefined : 0n), raise: () => {} },
    log: { ...log, candidate: () => {} },
  };
}
