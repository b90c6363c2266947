import { expect, test } from "vitest";
import { parseModel } from "../../src/api/source.js";
import { unlimited } from "../../src/core/budget.js";
import { boundModel } from "../../src/solve/bound.js";
import { solveModel } from "../../src/solve/solve.js";
import { answer, bell } from "../support/models.js";

const scan = Array.from({ length: 12 }, (_, k) => [["z", BigInt(k + 1)]]);

test.each(["ascent", "columns"])("the table of section 3, by %s", (dual) => {
  const { lp, group, lagrangian, supergroups } = boundModel(bell, { basis: ["w", "z"], deltas: scan, dual }, unlimited);
  expect([lp, group, lagrangian]).toEqual(["0", "2", "3"]);
  expect(supergroups.map(({ bound }) => Number(bound))).toEqual([3, 4, 5, 6, 6, 8, 8, 8, 8, 8, 8, 13]);
  expect(supergroups.map(({ order }) => Number(order))).toEqual(scan.map((_, k) => 9 * (k + 1)));
  const mixture = ({ points }) => points.map(({ weight, values: { x, y } }) => `${weight} (${x}, ${y})`).sort();
  expect(mixture(supergroups[0])).toEqual(["1/12 (3, 2)", "11/12 (0, 2)"]);
  expect(mixture(supergroups[11])).toEqual(["1 (2, 5)"]);
});

test("Theorem 2's isomorphism fails at delta = (1, 9)", () => {
  const { supergroups } = boundModel(bell, { deltas: [[], [["z", 9n]]] }, unlimited);
  expect(supergroups.map(({ invariantFactors }) => invariantFactors)).toEqual([["9"], ["3", "27"]]);
});

test.each(["auto", "supergroup", "cuts"])("the example's optimum is 13, by %s", (method) => {
  expect(answer(bell, { method })).toBe("13");
});

test("the supergroup method uses no search, and the cut raises the bound", () => {
  const stages = (method) => solveModel(bell, { method }, unlimited).stats.stages;
  expect(stages("supergroup").map(({ stage }) => stage)).toEqual(["lp", "table", "ascent", "supergroup"]);
  expect(Number(stages("cuts").find(({ stage }) => stage === "cuts").gain)).toBeGreaterThan(0);
});

test("a maximum's bounds are in its own units, and its LP is as written", () => {
  const model = parseModel("max\n 0.5 x + 1.5 y + 10\nst\n r: 2 x + 4 y <= 7\ngeneral\n x y\nend");
  expect(boundModel(model, { deltas: [[]] }, unlimited)).toMatchObject({ basis: ["y"], lp: "12.625", group: "12" });
});

test.each([
  [{ basis: ["w", "q"] }, /names "q"; the columns are/],
  [{ basis: ["w", "w"] }, /"w" twice/],
  [{ basis: ["w"] }, /has 2 columns, not 1/],
  [{ basis: ["w", "z", "x"] }, /"x" depends on those before/],
  [{ deltas: [[["x", 2n]]] }, /names "x"; the basic variables are/],
  [{ deltas: [[["z", 0n]]] }, /at least 1/],
])("a bad request is refused: %#", (request, message) => {
  expect(() => boundModel(bell, { deltas: [], ...request }, unlimited)).toThrow(message);
});

test("a group that outgrows memory gives a limit, with the bound so far", () => {
  const row = "982451653001 a + 961748941003 b + 715225739009 c + 553105253011 d = 912345678901234567";
  const model = parseModel(`min\n 7 a + 9 b + 8 c + 11 d\nst\n ${row}\ngeneral\n a b c d\nend`);
  const outcome = solveModel(model, { method: "supergroup" }, { ...unlimited, memory: 2 ** 14 });
  expect(outcome).toMatchObject({ status: "limit", limit: "memory" });
  expect(outcome.bound.numerator).toBeGreaterThan(6_500_000n);
});
