import fc from "fast-check";
import { expect, test } from "vitest";
import { inPlace, unlimited } from "../../src/core/budget.js";
import { solveModel } from "../../src/solve/solve.js";
import { answer, equationPrograms, expected, modelOf } from "../support/models.js";
import { boxedPrograms, bruteForce } from "../support/programs.js";
import { runs } from "../support/runs.js";

test.each([
  ["auto", "ascent"],
  ["supergroup", "ascent"],
  ["supergroup", "columns"],
  ["cuts", "ascent"],
])("%s, with the %s dual, reaches the optimum of equations", (method, dual) => {
  fc.assert(
    fc.property(equationPrograms, ({ program, optimum }) => {
      expect(answer(modelOf(program), { method, dual })).toBe(expected(optimum));
    }),
    runs(300),
  );
});

test.each(["supergroup", "cuts"])("%s reaches the optimum with bounds and inequalities", (method) => {
  fc.assert(
    fc.property(boxedPrograms({ columns: 4, rows: 2, entry: 7, span: 3 }), (program) => {
      expect(answer(modelOf(program), { method })).toBe(expected(bruteForce(program)));
    }),
    runs(400),
  );
});

test("the choice of delta does not depend on the order in which the candidates run", () => {
  const backwards = {
    threads: 2,
    map: (task, inputs, budget) => inPlace.map(task, inputs.toReversed(), budget).reverse(),
  };
  fc.assert(
    fc.property(equationPrograms, ({ program }) => {
      const [one, two] = [inPlace, backwards].map((executor) => {
        const { values, stats } = solveModel(modelOf(program), { method: "supergroup" }, { ...unlimited, executor });
        return { values, candidates: stats.candidates };
      });
      expect(two).toEqual(one);
    }),
    runs(100),
  );
});
