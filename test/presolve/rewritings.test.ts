import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { generate } from "../../bench/families.js";
import { seeded } from "../../bench/random.js";
import { modelOf, REWRITINGS } from "../../bench/rewrite.js";
import { abs, ascending } from "../../src/core/integer.js";
import { lowerPure } from "../../src/model/lower.js";
import { answer, equationPrograms, expected } from "../support/models.js";
import { boxedPrograms, bruteForce, presolved } from "../support/programs.js";
import { runs } from "../support/runs.js";
import { programOf } from "./programs.js";

/** The sizes of a presolved program's numbers, which the order and the direction of its rows and columns do not change. */
function formOf(program) {
  const { cost, lower, upper, rows } = presolved(program).program;
  const sizes = (values) => values.map(abs).sort(ascending).join();
  return {
    cost: sizes(cost),
    bounds: lower.map((least, j) => `${least}..${upper[j]}`).sort(),
    rows: rows.map((row) => `${sizes(row.coefficients)} ${row.lower === row.upper}`).sort(),
  };
}

const fromZero = (program) => program.cost.length > 1 && program.lower.every((side) => side >= 0n);
const oneSided = (program) => ({
  ...program,
  rows: program.rows.map((row) =>
    row.lower === row.upper || row.upper === undefined ? row : { ...row, lower: undefined },
  ),
});
const small = fc.oneof(
  equationPrograms,
  boxedPrograms()
    .filter(fromZero)
    .map(oneSided)
    .map((program) => ({ program, optimum: bruteForce(program) })),
);

describe.each(Object.entries(REWRITINGS))("%s", (_, rewrite) => {
  test("keeps the optimum", () => {
    fc.assert(
      fc.property(small, fc.nat(), ({ program, optimum }, seed) => {
        expect(answer(modelOf(rewrite(program, seeded(seed))))).toBe(expected(optimum));
      }),
      runs(40),
    );
  });

  test.each([
    ["multiknapsack", { m: 4, n: 20, r: 1e9 }],
    ["equality", { m: 2, n: 15, r: 1e6, u: 5 }],
    ["packing", { m: 3, n: 12, r: 1e6 }],
  ])("of %s is presolved to the plain form", (family, size) => {
    for (const seed of [1, 2, 3]) {
      const { program } = lowerPure(generate(family, size, seed).model);
      expect(formOf(rewrite(program, seeded(seed)))).toEqual(formOf(program));
    }
  });
});

test("a far bound that stands for infinity does not become the origin", () => {
  const program = programOf(
    [3, 5, 4],
    [
      [[7, 11, -13], "=", 100],
      [[2, -9, 4], "<=", 50],
    ],
    { lower: [-1e15, -1e15, -1e15] },
  );
  const { rows } = presolved(program).program;
  expect(rows.map(({ upper }) => upper)).toEqual([100n, 50n]);
});

test("a shortfall, whose own bound can bind, is no slack", () => {
  const program = programOf(
    [5, 7, 2],
    [
      [[4, 5, 1], ">=", 6],
      [[3, 2, 0], "<=", 70],
    ],
  );
  expect(answer(modelOf(program))).toBe("9");
  expect(presolved(program).program.cost).toEqual([5n, 7n, 2n]);
});
