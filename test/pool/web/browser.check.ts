import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { afterAll, expect, test } from "vitest";
import { scratch, supergroup } from "../../support/processes.js";
import { endless, paper } from "../../support/specs.js";
import { browser } from "./support.js";

const file = scratch();
const pages = {
  "/": ["text/html", "<!doctype html><title>supergroup</title>"],
  "/browser.js": ["text/javascript", readFileSync("dist/browser.js")],
  "/web-worker.js": ["text/javascript", readFileSync("dist/web-worker.js")],
  "/alone/browser.js": ["text/javascript", readFileSync("dist/browser.js")],
  "/worker.js": [
    "text/javascript",
    `import { solve } from "/browser.js";
     onmessage = async ({ data }) => postMessage((await solve(data, { timeLimit: 0.5 })).toJSON());`,
  ],
};
const server = createServer(({ url }, response) => {
  const [path, policy] = url.split("?");
  const [type, body] = pages[path] ?? ["text/plain", ""];
  response
    .writeHead(200, { "content-type": type, "content-security-policy": decodeURIComponent(policy ?? "") })
    .end(body);
}).listen(0, "127.0.0.1");
await once(server, "listening");

afterAll(() => server.close());

/** Runs the body of an async function in a page that has the library as `ip`. It is text, so that Vite leaves it alone. */
async function inPage(body: string, { policy = "", warnings = [], library = "/browser.js", setup = "" } = {}) {
  const page = await browser.newPage();
  page.on("console", (message) => message.type() === "warning" && warnings.push(message.text()));
  await page.goto(`http://127.0.0.1:${server.address().port}/?${encodeURIComponent(policy)}`);
  await page.evaluate(setup);
  const models = `const [paper, endless] = ${JSON.stringify([paper, endless()])};`;
  return page.evaluate(`import("${library}").then(async (ip) => { ${models} ${body} })`).finally(() => page.close());
}

test("a page solves, with no bundler and no isolation headers", async () => {
  const answers = await inPage(`
    const solved = await ip.solve(ip.parseModel(await (await fetch("data:," + encodeURIComponent(ip.writeModel(paper, "lp")))).text()));
    const climbed = await ip.solve(paper, { method: "supergroup", certificate: true });
    const many = [];
    for await (const { result, error } of ip.solveMany([paper, "nonsense"])) many.push(error?.name ?? result.status);
    return [String(solved.objective), solved.values.y, (await ip.verify(paper, climbed.certificate)).status, many];`);
  expect(answers).toEqual(["13", 5n, "optimal", ["optimal", "ParseError"]]);
});

test("tables work, large ones too", async () => {
  const answers = await inPage(`
    const table = await ip.groupTable({ moduli: [20000003], arcs: [{ step: [17], cost: 5 }] });
    const cost = table.cost([34]);
    table.dispose();
    const compiled = await ip.compile({ minimize: { a: 1, b: 1 }, subjectTo: [{ terms: { a: 7, b: 1 }, "=": 0 }] });
    return [cost, await ip.frobenius([6, 9, 20]), compiled.solve([23]).values];`);
  expect(answers).toEqual([10n, 43n, { a: 3n, b: 2n }]);
});

test("a Web Worker runs a long solve to its time limit", async () => {
  const result = await inPage(`
    const worker = new Worker("/worker.js", { type: "module" });
    worker.postMessage(${JSON.stringify(endless())});
    return new Promise((resolve, reject) => Object.assign(worker, { onmessage: ({ data }) => resolve(data), onerror: reject }));`);
  expect(result).toMatchObject({ status: "limit", limit: "time", objective: expect.any(String) });
});

test("a long solve leaves the page its turns, and an abort keeps the best point that was reported", async () => {
  const { result, turns, reported } = await inPage(`
    const stopper = new AbortController();
    let [turns, reported] = [0];
    const onProgress = ({ objective }) => (reported = objective);
    setInterval(() => ++turns > 150 && reported && stopper.abort(), 10);
    return { result: (await ip.solve(endless, { signal: stopper.signal, onProgress })).toJSON(), turns, reported };`);
  expect(result).toMatchObject({
    status: "limit",
    limit: "abort",
    values: expect.any(Object),
    stats: { place: "pool" },
  });
  expect(turns).toBeGreaterThan(150);
  const sign = endless().maximize ? 1 : -1;
  expect(sign * Number(result.objective)).toBeGreaterThanOrEqual(sign * Number(reported));
});

test("on workers, limits hold while waiting, errors keep their class, and a fault in onProgress stops the solve", async () => {
  const answers = await inPage(`
    const stopper = new AbortController();
    const crowd = Array.from({ length: Math.max(4, navigator.hardwareConcurrency) }, () => ip.solve(endless, { signal: stopper.signal }));
    await new Promise((wake) => setTimeout(wake, 500));
    const waited = await ip.solve(endless, { timeLimit: 0.5 });
    stopper.abort();
    const text = "min\\n x" + " ".repeat(1e6) + "\\nst\\n x >=\\nend";
    const fault = await ip.solve(text).catch((error) => [error instanceof ip.ParseError, error.line]);
    const onProgress = ({ milliseconds }) => { throw new Error("enough"); };
    const thrown = await ip.solve(JSON.stringify(endless).padEnd(1e6), { onProgress }).catch(({ message }) => message);
    const limited = await ip.solve(endless, { timeLimit: 1 });
    const crowdLimits = [...new Set((await Promise.all(crowd)).map(({ limit }) => limit))];
    return [waited.limit, crowdLimits, fault, thrown, limited.limit, limited.stats.place];`);
  expect(answers).toEqual(["time", ["abort"], [true, 4], "enough", "time", "pool"]);
});

test.each([
  // A page's performance.now() stands still while the machine sleeps, and a new worker's timeOrigin does not.
  [
    "the machine has slept",
    'Object.defineProperty(performance, "timeOrigin", { value: performance.timeOrigin - 36e5 })',
  ],
  ["the page's clock is frozen and its timers are dead", "performance.now = () => 0; setTimeout = () => 0"],
])("when %s, a call on a worker still gets the time that it asked for", async (_, change) => {
  const body = `
    const { status, objective, stats } = (await ip.solve(JSON.stringify(paper).padEnd(1e6), { timeLimit: 60 })).toJSON();
    return [status, objective, stats.place, (await ip.solve(endless, { timeLimit: 0.3 })).limit];`;
  expect(await inPage(body, { setup: `${change}; 0` })).toEqual(["optimal", "13", "pool", "time"]);
});

test.each([
  ["a policy forbids workers", { policy: "script-src 'self' 'wasm-unsafe-eval'" }, "worker-src blob:"],
  ["the workers' file is missing", { library: "/alone/browser.js" }, "web-worker.js cannot be loaded"],
])("where %s, long solves stay on the page, with one warning", async (_, setting, cause) => {
  const warnings = [];
  const body =
    "const one = async () => (await ip.solve(endless, { timeLimit: 0.7 })).toJSON(); return [await one(), await one()];";
  const results = await inPage(body, { ...setting, warnings });
  expect(results).toMatchObject(
    Array(2).fill({ limit: "time", objective: expect.any(String), stats: { place: "caller" } }),
  );
  expect(warnings).toEqual([expect.stringContaining(cause)]);
});

test("a policy that forbids WebAssembly gets an error that names the remedy", async () => {
  const message = await inPage("return ip.solve(paper).catch(({ message }) => message);", {
    policy: "script-src 'self'",
  });
  expect(message).toContain("add 'wasm-unsafe-eval'");
});

test("the report shows its charts and the user's names, and loads nothing", async () => {
  const name = '<img src="x" onerror="document.title = 1">';
  const model = JSON.stringify(paper).replaceAll('"x"', JSON.stringify(name));
  await supergroup(["solve", file("model.json", model), "--method", "supergroup", "--report", file("report.html")]);
  const page = await browser.newPage();
  const events = [];
  page.on("request", (request) => events.push(request.url())).on("console", (message) => events.push(message.text()));
  await page.setContent(readFileSync(file("report.html"), "utf8"));
  expect(await page.getByRole("cell", { name }).count()).toBe(1);
  expect([await page.getByRole("img").count(), events]).toEqual([2, []]);
});
