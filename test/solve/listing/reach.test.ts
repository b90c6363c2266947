import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited } from "../../../src/core/budget.js";
import { markAt, nextLength } from "../../../src/solve/listing/reach.js";
import { runs } from "../../support/runs.js";

function routesUpTo(arcs, length) {
  let ways = Array.from({ length: Number(length) + 1 }, (_, sum) => +(sum === 0));
  for (const { weight, span } of arcs) {
    const [before, size] = [ways, Number(weight)];
    ways = [...ways];
    for (let sum = size; sum < ways.length; sum++)
      ways[sum] += ways[sum - size] - (before[sum - size * (span + 1)] ?? 0);
  }
  return ways.reduce((a, b) => a + b);
}

test("a band that aims at five times the list has about that many times the routes", () => {
  const arc = fc.record({ weight: fc.bigInt(1n, 200n), span: fc.constantFrom(1, 1, 3, 2 ** 53) });
  const lists = fc.noBias(fc.array(arc, { minLength: 60, maxLength: 100 }));
  fc.assert(
    fc.property(lists, fc.noBias(fc.bigInt(150n, 400n)), (arcs, length) => {
      const mark = markAt({ arcs, unit: 1n }, length, 1000, unlimited);
      const ratio =
        routesUpTo(arcs, nextLength(undefined, mark, Number.POSITIVE_INFINITY, 1)) / routesUpTo(arcs, length);
      expect(ratio).toBeGreaterThan(4);
      expect(ratio).toBeLessThan(8);
    }),
    runs(10),
  );
});

test("the next band ends further on, but not far, at any size of numbers", () => {
  const size = fc.tuple(fc.bigInt(1n, 99n), fc.constantFrom(0n, 0n, 60n, 1200n)).map(([a, shift]) => a << shift);
  const arcs = fc.array(fc.record({ weight: size, span: fc.constantFrom(0, 1, 9, 2 ** 53) }));
  const marks = fc.array(fc.tuple(size, fc.nat(1e6)), { minLength: 2, maxLength: 2 });
  const wishes = fc.constantFrom(0, 1, 1000, Number.POSITIVE_INFINITY);
  fc.assert(
    fc.property(arcs, size, marks, wishes, fc.nat(), (arcs, unit, [[first, some], [more, others]], wanted, work) => {
      const before = markAt({ arcs, unit }, first, 1 + some, unlimited);
      const now = markAt({ arcs, unit }, first + more, 1 + some + others, unlimited);
      const length = nextLength(before, now, wanted, work);
      expect([length > now.length, length < 40n * now.length]).toEqual([true, true]);
    }),
    runs(60),
  );
});
