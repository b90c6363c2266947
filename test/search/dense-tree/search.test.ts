import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { unlimited } from "../../../src/core/budget.js";
import { abs, dot, min, unit } from "../../../src/core/integer.js";
import { activity, denseRow, type Program } from "../../../src/core/program.js";
import { finish } from "../../../src/core/work.js";
import { branchAndBound } from "../../../src/search/dense-tree/solve.js";
import { boxedPrograms, bruteForce, feasiblePoints } from "../../support/programs.js";
import { runs } from "../../support/runs.js";
import { branchExactly, optimum, recorder } from "./support.js";

const noise = fc.infiniteStream(fc.bigInt(-3n, 3n));

/** The program with its bounds written as rows, so that the chosen sides of its variables are infinite. */
function withBoundsAsRows(program: Program, dropped: (side: number) => boolean): Program {
  const { cost, lower, upper, rows } = program;
  return {
    cost,
    lower: lower.map((side, j) => (dropped(2 * j) ? undefined : side)),
    upper: upper.map((side, j) => (dropped(2 * j + 1) ? undefined : side)),
    rows: [...rows, ...cost.map((_, j) => denseRow(unit(cost.length, j), lower[j], upper[j]))],
  };
}

describe("branchAndBound agrees with brute force", () => {
  it.each([
    ["small", {}],
    ["degenerate", { columns: 7, rows: 6, entry: 1, span: 2 }],
    ["wide", { columns: 3, rows: 2, entry: 1000, span: 14 }],
    ["with large entries", { columns: 5, rows: 2, entry: 2 ** 30, span: 3 }],
  ])("on boxed programs: %s", (_, shape) => {
    fc.assert(
      fc.property(boxedPrograms(shape), (program) => void expect(optimum(program)).toBe(bruteForce(program))),
      runs(120),
    );
  });

  it("with free and one-sided variables", () => {
    fc.assert(
      fc.property(boxedPrograms(), fc.nat(1023), (program, mask) => {
        expect(optimum(withBoundsAsRows(program, (side) => ((mask >> side) & 1) === 1))).toBe(bruteForce(program));
      }),
      runs(120),
    );
  });

  it.each([9n, 15n, 16n, 30n, 120n])("where numbers of %s digits differ only in the last", (digits) => {
    fc.assert(
      fc.property(boxedPrograms({ entry: 3, span: 3 }), noise, (small, stream) => {
        const blur = (value: bigint) => value * 10n ** digits + stream.next().value;
        const [planted] = feasiblePoints(small);
        const rows = small.rows.map((row) => {
          const blurred = { ...row, coefficients: row.coefficients.map(blur) };
          const side = (old?: bigint) =>
            old === undefined || !planted
              ? undefined
              : activity(blurred, planted) + (old - activity(row, planted)) * 10n ** digits;
          return { ...blurred, lower: side(row.lower), upper: side(row.upper) };
        });
        const program = { ...small, cost: small.cost.map(blur), rows };
        expect(optimum(program)).toBe(bruteForce(program));
      }),
      runs(50),
    );
  });

  it.each([2n ** 30n, 2n ** 49n, 2n ** 53n, 10n ** 30n])("in a box that lies %s from the origin", (shift) => {
    fc.assert(
      fc.property(boxedPrograms(), (program) => {
        const offset = program.cost.map(() => shift);
        const move = (side: bigint | undefined, by: bigint) => (side === undefined ? side : side + by);
        const moved = {
          cost: program.cost,
          lower: program.lower.map((side) => move(side, shift)),
          upper: program.upper.map((side) => move(side, shift)),
          rows: program.rows.map((row) => {
            const by = activity(row, offset);
            return { ...row, lower: move(row.lower, by), upper: move(row.upper, by) };
          }),
        };
        expect(optimum(moved)).toBe(move(bruteForce(program), dot(program.cost, offset)));
      }),
      runs(40),
    );
  });

  it.each([10n ** 6n, 10n ** 14n])("where each variable is the difference of two that range up to %s", (width) => {
    fc.assert(
      fc.property(boxedPrograms({ columns: 4, entry: 1000 }), (small) => {
        // x = p - q, at a price of c + 100 for p and 100 - c for q, so the cheapest pair for x costs cx + 100 |x|.
        const { cost, rows } = withBoundsAsRows(small, () => true);
        const program = {
          cost: cost.flatMap((price) => [100n + price, 100n - price]),
          lower: cost.flatMap(() => [0n, 0n]),
          upper: cost.flatMap(() => [width, width]),
          rows: rows.map((row) => ({
            ...row,
            columns: row.columns.flatMap((j) => [2 * j, 2 * j + 1]),
            coefficients: row.coefficients.flatMap((entry) => [entry, -entry]),
          })),
        };
        const costs = feasiblePoints(small).map((x) => x.reduce((sum, value) => sum + 100n * abs(value), dot(cost, x)));
        fc.pre(costs.length > 0);
        const incumbent = recorder(program, 3000n);
        expect(finish(branchAndBound(program, incumbent, unlimited))).toBe(true);
        expect(incumbent.best).toBe(costs.reduce(min));
      }),
      runs(40),
    );
  });

  it("below a ceiling, with priorities", () => {
    fc.assert(
      fc.property(boxedPrograms(), fc.bigInt(-1n, 2n), (program, above) => {
        const best = bruteForce(program);
        const incumbent = recorder(program, (best ?? 0n) + above);
        const priority = program.cost.map((_, j) => j % 3);
        expect(finish(branchAndBound(program, incumbent, unlimited, { priority }))).toBe(true);
        expect(incumbent.best).toBe(above > 0n ? best : undefined);
      }),
      runs(120),
    );
  });

  it.each([branchAndBound, branchExactly])("when the incumbent rejects some feasible points", (search) => {
    fc.assert(
      fc.property(boxedPrograms({ columns: 4, span: 3 }), (program) => {
        const accepts = (point: readonly bigint[]) => point.reduce((a, b) => a + b) % 3n === 0n;
        const costs = feasiblePoints(program)
          .filter(accepts)
          .map((point) => dot(program.cost, point));
        const incumbent = recorder(program, undefined, accepts);
        expect(finish(search(program, incumbent, unlimited, {}))).toBe(true);
        expect(incumbent.best).toBe(costs.length === 0 ? undefined : costs.reduce(min));
      }),
      runs(50),
    );
  });
});

describe("branchAndBound over an unbounded region", () => {
  const nonNegative = (cost: bigint[], ...rows: Program["rows"]): Program => ({
    cost,
    lower: cost.map(() => 0n),
    upper: cost.map(() => undefined),
    rows,
  });

  it("finds the cheapest cover", () => {
    expect(optimum(nonNegative([7n, 9n], denseRow([3n, 4n], 10n, undefined)))).toBe(23n);
  });

  it("finds an optimum far above the size of the data", () => {
    const steps = [denseRow([1n, 0n, 0n], 1n, undefined), denseRow([-999n, 1n, 0n], 0n, undefined)];
    const program = nonNegative([0n, 0n, 1n], ...steps, denseRow([0n, -999n, 1n], 0n, undefined));
    expect(optimum(program)).toBe(999n * 999n);
  });

  it("solves a program with no columns", () => {
    expect(optimum(nonNegative([]))).toBe(0n);
    expect(optimum(nonNegative([], denseRow([], 1n, 2n)))).toBe(undefined);
  });
});
