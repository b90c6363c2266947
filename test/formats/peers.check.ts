/** What we write, as GLPK, CBC and HiGHS read it. It needs glpsol and cbc on the PATH. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import loadHighs from "highs";
import { describe, expect, test } from "vitest";
import { solveSync, writeModel } from "../../dist/index.js";
import { rational } from "../../src/core/rational.js";
import { scratch } from "../support/processes.js";
import { runs } from "../support/runs.js";
import { models, smallNumbers } from "./support.js";

const file = scratch();
const highs = await loadHighs();

function solutionFrom(program, args, output) {
  const { error, stdout } = spawnSync(program, args, { encoding: "utf8", timeout: 20_000 });
  if (error) throw error;
  return { log: stdout, solution: readFileSync(output, "utf8") };
}

/** Each gives the optimum, or "infeasible". Anything else is what it said. */
const PEERS = {
  highs: (format, text) =>
    highs.withModel({ format, data: text }, (peer) => {
      peer.options.set({ output_flag: false, mip_rel_gap: 0 });
      peer.run();
      const { optimal, infeasible } = highs.constants.modelStatus;
      const status = peer.getModelStatus();
      return status === optimal ? peer.getObjectiveValue() : status === infeasible ? "infeasible" : status;
    }),
  // Its integer presolver calls some infeasible models optimal, so that is off.
  glpk(format, text) {
    const output = file("glpk.txt", "");
    const { log, solution } = solutionFrom(
      "glpsol",
      [format === "lp" ? "--lp" : "--freemps", file(`m.${format}`, text), "--nointopt", "-o", output],
      output,
    );
    if (/HAS NO (?:PRIMAL |INTEGER )?FEASIBLE|Status:.*(?:EMPTY|INFEASIBLE)/.test(log + solution)) return "infeasible";
    return /Status:.*OPTIMAL/.test(solution) ? Number(/Objective:.* = (\S+)/.exec(solution)[1]) : log;
  },
  cbc(format, text) {
    const output = file("cbc.txt", "");
    const { log, solution } = solutionFrom("cbc", [file(`m.${format}`, text), "solve", "solution", output], output);
    if (/^(?:Integer i|I)nfeasible/.test(solution)) return "infeasible";
    return /^Optimal/.test(solution) ? Number(/objective value (\S+)/.exec(solution)[1]) : log;
  },
};

/** Every awkward name and kind of range, with rows that are often met. What has no bound of its own gets a row. */
const cases = fc
  .tuple(models(smallNumbers), fc.nat(3))
  .filter(([{ variables }]) => variables.length > 0)
  .map(([model, strictness]) => ({
    ...model,
    constraints: [
      ...model.constraints.map((row, i) =>
        i < strictness ? row : { ...row, lower: rational(-100n, 3n), upper: row.upper && rational(61n, 2n) },
      ),
      ...model.variables.flatMap(({ lower, upper }, j) =>
        lower && upper
          ? []
          : {
              name: `box ${j}`,
              columns: [j],
              coefficients: [rational(1n)],
              lower: rational(-20n),
              upper: rational(20n),
            },
      ),
    ],
  }));

describe.each(Object.keys(PEERS))("%s", (peer) => {
  test.each(["lp", "mps"])("finds our optimum in what we write as %s", (format) => {
    let optimal = 0;
    const property = fc.property(cases, (model) => {
      const { objective } = solveSync(model);
      const found = PEERS[peer](format, writeModel(model, format));
      // An MPS file always minimises.
      const sign = format === "mps" && model.sense === "maximize" ? -1 : 1;
      expect(found).toEqual(objective ? expect.closeTo(sign * Number(objective), 4) : "infeasible");
      if (objective) optimal++;
    });
    fc.assert(property, runs(250));
    expect(optimal).toBeGreaterThan(50);
  });
});
