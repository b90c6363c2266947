/** The one presolve on linear and mixed programs, its two maps, and the passes that keep every point. */

import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited } from "../../src/core/budget.js";
import { lowestTerms } from "../../src/core/euclid.js";
import { costAt, isFeasible } from "../../src/core/program.js";
import { add, compare, divide, rational } from "../../src/core/rational.js";
import { finish } from "../../src/core/work.js";
import { solveDensely } from "../../src/lp/dense.js";
import { lower } from "../../src/model/lower.js";
import { impliedBounds } from "../../src/presolve/bounds.js";
import { forward, restore } from "../../src/presolve/postsolve.js";
import { presolve, presolveAgain, presolveKeepingPoints } from "../../src/presolve/presolve.js";
import { assignmentsOf, mixedModels, styles } from "../support/mixed.js";
import { runs } from "../support/runs.js";
import { pointsNear, structuredPrograms } from "./programs.js";

/** The best point, by the exact simplex on every assignment of the integers; or else the status. */
function optimumOf(program) {
  const box = impliedBounds(program, unlimited);
  const solutions = (box ? assignmentsOf({ ...program, ...box }) : []).map((node) => solveDensely(node, unlimited));
  if (solutions.some(({ status }) => status === "unbounded")) return "unbounded";
  const points = solutions.filter(({ status }) => status === "optimal").map(({ point }) => point);
  return points.sort((a, b) => compare(costAt(program, a), costAt(program, b)))[0] ?? "infeasible";
}

/** Some rows and columns come twice, so that the passes for parallel ones have work. */
const withTwins = (model) => {
  const last = model.variables.length - 1;
  const twinOf = (row) =>
    row.columns.at(-1) === last
      ? { ...row, columns: [...row.columns, last + 1], coefficients: [...row.coefficients, row.coefficients.at(-1)] }
      : row;
  const constraints = model.constraints.map(twinOf);
  return {
    ...model,
    variables: [...model.variables, model.variables[last]],
    constraints: [...constraints, ...constraints.slice(0, 1)],
  };
};

const models = fc.oneof(
  ...styles.flatMap((style) => [0, 3].map((integers) => mixedModels({ integers, reals: 4, rows: 5 }, style))),
);

test.each([
  ["presolve", presolve, ["elimination", "merger"]],
  ["presolve at a restart", presolveAgain, ["elimination"]],
])("%s keeps the optimum of a linear or mixed program, and restores it", (_, reduce, kinds) => {
  const seen = new Set();
  fc.assert(
    fc.property(fc.oneof(models, models.map(withTwins)), (model) => {
      const { program } = lower(model);
      const [known, reduction] = [optimumOf(program), finish(reduce(program, unlimited))];
      const found = reduction ? optimumOf(reduction.program) : "infeasible";
      if (typeof known === "string" || typeof found === "string") return void expect(found).toBe(known);
      const { postsolve, offset, costScale } = reduction;
      const restored = restore(structuredClone(postsolve), found);
      expect(isFeasible(program, restored.numerators, restored.denominator)).toBe(true);
      expect(costAt(program, restored)).toEqual(costAt(program, known));
      expect(divide(add(costAt(reduction.program, found), offset), rational(costScale))).toEqual(
        costAt(program, known),
      );
      expect(lowestTerms(forward(postsolve, restored), unlimited)).toEqual(lowestTerms(found, unlimited));
      for (const { kind } of postsolve.steps) seen.add(kind);
    }),
    { ...runs(500), endOnFailure: true },
  );
  expect([...seen].sort()).toEqual(kinds);
});

test("the forward map undoes the restoring of a pure program's points, through every kind of step", () => {
  const seen = new Set();
  fc.assert(
    fc.property(structuredPrograms({ columns: [2, 4], rows: [1, 3], span: 3, density: 85, open: 60 }), (program) => {
      const reduction = finish(presolve(program, unlimited));
      const isSmall = reduction?.program.upper.every(
        (side, j) => (side ?? 0n) - (reduction.program.lower[j] ?? 0n) < 9n,
      );
      for (const numerators of isSmall ? pointsNear(reduction.program, 1n) : []) {
        const point = { numerators, denominator: 1n };
        expect(forward(reduction.postsolve, reduction.restore(point))).toEqual(point);
        for (const { kind } of reduction.postsolve.steps) seen.add(kind);
      }
    }),
    runs(400),
  );
  expect(seen.size).toBe(4);
});

test.each([
  { columns: [1, 5], rows: [0, 4], span: 3, density: 80, open: 0 },
  { columns: [7, 9], rows: [10, 18], span: 1, density: 35, open: 0 },
])("the passes for lists keep every point, and add none", (shape) => {
  fc.assert(
    fc.property(structuredPrograms(shape), (program) => {
      const reduced = finish(presolveKeepingPoints(program, unlimited));
      expect(reduced ? pointsNear(reduced, 0n) : []).toEqual(pointsNear(program, 0n));
    }),
    runs(200),
  );
});
