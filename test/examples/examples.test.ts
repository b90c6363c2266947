import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { start, supergroup } from "../support/processes.js";

/** Starts an example. Its types are stripped here, since a loader would take longer to start than the example takes to run. */
function example(name: string, options = {}) {
  const { code } = transformSync(readFileSync(`examples/${name}.ts`, "utf8"), { loader: "ts" });
  return start(process.execPath, ["--input-type=module", "--eval", code], options);
}

test.concurrent("the change service pays, and refuses", async () => {
  const { child, sees } = example("change-service", { env: { ...process.env, PORT: "0" } });
  try {
    const [address] = await sees(/http:\S+/);
    const { count, coins } = await (await fetch(`${address}/?amount=123456789`)).json();
    const paid = Object.entries(coins).map(([coin, times]) => [Number(coin), Number(times)]);
    expect(paid.reduce((sum, [coin, times]) => sum + coin * times, 0)).toBe(123456789);
    expect(paid.reduce((sum, [, times]) => sum + times, 0)).toBe(Number(count));
    const statusOf = async (amount) => (await fetch(`${address}/?amount=${amount}`)).status;
    expect(await Promise.all(["6008", "7", "ten"].map(statusOf))).toEqual([200, 422, 400]);
  } finally {
    child.kill();
  }
});

test.concurrent("the cutting plan fits the rolls, meets the demands, and is the least", async () => {
  const { stdout } = await example("cutting-stock").ended;
  const rolls = [...stdout.matchAll(/^(\d+) x (.*)$/gm)].flatMap(([, count, pieces]) =>
    Array(+count).fill(JSON.parse(pieces)),
  );
  for (const pieces of rolls) expect(pieces.reduce((a, b) => a + b)).toBeLessThanOrEqual(56_000);
  for (const [width, demand] of Object.entries({ 13807: 22, 15211: 25, 17159: 12, 18233: 14, 21407: 18, 9973: 31 })) {
    expect(rolls.flat().filter((piece) => piece === +width).length).toBeGreaterThanOrEqual(demand);
  }
  expect(stdout).toContain(`${rolls.length} rolls; no plan takes fewer than ${rolls.length}`);
});

test.concurrent("caffeine's mass decomposes into caffeine", async () => {
  expect((await example("mass-decomposition").ended).stdout).toMatch(/^C8H10N4O2 +194.080375576 .* unsaturation 6$/m);
});

test.concurrent("a payment matches three sets of invoices, and the smallest comes first", async () => {
  expect((await example("invoices").ended).stdout).toMatch(
    /^Sets of invoices that add up to 510.25: 3\nA107 \+ A113\n(.+\n){2}$/,
  );
});

test.concurrent("the paper's example", async () => {
  const { stdout } = await example("paper").ended;
  expect(stdout).toMatch(/3, 4, 5, 6, 6, 8, 8, 8, 8, 8, 8, 13\nThe optimum is 13.*valid: true,\s+status: 'optimal'/s);
});

test.concurrent("the model that npm start solves", async () => {
  const { stdout } = await supergroup(["solve", "examples/exact-fill.lp", "--json"]);
  expect(JSON.parse(stdout)).toMatchObject({ status: "optimal", objective: "34303" });
});
