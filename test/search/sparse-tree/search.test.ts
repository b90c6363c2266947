import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited, within } from "../../../src/core/budget.js";
import { zeros } from "../../../src/core/integer.js";
import { costAt } from "../../../src/core/program.js";
import { compare, negate, rational } from "../../../src/core/rational.js";
import { finish } from "../../../src/core/work.js";
import { parseModel, solveSync } from "../../../src/index.js";
import { solveDensely } from "../../../src/lp/dense.js";
import { floatLpOf } from "../../../src/lp/float.js";
import { lower } from "../../../src/model/lower.js";
import { searchExactly } from "../../../src/search/exact-tree.js";
import { Separator } from "../../../src/search/sparse-tree/cuts/separate.js";
import { offerPoint, openSparseMip } from "../../../src/search/sparse-tree/mip.js";
import { branchAndCut } from "../../../src/search/sparse-tree/search.js";
import { searchNodes } from "../../../src/search/sparse-tree/tree.js";
import { certify } from "../../../src/solve/certify.js";
import { solveModel } from "../../../src/solve/solve.js";
import { checkCertificate } from "../../../src/verify/verify.js";
import { assignmentsOf, enumerated, mixedModels, problemOf, styles } from "../../support/mixed.js";
import { runs } from "../../support/runs.js";

const SIZE = { integers: 4, reals: 4, rows: 6 };
const settings = (count) => ({ ...runs(count), endOnFailure: true });

test.each(styles)("%s mixed models equal enumeration, and their certificates are true", (style) => {
  const statuses = new Set();
  fc.assert(
    fc.property(mixedModels(SIZE, style), (model) => {
      const { status, objective, checkpoint } = solveModel(model, {}, within(unlimited, 20_000));
      expect({ status, objective }).toEqual(enumerated(model));
      statuses.add(status);
      if (!checkpoint.isMixed) return;
      const result = checkCertificate(model, certify(model, checkpoint, unlimited), unlimited);
      expect(result).toMatchObject({
        valid: true,
        status: status === "unbounded" ? status : expect.stringMatching(`${status}|open`),
      });
    }),
    settings(50),
  );
  expect(statuses.size).toBe(3);
});

/** A problem whose incumbent checks each bound against the optimum. */
function watched(model) {
  const { program, objective } = lower(model, unlimited, true);
  const known = enumerated(model);
  const check = (bound) => {
    if (known.objective)
      expect(compare(objective(bound), known.objective) * (model.sense === "minimize" ? 1 : -1)).toBeLessThanOrEqual(0);
  };
  const problem = problemOf(program, check, within(unlimited, 20_000));
  return { problem, known, found: () => problem.incumbent.cutoff() && objective(problem.incumbent.cutoff()) };
}

/** The node loop by itself: small models are nearly all settled before it starts. */
function* treeAlone(problem) {
  const lp = floatLpOf(problem.program, problem.budget);
  if (!lp) return yield* searchExactly(problem, problem.program);
  const mip = openSparseMip(problem, lp, true, branchAndCut);
  const idle = { atNode: () => [][Symbol.iterator]() };
  try {
    let ending = "restart";
    while (ending === "restart") ending = yield* searchNodes(mip, { objective: -Infinity, bound: -Infinity }, idle);
    return ending;
  } finally {
    mip.relaxation.simplex.release();
  }
}

test.each([
  ["branch and cut", branchAndCut],
  ["the node loop", treeAlone],
  ["the exact search", (problem) => searchExactly(problem, problem.program)],
])("%s proves no bound that is false, and ends at the optimum", (_, search) => {
  fc.assert(
    fc.property(fc.oneof(...styles.map((style) => mixedModels(SIZE, style))), (model) => {
      const { problem, known, found } = watched(model);
      const ending = finish(search(problem));
      if (ending === "unbounded relaxation") expect(known.status).not.toBe("optimal");
      else expect([ending, found(), known.status === "unbounded"]).toEqual(["finished", known.objective, false]);
    }),
    settings(60),
  );
});

test("no cut, nor any cut of cuts, removes a point", () => {
  let count = 0;
  fc.assert(
    fc.property(fc.oneof(...styles.map((style) => mixedModels({ ...SIZE, integers: 3 }, style))), (model) => {
      const { problem } = watched(model);
      const { program } = problem;
      const lp = floatLpOf(program, unlimited);
      if (!lp) return;
      const mip = openSparseMip(problem, lp, false, branchAndCut);
      const separator = new Separator(mip);
      for (let round = 0; round < 4 && finish(mip.relaxation.solve()) === "optimal"; round++) {
        mip.relaxation.changeCuts(finish(separator.separate(true)));
      }
      mip.relaxation.simplex.release();
      for (const { columns, coefficients, upper } of mip.relaxation.program.rows.slice(program.rows.length)) {
        const cost = zeros(program.cost.length).map((_, j) => -(coefficients[columns.indexOf(j)] ?? 0n));
        for (const node of assignmentsOf({ ...program, cost })) {
          const { status, point } = solveDensely(node, unlimited);
          if (status !== "infeasible")
            expect([status, compare(negate(costAt(node, point)), rational(upper, program.unit)) <= 0]).toEqual([
              "optimal",
              true,
            ]);
        }
        count++;
      }
    }),
    settings(200),
  );
  expect(count).toBeGreaterThan(20);
});

test("the best point's integers stay whole, whatever the denominator", () => {
  const { program } = lower(
    parseModel(
      JSON.stringify({ minimize: { n: 1, t: 1 }, subjectTo: [{ terms: { n: 1, t: 2 }, ">=": 0 }], continuous: ["t"] }),
    ),
  );
  fc.assert(
    fc.property(fc.bigInt(1n, 99n), fc.bigInt(10n ** 17n, 10n ** 40n), (n, denominator) => {
      const mip = openSparseMip(problemOf(program), floatLpOf(program, unlimited), false, branchAndCut);
      offerPoint(mip, { numerators: [n * denominator, 1n], denominator });
      mip.relaxation.simplex.release();
      expect(mip.best[0]).toBe(Number(n));
    }),
    runs(40),
  );
});

test("a shortfall is taken where it is cheaper than another unit", () => {
  const result = solveSync({
    minimize: { x: 5, short: 1 },
    subjectTo: [{ terms: { x: 4, short: 1 }, ">=": 6.5 }],
    continuous: ["short"],
  });
  expect(result.toJSON()).toMatchObject({ status: "optimal", objective: "6.5", values: { x: "0", short: "6.5" } });
});

test("integers beyond doubles are branched on exactly", () => {
  const big = 10n ** 30n;
  const { values } = solveSync({
    maximize: { x: 7, y: 1, t: 1 },
    subjectTo: [
      { terms: { x: 3, y: 2, t: 7 }, "<=": 3n * big + 2n },
      { terms: { x: 1, y: 5, t: -3 }, ">=": 0.5 },
      { terms: { t: 2, y: -1 }, "<=": 4 },
    ],
    continuous: ["t"],
  });
  expect([values.x, values.y, `${values.t}`]).toEqual([big, 1n, "0"]);
});
