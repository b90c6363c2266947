/** Models too large to enumerate, which reach the heuristics, the restarts and a real tree. HiGHS is the reference. */
import { createRequire } from "node:module";
import fc from "fast-check";
import { expect, test } from "vitest";
import { solveSync, writeModel } from "../../../src/index.js";
import { mixedModels } from "../../support/mixed.js";
import { runs } from "../../support/runs.js";

const highs = await createRequire(import.meta.url)("highs")();

test("mixed models of some dozens of variables have the optimum that HiGHS finds", () => {
  let nodes = 0;
  fc.assert(
    fc.property(fc.noBias(mixedModels({ integers: 24, reals: 10, rows: 16 }, "plain")), (model) => {
      const text = writeModel(model, "lp");
      const { status, objective, stats } = solveSync(text, { timeLimit: 20 });
      // HiGHS's presolve calls some unbounded models infeasible, though it finds their points once the objective is left out.
      const presolve = status === "unbounded" ? "off" : "on";
      const { Status, ObjectiveValue } = highs.solve(text, { presolve, mip_rel_gap: 0, output_flag: false });
      expect(Status.toLowerCase()).toContain(status);
      if (status === "optimal") expect(Number(objective)).toBeCloseTo(ObjectiveValue, 3);
      nodes += stats.nodes;
    }),
    { ...runs(5), endOnFailure: true },
  );
  expect(nodes).toBeGreaterThan(25);
});
