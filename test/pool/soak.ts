/** `npm run soak [-- COUNT]`: mixed calls, with aborts and bad models among them. Fails on a wrong answer, or if memory grows. */
import assert from "node:assert/strict";
import { compile, groupTable, InputError, solve, solveMany, solveSync, writeModel } from "supergroup-ip";
import { endless, equations, randomFrom, satisfies } from "../support/specs.js";

const COUNT = Number(process.argv[2] ?? 100_000);
const random = randomFrom(1);
const mebibytes = () => Math.round(process.memoryUsage.rss() / 2 ** 20);
const pause = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));
process.on("warning", assert.fail);

const cases = Array.from({ length: 300 }, (_, k) => {
  const spec = [equations(1, 6, 3000, k), equations(2, 7, 60, k), equations(3, 6, 9, k)][k % 3];
  return { spec, text: writeModel(spec, k % 2 ? "lp" : "mps"), optimum: String(solveSync(spec).objective) };
});
const pick = () => cases[random(cases.length)];
const hard = endless();
/** One signal that outlives every call, as a server's shutdown signal does. */
const { signal } = new AbortController();

const expectOptimum = (result, { optimum }) => assert.equal(String(result.objective), optimum);
async function expectLimit(options, limit) {
  const result = await solve(hard, options);
  assert.equal(result.limit, limit);
  assert.ok(!result.values || satisfies(hard, result.values));
}

/** Each call, with how often it comes in a thousand. */
const calls = [
  [600, async (one = pick()) => expectOptimum(await solve(one.spec, { signal }), one)],
  [200, async (one = pick()) => expectOptimum(await solve(one.text, { timeLimit: 600 }), one)],
  [60, async (one = pick()) => expectOptimum(solveSync(one.spec), one)],
  [
    30,
    async (one = pick()) =>
      expectOptimum((await compile(one.spec)).solve(one.spec.subjectTo.map((row) => row["="])), one),
  ],
  [40, () => assert.rejects(solve(`${pick().text.slice(0, 30)}\n? ? ?`), InputError)],
  [40, () => assert.rejects(solve({ ...pick().spec, bounds: { nobody: "free" } }), InputError)],
  [15, () => expectLimit({ signal: AbortSignal.abort() }, "abort")],
  [8, () => expectLimit({ signal: AbortSignal.timeout(random(60)) }, "abort")],
  [4, () => expectLimit({ timeLimit: random(60) / 1000, signal, onProgress: () => {} }, "time")],
  [
    2,
    async () => {
      const batch = Array.from({ length: 60 }, pick);
      for await (const { index, result } of solveMany(
        batch.map(({ text }) => text),
        { signal },
      ))
        expectOptimum(result, batch[index]);
    },
  ],
  [
    1,
    async () => assert.equal((await groupTable({ moduli: [2 ** 23], arcs: [{ step: [1], cost: 1 }] })).cost([77]), 77n),
  ],
].flatMap(([share, call]) => Array(share).fill(call));

const samples = [];
for (let tenth = 1; tenth <= 10; tenth++) {
  let left = COUNT / 10;
  const lane = async () => {
    while (left-- > 0) await calls[random(calls.length)]();
  };
  await Promise.all(Array.from({ length: 4 }, lane));
  await pause(600);
  samples.push(mebibytes());
  console.log(`${(tenth * COUNT) / 10} calls: ${samples.at(-1)} MiB`);
}
assert.ok(Math.min(...samples.slice(7)) < 1.1 * Math.max(...samples.slice(1, 4)), "Memory grew");

const before = mebibytes();
let peak = before;
const sampler = setInterval(() => (peak = Math.max(peak, mebibytes())), 20);
const large = await solve(equations(1, 12, 2e8), { method: "supergroup", timeLimit: 8 });
await solve(equations(5, 60, 5000), { timeLimit: 8 });
clearInterval(sampler);
await pause(2000);
console.log(
  `Large solves (${large.status}): ${before} MiB before, ${peak} at the peak, ${mebibytes()} two seconds after`,
);
assert.ok(peak > before + 200, "The large solves were too small to tell");
assert.ok(mebibytes() < before + (peak - before) / 3, "The large solves' memory was not given back");
