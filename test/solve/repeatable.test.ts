import { afterEach, expect, test, vi } from "vitest";
import { generate } from "../../bench/families.js";
import { inPlace, unlimited } from "../../src/core/budget.js";
import * as clock from "../../src/core/clock.js";
import { LimitError } from "../../src/core/errors.js";
import { ONE } from "../../src/core/rational.js";
import { solve, solveMany, solveSync } from "../../src/index.js";
import { solveModel } from "../../src/solve/solve.js";
import { randomFrom } from "../support/specs.js";

/** With every cost the same, or none, many points are optimal. */
function tied(family, size, seed) {
  const { model } = generate(family, size, seed);
  const flat = (variable) => (variable.cost.numerator === 0n ? variable : { ...variable, cost: ONE });
  return { ...model, variables: model.variables.map(flat) };
}

const quick = [1, 2, 3].flatMap((seed) => [
  tied("change", { m: 1, n: 30, r: 1e4 }, seed),
  tied("equality", { m: 2, n: 14, r: 60, u: 3 }, seed),
  tied("tight", { m: 3, n: 30, r: 20 }, seed),
  tied("packing", { m: 3, n: 30, r: 1000 }, seed),
  tied("multiknapsack", { m: 5, n: 40, r: 100 }, seed),
  tied("split", { m: 3, n: 34, r: 99 }, seed),
]);
/** These outlast the caller's slice, and their searches are divided into tasks. */
const long = [
  tied("subset", { m: 9, n: 78, r: 50 }, 1),
  tied("split", { m: 8, n: 62, r: 99 }, 1),
  tied("equality", { m: 1, n: 200, r: 1e14, u: 1 }, 1),
];

const trace = ({ status, values, stats }) => ({ status, values, route: stats.route, nodes: stats.nodes });

afterEach(() => vi.restoreAllMocks());

test("a warped clock changes no step of a solve", () => {
  const truth = quick.map((model) => trace(solveSync(model)));
  expect(new Set(truth.map(({ route }) => route)).size).toBeGreaterThan(2);
  const random = randomFrom(5);
  for (const tick of [() => 0, () => 1000, () => (random(20) === 0 ? random(500) : 0.001)]) {
    let now = 0;
    vi.spyOn(clock, "now").mockImplementation(() => (now += tick()));
    expect(quick.map((model) => trace(solveSync(model)))).toEqual(truth);
  }
});

test("the number of threads changes no step, nor does the order in which they take their tasks", () => {
  const tasks = new Set();
  for (const model of long) {
    const map = (task, inputs, budget) => inPlace.map(task, inputs.toReversed(), budget).reverse();
    const start = (task, inputs, budget) => {
      tasks.add(task.name);
      const outputs = map(task, inputs, budget);
      return { output: (index) => outputs[index], close: () => {} };
    };
    const [one, five] = [inPlace, { threads: 5, map, start }].map((executor) =>
      trace(solveModel(model, {}, { ...unlimited, executor })),
    );
    expect(five).toEqual(one);
  }
  expect(tasks).toEqual(new Set(["slices", "trial", "subtrees"]));
});

test("the caller's thread, one worker, two workers and a batch all give one point", async () => {
  const models = [...long, ...quick];
  const truth = models.map((model) => solveSync(model).values);
  for (const threads of [1, 2]) {
    const results = [];
    for (const model of models) results.push(await solve(model, { threads }));
    expect(results.map(({ values }) => values)).toEqual(truth);
    expect(results[0].stats.place).toBe("pool");
  }
  for await (const { index, result } of solveMany(models, { threads: 2 })) expect(result.values).toEqual(truth[index]);
});

test("a solve that starts again ends at the same point, and at a limit has lost nothing", () => {
  const stoppedAfter = (model, checks, earlier) => {
    let left = checks;
    const check = () => {
      if (left-- <= 0) throw new LimitError("time");
    };
    return solveModel(model, { earlier }, { ...unlimited, check });
  };
  let kept = 0;
  for (const model of quick) {
    let checks = 0;
    const { values } = solveModel(model, {}, { ...unlimited, check: () => checks++ });
    for (const share of [0.5, 0.7, 0.95]) {
      const first = stoppedAfter(model, share * checks);
      expect(solveModel(model, { earlier: first.checkpoint }, unlimited).values).toEqual(values);
      expect(stoppedAfter(model, 0, first.checkpoint).checkpoint).toEqual(first.checkpoint);
      if (first.status === "limit" && first.values) kept++;
    }
  }
  expect(kept).toBeGreaterThan(0);
});
