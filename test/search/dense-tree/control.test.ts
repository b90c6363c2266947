import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { metered, spend, unlimited } from "../../../src/core/budget.js";
import { LimitError } from "../../../src/core/errors.js";
import { denseRow, type Program, type Side } from "../../../src/core/program.js";
import { finish } from "../../../src/core/work.js";
import { DenseTree } from "../../../src/search/dense-tree/kernels/tree.js";
import type { DenseTreeOptions } from "../../../src/search/dense-tree/mip.js";
import { branchAndBound } from "../../../src/search/dense-tree/solve.js";
import type { Incumbent } from "../../../src/search/problem.js";
import { runs } from "../../support/runs.js";
import { drawn, knapsack, list, seeded } from "./instances.js";
import { branchExactly, optimum, recorder } from "./support.js";

const hard = knapsack(seeded(7), 45, 6);
const best = optimum(hard) as bigint;

/** The optimum of a 0-1 knapsack with one row, by dynamic programming. */
function byTable({ cost, rows: [{ coefficients, upper }] }: Program): bigint {
  const least = new Float64Array(Number(upper) + 1);
  for (const [j, weight] of coefficients.map(Number).entries()) {
    const price = Number(cost[j]);
    for (let room = least.length - 1; room >= weight; room--)
      least[room] = Math.min(least[room], least[room - weight] + price);
  }
  return BigInt(least[least.length - 1]);
}

describe("a program with thousands of columns", () => {
  it("is solved, as its fixed columns are shed", () => {
    const wide = drawn((draw): Program => {
      const weights = list(3000, () => BigInt(draw(50, 400)));
      return {
        cost: weights.map((weight) => -100n * weight - BigInt(draw(0, 30)) * weight - BigInt(draw(0, 999))),
        lower: weights.map(() => 0n),
        upper: weights.map(() => 1n),
        rows: [denseRow(weights, undefined, BigInt(draw(3000, 9000)))],
      };
    });
    const started = vi.spyOn(DenseTree.prototype, "start");
    fc.assert(
      fc.property(wide, (program) => void expect(optimum(program)).toBe(byTable(program))),
      runs(2),
    );
    expect(started.mock.calls.length).toBeGreaterThan(runs(2).numRuns);
    started.mockRestore();
  });
});

describe("limits", () => {
  it("goes depth-first in little memory", () => {
    expect(optimum(hard, {}, { ...unlimited, memory: 120_000 })).toBe(best);
  });

  it("searches exactly in little memory", () => {
    const program = knapsack(seeded(3), 14, 3);
    const incumbent = recorder(program);
    expect(finish(branchExactly(program, incumbent, { ...unlimited, memory: 30_000 }, {}))).toBe(true);
    expect(incumbent.best).toBe(optimum(program));
  });

  it("gives up if not even the root fits", () => {
    expect(finish(branchAndBound(hard, recorder(hard), { ...unlimited, memory: 20_000 }))).toBe(false);
  });

  it("takes more memory for a very deep tree, or gives up without it", () => {
    // Each branch moves the relaxation one step along 2x - 2y = 1, while z = 1 is too dear to be tried sooner.
    const program: Program = {
      cost: [1n, 1n, 10n ** 6n],
      lower: [0n, 0n, 0n],
      upper: [200_000n, 200_000n, 1n],
      rows: [denseRow([2n, -2n, 1n], 1n, 1n)],
    };
    const plain = { cuts: false, heuristics: false, priority: [1, 1, 0] };
    expect(optimum(program, plain)).toBe(10n ** 6n);
    expect(finish(branchAndBound(program, recorder(program), { ...unlimited, memory: 100_000 }, plain))).toBe(false);
  });

  it("releases its memory when the budget ends it, and when it is abandoned", () => {
    const released = vi.spyOn(DenseTree.prototype, "release");
    let checks = 0;
    const check = () => {
      if (++checks > 12) throw new LimitError("time");
    };
    expect(() => finish(branchAndBound(hard, recorder(hard), { ...unlimited, check }))).toThrow(LimitError);
    expect(released).toHaveBeenCalledTimes(1);
    const search = branchAndBound(hard, recorder(hard), unlimited);
    for (let step = 0; step < 5; step++) search.next();
    search.return(false);
    expect(released).toHaveBeenCalledTimes(2);
    released.mockRestore();
  });
});

describe("working with other searches", () => {
  it("stops at once when another finds a point as good as its bound", () => {
    const incumbent = recorder(hard);
    const search = branchAndBound(hard, incumbent, unlimited);
    while (incumbent.bounds.length === 0) search.next();
    incumbent.best = incumbent.bounds[0];
    expect(search.next()).toEqual({ done: true, value: true });
  });

  it("raises its bound as it goes, and counts its nodes", () => {
    const incumbent = recorder(hard);
    let nodes = 0;
    finish(branchAndBound(hard, incumbent, unlimited, { onNodes: (count) => (nodes += count) }));
    expect(incumbent.bounds.at(-1)).toBeGreaterThan(incumbent.bounds[0]);
    expect(nodes).toBeGreaterThan(1000);
  });
});

describe("closeNode", () => {
  const program = knapsack(seeded(7), 50, 10);
  const countNodes = (incumbent: Incumbent, search?: DenseTreeOptions["closeNode"]) => {
    let nodes = 0;
    const budget = metered(unlimited);
    // Every call counts as a fiftieth of a millisecond.
    const closeNode: DenseTreeOptions["closeNode"] =
      search &&
      ((lower, upper) => {
        spend(budget, 20_000);
        return search(lower, upper);
      });
    const onNodes = (count: number) => (nodes += count);
    expect(finish(branchAndBound(program, incumbent, budget, { closeNode, onNodes }))).toBe(true);
    return nodes;
  };
  const alone = recorder(program);
  const nodesAlone = countNodes(alone);

  it("takes over the tree if it pays", () => {
    const incumbent = recorder(program);
    const pointsOnly = { ...incumbent, raise: () => {} };
    const closeNode = (lower: readonly Side[], upper: readonly Side[]) =>
      finish(branchAndBound({ ...program, lower, upper }, pointsOnly, unlimited, { cuts: false, heuristics: false }));
    expect(countNodes(incumbent, closeNode)).toBeLessThan(nodesAlone / 10);
    expect(incumbent.best).toBe(alone.best);
  });

  it("is called ever more rarely if it does not", () => {
    const incumbent = recorder(program);
    const closeNode = vi.fn(() => false);
    countNodes(incumbent, closeNode);
    expect(incumbent.best).toBe(alone.best);
    expect(closeNode.mock.calls.length).toBeGreaterThan(0);
    expect(closeNode.mock.calls.length).toBeLessThan(40);
  });
});
