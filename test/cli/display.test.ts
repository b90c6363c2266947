import { afterEach, expect, test, vi } from "vitest";
import { solveSync } from "../../dist/index.js";
import { reportPage } from "../../src/cli/report/page.js";
import { gapOf } from "../../src/cli/report/text.js";
import { liveLine } from "../../src/cli/terminal.js";
import { paper } from "../support/specs.js";

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

test("the gap is a share of the larger number", () => {
  expect([gapOf("90", "100"), gapOf("0", "0"), gapOf("-3", "-2"), gapOf("1/3", "0")]).toEqual([
    "10%",
    "0%",
    "33.3%",
    "100%",
  ]);
});

test("the live line keeps what it was told, fits the terminal, and is cleared", () => {
  vi.useFakeTimers();
  vi.stubEnv("TERM", "xterm");
  const written = [];
  const terminal = { isTTY: true, columns: 200, write: (text) => written.push(text) };
  vi.spyOn(process, "stderr", "get").mockReturnValue(terminal);
  const line = liveLine();
  line.update({ stage: "table", order: "108", bound: "8" });
  line.update({ stage: "enumeration", objective: "16" });
  vi.advanceTimersByTime(100);
  terminal.columns = 11;
  vi.advanceTimersByTime(100);
  line.clear();
  const shown = ["100 ms  enumeration  order 108  bound 8  best 16  gap 50%", "200 ms  en", ""];
  expect(written).toEqual(shown.map((text) => `\r${text}\x1b[K`));
});

test.each([
  ["the paper's example", paper, 2],
  ["an objective past a double's range", { ...paper, constant: "1e400" }, 2],
  ["a maximum", { maximize: { x: "-4/7", y: "-1/7" }, subjectTo: paper.subjectTo }, 2],
  ["an infeasible model", { subjectTo: [{ terms: { x: 1 }, "=": -1 }] }, 0],
])("the report of %s draws what there is", (_, model, charts) => {
  const page = reportPage("model", solveSync(model, { method: "supergroup" }).toJSON());
  expect(page.split("<svg").length - 1).toBe(charts);
  expect(page).not.toMatch(/NaN|Infinity|undefined|null/);
});
