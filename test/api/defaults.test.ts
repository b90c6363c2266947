import { expect, test } from "vitest";
import { bound, compile, count, parseModel, solutions, solve, solveMany, solveSync } from "../../dist/index.js";
import { scratch, supergroup } from "../support/processes.js";
import { endless } from "../support/specs.js";

/** A spec of binaries and upper limits, as javascript-lp-solver's model. */
function byColumns({ maximize, subjectTo }) {
  const names = Object.keys(maximize);
  const entriesOf = (name) => ({ ...subjectTo.map(({ terms }) => terms[name]), gain: maximize[name] });
  return {
    optimize: "gain",
    opType: "max",
    constraints: subjectTo.map((row) => ({ max: row["<="] })),
    variables: Object.fromEntries(names.map((name) => [name, entriesOf(name)])),
    binaries: Object.fromEntries(names.map((name) => [name, 1])),
  };
}

const hard = byColumns(endless());
const small = byColumns({
  maximize: { a: 31, b: 29, c: 23, d: 19, e: 17 },
  subjectTo: [
    { terms: { a: 9, b: 8, c: 7, d: 6, e: 5 }, "<=": 19 },
    { terms: { a: 3, b: 7, c: 2, d: 8, e: 5 }, "<=": 14 },
  ],
});
/** No call gets anywhere in a nanosecond. */
const hurried = { ...small, timeout: 1e-6 };
const formsOf = (model) => [model, JSON.stringify(model), parseModel(JSON.stringify(model))];

async function all(items) {
  const taken = [];
  for await (const item of items) taken.push(item);
  return taken;
}

test.each([
  [{ timeout: 1500, tolerance: 0.05 }, 1.5, [1n, 20n]],
  [{ timeout: "1500", tolerance: "0.05" }, 1.5, [1n, 20n]],
  [{ options: { timeout: 1500, tolerance: 3 } }, 1.5, [1n, 1n]],
  [{ timeout: 9, tolerance: 0.5, options: { timeout: 2000, tolerance: 0.1 } }, 2, [1n, 2n]],
  [{ timeout: 2000, tolerance: 0, options: { timeout: 0, tolerance: 0.1 } }, 2, [1n, 10n]],
])("%j gives the defaults that javascript-lp-solver takes", (settings, timeLimit, [numerator, denominator]) => {
  const { defaults } = parseModel(JSON.stringify({ ...small, ...settings }));
  expect(defaults).toEqual({ timeLimit, gap: { numerator, denominator } });
});

test.each([
  [{ timeout: 20 }, "time"],
  [{ options: { tolerance: 0.5 } }, "gap"],
])("%j ends each kind of solve", async (settings, limit) => {
  for (const model of formsOf({ ...hard, ...settings })) {
    const [{ result }] = await all(solveMany([model]));
    expect([solveSync(model).limit, (await solve(model)).limit, result.limit]).toEqual([limit, limit, limit]);
  }
});

test("a timeout ends a solve that has moved to the pool, and its certificate", async () => {
  const result = await solve(JSON.stringify({ ...hard, timeout: 600 }), { certificate: true });
  expect([result.limit, result.certificate.format]).toEqual(["time", "supergroup-certificate"]);
});

test("a timeout ends the other calls", async () => {
  const late = expect.objectContaining({ name: "LimitError", limit: "time" });
  for (const model of formsOf(hurried)) {
    expect(await count(model)).toEqual({ status: "limit", limit: "time", count: 0n, warnings: [] });
    for (const call of [() => all(solutions(model)), () => bound(model), () => compile(model)])
      await expect(call()).rejects.toEqual(late);
  }
});

test("a call's own options replace the model's", async () => {
  const options = { timeLimit: Infinity };
  for (const model of formsOf(hurried)) {
    const [{ result }] = await all(solveMany([model], options));
    const [best] = await all(solutions(model, { ...options, max: 1 }));
    const compiled = await compile(model, options);
    const results = [solveSync(model, options), result, best, compiled.solve([19, 14], options)];
    expect(results.map(({ objective }) => `${objective}`)).toEqual(["60", "60", "60", "60"]);
    expect((await count(model, options)).status).toBe("complete");
  }
  expect(solveSync({ ...hard, tolerance: 0.5 }, { gap: 0, timeLimit: 0.3 }).limit).toBe("time");
});

test("a tolerance leaves a list and a count exact", async () => {
  const objectivesOf = async (model) => (await all(solutions(model))).map(({ objective }) => `${objective}`);
  const loose = { ...small, tolerance: 1 };
  expect([await objectivesOf(loose), await count(loose)]).toEqual([await objectivesOf(small), await count(small)]);
});

const file = scratch();

test.concurrent.each(["solve", "batch", "count", "solutions"])(
  "the command %s takes a timeout, unless it has --time-limit",
  async (command) => {
    const path = file(`${command}.json`, hurried);
    const runs = [await supergroup([command, path]), await supergroup([command, path, "--time-limit", "600"])];
    expect(runs.map(({ code }) => code)).toEqual([3, 0]);
  },
);

test("convert says that it leaves the options out", async () => {
  const { stderr } = await supergroup(["convert", file("hurried.json", hurried), "-", "--to", "lp"]);
  expect(stderr).toContain("timeout and tolerance are not written");
});
