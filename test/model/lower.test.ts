import fc from "fast-check";
import { expect, test } from "vitest";
import { parseModel } from "../../src/api/source.js";
import { unlimited } from "../../src/core/budget.js";
import { dot } from "../../src/core/integer.js";
import { isFeasible, type Program, type Side } from "../../src/core/program.js";
import { divide, floor, formatRational, rational, subtract } from "../../src/core/rational.js";
import { modelFromSpec } from "../../src/formats/index.js";
import { solveLp } from "../../src/lp/exact/simplex.js";
import { evaluate, violation } from "../../src/model/check.js";
import { type Lowered, lowerPure, scaleSides } from "../../src/model/lower.js";
import { models, smallNumbers } from "../formats/support.js";
import { pointsNear, reaches, structuredPrograms } from "../presolve/programs.js";
import { runs } from "../support/runs.js";

test("the program has the model's points and costs", () => {
  const points = fc.array(fc.array(fc.bigInt(-2n, 3n), { minLength: 4, maxLength: 4 }), { minLength: 8 });
  const property = fc.property(models(smallNumbers), points, (mixed, tried) => {
    const model = { ...mixed, variables: mixed.variables.map((variable) => ({ ...variable, integer: true })) };
    const { program, objective, values } = lowerPure(model);
    for (const point of tried.map((entries) => entries.slice(0, model.variables.length))) {
      expect(objective(rational(dot(program.cost, point)))).toEqual(evaluate(model, values(point)));
      const open = { variables: model.variables.map(({ name, cost }) => ({ name, cost, integer: true })) };
      expect(isFeasible({ ...program, rows: [] }, point)).toBe(
        !violation({ ...model, constraints: [] }, values(point)),
      );
      program.rows.forEach((row, i) => {
        const holds = !violation({ ...model, ...open, constraints: [model.constraints[i]] }, values(point));
        expect(isFeasible({ ...program, lower: [], upper: [], rows: [row] }, point)).toBe(holds);
      });
    }
  });
  fc.assert(property, runs(300));
});

test("a row is scaled to coprime integers, and so is a new side for it", () => {
  const { program, rowScale } = lowerPure(modelFromSpec({ subjectTo: [{ terms: { x: 0.4, y: 0.6 }, "<=": 1.1 }] }));
  expect(program.rows).toEqual([{ columns: [0, 1], coefficients: [2n, 3n], upper: 5n }]);
  expect(scaleSides({ lower: rational(1n, 3n), upper: rational(7n) }, rowScale[0])).toEqual({ lower: 2n, upper: 35n });
});

const lp = (objective: string, rows: string, bounds = "") =>
  parseModel(`min\n ${objective}\nst\n ${rows}\nbounds\n x <= 3\n y <= 3\n ${bounds}\ngeneral\n x y\nend`);

test.each([
  ["fixed", lp("x + y + 2 k", "x + y + k >= 2", "k = 0.5"), "3"],
  ["forced to be integers, one by another", lp("- b - y", "b - 2 a = 1\n a - x + y = 0\n b + a <= 5.5"), "-5"],
  ["a slack with a cost", lp("3 s + y", "2 x + 4 y + 0.5 s = 7.25"), "7.5"],
  ["a pair of slacks", lp("2 p + 3 q", "2 x + 4 y + p - q = 7.5"), "1.5"],
  ["a bounded slack in an inequality", lp("x + y", "2 x + 2 y + s >= 4.5", "s <= 0.5"), "2"],
  ["the objective by an equality", lp("z", "3 z - x - 2 y = 1\n x + y >= 1", "z free"), "2/3"],
  ["the greatest of some sums", lp("z", "2 z - x >= 0\n 3 z - 2 y >= 0\n x + y >= 3"), "1"],
])("a continuous variable is accepted if it is %s", (_, model, optimum) => {
  const { program, objective, values } = lowerPure(model);
  const [best] = pointsNear(program, 16n).sort((a, b) => Number(dot(program.cost, a) - dot(program.cost, b)));
  expect(violation(model, values(best))).toBeUndefined();
  expect(formatRational(evaluate(model, values(best)))).toBe(optimum);
  expect(formatRational(objective(rational(dot(program.cost, best))))).toBe(optimum);
});

test.each([
  [lp("x + y - w - u", "x + 2 w + u <= 4.5"), 'variables "w", "u" are'],
  [lp("u + w", "u + 2 w = 3\n x + y >= 1"), 'variables "u", "w" are'],
])("any other is refused by name (%#)", (model, subject) => {
  expect(() => lowerPure(model)).toThrow(new RegExp(`${subject} continuous.*pure integer program`));
});

test("the grid of an accepted continuous variable holds a mixed-integer optimum", () => {
  let accepted = 0;
  const shape = { columns: [2, 4], rows: [1, 3], span: 3, density: 65, open: 0 };
  const property = fc.property(structuredPrograms(shape), fc.integer({ min: 1, max: 2 }), (given, reals) => {
    const exact = (side?: bigint) => (side === undefined ? undefined : rational(side));
    const model = {
      sense: "minimize",
      constant: rational(0n),
      variables: given.cost.map((cost, j) => ({
        name: `x${j}`,
        cost: rational(cost),
        integer: j >= reals,
        lower: exact(given.lower[j]),
        upper: exact(given.upper[j]),
      })),
      constraints: given.rows.map((row, i) => ({
        name: `r${i}`,
        columns: row.columns,
        coefficients: row.coefficients.map(exact),
        lower: exact(row.lower),
        upper: exact(row.upper),
      })),
      warnings: [],
    };
    let lowered: Lowered;
    try {
      lowered = lowerPure(model);
    } catch (error) {
      return void expect(error.message).toContain("continuous");
    }
    accepted++;
    // Each choice of the integers leaves a linear program, and the grid must hold a point that is as good.
    const costOfOne = subtract(lowered.objective(rational(1n)), lowered.objective(rational(0n)));
    for (const point of pointsNear(
      { ...given, upper: given.upper.map((side, j) => (j < reals ? given.lower[j] : side)), rows: [] },
      0n,
    )) {
      const pinned = (sides: readonly Side[]) => sides.map((side, j) => (j < reals ? side : point[j]));
      const pin = (program: Program) => ({ ...program, lower: pinned(program.lower), upper: pinned(program.upper) });
      const { status, objective, tableau } = solveLp(pin(given), unlimited);
      if (status !== "optimal") continue;
      expect(reaches(pin(lowered.program), floor(divide(rational(objective, tableau.determinant), costOfOne)))).toBe(
        true,
      );
    }
  });
  fc.assert(property, runs(600));
  expect(accepted).toBeGreaterThan(0);
});

test("a row of too many unlike fractions is refused", () => {
  const terms = Object.fromEntries([1n, 2n, 3n].map((k) => [`x${k}`, `1/${10n ** 9000n + k}`]));
  expect(() => lowerPure(modelFromSpec({ subjectTo: [{ name: "r", terms, "<=": 1 }] }))).toThrow(
    'constraint "r" is over the limit',
  );
});

test("the check says what a point breaks", () => {
  const model = lp("x + y", "r: 0.1 x + 0.2 y <= 0.3");
  const check = (x: bigint, y: bigint, over = 1n) => violation(model, [rational(x, over), rational(y, over)]);
  expect(check(1n, 1n)).toBeUndefined();
  expect(check(2n, 1n)).toBe('the constraint "r" comes to 0.4, above 0.3');
  expect(check(-1n, 0n)).toBe('the variable "x" is -1, below 0');
  expect(check(0n, 1n, 3n)).toBe('the variable "y" is 1/3, not an integer');
});
