import { expect } from "vitest";
import { type Budget, unlimited } from "../../src/exact/budget.js";
import { dot } from "../../src/exact/integer.js";
import { isFeasible, type Point, type Program } from "../../src/exact/program.js";
import { type BranchOptions, branchAndBound } from "../../src/search/branch/index.js";
import type { Incumbent, Search } from "../../src/search/search.js";

export interface Recorder extends Incumbent {
  best?: bigint;
  bounds: bigint[];
}

/** An incumbent that remembers what it was told. It accepts the feasible points that pass `accepts`. */
export function recorder(program: Program, ceiling?: bigint, accepts = (_: Point) => true): Recorder {
  const incumbent: Recorder = {
    bounds: [],
    cutoff: () => incumbent.best ?? ceiling,
    offer(point) {
      if (!isFeasible(program, point) || !accepts(point)) return false;
      const cost = dot(program.cost, point);
      if (cost < (incumbent.cutoff() ?? cost + 1n)) incumbent.best = cost;
      return true;
    },
    raise: (bound) => void incumbent.bounds.push(bound),
  };
  return incumbent;
}

export function finish(search: Search): boolean {
  for (;;) {
    const step = search.next();
    if (step.done) return step.value;
  }
}

/** The optimum by branch and bound, which must finish, and must have raised no bound above it. */
export function optimum(program: Program, options: BranchOptions = {}, budget: Budget = unlimited): bigint | undefined {
  const incumbent = recorder(program);
  expect(finish(branchAndBound(program, incumbent, budget, options))).toBe(true);
  const { best, bounds } = incumbent;
  expect(bounds.filter((bound) => best !== undefined && bound > best)).toEqual([]);
  return best;
}
