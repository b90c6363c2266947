/** Models of binaries in conflict, which reach the cliques, the probing and the local search. */

import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited } from "../../../src/core/budget.js";
import { activity, costAt, isFeasible } from "../../../src/core/program.js";
import { compare } from "../../../src/core/rational.js";
import { finish } from "../../../src/core/work.js";
import { floatLpOf } from "../../../src/lp/float.js";
import { Separator } from "../../../src/search/sparse-tree/cuts/separate.js";
import { FeasibilityJump } from "../../../src/search/sparse-tree/heuristics/jump.js";
import { openSparseMip } from "../../../src/search/sparse-tree/mip.js";
import { branchAndCut } from "../../../src/search/sparse-tree/search.js";
import { problemOf } from "../../support/mixed.js";
import { runs } from "../../support/runs.js";

const N = 10;
const whole = (min, max) => fc.noBias(fc.integer({ min, max }));
const POINTS = Array.from({ length: 2 ** N }, (_, bits) =>
  Array.from({ length: N }, (_, j) => BigInt((bits >> j) & 1)),
);

/** Each row has room for about one of its literals. */
const row = fc
  .tuple(
    fc.uniqueArray(fc.tuple(whole(0, N - 1), fc.constantFrom(2n, 2n, 2n, 3n, 3n, -2n, -3n)), {
      selector: ([j]) => j,
      minLength: 2,
      maxLength: 4,
    }),
    whole(3, 4),
    whole(0, 19),
  )
  .map(([terms, room, kind]) => {
    const upper = terms.reduce((side, [, a]) => (a < 0n ? side + a : side), BigInt(room));
    const sign = kind < 5 ? -1n : 1n;
    const far = kind === 19 ? upper - 2n : undefined;
    return {
      columns: terms.map(([j]) => j),
      coefficients: terms.map(([, a]) => sign * a),
      ...(sign < 0n ? { lower: -upper, upper: undefined } : { lower: far, upper }),
    };
  });
const programs = fc
  .tuple(
    fc.array(whole(-9, -3), { minLength: N, maxLength: N }),
    fc.array(row, { minLength: 8, maxLength: 20, size: "max" }),
  )
  .map(([cost, rows]) => ({ cost: cost.map(BigInt), lower: cost.map(() => 0n), upper: cost.map(() => 1n), rows }));

function withMip(program, work) {
  const problem = problemOf(program);
  const mip = openSparseMip(problem, floatLpOf(program, unlimited), false, branchAndCut);
  work(mip);
  mip.relaxation.simplex.release();
}

const pointsOf = (program) => POINTS.filter((point) => isFeasible(program, point));
const optimumOf = (program) =>
  pointsOf(program)
    .map((numerators) => costAt(program, { numerators, denominator: 1n }))
    .sort(compare)[0];

test("branch and cut ends at the optimum", () => {
  fc.assert(
    fc.property(programs, (program) => {
      const problem = problemOf(program);
      expect([finish(branchAndCut(problem)), problem.incumbent.cutoff()]).toEqual(["finished", optimumOf(program)]);
    }),
    runs(30),
  );
});

test("no cut removes a point", () => {
  let count = 0;
  fc.assert(
    fc.property(programs, (program) =>
      withMip(program, (mip) => {
        const separator = new Separator(mip);
        for (let round = 0; round < 3 && finish(mip.relaxation.solve()) === "optimal"; round++)
          mip.relaxation.changeCuts(finish(separator.separate(true)));
        const points = pointsOf(program);
        for (const cut of mip.relaxation.program.rows.slice(program.rows.length)) {
          expect(points.filter((point) => activity(cut, point) > cut.upper)).toEqual([]);
          count++;
        }
      }),
    ),
    runs(30),
  );
  expect(count).toBeGreaterThan(30);
});

test("the local search finds a point with no relaxation", () => {
  fc.assert(
    fc.property(programs, (program) =>
      withMip(program, (mip) => {
        const jump = new FeasibilityJump(mip);
        jump.restart();
        expect(finish(jump.search(1e6))).toBe(pointsOf(program).length > 0);
      }),
    ),
    runs(25),
  );
});
