import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, InputError } from "../../dist/index.js";
import { denseRow } from "../../src/core/program.js";
import { dynamicProgram, scales } from "../support/knapsacks.js";
import { modelOf } from "../support/models.js";
import { runs } from "../support/runs.js";
import { named } from "../support/specs.js";

test("an exact table equals the dynamic program on every side within it", async () => {
  const vector = (entry) => fc.array(entry, { minLength: 4, maxLength: 4 });
  const row = fc.record({
    entries: vector(fc.bigInt(0n, 6n)),
    sign: fc.constantFrom(1n, 1n, -1n),
    sense: fc.constantFrom("=", "<", ">", "<>"),
  });
  const columns = vector(
    fc.record({
      cost: fc.bigInt(-9n, 20n),
      noise: fc.bigInt(0n, 2n),
      lower: fc.bigInt(-1n, 1n),
      span: fc.bigInt(0n, 5n),
    }),
  );
  const statuses = new Set();
  const agrees = async (rows, variables, scale, queries) => {
    const programAt = (sides) => ({
      cost: variables.map(({ cost, noise }) => cost * scale + noise),
      lower: variables.map(({ lower }) => lower),
      upper: variables.map(({ lower, span }) => lower + span),
      rows: rows.map(({ entries, sign, sense }, i) => {
        const side = sign * sides[i];
        const signed = entries.with(i, 1n).map((entry) => sign * entry);
        return denseRow(
          signed,
          sense === "<" ? undefined : sense === "<>" ? side - 3n : side,
          sense === ">" ? undefined : side,
        );
      }),
    });
    const sidesOf = (sides) => rows.map(({ sign }, i) => sign * sides[i]);
    const compiled = await compile(modelOf(programAt([0n, 0n, 0n])), { upTo: sidesOf([24n, 24n, 24n]) });
    for (const sides of queries) {
      const { status, objective, stats } = compiled.solve(sidesOf(sides));
      expect([objective?.numerator, stats.stages]).toEqual([dynamicProgram(programAt(sides)), []]);
      statuses.add(status);
    }
  };
  const queries = fc.array(vector(fc.noBias(fc.bigInt(-8n, 24n))), { minLength: 6, maxLength: 6 });
  await fc.assert(fc.asyncProperty(fc.array(row, { minLength: 1, maxLength: 3 }), columns, scales, queries, agrees), {
    ...runs(30),
    endOnFailure: true,
  });
  expect(statuses).toEqual(new Set(["optimal", "infeasible"]));
});

const coins = [7, 90, 510, 2003];
const change = (amount, more = {}) => ({
  minimize: named(coins.map(() => 1)),
  subjectTo: [{ terms: named(coins), "=": amount }],
  ...more,
});

test("the model's own side sizes the table, and larger sides are still solved", async () => {
  const compiled = await compile(change(5000, { bounds: { x3: { "<=": 1 } } }));
  expect(compiled.solve([4043])).toMatchObject({
    values: { x0: 0n, x1: 0n, x2: 4n, x3: 1n },
    stats: { route: "table", stages: [] },
  });
  for (const side of [8, 7.5, -7])
    expect(compiled.solve([side])).toMatchObject({ status: "infeasible", stats: { stages: [] } });
  expect(compiled.solve([7103]).values).toEqual({ x0: 0n, x1: 0n, x2: 10n, x3: 1n });
});

test("a covering with no upper bounds is answered from the table", async () => {
  const compiled = await compile({ minimize: { a: 3, b: 5 }, subjectTo: [{ terms: { a: 4, b: 7 }, ">=": 100 }] });
  const results = [-5, 1, 8, 13, 100].map((side) => compiled.solve([side]));
  expect(results.map(({ objective }) => `${objective}`)).toEqual(["0", "3", "6", "10", "72"]);
  expect(results.flatMap(({ stats }) => stats.stages)).toEqual([]);
});

test("upTo is met, or refused with the cause", async () => {
  const refusal = (model, upTo) => expect(compile(model, { upTo })).rejects;
  await refusal(change(0), 9).toThrow(/upTo must be an array/);
  await refusal(change(0), [1, 2]).toThrow(/1 right side/);
  await refusal(change(0), [1e12]).toThrow(/1000000000001 entries/);
  await refusal(change(0, { bounds: { x0: "free" } }), [9]).toThrow(/no lower bound/);
  await refusal({ minimize: { a: 1 }, subjectTo: [{ terms: { a: 2, b: -3 }, "=": 0 }] }, [9]).toThrow(InputError);
  await expect(compile(change(0), { upTo: [1e8], memoryLimit: 2 ** 24 })).rejects.toMatchObject({ limit: "memory" });
});
