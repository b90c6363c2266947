/** Small files that are long to read. The budget here counts its checks, so no test waits on the clock. */

import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { solve, solveSync } from "../../dist/index.js";
import { unlimited } from "../../src/core/budget.js";
import { LimitError } from "../../src/core/errors.js";
import { parseText } from "../../src/formats/index.js";
import { lower, lowerPure } from "../../src/model/lower.js";

function stoppingAfter(checks) {
  let left = checks;
  const check = () => {
    if (--left < 0) throw new LimitError("time");
  };
  return { ...unlimited, check };
}

const long = (j) => `0.${String(7n ** BigInt(11_000 + j)).slice(0, 9000)}1`;
const terms = (count) => Array.from({ length: count }, (_, j) => `${long(j)} x${j}`).join(" + ");
const TEXTS = {
  "carriage returns": `min\n x${"\r".repeat(2e6)}end`,
  "blank lines in LP": `min\n x${"\n".repeat(2e6)}end`,
  "blank lines in MPS": `NAME${"\n".repeat(2e6)}ENDATA`,
  signs: `min\n x ${"+".repeat(2e6)} y\nend`,
  "long decimals in LP": `min\n ${terms(20)}\nend`,
  "long decimals in JSON": JSON.stringify({
    minimize: Object.fromEntries(Array.from({ length: 20 }, (_, j) => [`x${j}`, long(j)])),
  }),
  "JSON values": `[${"0,".repeat(1e6)}0]`,
  "Latin-1": Buffer.from(`min\n x \\${"é ".repeat(1e6)}\nend`, "latin1"),
  gzip: gzipSync(`min\n x \\${" ".repeat(2e7)}\nend`),
};

test.each(Object.keys(TEXTS))("reading %s stops at a limit", (name) => {
  expect(() => parseText(TEXTS[name], {}, stoppingAfter(10))).toThrow(LimitError);
});

test("so does lowering", () => {
  const model = parseText(`min\n x0\nst\n ${terms(20)} >= 1\n ${terms(20)} <= 9\nend`);
  expect(() => lower(model, stoppingAfter(10))).toThrow(LimitError);
  const integers = { ...model, variables: model.variables.map((own) => ({ ...own, integer: true })) };
  expect(() => lowerPure(integers, stoppingAfter(10))).toThrow(LimitError);
});

test("a limit in the reading is a result, and a long reading moves to the pool", async () => {
  const packed = gzipSync(`min\n x${"\r".repeat(8e6)}end`);
  expect(solveSync(packed, { timeLimit: 0, certificate: true })).toMatchObject({ status: "limit", limit: "time" });
  expect(await solve(packed, { signal: AbortSignal.abort() })).toMatchObject({ status: "limit", limit: "abort" });
  expect(await solve(packed)).toMatchObject({ status: "optimal", stats: { place: "pool" } });
});
