import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { unlimited, within } from "../../src/core/budget.js";
import { dot } from "../../src/core/integer.js";
import { denseRow } from "../../src/core/program.js";
import { finish } from "../../src/core/work.js";
import { lowerPure } from "../../src/model/lower.js";
import { impliedBounds } from "../../src/presolve/bounds.js";
import { allBut } from "../../src/search/log.js";
import { searchByTurns } from "../../src/search/portfolio.js";
import { integerCutoff } from "../../src/search/problem.js";
import { incumbentOf, openRecorder } from "../../src/solve/recorder.js";
import { equationPrograms, modelOf } from "../support/models.js";
import { boxedPrograms, bruteForce } from "../support/programs.js";
import { runs } from "../support/runs.js";

const DENSE = ["table", "enumeration"];

/** The optimum by these stages alone, with no presolve. */
function optimumBy(stages, program) {
  const recorder = openRecorder({ ...lowerPure(modelOf(program)), program });
  const [incumbent, log] = [incumbentOf(program, recorder), recorder.log];
  const without = allBut("lp", ...stages);
  const budget = within(unlimited, 30_000);
  expect(
    finish(searchByTurns({ program, incumbent, log, budget, without }, impliedBounds(program, budget) ?? program)),
  ).toBe(true);
  return integerCutoff(incumbent);
}

/** Numbers on each side of where a label, a double or a machine integer ends. */
const magnitudes = fc
  .tuple(fc.constantFrom(16, 32, 53, 63, 120), fc.bigInt(-2n, 2n), fc.bigInt(1n, 12n))
  .map(([bits, offset, share]) => (1n << BigInt(bits)) / share + offset);
const noise = fc.array(fc.bigInt(-3n, 3n), { minLength: 8, maxLength: 8 });

describe.each([
  ["dense", DENSE],
  ["ladder", ["ladder"]],
  ["sparse", ["sparse"]],
  ["lattice", ["lattice"]],
  ["tree", ["tree"]],
])("the %s route", (_, stages) => {
  test("equals brute force on equations", () => {
    fc.assert(
      fc.property(equationPrograms, ({ program, optimum }) => void expect(optimumBy(stages, program)).toBe(optimum)),
      runs(30),
    );
  });

  test("equals brute force with bounds, inequalities and costs of any size", () => {
    fc.assert(
      fc.property(boxedPrograms(), fc.option(magnitudes), noise, (small, scale, offsets) => {
        const program = { ...small, cost: small.cost.map((cost, j) => (scale ? cost * scale + offsets[j] : cost)) };
        expect(optimumBy(stages, program)).toBe(bruteForce(program));
      }),
      runs(30),
    );
  });
});

// A wide range makes a step with too many values to list, which only the lattice can take.
test.each([
  ["sparse", 0n],
  ["lattice", 1n],
])("the %s route equals brute force with coefficients of any size", (stage, width) => {
  fc.assert(
    fc.property(boxedPrograms({ columns: 6, rows: 0, span: 3 }), magnitudes, noise, noise, (box, scale, high, low) => {
      const entries = box.cost.map((_, j) => high[j] * scale + low[j]);
      const corner = box.lower.map((least, j) => (j % 2 ? least : box.upper[j]));
      const side = dot(entries, corner);
      const program = { ...box, rows: [denseRow(entries, side - (low[7] > 1n ? width * scale : 0n), side)] };
      expect(optimumBy([stage], program)).toBe(bruteForce(program));
    }),
    runs(30),
  );
});

test("the routes agree beyond the reach of brute force", () => {
  const number = (most) => fc.noBias(fc.integer({ min: 1, max: most })).map(BigInt);
  const columns = fc.array(fc.tuple(number(150), number(150), number(300), number(4)), { minLength: 8, maxLength: 16 });
  fc.assert(
    fc.property(columns, fc.constantFrom(undefined, 3n), fc.constantFrom(1n, 2n), (data, top, factor) => {
      const planted = data.map((column) => column[3] - 1n);
      // A common factor in most of the entries makes the group non-cyclic.
      const rows = [0, 1].map((i) => {
        const entries = data.map((column, j) => column[i] * (j > 1 ? factor : 1n));
        return denseRow(entries, dot(entries, planted), dot(entries, planted));
      });
      const program = {
        cost: data.map((column) => column[2] - 1n),
        lower: data.map(() => 0n),
        upper: data.map(() => top),
        rows,
      };
      const optima = [DENSE, ["sparse"], ["lattice"]].map((stages) => optimumBy(stages, program));
      expect(new Set(optima).size).toBe(1);
      expect(optima[0]).toBeLessThanOrEqual(dot(program.cost, planted));
    }),
    runs(12),
  );
});
