import { expect } from "vitest";
import { type Budget, unlimited } from "../../../src/core/budget.js";
import { dot } from "../../../src/core/integer.js";
import { isFeasible, type Point, type Program, type Row } from "../../../src/core/program.js";
import { rational } from "../../../src/core/rational.js";
import { finish, type Steps } from "../../../src/core/work.js";
import { searchGuided } from "../../../src/search/dense-tree/guided.js";
import { addressOf, type BoxedProgram, FIELD } from "../../../src/search/dense-tree/kernels/block.js";
import { type MemoryPlan, planMemory } from "../../../src/search/dense-tree/kernels/plan.js";
import { type DenseMip, type DenseTreeOptions, load, openDenseMip } from "../../../src/search/dense-tree/mip.js";
import { branchAndBound } from "../../../src/search/dense-tree/solve.js";
import { searchExactly } from "../../../src/search/exact-tree.js";
import { type Incumbent, integerCutoff } from "../../../src/search/problem.js";

export interface Recorder extends Incumbent {
  best?: bigint;
  bounds: bigint[];
}

/** An incumbent that remembers what it was told. It accepts the feasible points that pass `accepts`. */
export function recorder(program: Program, ceiling?: bigint, accepts = (_: Point) => true): Recorder {
  const incumbent: Recorder = {
    bounds: [],
    cutoff: () => ((incumbent.best ?? ceiling) === undefined ? undefined : rational(incumbent.best ?? ceiling)),
    offer(point) {
      if (!isFeasible(program, point) || !accepts(point)) return false;
      const cost = dot(program.cost, point);
      if (cost < (integerCutoff(incumbent) ?? cost + 1n)) incumbent.best = cost;
      return true;
    },
    raise: (bound) => void incumbent.bounds.push(bound),
  };
  return incumbent;
}

/** The exact tree, called as the dense one is. */
export function* branchExactly(
  program: Program,
  incumbent: Incumbent,
  budget: Budget,
  options: DenseTreeOptions = {},
): Steps<boolean> {
  return (yield* searchExactly({ incumbent, budget }, program, options)) === "finished";
}

/** Calls `use` with a loaded tree for a boxed program. */
export function withMip(program: Program, incumbent: Incumbent, use: (mip: DenseMip) => void): void {
  const plan = planMemory(program, 40, 2048, unlimited.memory) as MemoryPlan;
  const mip = openDenseMip(
    { program: program as BoxedProgram, incumbent, budget: unlimited, options: {} },
    plan,
    searchGuided,
  );
  try {
    finish(load(mip));
    use(mip);
  } finally {
    mip.tree.release();
  }
}

/** The cuts in the kernel's memory, in integers again. Every feasible point below the cutoff must satisfy them. */
export function cutsOf({ tree, program }: DenseMip): Row[] {
  const { doubles, words, columns } = tree.block;
  const [upper, entry, scale] = [FIELD.rootUpper, FIELD.entry, FIELD.scale].map((at) => addressOf(tree.block, at) / 8);
  const [start, column] = [FIELD.start, FIELD.column].map((at) => addressOf(tree.block, at) / 4);
  return Array.from({ length: tree.cutCount() }, (_, k) => {
    const i = program.rows.length + k;
    const unscale = (value: number): bigint => BigInt(value / doubles[scale + i]);
    const [from, to] = words.subarray(start + i);
    return {
      columns: Array.from(words.subarray(column + from, column + to)),
      coefficients: Array.from(doubles.subarray(entry + from, entry + to), unscale),
      lower: undefined,
      upper: unscale(doubles[upper + columns + i]),
    };
  });
}

/** The optimum by branch and bound, which must finish, and must have raised no bound above it. */
export function optimum(
  program: Program,
  options: DenseTreeOptions = {},
  budget: Budget = unlimited,
): bigint | undefined {
  const incumbent = recorder(program);
  expect(finish(branchAndBound(program, incumbent, budget, options))).toBe(true);
  const { best, bounds } = incumbent;
  expect(bounds.filter((bound) => best !== undefined && bound > best)).toEqual([]);
  return best;
}
