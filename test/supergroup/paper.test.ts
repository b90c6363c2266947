/** The paper's example, and its bounds as `boundModel` reports them. */

import fc from "fast-check";
import { expect, test } from "vitest";
import { parseModel } from "../../src/api/source.js";
import { unlimited } from "../../src/core/budget.js";
import { zeros } from "../../src/core/integer.js";
import { denseRow } from "../../src/core/program.js";
import { add, compare, multiply, ONE, ZERO } from "../../src/core/rational.js";
import { toRational } from "../../src/formats/json/values.js";
import { boundModel } from "../../src/solve/bound.js";
import { solveModel } from "../../src/solve/solve.js";
import { startingBasisOf } from "../../src/supergroup/4-ascent/start.js";
import { answer, bell, equationPrograms, modelOf } from "../support/models.js";
import { runs } from "../support/runs.js";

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

const rows = [denseRow([3n, 1n, 9n, 0n], 11n, 11n), denseRow([-12n, 7n, 0n, 3n], 11n, 11n)];
const example = {
  program: { cost: [4n, 1n, 0n, 0n], lower: zeros(4), upper: new Array(4).fill(undefined), rows },
  optimum: 13n,
};
const factors = fc.array(fc.bigInt(1n, 5n), { minLength: 3, maxLength: 3 });

/** An absent bound is infinite. */
const isAtMost = (a, b) => b === undefined || (a !== undefined && compare(toRational(a), toRational(b)) <= 0);

test("LP <= group <= L <= L* <= L* of a multiple <= the optimum, for any basis and by both duals", () => {
  let gaps = 0;
  fc.assert(
    fc.property(equationPrograms, factors, fc.shuffledSubarray([0, 1, 2, 3]), ({ program, optimum }, delta, wish) => {
      const model = modelOf(program);
      const { lp, corner } = startingBasisOf(
        program,
        unlimited,
        wish.filter((j) => j < program.cost.length),
      );
      if (lp.status !== "optimal") return void expect(optimum).toBeUndefined();
      const basis = corner.basic.map(({ variable }) => `x${variable}`);
      const deltas = [1n, 2n].map((times) => basis.map((name, i) => [name, delta[i] * (i === 0 ? times : 1n)]));
      const [ascent, columns] = ["ascent", "columns"].map((dual) => {
        const ladder = boundModel(model, { basis, deltas, dual }, unlimited);
        return {
          ...ladder,
          bounds: [ladder.lp, ladder.group, ladder.lagrangian, ...ladder.supergroups.map(({ bound }) => bound)],
        };
      });
      expect(ascent.bounds).toEqual(columns.bounds);
      const bounds = [...ascent.bounds, optimum];
      expect(bounds.slice(1).every((bound, k) => isAtMost(bounds[k], bound))).toBe(true);
      if (bounds[2] !== bounds[3]) gaps++;
      for (const { bound, points } of ascent.supergroups.filter(({ bound }) => bound !== undefined)) {
        expect(points.map(({ weight }) => toRational(weight)).reduce(add, ZERO)).toEqual(ONE);
        const parts = points.map(({ weight, objective }) => multiply(toRational(weight), toRational(objective)));
        expect(parts.reduce(add)).toEqual(toRational(bound));
      }
    }),
    { ...runs(20), examples: [[example, [3n, 3n, 3n], []]] },
  );
  expect(gaps).toBeGreaterThan(0);
});
