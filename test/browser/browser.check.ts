/** Needs Chromium: on the PATH, or named by the environment variable CHROMIUM. */
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, expect, test } from "vitest";
import { scratch, supergroup } from "../support/processes.js";
import { endless, paper } from "../support/specs.js";

const file = scratch();
const pages = {
  "/": ["text/html", "<!doctype html><title>supergroup</title>"],
  "/browser.js": ["text/javascript", readFileSync("dist/browser.js")],
  "/worker.js": [
    "text/javascript",
    `import { solve } from "/browser.js";
     onmessage = async ({ data }) => postMessage((await solve(data, { timeLimit: 0.5 })).toJSON());`,
  ],
};
const server = createServer(({ url }, response) => {
  const [type, body] = pages[url] ?? ["text/plain", ""];
  response.writeHead(200, { "content-type": type }).end(body);
}).listen(0, "127.0.0.1");
await once(server, "listening");

const onPath = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find(existsSync);
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath, args: ["--disable-quic"] });
afterAll(async () => {
  await browser.close();
  server.close();
});

/** Runs the body of an async function in a page that has the library as `ip`. It is text, so that Vite leaves it alone. */
async function inPage(body: string) {
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  return page.evaluate(`import("/browser.js").then(async (ip) => { const paper = ${JSON.stringify(paper)}; ${body} })`);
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
