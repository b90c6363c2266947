import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { unlimited } from "../../../src/core/budget.js";
import { ceilDiv, dot, gcdOf } from "../../../src/core/integer.js";
import { isFeasible } from "../../../src/core/program.js";
import { finish } from "../../../src/core/work.js";
import { solveLp } from "../../../src/lp/exact/simplex.js";
import { searchMain } from "../../../src/search/dense-tree/mip.js";
import { addCuts, findPoints, solveRoot } from "../../../src/search/dense-tree/root.js";
import { bruteForce, feasiblePoints } from "../../support/programs.js";
import { runs } from "../../support/runs.js";
import { drawn, planted, type Shape } from "./instances.js";
import { cutsOf, recorder, withMip } from "./support.js";

const SHAPES: [string, Shape][] = [
  ["binary", { columns: 10, rows: 3, entry: 40, span: 1, density: 90 }],
  ["small entries", { columns: 10, rows: 6, entry: 2, span: 1, density: 60 }],
  ["general", { columns: 6, rows: 3, entry: 30, span: 4, density: 90 }],
  ["with an equality", { columns: 7, rows: 3, entry: 6, span: 3, density: 90, equalities: 1 }],
  ["large entries", { columns: 8, rows: 3, entry: 1e9, span: 2, density: 90 }],
  ["near 2^52", { columns: 8, rows: 3, entry: 9, span: 2, density: 90, scale: 2n ** 44n }],
];

describe.each(SHAPES)("at the root: %s", (_, shape) => {
  const programs = drawn((draw) => planted(draw, shape));

  it("cuts and fixings keep every feasible point below the cutoff", () => {
    let checked = 0;
    fc.assert(
      fc.property(programs, fc.option(fc.bigInt(1n, 60n), { freq: 2 }), (program, above) => {
        const points = feasiblePoints(program);
        const cutoff = above === null ? undefined : dot(program.cost, points[0]) + above;
        const wanted = points.filter((point) => cutoff === undefined || dot(program.cost, point) < cutoff);
        withMip(
          program,
          recorder(program, cutoff, () => false),
          (mip) => {
            for (let round = 0; round < 6; round++) {
              expect(finish(solveRoot(mip))).toBe(false);
              mip.tree.cut(shape.columns);
              const tightened = { ...mip.tree.node(), rows: cutsOf(mip) };
              expect(wanted.filter((point) => !isFeasible(tightened, point))).toEqual([]);
              checked += tightened.rows.length;
            }
          },
        );
      }),
      runs(30),
    );
    expect(checked).toBeGreaterThan(50);
  });

  it("any order of searching, cutting, heuristics and restarts ends at the optimum", () => {
    const visits = fc.array(fc.record({ cuts: fc.boolean(), drops: fc.boolean(), afresh: fc.boolean() }));
    fc.assert(
      fc.property(programs, visits, (program, plan) => {
        const incumbent = recorder(program);
        withMip(program, incumbent, (mip) => {
          for (const [visit, { cuts, drops, afresh }] of plan.entries()) {
            if (finish(searchMain(mip, 2000)) === "finished" || finish(solveRoot(mip))) return;
            if (cuts ? finish(addCuts(mip)) : finish(findPoints(mip, visit))) return;
            if (drops) mip.tree.dropCuts();
            if (finish(solveRoot(mip))) return;
            mip.tree.resume(afresh);
          }
          expect(finish(searchMain(mip, Infinity))).toBe("finished");
        });
        const best = bruteForce(program) as bigint;
        expect(incumbent.best).toBe(best);
        expect(incumbent.bounds.filter((bound) => bound > best)).toEqual([]);
      }),
      runs(20),
    );
  });
});

describe.each([1n, 10n ** 14n])("the proved bound, beside an idle column that ranges up to %s,", (range) => {
  it.each([
    [undefined, 1n],
    [10n ** 13n, 10n ** 7n],
    [10n ** 40n, 10n ** 34n],
  ])("is at most the exact relaxation's, and close to it, at scale %s", (scale, tolerance) => {
    const shape = { columns: 15, rows: 8, entry: 100, span: 9, density: 70, equalities: 2, scale };
    const programs = drawn((draw) => {
      const { cost, lower, upper, rows } = planted(draw, shape);
      return { cost: [...cost, scale ?? 1n], lower: [...lower, 0n], upper: [...upper, range], rows };
    });
    const acceptsNothing = () => false;
    fc.assert(
      fc.property(programs, (program) =>
        withMip(program, recorder(program, undefined, acceptsNothing), (mip) => {
          finish(solveRoot(mip));
          const { objective, tableau } = solveLp(mip.tree.node(), unlimited);
          const unit = gcdOf(program.cost);
          const loss = unit * ceilDiv(objective, unit * tableau.determinant) - (mip.tree.bound() as bigint);
          expect(loss).toBeGreaterThanOrEqual(0n);
          expect(loss).toBeLessThanOrEqual(tolerance);
        }),
      ),
      runs(12),
    );
  });
});
