import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { metered, unlimited } from "../../../src/core/budget.js";
import { dot } from "../../../src/core/integer.js";
import { costAt, denseRow } from "../../../src/core/program.js";
import { floor } from "../../../src/core/rational.js";
import { solveLinear } from "../../../src/lp/solve.js";
import { listBox } from "../../../src/solve/listing/box.js";
import { residueTables } from "../../../src/solve/listing/kernels/residues.js";

vi.mock("../../../src/solve/listing/kernels/residues.js", { spy: true });

test("a narrow band buys fewer tables if it knows how many points are cheaper, and lists the same", () => {
  const item = fc.noBias(fc.tuple(fc.bigInt(100n, 2500n), fc.bigInt(0n, 500n)));
  const items = fc.sample(item, { numRuns: 80, seed: 1 });
  const sizes = items.map(([size]) => size);
  const [lower, upper] = [0n, 1n].map((bound) => sizes.map(() => bound));
  const cost = items.map(([size, extra]) => -size - extra);
  const program = { cost, lower, upper, rows: [denseRow(sizes, undefined, dot(sizes, upper) / 2n)] };
  const { point, prices } = solveLinear(program, unlimited);
  const bound = floor(costAt(program, point));
  const most = bound + 180n;
  function band(least, cheaper) {
    residueTables.mockClear();
    const boxed = { ...program, rows: [...program.rows, denseRow(cost, least, most)] };
    const pages = listBox(boxed, lower, { prices, least, most, cheaper }, metered(unlimited), { listers: ["descent"] });
    return { points: [...pages].flat(), tables: residueTables.mock.calls.length };
  }

  const blind = band(most, 0);
  const told = band(most, band(bound, 0).points.length - blind.points.length);
  expect(told.points).toEqual(blind.points);
  expect(told.points.length).toBeGreaterThan(0);
  expect(told.tables).toBeLessThan(blind.tables);
});
