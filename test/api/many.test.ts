import { expect, test } from "vitest";
import { ParseError, solveMany, solveSync } from "../../dist/index.js";
import { runs } from "../support/runs.js";
import { endless, equations, paper } from "../support/specs.js";

async function all(solutions) {
  const list = [];
  for await (const solution of solutions) list.push(solution);
  return list;
}

test.each([1, 2])("on %i threads, each model gets its own answer or error, in order", async (threads) => {
  const bad = [{ minimise: {} }, "Minimize\n x ^ 2", "NAME\nROWS\n ?"];
  const models = Array.from({ length: runs(150).numRuns }, (_, k) =>
    k % 17 === 5 ? bad[k % 3] : equations(1, 8, 5000, k),
  );
  const solutions = await all(solveMany(models, { threads }));
  expect(solutions.map(({ index }) => index)).toEqual([...models.keys()]);
  for (const { index, result, error } of solutions) {
    if (bad.includes(models[index])) expect(error).toBeInstanceOf(ParseError);
    else expect(String(result.objective)).toBe(String(solveSync(models[index]).objective));
  }
  if (threads > 1) expect(solutions.at(-1).result.stats.place).toBe("pool");
});

test("the time limit is for each model", async () => {
  const solutions = await all(solveMany([endless(), endless(), endless(), paper], { timeLimit: 0.15, threads: 2 }));
  expect(solutions.map(({ result }) => result.limit ?? result.status)).toEqual(["time", "time", "time", "optimal"]);
});

test("an endless source is read only a little ahead, and closed when the loop is left", async () => {
  let read = 0;
  let closed = false;
  async function* source() {
    try {
      for (; ; read++) yield paper;
    } finally {
      closed = true;
    }
  }
  for await (const { index } of solveMany(source(), { threads: 2 })) {
    if (index === 0) await new Promise((wake) => setTimeout(wake, 300));
    expect(read - index).toBeLessThanOrEqual(258);
    if (index === 600) break;
  }
  await expect.poll(() => closed).toBe(true);
});

test("an answer does not wait for the source's next model", async () => {
  async function* source() {
    yield paper;
    await new Promise(() => {});
  }
  const solutions = solveMany(source());
  expect(String((await solutions.next()).value.result.objective)).toBe("13");
  await solutions.return();
});

test("an abort yields what is in hand, and then throws", async () => {
  const limits = [];
  const consume = async () => {
    const options = { signal: AbortSignal.timeout(400), threads: 2 };
    const models = (function* () {
      for (;;) yield endless();
    })();
    for await (const { result } of solveMany(models, options)) limits.push(result.limit);
  };
  await expect(consume()).rejects.toMatchObject({ name: "LimitError", limit: "abort" });
  expect(new Set(limits)).toEqual(new Set(["abort"]));
});

test("the source's own error comes after the answers before it", async () => {
  function* source() {
    yield paper;
    throw new RangeError("mine");
  }
  const solutions = solveMany(source());
  expect((await solutions.next()).value.result.status).toBe("optimal");
  await expect(solutions.next()).rejects.toThrow(RangeError);
  await expect(solveMany(paper).next()).rejects.toThrow(/iterable/);
});
