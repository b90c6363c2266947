/** The two searches that list routes: enumeration under tables, and meeting in the middle. */

import fc from "fast-check";
import { expect, test } from "vitest";
import { inPlace, unlimited } from "../../src/core/budget.js";
import { dot, floorDiv, min } from "../../src/core/integer.js";
import { finish } from "../../src/core/work.js";
import { FREE, isSolution, remainder } from "../../src/supergroup/1-group/problem.js";
import { routeCounter } from "../../src/supergroup/2-route/count.js";
import { positionOf, shapeOf } from "../../src/supergroup/2-route/kernels/layout.js";
import { freeSteps, gomoryProblem } from "../../src/supergroup/2-route/shortest.js";
import { buildTable, tableReader } from "../../src/supergroup/2-route/table.js";
import { enumerate, rowSurrogates } from "../../src/supergroup/3-enumeration/enumerate.js";
import { plainLanes } from "../../src/supergroup/3-enumeration/meet/keys.js";
import { plansWithout, planWith, roundItemsOf } from "../../src/supergroup/3-enumeration/meet/plan.js";
import { pricesFor } from "../../src/supergroup/3-enumeration/meet/prices.js";
import { routeRegionOf } from "../../src/supergroup/3-enumeration/meet/region.js";
import { meetInTheMiddle } from "../../src/supergroup/3-enumeration/meet/search.js";
import { searchSlices } from "../../src/supergroup/3-enumeration/meet/slices.js";
import { dice } from "../presolve/programs.js";
import { costedCongruences, networkFor, routeIncumbent, routesWithin } from "../support/groups.js";
import { runs } from "../support/runs.js";

const side = fc.option(fc.bigInt(0n, 12n), { nil: undefined });
const problems = fc
  .tuple(
    costedCongruences,
    fc.array(fc.bigInt(0n, 4n), { minLength: 6, maxLength: 6 }),
    fc.array(fc.tuple(side, side), { minLength: 3, maxLength: 3 }),
  )
  .map(([congruence, spans, sides]) => ({
    ...congruence,
    spans: spans.slice(0, congruence.steps.length),
    quotients: congruence.moduli.map((_, i) => ({ lower: sides[i][0] && -sides[i][0], upper: sides[i][1] })),
  }));

const solutionsOf = (problem) => routesWithin(problem.spans).filter((route) => isSolution(problem, route));

test("enumeration visits exactly the solutions within the limit", () => {
  fc.assert(
    fc.property(problems, fc.nat(), (problem, pick) => {
      const solutions = solutionsOf(problem);
      const limit = solutions.length > 0 ? dot(problem.costs, solutions[pick % solutions.length]) : 10n ** 40n;
      const visited = [];
      const visit = (route) => (visited.push(route.join()) ? limit : 0n);
      expect(enumerate(networkFor(problem), problem, rowSurrogates(problem), limit, visit, unlimited)).toBe(true);
      const expected = solutions.filter((route) => dot(problem.costs, route) <= limit);
      expect(visited.sort()).toEqual(expected.map((route) => route.join()).sort());
    }),
    runs(80),
  );
});

test("meeting in the middle finds the cheapest solution, or that there is none", () => {
  fc.assert(
    fc.property(problems, (problem) => {
      const incumbent = routeIncumbent(problem.costs);
      expect(finish(meetInTheMiddle(networkFor(problem), problem, incumbent, unlimited))).toBe(true);
      const costs = solutionsOf(problem).map((route) => dot(problem.costs, route));
      expect(incumbent.state.best).toBe(costs.length > 0 ? costs.reduce(min) : undefined);
    }),
    runs(80),
  );
});

const uniform = (least, most) => fc.noBias(fc.bigInt(least, most));

test("meeting in the middle agrees with the table on larger groups, whatever its memory", () => {
  const cases = fc.record({
    moduli: fc.oneof(fc.tuple(uniform(10n ** 4n, 10n ** 6n)), fc.constant([6n, 60000n]), fc.constant([512n, 1024n])),
    arcs: fc.array(fc.tuple(uniform(0n, 10n ** 6n), uniform(0n, 10n ** 6n), uniform(0n, 300n)), {
      minLength: 3,
      maxLength: 30,
      size: "max",
    }),
    memory: fc.constantFrom(2 ** 18, 2 ** 30),
  });
  fc.assert(
    fc.property(cases, ({ moduli, arcs, memory }) => {
      const [target, ...steps] = arcs.map((arc) => arc.slice(0, moduli.length));
      const costs = arcs.slice(1).map((arc) => arc[2]);
      const congruence = { moduli, steps, target };
      const network = networkFor(congruence);
      fc.pre(network.goal !== undefined);
      const problem = gomoryProblem(network, congruence, costs, freeSteps(moduli, steps, costs, unlimited));
      const incumbent = routeIncumbent(costs);
      expect(finish(meetInTheMiddle(network, problem, incumbent, { ...unlimited, memory }))).toBe(true);
      const shape = shapeOf(network.group.invariantFactors);
      const goal = positionOf(shape, network.goal);
      const dense = costs.map((cost, j) => ({ step: positionOf(shape, network.arc(j)), cost }));
      const { table } = buildTable(shape, dense, { target: goal }, unlimited, true);
      expect(incumbent.state.best).toBe(tableReader(table).cost(goal));
    }),
    { ...runs(10), endOnFailure: true },
  );
});

test.each([2n ** 63n - 25n, 2n ** 64n + 13n, 10n ** 40n + 121n])("a planted route is found at order %s", (modulus) => {
  const steps = fc.sample(uniform(0n, modulus), 24).map((step) => [step]);
  const planted = steps.map((_, j) => BigInt(j % 8 === 0 ? 2 : +(j % 5 === 1)));
  const costs = steps.map((_, j) => BigInt(100 + j));
  const target = [dot(steps.flat(), planted)];
  const problem = { moduli: [modulus], steps, target, costs, spans: steps.map(() => 2n), quotients: [FREE] };
  const incumbent = routeIncumbent(costs);
  finish(meetInTheMiddle(networkFor(problem), problem, incumbent, unlimited));
  expect(incumbent.state.best).toBe(dot(costs, planted));
});

test("a long search in parts equals one made whole", () => {
  const modulus = 400_000_000_000_031n;
  const [target, ...steps] = fc.sample(uniform(0n, modulus), 41).map((step) => [step]);
  const costs = fc.sample(uniform(1n, 1000n), 40);
  const problem = { moduli: [modulus], steps, target, costs, spans: steps.map(() => 5n), quotients: [FREE] };
  let batches = 0;
  const start = (task, inputs, budget) => {
    batches++;
    const outputs = inPlace.map(task, inputs, budget);
    return { output: (index) => outputs[index], close: () => {} };
  };
  const [whole, parts] = [inPlace, { ...inPlace, threads: 3, start }].map((executor) => {
    const incumbent = routeIncumbent(costs);
    finish(meetInTheMiddle(networkFor(problem), problem, incumbent, { ...unlimited, executor }));
    return incumbent.state.best;
  });
  expect(batches).toBeGreaterThan(0);
  expect(whole).toBeGreaterThan(0n);
  expect(parts).toBe(whole);
});

/** The least cost within `limit` by every plan that there is, with how many columns each leaves out and its slices. */
function everyPlan(problem, limit, { surrogate = undefined, memory = unlimited.memory } = {}) {
  const budget = { ...unlimited, memory };
  const placed = routeRegionOf(networkFor(problem), problem, limit, surrogate);
  if (placed.region.limit < 0n) return [{ best: undefined, omitted: 0 }];
  const round = roundItemsOf(placed, 1e30, budget);
  const plans = [planWith(round, plainLanes(placed.network), budget), ...plansWithout(round, budget)];
  return plans
    .filter(({ bytes }) => bytes <= memory)
    .map((plan) => {
      const incumbent = routeIncumbent(problem.costs);
      const offer = (route) => {
        expect(isSolution(problem, route)).toBe(true);
        incumbent.offer(route);
      };
      finish(searchSlices(placed, plan, limit, { ...incumbent, offer }, budget));
      const { inverse, sliceBits } = plan.meeting();
      return { best: incumbent.state.best, omitted: inverse.length / 5, sliceBits };
    });
}

function bruteForce(problem, limit) {
  let best: bigint | undefined;
  const extend = (route, cost) => {
    const j = route.length;
    if (j === problem.costs.length) {
      if (isSolution(problem, route)) best = min(cost, best ?? cost);
      return;
    }
    for (let count = 0n; count <= problem.spans[j] && cost + count * problem.costs[j] <= limit; count++) {
      extend([...route, count], cost + count * problem.costs[j]);
    }
  };
  extend([], 0n);
  return best;
}

/** In powers of two, every key lies on the edge of a cell. */
const GROUPS = [
  [1_000_003n],
  [2n ** 20n],
  [2n ** 32n],
  [6n, 600_000n],
  [1024n, 4096n],
  [2n ** 61n - 1n],
  [10n ** 12n, 10n ** 12n],
];

/** A planted route over a few cheap columns, which may be free or in a subgroup, and some dear ones. */
const planted = dice.map((start) => {
  const roll = start();
  const big = (low, high) => BigInt(roll(low, high));
  const moduli = GROUPS[roll(0, GROUPS.length - 1)];
  const [cheap, factor] = [roll(2, 4), [1n, 1n, 2n, 8n, 30n][roll(0, 4)]];
  const columns = Array.from({ length: cheap + roll(0, 3) }, (_, j) => j < cheap);
  const element = () =>
    moduli.map((modulus) => ((big(0, 2 ** 23) << 46n) + (big(0, 2 ** 23) << 23n) + big(0, 2 ** 23)) % modulus);
  const steps = columns.map((isCheap) => element().map((entry) => entry * (isCheap ? factor : 1n)));
  const costs = columns.map((isCheap) => (isCheap ? big(0, 5) : big(3, 20)));
  const spans = columns.map((isCheap) => (isCheap ? big(2, 9) : big(1, 2)));
  const route = spans.map((span) => (roll(0, 3) ? big(0, Number(span)) : span));
  const target = remainder({ steps, target: moduli.map(() => 0n) }, route).map((entry) => -entry);
  return {
    problem: { moduli, steps, target, costs, spans, quotients: moduli.map(() => FREE) },
    limit: dot(costs, route) + big(0, 2) * big(0, 9),
  };
});

test("with or without the cheapest columns, a round equals brute force", () => {
  const omitted = new Set();
  fc.assert(
    fc.property(planted, ({ problem, limit }) => {
      const best = bruteForce(problem, limit);
      for (const outcome of everyPlan(problem, limit)) {
        expect(outcome.best).toBe(best);
        omitted.add(outcome.omitted);
      }
    }),
    runs(30),
  );
  expect([...omitted].sort()).toEqual([0, 2, 3, 4]);
});

test("in slices, and with a table too small for one, a round equals the dense table", () => {
  let sliced = 0;
  fc.assert(
    fc.property(dice, fc.constantFrom(2 ** 19, 2 ** 30), (start, memory) => {
      const roll = start();
      const moduli = [[BigInt(roll(2e6, 8e6))], [2n ** 22n], [12n, 480_000n]][roll(0, 2)];
      const [target, ...steps] = Array.from({ length: roll(12, 30) }, () => moduli.map(() => BigInt(roll(0, 2 ** 23))));
      const costs = steps.map((_, j) => BigInt(j < 4 ? roll(1, 60) : roll(60, 1000)));
      const congruence = { moduli, steps, target };
      const network = networkFor(congruence);
      fc.pre(network.goal !== undefined);
      const problem = gomoryProblem(network, congruence, costs, freeSteps(moduli, steps, costs, unlimited));
      const shape = shapeOf(network.group.invariantFactors);
      const goal = positionOf(shape, network.goal);
      const arcs = costs.map((cost, j) => ({ step: positionOf(shape, network.arc(j)), cost }));
      const shortest = tableReader(buildTable(shape, arcs, { target: goal }, unlimited, true).table).cost(goal);
      // A limit above the optimum makes the round lower its own as it goes.
      const generous = routeCounter(costs, problem.spans, unlimited).costFor(29);
      for (const limit of [shortest - 1n, shortest, generous]) {
        for (const { best, sliceBits } of everyPlan(problem, limit, { memory })) {
          expect(best).toBe(limit < shortest ? undefined : shortest);
          if (sliceBits > 0) sliced++;
        }
      }
    }),
    { ...runs(4), endOnFailure: true },
  );
  expect(sliced).toBeGreaterThan(3);
});

test("under the Lagrangian's prices, a round equals brute force", () => {
  let [priced, negative] = [0, 0];
  fc.assert(
    fc.property(dice, (start) => {
      const roll = start();
      const big = (low, high) => BigInt(roll(low, high));
      const moduli = Array.from({ length: roll(1, 2) }, () => big(2, 40));
      const steps = Array.from({ length: roll(3, 7) }, () => moduli.map(() => big(-40, 90)));
      const [costs, spans] = [steps.map(() => big(0, 9)), steps.map(() => big(1, 3))];
      const route = spans.map((span) => big(0, Number(span)));
      const target = remainder({ steps, target: moduli.map((modulus) => -modulus * big(0, 1)) }, route).map(
        (entry) => -entry,
      );
      const quotients = moduli.map(() => [{ lower: 0n, upper: 1n }, { lower: 0n }, { upper: 1n }][roll(0, 2)]);
      const problem = { moduli, steps, target, costs, spans, quotients };
      const prices = pricesFor(problem, floorDiv(dot(costs, route) * big(2, 6), 4n), dot(costs, spans), unlimited);
      if (!prices) return;
      priced++;
      if (prices.surrogate.weights.some((weight) => weight < 0n)) negative++;
      for (const { best } of everyPlan(problem, prices.limit, prices))
        expect(best).toBe(bruteForce(problem, prices.limit));
    }),
    runs(80),
  );
  expect([priced > 20, negative > 5]).toEqual([true, true]);
});
