/** The page in examples/page, as its own script serves it. */
import { gzipSync } from "node:zlib";
import { afterAll, afterEach, beforeEach, expect, test } from "vitest";
import { start } from "../../support/processes.js";
import { browser } from "./support.js";

const server = start(process.execPath, ["--import", "tsx", "examples/page/serve.ts"], {
  env: { ...process.env, PORT: "0" },
});
afterAll(() => server.child.kill());
const [address] = await server.sees(/http:\S+/);

let [page, faults] = [];
beforeEach(async () => {
  [page, faults] = [await browser.newPage(), []];
  page.on("pageerror", (error) => faults.push(error)).on("console", (message) => faults.push(message.text()));
  await page.goto(address);
});
afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

const press = (name) => page.getByRole("button", { name, exact: true }).click();
const fact = (label) => page.locator(`dt:text-is("${label}") + dd`).textContent();
const eventually = (read) => expect.poll(read, { timeout: 30_000 });

test("a sample is solved, and its solutions are listed ten at a time", async () => {
  await press("Solve");
  expect([await fact("Status"), await fact("Objective")]).toEqual(["optimal", "6"]);
  for (const count of [11, 21]) {
    await press("List solutions");
    await eventually(() => page.locator("#list tr").count()).toBe(count);
  }
});

test("a long solve draws its chart as it goes, and Stop keeps the best point", async () => {
  await page.getByLabel("Sample").selectOption("Loading cargo (long)");
  await press("Solve");
  await eventually(() => page.locator("svg .objective circle").count()).toBeGreaterThan(1);
  expect(await fact("Status")).toBe("solving");
  await press("Stop");
  await eventually(() => fact("Status")).toBe("limit (interrupted)");
  expect(Number(await fact("Objective"))).toBeLessThan(Number(await fact("Bound")));
  expect(await page.getByRole("cell", { name: /^item/ }).count()).toBeGreaterThan(10);
});

test("a file may be chosen or dropped, its names stay text, and its faults are shown", async () => {
  const name = '<img src="x" onerror="console.log(1)">';
  const buffer = gzipSync(JSON.stringify({ maximize: { [name]: 2 }, bounds: { [name]: { "<=": 1 } } }));
  await page.getByLabel("File").setInputFiles({ name: "m.json.gz", mimeType: "application/gzip", buffer });
  await page.getByPlaceholder("m.json.gz is loaded").waitFor();
  await press("Solve");
  await press("List solutions");
  await page.getByText("That is all of them.").waitFor();
  expect([await page.getByRole("cell", { name }).count(), await page.locator("img").count()]).toEqual([2, 0]);

  const dataTransfer = await page.evaluateHandle(`{
    const carried = new DataTransfer();
    carried.items.add(new File(["min\\n x\\nst\\n x >= 1 <b>\\nend"], "m.lp"));
    carried;
  }`);
  await page.dispatchEvent("h1", "drop", { dataTransfer });
  await eventually(() => page.getByLabel("Model").inputValue()).toContain("<b>");
  await press("Solve");
  await eventually(() => page.getByRole("alert").textContent()).toMatch(/^line 4: expected/);
});
