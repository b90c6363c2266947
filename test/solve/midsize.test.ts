/** Models that are large enough for cuts, restarts and deep trees, and values that rows compound past the largest double. */

import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { parseModel } from "../../src/api/source.js";
import { unlimited, within } from "../../src/core/budget.js";
import { compare, formatRational, fromDouble, rational } from "../../src/core/rational.js";
import { outwards } from "../../src/lp/float.js";
import { DenseTree } from "../../src/search/dense-tree/kernels/tree.js";
import { allBut } from "../../src/search/log.js";
import { NodePath } from "../../src/search/sparse-tree/path.js";
import { LpRelaxation } from "../../src/search/sparse-tree/relaxation.js";
import { solveModel } from "../../src/solve/solve.js";
import { answerWith } from "../support/models.js";
import { compounded, packings } from "../support/packings.js";
import { runs } from "../support/runs.js";

const settings = (count) => ({ ...runs(count), endOnFailure: true });

test.each([
  ["mixed", true],
  ["pure", false],
])("the sparse tree gives the optimum of %s packings, through cuts, restarts and deep nodes", (_, isMixed) => {
  const [cuts, entries] = [vi.spyOn(LpRelaxation.prototype, "changeCuts"), vi.spyOn(NodePath.prototype, "enter")];
  fc.assert(
    fc.property(packings(36, isMixed), ({ model, optimum }) => {
      expect(answerWith(model, { without: allBut("tree") })).toBe(formatRational(optimum));
    }),
    settings(2),
  );
  // A restart hands its cuts to a relaxation that has had none.
  const isFirstCall = (k) => cuts.mock.contexts.indexOf(cuts.mock.contexts[k]) === k;
  expect(cuts.mock.calls.some(([added], k) => added.length > 0 && !isFirstCall(k))).toBe(true);
  expect(cuts.mock.calls.some(([added], k) => added.length > 0 && isFirstCall(k))).toBe(true);
  expect(entries.mock.calls.some(([{ depth }]) => depth >= 12)).toBe(true);
  vi.restoreAllMocks();
});

test("the dense tree gives the optimum of packings, through cuts and heuristics", () => {
  const [cuts, heuristics] = [vi.spyOn(DenseTree.prototype, "cut"), vi.spyOn(DenseTree.prototype, "startHeuristic")];
  fc.assert(
    fc.property(packings(40, false), ({ model, optimum }) => {
      expect(answerWith(model, { without: allBut("branch") })).toBe(formatRational(optimum));
    }),
    settings(2),
  );
  expect(cuts.mock.results.some(({ value }) => value > 0)).toBe(true);
  expect(heuristics).toHaveBeenCalled();
  vi.restoreAllMocks();
});

test("a value that rows compound to any size leaves the optimum exact", () => {
  const factor = fc.tuple(fc.bigInt(1n, 9n), fc.constantFrom(0n, 9n, 45n, 77n, 80n, 85n)).map(([a, e]) => a * 10n ** e);
  const sizes = new Set();
  fc.assert(
    fc.property(
      fc.boolean().chain((isMixed) => fc.tuple(packings(5, isMixed), isMixed ? fc.constant(false) : fc.boolean())),
      fc.array(factor, { minLength: 3, maxLength: 9, size: "max" }),
      fc.constantFrom(1, -1),
      ([packing, integer], factors, sign) => {
        const { model, optimum } = compounded(packing, factors, { integer, sign });
        for (const without of [[], allBut("tree")])
          expect(answerWith(model, { without })).toBe(formatRational(optimum));
        sizes.add(Number.isFinite(Number(optimum.numerator)));
      },
    ),
    settings(16),
  );
  expect(sizes.size).toBe(2);
});

test.each([
  ["max", "<="],
  ["min", ">="],
])("a %s of 15 times 10^320 is found", (sense, relation) => {
  const links = [0, 1, 2, 3].map((k) => `y${k + 1} - ${10n ** 80n} y${k} ${relation} 0`);
  const rows = [`3 a + 5 b + 7 c ${relation} 11`, `y0 - 4 a - 7 b - 10 c ${relation} 0`, ...links];
  expect(answerWith(parseModel(`${sense}\n y4\nst\n ${rows.join("\n ")}\ngeneral\n a b c\nend`))).toBe(
    `${15n * 10n ** 320n}`,
  );
});

test("a fraction of any size is rounded outwards, and never to NaN", () => {
  const sized = fc
    .tuple(fc.bigInt(1n, 2n ** 60n), fc.constantFrom(0n, 53n, 960n, 963n, 964n, 965n, 1024n, 3000n))
    .map(([a, bits]) => a << bits);
  fc.assert(
    fc.property(
      sized,
      fc.oneof(fc.constant(1n), sized),
      fc.constantFrom(1n, -1n),
      fc.constantFrom(1, -1),
      (top, bottom, turn, sign) => {
        const end = rational(turn * top, bottom);
        const rounded = outwards(end, sign);
        if (Number.isFinite(rounded)) expect(sign * compare(fromDouble(rounded), end)).toBeGreaterThanOrEqual(0);
        else expect(rounded).toBe(sign * Infinity);
      },
    ),
    runs(500),
  );
});

test("a plunge that never ends stops at the memory limit, with few nodes in the queue", () => {
  const model = parseModel(`min\n 2 c + e\nst
    -1 e - 5 a + 6 b = 8.5
    6 a - 4 d - 5 b - 4 c + 4 e >= 8
    6 a - 5 c + 2 d - 4 b + 2 e = -2.5\nbounds\n a free\n d free\n e <= 1.5\ngeneral\n a b c\nend`);
  const memory = 2 ** 22;
  const { status, limit, stats } = solveModel(model, {}, within({ ...unlimited, memory }, 60_000));
  expect([status, limit]).toEqual(["limit", "memory"]);
  expect(300 * stats.nodes).toBeLessThan(2 * memory);
});
