import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited } from "../../../src/core/budget.js";
import { denseRow } from "../../../src/core/program.js";
import { openWorkspace } from "../../../src/core/wasm/workspace.js";
import { impliedBounds } from "../../../src/presolve/bounds.js";
import { tighterBound } from "../../../src/search/knapsack/bounds.js";
import { searchCore } from "../../../src/search/knapsack/core.js";
import { hullRound, searchHulls } from "../../../src/search/knapsack/hulls.js";
import { openStateList, stateListBytes } from "../../../src/search/knapsack/kernels/states.js";
import { knapsackOf } from "../../../src/search/knapsack/knapsack.js";
import { centreKnapsack, fitsKernels } from "../../../src/search/knapsack/moves.js";
import { moveIncumbent } from "../../../src/search/knapsack/searches.js";
import { openWideList } from "../../../src/search/knapsack/wide.js";
import { allBut, noLog } from "../../../src/search/log.js";
import { searchByTurns } from "../../../src/search/portfolio.js";
import { integerCutoff } from "../../../src/search/problem.js";
import { finish } from "../../support/groups.js";
import {
  classPrograms,
  dynamicProgram,
  itemPrograms,
  scales,
  talliedPrograms,
  watchful,
} from "../../support/knapsacks.js";
import { runs } from "../../support/runs.js";

/** Runs `check` on each program that is seen as a knapsack, and returns the share that were. */
function forKnapsacks(programs, count, check) {
  let [seen, all] = [0, 0];
  fc.assert(
    fc.property(programs, fc.nat(1000), (program, seed) => {
      all++;
      const knapsack = knapsackOf(program, program);
      if (!knapsack) return;
      seen++;
      const optimum = dynamicProgram(program);
      const state = watchful(program, optimum);
      const centred = centreKnapsack(knapsack, unlimited);
      check({
        centred,
        moves: moveIncumbent(centred, state),
        cutoff: () => integerCutoff(state.incumbent),
        optimum,
        seed,
      });
    }),
    { ...runs(count), endOnFailure: true },
  );
  return seen / all;
}

test.each([
  ["items", itemPrograms()],
  ["items and a tally", talliedPrograms],
  ["classes", classPrograms],
])("the core equals the dynamic program on %s, in the kernel and in bigints", (_, programs) => {
  const kinds = new Set();
  const share = forKnapsacks(programs, 100, ({ centred, moves, cutoff, optimum }) => {
    kinds.add(fitsKernels(centred));
    expect(finish(searchCore(centred, moves, unlimited))).toBe(true);
    expect(cutoff()).toBe(optimum);
  });
  expect(share).toBeGreaterThan(0.7);
  expect(kinds.size).toBe(2);
});

test("the tighter bound holds for every target, and is often below the LP's", () => {
  let tighter = 0;
  forKnapsacks(fc.oneof(itemPrograms(), classPrograms, talliedPrograms), 100, ({ centred, optimum, seed }) => {
    if (optimum === undefined) return;
    const profit = centred.cost - optimum;
    const bound = tighterBound(centred, profit - BigInt(seed % 4) ** 3n, unlimited);
    expect(bound).toBeGreaterThanOrEqual(profit);
    if (Number(bound) < Math.floor(centred.bound)) tighter++;
  });
  expect(tighter).toBeGreaterThan(10);
});

test("hulls equal the dynamic program, however few they are", () => {
  let settled = 0;
  forKnapsacks(itemPrograms({ length: 13, span: 2 }), 100, ({ centred, moves, cutoff, optimum, seed }) => {
    if (!fitsKernels(centred) || centred.prices.weight === 0) return;
    if (seed % 5 === 0) finish(searchHulls(centred, moves, unlimited));
    else
      for (let width = 1 + (seed % 3); !finish(hullRound(centred, moves, moves.target(), width, unlimited)); )
        width *= 2;
    expect(cutoff()).toBe(optimum);
    settled++;
  });
  expect(settled).toBeGreaterThan(30);
});

test("the kernel's list equals the one in bigints, through many collections of its trails", () => {
  const number = (most) => fc.noBias(fc.integer({ min: -most, max: most }));
  const move = fc.record({
    weight: number(4).map(BigInt),
    profit: number(99).map(BigInt),
    tally: fc.constant(0),
  });
  const stages = fc.array(fc.array(move, { minLength: 1, maxLength: 3 }), { minLength: 150, maxLength: 150 });
  const limits = { room: 3n, fewest: 0, most: 0 };
  const outlook = { under: 0, over: 20, tallyPrice: 0, reserve: 60 };
  let collections = 0;
  fc.assert(
    fc.property(stages, (all) => {
      const space = openWorkspace(stateListBytes(128), unlimited);
      const collectTrails = (...args) => {
        collections++;
        space.kernels.collectTrails(...args);
      };
      const watched = { ...space, kernels: { ...space.kernels, collectTrails } };
      const lists = [openStateList(watched, limits, 128, unlimited), openWideList(limits, 1e6, unlimited)];
      for (const list of lists) list.restart(-1000n);
      for (const moves of all) {
        if (!lists.every((list) => list.extend(moves, outlook))) break;
        expect(lists[0].target()).toBe(lists[1].target());
      }
      const best = lists[0].takeBest();
      expect(best.reduce((sum, { profit }) => sum + profit, 1n)).toBe(lists[0].target());
      expect(best.reduce((sum, { weight }) => sum + weight, 0n)).toBeLessThanOrEqual(limits.room);
      expect(new Set(best).size).toBe(best.length);
      space.release();
    }),
    runs(12),
  );
  expect(collections).toBeGreaterThan(4);
});

/** The optimum by one stage, on a program whose columns have no upper bound. */
function optimumBy(stage, program, optimum) {
  const { incumbent } = watchful(program, optimum);
  const problem = { program, incumbent, log: noLog, budget: unlimited, without: allBut(stage) };
  expect(finish(searchByTurns(problem, impliedBounds(program, unlimited)))).toBe(true);
  return integerCutoff(incumbent);
}

const unboundedItems = fc.array(fc.tuple(fc.bigInt(2n, 400n), fc.bigInt(0n, 60n), fc.bigInt(0n, 2n)), {
  minLength: 1,
  maxLength: 40,
  size: "max",
});

/** best[x] is the least cost of a weight of exactly x. */
function leastCosts(weights, cost, top) {
  const best = [0n];
  for (let x = 1; x <= top; x++) {
    weights.forEach((weight, j) => {
      const before = best[x - Number(weight)];
      if (before !== undefined && !(best[x] <= before + cost[j])) best[x] = before + cost[j];
    });
  }
  return best;
}

test.each([
  ["table", "packing"],
  ["states", "packing"],
  ["states", "covering"],
])("by %s, the optimum equals the dynamic program on an unbounded %s", (stage, kind) => {
  fc.assert(
    fc.property(unboundedItems, scales, fc.noBias(fc.integer({ min: 400, max: 5000 })), (items, scale, side) => {
      const weights = items.map(([weight]) => weight);
      const sign = kind === "packing" ? -1n : 1n;
      const cost = items.map(([weight, more, noise]) => sign * (((weight + more) * scale) / 8n + noise + 1n));
      const row = sign < 0n ? denseRow(weights, undefined, BigInt(side)) : denseRow(weights, BigInt(side), undefined);
      const program = { cost, lower: cost.map(() => 0n), upper: cost.map(() => undefined), rows: [row] };
      const costs = leastCosts(weights, cost, side + 400);
      const optimum = (sign < 0n ? costs.slice(0, side + 1) : costs.slice(side)).reduce((a, b) => (a < b ? a : b));
      expect(optimumBy(stage, program, optimum)).toBe(optimum);
    }),
    { ...runs(12), endOnFailure: true },
  );
});
