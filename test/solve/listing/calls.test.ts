import { expect, test } from "vitest";
import { count, InputError, solutions, solve, solveSync } from "../../../dist/index.js";
import { scratch, supergroup } from "../../support/processes.js";

const file = scratch();

async function taken(model, options = {}, most = Number.POSITIVE_INFINITY) {
  const found = [];
  for await (const solution of solutions(model, options)) if (found.push(solution) >= most) break;
  return found;
}

const coins = (amount) => ({
  minimize: { one: 1, five: 1, ten: 1 },
  subjectTo: [{ terms: { one: 1, five: 5, ten: 10 }, "=": amount }],
});
const objectives = (found) => found.map(({ objective }) => `${objective}`);

test("the ways to pay 15 come with the fewest coins first, as far as max and within allow", async () => {
  const all = await taken(coins(15));
  expect([objectives(all), all[0].values]).toEqual([["2", "3", "6", "7", "11", "15"], { one: 0n, five: 1n, ten: 1n }]);
  expect(objectives(await taken(coins(15), { max: 3 }))).toEqual(["2", "3", "6"]);
  expect(objectives(await taken(coins(15), { within: "9/2" }))).toEqual(["2", "3", "6"]);
  expect(await taken(coins(15), { max: 0 })).toEqual([]);
  expect(await taken(coins(-1))).toEqual([]);
});

test.each([0, 1100])("each solution has values of its own, with a condition and %i more variables", async (more) => {
  const idle = Array.from({ length: more }, (_, j) => `idle${j}`);
  const text = `min
     __proto__ + 10 y + 100 batch
    bounds
     -2 <= __proto__ <= 1
     y <= 2
     2 <= batch <= 3
     ${idle.map((name) => `${name} = 7`).join("\n")}
    general
     __proto__ y batch ${idle.join(" ")}
    semi-continuous
     batch
    end`;
  const expected = [0n, 2n, 3n].flatMap((batch) =>
    [0n, 1n, 2n].flatMap((y) =>
      [-2n, -1n, 0n, 1n].map((x) => [["__proto__", x], ["y", y], ["batch", batch], ...idle.map((name) => [name, 7n])]),
    ),
  );
  const seen = [];
  for await (const { values } of solutions(text, { max: 100 })) {
    seen.push(Object.entries(values));
    values.y = 99n;
  }
  expect(seen).toEqual(expected);
});

test("within is in the objective's own units and sense", async () => {
  const model = { maximize: { x: 0.25 }, constant: 1, bounds: { x: { "<=": 9 } } };
  expect(objectives(await taken(model, { within: 0.6 }))).toEqual(["3.25", "3", "2.75"]);
});

test("a count of 200 digits is exact", async () => {
  const tens = 10n ** 99n;
  expect(await count(coins(10n * tens))).toEqual({ status: "complete", count: (tens + 1n) ** 2n, warnings: [] });
});

test("endless lists go on for as long as they are read", async () => {
  const line = { subjectTo: [{ terms: { x: 3, y: -5 }, "=": 1 }] };
  expect((await taken({ ...line, minimize: { x: 1 } }, {}, 300)).map(({ values }) => values.x)).toEqual(
    Array.from({ length: 300 }, (_, k) => BigInt(2 + 5 * k)),
  );
  const free = { ">=": "-inf" };
  const level = await taken({ ...line, minimize: { x: 0 }, bounds: { x: free, y: free } }, {}, 300);
  expect(new Set(level.map(({ values }) => values.x)).size).toBe(300);
  expect(level.some(({ values }) => values.x < -100n) && level.some(({ values }) => values.x > 100n)).toBe(true);
  expect((await count({ ...line, maximize: { x: 1 } })).count).toBe("infinite");
  await expect(taken({ ...line, maximize: { x: 1 } })).rejects.toThrow(
    /objective is unbounded, so no solution is the best/,
  );
});

test("an endless relaxation makes no count infinite by itself", async () => {
  expect((await count({ minimize: { x: 0 }, subjectTo: [{ terms: { x: 2, y: -2 }, "=": 1 }] })).count).toBe(0n);
  const mixed = { minimize: { t: 1 }, subjectTo: [{ terms: { t: 1, n: -1 }, ">=": 0 }], continuous: ["t"] };
  expect([(await count({ ...mixed, bounds: { n: { "<=": 4 } } })).count, (await count(mixed)).count]).toEqual([
    5n,
    "infinite",
  ]);
});

test("an abort or a limit ends the loop with an error, and the event loop runs meanwhile", async () => {
  const endless = { minimize: { x: 0, y: 0 } };
  await expect(taken(endless, { signal: AbortSignal.timeout(30) })).rejects.toMatchObject({ limit: "abort" });
  await expect(taken(endless, { timeLimit: 0.03 })).rejects.toMatchObject({ limit: "time" });
  expect(await count(coins(15), { timeLimit: 0 })).toMatchObject({ status: "limit", limit: "time", count: 0n });
});

test("a list far longer than the memory could hold stays in order", async () => {
  let [last, length] = [0n, 0];
  for await (const { objective } of solutions(coins(1500), { memoryLimit: 2 ** 20 })) {
    if (objective.numerator < last) throw new Error(`${objective} follows ${last}`);
    [last, length] = [objective.numerator, length + 1];
  }
  expect(length).toBe(151 ** 2);
});

test.each([[{ max: -1 }], [{ max: 1.5 }], [{ within: -1 }], [{ within: "much" }], [{ gap: 0.1 }]])(
  "solutions refuses %j",
  async (options) => {
    await expect(taken(coins(15), options)).rejects.toMatchObject({
      constructor: InputError,
      message: expect.stringContaining(Object.keys(options)[0]),
    });
  },
);

test("the commands print a line for each solution, and then the count", async () => {
  const path = file("coins.json", JSON.stringify(coins(10)).replaceAll("ten", "__proto__"));
  const { code, stdout } = await supergroup(["solutions", path, "--max", "2", "--json"]);
  expect([code, stdout.trim().split("\n")]).toEqual([
    0,
    [
      '{"objective":"1","values":{"one":"0","five":"0","__proto__":"1"}}',
      '{"objective":"2","values":{"one":"0","five":"2","__proto__":"0"}}',
      '{"status":"complete","count":"2"}',
    ],
  ]);
  expect((await supergroup(["solutions", path, "--within", "1"])).stdout).toBe(
    "1  __proto__=1\n2  five=2\n2 solutions\n",
  );
  expect((await supergroup(["count", path, "--json"])).stdout).toBe('{"status":"complete","count":"4"}\n');
  const endless = await supergroup([
    "solutions",
    file("endless.lp", "min\n x\ngeneral\n x\nend"),
    "--time-limit",
    "0.2",
    "--json",
  ]);
  const lines = endless.stdout.trim().split("\n");
  expect([endless.code, JSON.parse(lines.pop())]).toEqual([
    3,
    { status: "limit", limit: "time", count: `${lines.length}` },
  ]);
});

/** Five tight knapsack rows, whose first points and bounds are some percent apart. */
function packing(isMixed) {
  const names = Array.from({ length: 40 }, (_, j) => `x${j}`);
  const terms = (i) => Object.fromEntries(names.map((name, j) => [name, 100 + (((i + 3) * (j + 7) ** 3) % 887)]));
  return {
    maximize: terms(9),
    subjectTo: [0, 1, 2, 3, 4].map((i) => ({ terms: terms(i), "<=": 5000 })),
    bounds: Object.fromEntries(names.map((name) => [name, { "<=": 1 }])),
    continuous: isMixed ? ["x0", "x1"] : [],
  };
}

test.each([false, true])(
  "a gap stops the solve with the optimum between the point and the bound: mixed %s",
  async (isMixed) => {
    const optimum = Number(solveSync(packing(isMixed), { gap: 0 }).objective);
    const { status, limit, objective, bound } = await solve(packing(isMixed), { gap: 0.2 });
    expect([status, limit, objective <= optimum, optimum <= bound, bound - objective <= 0.2 * bound]).toEqual([
      "limit",
      "gap",
      true,
      true,
      true,
    ]);
  },
);

test("a stop at the gap is an answer to the command", async () => {
  const path = file("packing.json", JSON.stringify(packing(false)));
  const { code, stdout } = await supergroup(["solve", path, "--gap", "20%", "--json"]);
  expect([code, JSON.parse(stdout)]).toMatchObject([0, { status: "limit", limit: "gap" }]);
  expect((await supergroup(["solve", path, "--gap", "5"])).code).toBe(2);
});
