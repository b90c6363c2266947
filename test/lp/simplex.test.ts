import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited } from "../../src/core/budget.js";
import { dot } from "../../src/core/integer.js";
import { activity, isFeasible } from "../../src/core/program.js";
import { solveLp } from "../../src/lp/exact/simplex.js";
import { boxedPrograms } from "../support/programs.js";
import { runs } from "../support/runs.js";

const scaled = (program, factor) => {
  const times = (side) => (side === undefined ? undefined : side * factor);
  const rows = program.rows.map((row) => ({ ...row, lower: times(row.lower), upper: times(row.upper) }));
  return { ...program, lower: program.lower.map(times), upper: program.upper.map(times), rows };
};

/** The bound that weak duality gives for these prices; a needed side that is infinite throws. */
function dualBound(program, cost, duals) {
  const least = (price, lower, upper) => (price === 0n ? 0n : price * (price > 0n ? lower : upper));
  const reduced = [...cost];
  let bound = 0n;
  program.rows.forEach((row, i) => {
    for (const [k, j] of row.columns.entries()) reduced[j] -= duals[i] * row.coefficients[k];
    bound += least(duals[i], row.lower, row.upper);
  });
  return reduced.reduce((sum, price, j) => sum + least(price, program.lower[j], program.upper[j]), bound);
}

test("every answer comes with its proof, from any start", () => {
  const seen = new Set();
  fc.assert(
    fc.property(boxedPrograms({ columns: 6, rows: 5 }), fc.nat(4095), fc.array(fc.nat(5)), (boxed, mask, basis) => {
      const opened = (sides, shift) => sides.map((side, j) => ((mask >> (2 * j + shift)) & 1 ? undefined : side));
      const program = { ...boxed, lower: opened(boxed.lower, 0), upper: opened(boxed.upper, 1) };
      const start = { basis: basis.filter((j) => j < program.cost.length) };
      const { status, tableau, point, objective, duals, ray } = solveLp(program, unlimited, start);
      seen.add(status);
      if (status === "infeasible") {
        const free = program.cost.map(() => 0n);
        expect(dualBound(program, free, duals)).toBeGreaterThan(0n);
        return;
      }
      expect(isFeasible(scaled(program, tableau.determinant), point)).toBe(true);
      if (status === "unbounded") {
        expect(isFeasible(scaled(program, 0n), ray)).toBe(true);
        expect(dot(program.cost, ray)).toBeLessThan(0n);
      } else {
        const cost = program.cost.map((c) => c * tableau.determinant);
        expect(dualBound(program, cost, duals)).toBe(objective);
      }
    }),
    runs(600),
  );
  expect(seen.size).toBe(3);
});

test("coefficients beyond the range of doubles", () => {
  const huge = 10n ** 400n;
  const row = { columns: [0, 1], coefficients: [huge, huge + 1n], lower: 7n * huge, upper: undefined };
  const program = { cost: [huge, huge], lower: [0n, 0n], upper: [undefined, undefined], rows: [row] };
  const { point, tableau } = solveLp(program, unlimited);
  expect(point[0]).toBe(0n);
  expect(activity(row, point)).toBe(7n * huge * tableau.determinant);
});
