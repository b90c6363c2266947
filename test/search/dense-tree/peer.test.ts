import fc from "fast-check";
import loadHighs from "highs";
import { describe, expect, it } from "vitest";
import type { Program } from "../../../src/core/program.js";
import { runs } from "../../support/runs.js";
import { type Draw, drawn, knapsack, planted, sets } from "./instances.js";
import { optimum } from "./support.js";

const highs = await loadHighs();

function highsOptimum({ cost, lower, upper, rows }: Program): bigint {
  const sum = (columns: readonly number[], entries: readonly bigint[]) =>
    columns.map((j, k) => `${entries[k] < 0n ? "" : "+"}${entries[k]} x${j}`).join(" ") || "0 x0";
  const sides = rows.flatMap((row) => [
    ...(row.lower === undefined ? [] : [`${sum(row.columns, row.coefficients)} >= ${row.lower}`]),
    ...(row.upper === undefined ? [] : [`${sum(row.columns, row.coefficients)} <= ${row.upper}`]),
  ]);
  const bounds = cost.map((_, j) => `${lower[j]} <= x${j} <= ${upper[j]}`);
  const names = cost.map((_, j) => `x${j}`);
  const text = [
    "Minimize",
    sum([...cost.keys()], cost),
    "Subject To",
    ...sides,
    "Bounds",
    ...bounds,
    "General",
    ...names,
    "End",
  ];
  const solution = highs.solve(text.join("\n"), { mip_rel_gap: 0, mip_abs_gap: 0, output_flag: false });
  expect(solution.Status).toBe("Optimal");
  return BigInt(Math.round(solution.ObjectiveValue));
}

describe("branchAndBound agrees with highs", () => {
  it.each<[string, (draw: Draw) => Program]>([
    ["knapsacks", (draw) => knapsack(draw, 18, 3)],
    ["set covers", (draw) => sets(draw, 100, 28, false)],
    ["set partitions", (draw) => sets(draw, 120, 20, true)],
    ["sparse binary programs", (draw) => planted(draw, { columns: 70, rows: 40, entry: 30, span: 1, density: 10 })],
    [
      "general programs",
      (draw) => planted(draw, { columns: 25, rows: 10, entry: 20, span: 9, density: 40, equalities: 1 }),
    ],
  ])("on mid-sized %s", (_, make) => {
    fc.assert(
      fc.property(drawn(make), (program) => {
        const expected = highsOptimum(program);
        expect(optimum(program)).toBe(expected);
        expect(optimum(program, { cuts: false, heuristics: false })).toBe(expected);
      }),
      runs(1),
    );
  });
});
