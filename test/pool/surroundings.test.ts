/** The built package, in processes whose timers, clock or flags are not the usual ones. */
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { afterEach, expect, test, vi } from "vitest";
import { solve } from "../../dist/index.js";
import { WORKERS } from "../../src/pool/pool.js";
import { scratch, start } from "../support/processes.js";
import { endless, paper } from "../support/specs.js";

const file = scratch();

/** A process that hangs is ended, so that it does not outlive its test. */
function node(code: string, flags = [], env = {}) {
  const models = `const [paper, endless] = ${JSON.stringify([paper, endless()])};`;
  const options = { env: { ...process.env, ...env }, timeout: 60_000, killSignal: "SIGKILL" };
  return start(process.execPath, [...flags, "--no-warnings", "--input-type=module", "--eval", models + code], options)
    .ended;
}

const IMPORT = 'const ip = await import("supergroup-ip");';

/** Each fakes all that it can, and drops the pending timers when it is undone. */
const FAKES = {
  "node:test's timers": `
    const { mock } = await import("node:test");
    const [fake, undo] = [() => mock.timers.enable(), () => mock.timers.reset()];`,
  "dead timers and frozen clocks": `
    const dead = () => ({ unref() {} });
    // Some fakes keep the name of what they replace.
    const setImmediate = () => dead();
    const hrtime = Object.assign(() => [0, 0], { bigint: () => 0n });
    const fakes = [
      [globalThis, { setTimeout: dead, setInterval: dead, setImmediate, clearImmediate: dead, queueMicrotask: dead }],
      [globalThis, { performance: { now: () => 0, timeOrigin: 0 } }],
      [process, { hrtime }],
      [Date, { now: () => 0 }],
    ];
    const real = fakes.map(([owner, values]) => Object.fromEntries(Object.keys(values).map((key) => [key, owner[key]])));
    const fake = () => fakes.forEach(([owner, values]) => Object.assign(owner, values));
    const undo = () => fakes.forEach(([owner], k) => Object.assign(owner, real[k]));`,
};

/** These outlast a turn of the event loop, and the last is sure to move to the pool. */
const CALLS = `
  const calls = async () => {
    const short = await Promise.all(Array.from({ length: 50 }, () => ip.solve(paper)));
    let listed = 0;
    for await (const _ of ip.solutions({ minimize: { x: 1 } }, { max: 3000 })) listed++;
    const long = await ip.solve(endless, { timeLimit: 0.2 });
    const moved = await ip.solve(JSON.stringify(paper).padEnd(1e6), { timeLimit: 50 });
    const limits = [long.limit, ip.solveSync(endless, { timeLimit: 0.02 }).limit];
    console.log(...new Set(short.map(({ objective }) => String(objective))), listed, ...limits, String(moved.objective), moved.stats.place);
  };`;

test.each(
  Object.keys(FAKES).flatMap((kind) => [
    [kind, "before the import", `fake(); ${IMPORT}`],
    [kind, "after the import", `${IMPORT} fake();`],
  ]),
)("calls end and keep their limits under %s, put in %s, and once those are gone", async (kind, _, setup) => {
  const ended = await node(`${FAKES[kind]} ${setup} ${CALLS} await calls(); undo(); await calls();`);
  expect(ended).toEqual({ code: 0, stdout: "13 3000 time time 13 pool\n".repeat(2), stderr: "" });
});

afterEach(() => vi.useRealTimers());

test("fake time that passes during a solve does not end it, and a solve that waits keeps its real limit", async () => {
  vi.useFakeTimers();
  const controller = new AbortController();
  const running = new Set();
  const text = JSON.stringify(endless()).padEnd(10 ** 6);
  let crowd = [];
  await new Promise((allRun) => {
    crowd = Array.from({ length: WORKERS }, (_, k) => {
      const onProgress = () => running.add(k).size === WORKERS && allRun();
      return solve(text, { timeLimit: 1000, signal: controller.signal, threads: 1, onProgress });
    });
  });
  expect(vi.getTimerCount()).toBe(0);
  vi.advanceTimersByTime(10 ** 7);
  expect((await solve(text, { timeLimit: 0.1 })).limit).toBe("time");
  controller.abort();
  expect((await Promise.all(crowd)).map(({ limit }) => limit)).toEqual(Array(WORKERS).fill("abort"));
});

const MOVE = `${IMPORT}
  const { objective, stats } = await ip.solve(JSON.stringify(paper).padEnd(1e6));
  console.log(String(objective), stats.place);`;

test.each(["NODE_OPTIONS", "the command line"])("preloads from %s run once, and not in workers", async (source) => {
  const log = file(`${source}.log`);
  // A worker may not call chdir.
  const preload = (name) => `
    process.getBuiltinModule("fs").appendFileSync(${JSON.stringify(log)}, "${name} ");
    process.chdir(".");`;
  const flags = [
    `--require=${file("preload.cjs", preload("require"))}`,
    `--import=${pathToFileURL(file("preload.mjs", preload("import")))}`,
  ];
  const ended = await (source === "NODE_OPTIONS" ? node(MOVE, [], { [source]: flags.join(" ") }) : node(MOVE, flags));
  expect(ended).toEqual({ code: 0, stdout: "13 pool\n", stderr: "" });
  expect(readFileSync(log, "utf8")).toBe("require import ");
});

test("the kernels and the pool work under --frozen-intrinsics", async () => {
  const ended = await node(`${MOVE} console.log(await ip.frobenius([6, 9, 20]));`, ["--frozen-intrinsics"]);
  expect(ended).toEqual({ code: 0, stdout: "13 pool\n43n\n", stderr: "" });
});

test("the loader instantiates the kernels, with no TextDecoder, and piscina runs the pool's tasks", async () => {
  const { stdout } = await node(`
    delete globalThis.TextDecoder;
    const { createHook } = await import("node:async_hooks");
    const [callers, resources] = [new Set(), new Set()];
    createHook({ init: (_, type) => resources.add(type) }).enable();
    WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
      construct(Instance, parts) {
        callers.add(/at (\\w+)/.exec(new Error().stack.split("\\n")[2])[1]);
        return new Instance(...parts);
      },
    });
    ${MOVE}
    console.log(await ip.frobenius([6, 9, 20]), ...callers, resources.has("Piscina.Task"));`);
  expect(stdout).toBe("13 pool\n43n instantiateSync true\n");
});

test("a worker that dies as it starts fails its own solve, and the next gets a new one", async () => {
  const { stdout } = await node(`
    process.once("worker", (worker) => worker.terminate());
    const first = await import("supergroup-ip").then(({ solve }) => solve(JSON.stringify(paper).padEnd(1e6))).catch(String);
    console.log(first);
    ${MOVE}`);
  expect(stdout).toMatch(/^Error: A worker thread failed.*\n13 pool\n$/);
});
