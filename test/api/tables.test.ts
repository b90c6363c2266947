import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, frobenius, groupTable, InputError, solveSync } from "../../dist/index.js";
import { runs } from "../support/runs.js";
import { named } from "../support/specs.js";

test("a table gives costs and routes until it is disposed of", async () => {
  const table = await groupTable({ moduli: [1000003], arcs: [{ step: [17], cost: 5 }] }, { threads: 1 });
  expect([table.cost([34]), table.route([34n])]).toEqual([10n, [2n]]);
  table.dispose();
  table.dispose();
  expect(() => table.cost([34])).toThrow(InputError);
  expect((await groupTable({ moduli: [4, 6], arcs: [{ step: [2, 0], cost: 1 }] })).cost([1, 0])).toBeUndefined();
});

test("a disposed table's memory serves the next, and one that is still held keeps its own", async () => {
  const line = (cost) =>
    groupTable({
      moduli: [9_000_001],
      arcs: [
        { step: [1], cost },
        { step: [3001], cost },
      ],
    });
  const [held, first] = [await line(1), await line(1)];
  first.dispose();
  const second = await line(2);
  first.dispose();
  const third = await groupTable({
    moduli: [9_000_001],
    arcs: [
      { step: [2], cost: 1 },
      { step: [6002], cost: 1 },
    ],
  });
  expect([held.cost([6003]), second.cost([6003]), third.cost([12006])]).toEqual([3n, 3n * 2n, 3n]);
});

test("a table past a limit is a LimitError", async () => {
  const spec = { moduli: [10 ** 8], arcs: [{ step: [1], cost: 1 }] };
  await expect(groupTable(spec, { memoryLimit: 2 ** 24 })).rejects.toMatchObject({
    name: "LimitError",
    limit: "memory",
  });
  await expect(groupTable(spec, { timeLimit: 0.01 })).rejects.toMatchObject({ limit: "time" });
  await expect(groupTable(spec, { signal: AbortSignal.abort() })).rejects.toMatchObject({ limit: "abort" });
});

test("Frobenius numbers, in place and on the pool", async () => {
  expect(await frobenius([6, 9, 20])).toBe(43n);
  // Roberts' formula for a, a + 1, a + 2.
  const a = 4_000_001n;
  expect(await frobenius([a, a + 1n, a + 2n])).toBe(((a - 2n) / 2n + 1n) * a - 1n);
  await expect(frobenius([4, 6])).rejects.toThrow(/multiples of 2/);
});

test("a compiled model reads large amounts from its table, and solves the others", async () => {
  const coins = [1009, 4999, 12347, 100003];
  const spec = (amount) => ({ minimize: named(coins.map(() => 1)), subjectTo: [{ terms: named(coins), "=": amount }] });
  const compiled = await compile(spec(0));
  for (const amount of [123456789, 10n ** 30n, "987654321", 6008, 7, -1, 0.5]) {
    const [quick, fresh] = [compiled.solve([amount]).toJSON(), solveSync(spec(amount)).toJSON()];
    expect([quick.status, quick.objective, quick.bound]).toEqual([fresh.status, fresh.objective, fresh.bound]);
    if (amount > 1e8) expect(quick.stats).toMatchObject({ route: "table", order: "100003", stages: [] });
  }
  expect(() => compiled.solve([1, 2])).toThrow(/1 right side/);
  expect(() => compiled.solve([Number.NaN])).toThrow(InputError);
  expect(() => compiled.solve([1], { threads: 2 })).toThrow(InputError);
  compiled.dispose();
  expect(() => compiled.solve([1])).toThrow(/disposed/);
});

test("a compiled model keeps odd names, and its results are separate", async () => {
  const compiled = await compile(
    '{"minimize":{"__proto__":1,"b":1},"subjectTo":[{"terms":{"__proto__":7,"b":1},"=":0}]}',
  );
  const results = [compiled.solve([23]), compiled.solve([1])];
  expect(results.map(({ values }) => Object.entries(values).join(" "))).toEqual(["__proto__,3 b,2", "__proto__,0 b,1"]);
});

test("a compiled model agrees with a fresh solve on any right sides", async () => {
  const vector = (min, max) => fc.array(fc.integer({ min, max }), { minLength: 4, maxLength: 4 });
  const row = fc.record({ terms: vector(-3, 12), relation: fc.constantFrom("=", "<=", ">=", "range") });
  const sides = fc.array(vector(-40, 400), { minLength: 5, maxLength: 5 });
  const top = fc.constantFrom("free", { "<=": 9 }, { ">=": -2 }, "binary");
  let fromTable = 0;
  const agrees = async (costs, rows, bounds, [first, ...others], sense) => {
    const spec = (given) => ({
      [sense]: named(costs.map((cost) => (sense === "minimize" ? cost / 2 : -cost))),
      subjectTo: rows.map(({ terms, relation }, i) => {
        const side = given[i] % 7 === 0 ? given[i] / 2 : given[i];
        return {
          terms: named(terms),
          ...(relation === "range" ? { ">=": side - 2.5, "<=": side } : { [relation]: side }),
        };
      }),
      bounds: { x0: bounds },
    });
    const compiled = await compile(spec(first));
    for (const given of others) {
      const fresh = solveSync(spec(given)).toJSON();
      const quick = compiled.solve(spec(given).subjectTo.map((one) => one["<="] ?? one[">="] ?? one["="])).toJSON();
      expect([quick.status, quick.objective]).toEqual([fresh.status, fresh.objective]);
      if (quick.stats.stages.length === 0) fromTable++;
    }
  };
  const rows = fc.array(row, { minLength: 1, maxLength: 2 });
  await fc.assert(
    fc.asyncProperty(vector(0, 20), rows, top, sides, fc.constantFrom("minimize", "maximize"), agrees),
    runs(40),
  );
  expect(fromTable).toBeGreaterThan(runs(10).numRuns);
});
