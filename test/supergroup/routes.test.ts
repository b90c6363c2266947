import fc from "fast-check";
import { expect, test } from "vitest";
import { inPlace, unlimited } from "../../src/core/budget.js";
import { dot, min } from "../../src/core/integer.js";
import { FREE, isSolution } from "../../src/supergroup/1-group/problem.js";
import { positionOf, shapeOf } from "../../src/supergroup/2-route/kernels/layout.js";
import { freeSteps, gomoryProblem } from "../../src/supergroup/2-route/shortest.js";
import { buildTable, tableReader } from "../../src/supergroup/2-route/table.js";
import { enumerate, rowSurrogates } from "../../src/supergroup/3-enumeration/enumerate.js";
import { meetInTheMiddle } from "../../src/supergroup/3-enumeration/meet/search.js";
import { costedCongruences, finish, networkFor, routeIncumbent } from "../support/groups.js";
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

const solutionsOf = (problem) =>
  problem.spans
    .reduce(
      (routes, span) => routes.flatMap((r) => Array.from({ length: Number(span) + 1 }, (_, k) => [...r, BigInt(k)])),
      [[]],
    )
    .filter((route) => isSolution(problem, route));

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
    runs(800),
  );
});

test("the sparse search finds the cheapest solution, or that there is none", () => {
  fc.assert(
    fc.property(problems, (problem) => {
      const incumbent = routeIncumbent(problem.costs);
      expect(finish(meetInTheMiddle(networkFor(problem), problem, incumbent, unlimited))).toBe(true);
      const costs = solutionsOf(problem).map((route) => dot(problem.costs, route));
      expect(incumbent.state.best).toBe(costs.length > 0 ? costs.reduce(min) : undefined);
    }),
    runs(800),
  );
});

const uniform = (least, most) => fc.noBias(fc.bigInt(least, most));

test("the sparse search agrees with the table on larger groups, whatever its memory", () => {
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
    { ...runs(100), endOnFailure: true },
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
