import { expect, test, vi } from "vitest";
import { bound, groupTable, solve, solveMany, solveSync } from "../../dist/index.js";
import { WORKERS } from "../../src/pool/pool.js";
import { script } from "../support/processes.js";
import { runs } from "../support/runs.js";
import { endless, equations, paper, randomFrom } from "../support/specs.js";

const PATIENCE = { timeout: 60_000, interval: 5 };
const workers = [];
process.on("worker", (worker) => workers.push(worker));
const alive = () => workers.filter(({ threadId }) => threadId >= 0);
const pause = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));

/** Ends every worker, so that the next to start is known to be the coordinator, and the one after it a helper. */
async function emptyPool() {
  await Promise.all(alive().map((worker) => worker.terminate()));
}

const scanned = equations(1, 8, 3000);
const { basis } = await bound(scanned);
const scan = { delta: { [basis[0]]: Array.from({ length: 100 }, (_, k) => 300 + k) } };

test("delta candidates give the same on one thread, on two, and when the helper dies", async () => {
  const alone = await bound(scanned, { ...scan, threads: 1 });
  expect(alone.stats.tasks).toBe(0);
  // Nothing waits for a helper that is still starting.
  const together = await vi.waitUntil(
    () => bound(scanned, { ...scan, threads: 2 }).then((bounds) => bounds.stats.threads === 2 && bounds),
    PATIENCE,
  );
  expect(together.scan).toEqual(alone.scan);

  await emptyPool();
  const bereaved = bound(scanned, { ...scan, threads: 2 });
  await expect.poll(() => alive().length, PATIENCE).toBe(2);
  await pause(together.stats.milliseconds / 2);
  await alive()[1].terminate();
  expect((await bereaved).scan).toEqual(alone.scan);
});

test("a table that two threads sweep equals one thread's", async () => {
  const random = randomFrom(3);
  const order = 20_000_003;
  const spec = {
    moduli: [order],
    arcs: Array.from({ length: 10 }, () => ({ step: [random(order)], cost: 1 + random(99) })),
  };
  const [alone, together] = [await groupTable(spec, { threads: 1 }), await groupTable(spec, { threads: 2 })];
  const sample = Array.from({ length: runs(2000).numRuns }, () => [random(order)]);
  expect(sample.map(together.cost)).toEqual(sample.map(alone.cost));
});

test("more long solves than workers all keep their limits, and a short one does not wait", async () => {
  const controller = new AbortController();
  const long = Array.from({ length: WORKERS + 8 }, () => solve(endless(), { signal: controller.signal, threads: 2 }));
  expect(await solve(endless(), { timeLimit: 0.5 })).toMatchObject({ limit: "time" });
  expect(await solve(paper)).toMatchObject({ status: "optimal", stats: { place: "caller" } });
  controller.abort();
  for (const result of await Promise.all(long)) expect(result.limit).toBe("abort");
});

test("concurrent solves get their own answers, and leave the event loop its turns", async () => {
  const models = Array.from({ length: runs(60).numRuns }, (_, k) => equations(2, 8, 100, k));
  let turns = 0;
  const timer = setInterval(() => turns++);
  const results = await Promise.all(models.map((model) => solve(model)));
  clearInterval(timer);
  expect(results.map(({ objective }) => objective)).toEqual(models.map((model) => solveSync(model).objective));
  expect(turns).toBeGreaterThan(2);
});

test("a worker's death fails only its own solve, and those that wait get new workers", async () => {
  await emptyPool();
  const controller = new AbortController();
  const running = new Set();
  // Text this long is not tried in place, so all progress comes from a worker.
  const text = JSON.stringify(endless()).padEnd(10 ** 6);
  const outcomes = Array.from({ length: WORKERS + 1 }, (_, k) =>
    solve(text, { signal: controller.signal, threads: 1, onProgress: () => running.add(k) }).then(
      ({ limit }) => limit,
      String,
    ),
  );
  await expect.poll(() => running.size, PATIENCE).toBe(WORKERS);
  await alive()[0].terminate();
  await expect.poll(() => running.size, PATIENCE).toBe(WORKERS + 1);
  controller.abort();
  const [failed, ...others] = (await Promise.all(outcomes)).sort();
  expect(failed).toMatch(/A worker thread failed/);
  expect(others).toEqual(Array(WORKERS).fill("abort"));
});

test("a batch outlives its workers", async () => {
  const models = Array.from({ length: 200 }, (_, k) => equations(1, 8, 5000, k));
  const statuses = new Set();
  for await (const { index, result } of solveMany(models, { threads: 2 })) {
    if (index === 100) await emptyPool();
    statuses.add(result?.status);
  }
  expect(statuses).toEqual(new Set(["optimal"]));
});

test("a worker that runs out of heap is a memory limit, and the idle pool lets the process end", async () => {
  const code = `
    import { solve } from "supergroup-ip";
    const text = Buffer.alloc(12e6);
    let end = text.write("Minimize\\n");
    for (let j = 0; j < 1e6; j++) end += text.write(" + x" + j + "\\n", end);
    console.log((await solve(text.subarray(0, end))).limit, (await solve(${JSON.stringify(endless())}, { timeLimit: 0.5 })).limit);
    const idle = performance.now();
    process.on("exit", () => console.log(performance.now() - idle < 9000 ? "before the workers' own timeout" : "late"));`;
  expect(await script(code, ["--max-old-space-size=64"])).toEqual({
    code: 0,
    stdout: "memory time\nbefore the workers' own timeout\n",
    stderr: "",
  });
});

test("large tables are given back, whether disposed of or dropped", async () => {
  const code = `
    import { groupTable } from "supergroup-ip";
    const mebibytes = () => process.memoryUsage.rss() / 2 ** 20;
    const build = (k) => groupTable({ moduli: [2 ** 25], arcs: [{ step: [2 ** 24], cost: 1 }] }, { threads: 2 }).then((table) => {
      if (k % 2) table.dispose();
    });
    let peak = 0;
    for (let k = 0; k < 16; k++) peak = Math.max(peak, await build(k).then(mebibytes));
    for (let k = 0; k < 100 && mebibytes() > 150; k++) await new Promise((wake) => setTimeout(wake, 50));
    console.log(JSON.stringify([peak, mebibytes()]));`;
  const [peak, last] = JSON.parse((await script(code)).stdout);
  // Each table takes at least 64 MiB, and the collector may be a few behind.
  expect(peak).toBeLessThan(14 * 64);
  expect(last).toBeLessThan(150);
});
