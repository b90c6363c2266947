import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { unlimited } from "../../src/core/budget.js";
import { gaussEchelon } from "../../src/core/hermite.js";
import { dot, gcdOf, min } from "../../src/core/integer.js";
import { isFeasible, isWithin, type Point, type Program } from "../../src/core/program.js";
import { solveLp } from "../../src/lp/exact/simplex.js";
import { impliedBounds } from "../../src/presolve/bounds.js";
import { isDescending } from "../../src/presolve/recession.js";
import { columnsOf } from "../../src/presolve/state.js";
import { presolved } from "../support/programs.js";
import { runs } from "../support/runs.js";
import { pointsNear, programOf, reaches, structuredPrograms } from "./programs.js";

const leastCost = ({ cost }: Program, points: Point[]) => points.map((point) => dot(cost, point)).reduce(min);

/** Every point of the reduced program that is tried must restore to a feasible one at the promised cost. */
function expectRestores(program: Program, { program: reduced, offset, restore }, points: Point[]) {
  const isRestored = (point: Point) => {
    const restored = restore(point);
    return isFeasible(program, restored) && dot(program.cost, restored) === dot(reduced.cost, point) + offset;
  };
  expect(points.find((point) => !isRestored(point))).toBeUndefined();
  expect(reduced.rows.filter((row) => gcdOf(row.coefficients) !== 1n || row.coefficients.includes(0n))).toEqual([]);
}

describe("against brute force", () => {
  test.each([
    ["small integers", { columns: [1, 5], rows: [0, 4], span: 3, density: 80, open: 0 }, 700],
    [
      "huge coefficients",
      { columns: [1, 5], rows: [1, 4], span: 3, density: 80, open: 0, scale: 10n ** 20n + 1n },
      400,
    ],
    ["many sparse rows of binaries", { columns: [7, 10], rows: [10, 18], span: 1, density: 35, open: 0 }, 700],
    ["many sparse rows of integers", { columns: [6, 7], rows: [10, 16], span: 2, density: 45, open: 0 }, 400],
  ])("the optimum of a boxed program survives: %s", (_, shape, count) => {
    const property = fc.property(structuredPrograms(shape), (program) => {
      const points = pointsNear(program, 0n);
      const reduction = presolved(program);
      // A quotient may have been freed, and then its row bounds it.
      const box = reduction && impliedBounds(reduction.program, unlimited);
      const reduced = box ? pointsNear({ ...reduction.program, ...box }, 0n) : [];
      expect(reduced.length > 0).toBe(points.length > 0);
      if (!reduction || points.length === 0) return;
      expectRestores(program, reduction, reduced);
      expect(leastCost(reduction.program, reduced) + reduction.offset).toBe(leastCost(program, points));
    });
    fc.assert(property, runs(count));
  });

  const open = fc.oneof(
    structuredPrograms({ columns: [1, 4], rows: [0, 4], span: 3, density: 85, open: 35 }),
    structuredPrograms({ columns: [2, 4], rows: [1, 3], span: 3, density: 85, open: 80 }),
  );

  test("with infinite bounds, nothing good is lost, boundedness is kept, and free columns end independent", () => {
    const property = fc.property(open, (program) => {
      const points = pointsNear(program, 2n);
      const reduction = presolved(program);
      if (!reduction) return void expect(points).toEqual([]);
      const { program: reduced, offset } = reduction;
      const size = reduced.lower.reduce(
        (total, low, j) => total * (1 + Number((reduced.upper[j] ?? 2n) - (low ?? -2n))),
        1,
      );
      if (Math.abs(size) < 5000) expectRestores(program, reduction, pointsNear(reduced, 2n));
      const free = columnsOf(reduced.rows, reduced.cost.length, unlimited).filter(
        ({ indices }, j) =>
          reduced.lower[j] === undefined &&
          reduced.upper[j] === undefined &&
          (indices.length > 0 || reduced.cost[j] === 0n),
      );
      expect(gaussEchelon(free, unlimited).filter(({ indices }) => indices.length === 0)).toEqual([]);
      if (points.length === 0) return;
      const isUnbounded = isDescending(program, unlimited);
      expect(solveLp(reduced, unlimited).status).toBe(isUnbounded ? "unbounded" : "optimal");
      if (!isUnbounded) expect(reaches(reduced, leastCost(program, points) - offset)).not.toBe(false);
    });
    fc.assert(property, runs(700));
  });

  test("implied bounds hold at every point", () => {
    const property = fc.property(open, (program) => {
      const box = impliedBounds(program, unlimited);
      const isInside = (point: Point) => box && point.every((value, j) => isWithin(value, box.lower[j], box.upper[j]));
      expect(pointsNear(program, 2n).find((point) => !isInside(point))).toBeUndefined();
    });
    fc.assert(property, runs(600));
  });
});

describe("each reduction", () => {
  const reduced = (program: Program) => presolved(program)?.program;
  const binary = (n: number) => ({ upper: new Array(n).fill(1) });

  test("an equality knapsack is left as it is, and its implied bounds are given apart", () => {
    const program = programOf([3, 5, 4], [[[7, 11, 13], "=", 100]]);
    expect(reduced(program)).toEqual(program);
    expect(impliedBounds(program, unlimited)).toEqual({ lower: [0n, 0n, 0n], upper: [14n, 9n, 7n] });
  });

  test("a gcd proves infeasibility", () => {
    expect(reduced(programOf([1, 1], [[[6, -10], "=", 7]]))).toBeUndefined();
  });

  test("opposite inequalities become an equation", () => {
    const program = programOf(
      [3, 5, 4],
      [
        [[7, 11, 13], "<=", 100],
        [[-14, -22, -26], "<=", -199],
      ],
    );
    expect(reduced(program)).toEqual(programOf([3, 5, 4], [[[7, 11, 13], "=", 100]]));
  });

  test("a dependent equation is dropped, or contradicts the others", () => {
    const withSum = (side: number) =>
      programOf(
        [1, 2, 3, 4],
        [
          [[7, 11, 13, 5], "=", 1000],
          [[3, 8, 2, 17], "=", 900],
          [[10, 19, 15, 22], "=", side],
        ],
      );
    expect(reduced(withSum(1900))?.rows).toHaveLength(2);
    expect(reduced(withSum(1902))).toBeUndefined();
  });

  test("a large coefficient is tightened", () => {
    const program = programOf([-5, -2, -3], [[[90, 2, 3], "<=", 91]], binary(3));
    expect(reduced(program)?.rows).toEqual(programOf([0, 0, 0], [[[4, 2, 3], "<=", 5]]).rows);
  });

  test("dominated items leave a knapsack", () => {
    const program = programOf([-10, -19, -13, -12], [[[7, 15, 10, 11], "<=", 1000]]);
    expect(reduced(program)).toEqual(programOf([-10, -13], [[[7, 10], "<=", 1000]]));
  });

  test("twin columns of one cost become their sum", () => {
    const program = programOf([2, 2, 3, 5], [[[7, 7, 11, 13], "=", 100]], { upper: [4, 5] });
    expect(reduced(program)).toEqual(programOf([2, 3, 5], [[[7, 11, 13], "=", 100]], { upper: [9] }));
  });

  test("an equation in free variables is solved", () => {
    const program = programOf([0, 0, 0], [[[6, 10, 15], "=", 1]], { lower: [] });
    const reduction = presolved(program);
    expect(reduction.program.cost).toEqual([]);
    expect(isFeasible(program, reduction.restore([]))).toBe(true);
  });

  test("a direction that changes nothing is removed, in the user's coordinates if it can be", () => {
    const differences = [
      [[3, -1, -2], "<=", 7],
      [[-5, 7, -2], "<=", 9],
      [[-1, -4, 5], "<=", 8],
    ];
    const { rows } = reduced(programOf([0, 0, 0], differences, { lower: [] })) as Program;
    expect(rows.map(({ coefficients }) => coefficients)).toEqual([
      [-1n, -2n],
      [7n, -2n],
      [-4n, 5n],
    ]);
    const wide = [
      [[6, 10, 15, 35], "<=", 7],
      [[14, -9, 22, 4], ">=", 3],
    ];
    expect(reduced(programOf([0, 0, 0, 0], wide, { lower: [] }))?.cost).toEqual([]);
  });

  test("parity solves a game of lights", () => {
    // Pressing a light in a row of nine toggles it and its neighbours, and all must be toggled.
    const lights = [...new Array(9).keys()];
    const rows = lights.map((i) => [
      [...lights.map((j) => +(Math.abs(i - j) < 2)), ...lights.map((j) => (i === j ? -2 : 0))],
      "=",
      1,
    ]);
    const reduction = presolved(programOf(new Array(18).fill(1), rows, binary(9)));
    expect(reduction.restore([]).slice(0, 9).join("")).toBe("010010010");
  });

  test("probing finds that a choice leads to a conflict", () => {
    // In each block, x needs both y and z, which exclude each other.
    const block = (at: number, entries: number[]) => [...new Array(at).fill(0), ...entries];
    const rows = [0, 3, 6].flatMap((at) => [
      [block(at, [1, -1, 0]), "<=", 0],
      [block(at, [1, 0, -1]), "<=", 0],
      [block(at, [0, 1, 1]), "<=", 1],
    ]);
    expect(reduced(programOf([-9, 1, 1, -9, 1, 1, -9, 1, 1], rows, binary(9)))?.cost).toEqual([]);
  });
});
