import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited } from "../../src/core/budget.js";
import { LimitError } from "../../src/core/errors.js";
import { dot, log2 } from "../../src/core/integer.js";
import { denseRow } from "../../src/core/program.js";
import { compare, rational } from "../../src/core/rational.js";
import { solveModel } from "../../src/solve/solve.js";
import { routeCounter } from "../../src/supergroup/2-route/count.js";
import { modelOf } from "../support/models.js";
import { runs } from "../support/runs.js";

/** Ends even a loop that never checks its budget, and fails. */
const watched = (work) => runInNewContext("work()", { work }, { timeout: 30_000 });

/** A budget that ends after this many checks, so that the cases do not depend on the machine. */
function checks(count) {
  let left = count;
  const check = () => {
    if (left-- <= 0) throw new LimitError("time");
  };
  return { ...unlimited, check, memory: 2 ** 26 };
}

const digits = fc.oneof(fc.integer({ min: 1, max: 400 }), fc.constantFrom(1, 2, 16, 19, 20, 155, 308, 309, 400));
const sized = (length) => fc.noBias(fc.bigInt(10n ** BigInt(length - 1), 10n ** BigInt(length) - 1n));
const vector = (entry, length) => fc.array(entry, { minLength: length, maxLength: length });

/** Numbers that are mostly of one size, with zeros, small ones and others among them. */
const numbers = digits.map((length) =>
  fc.oneof(
    { weight: 6, arbitrary: sized(length) },
    fc.constant(0n),
    fc.bigInt(-9n, 9n),
    digits.chain(sized),
    sized(length).map((a) => -a),
  ),
);

const planted = fc.tuple(fc.integer({ min: 2, max: 7 }), numbers, numbers, numbers).chain(([n, entry, price, value]) =>
  fc
    .record({
      cost: vector(price, n),
      point: vector(value, n),
      room: vector(fc.tuple(fc.option(value, { freq: 8 }), fc.option(value, { freq: 2 })), n),
      rows: fc.array(fc.tuple(vector(entry, n), fc.constantFrom("=", "=", "<", ">")), { minLength: 1, maxLength: 4 }),
    })
    .map(({ cost, point, room, rows }) => {
      const away = (j, distance, sign) =>
        distance === null ? undefined : point[j] + sign * (distance < 0n ? -distance : distance);
      const program = {
        cost,
        lower: room.map(([below], j) => away(j, below, -1n)),
        upper: room.map(([, above], j) => away(j, above, 1n)),
        rows: rows.map(([entries, sense]) => {
          const side = dot(entries, point);
          return denseRow(entries, sense === "<" ? undefined : side, sense === ">" ? undefined : side);
        }),
      };
      return { program, known: rational(dot(cost, point)) };
    }),
);

test.each([
  ["auto", [], 50],
  ["auto", ["branch"], 30],
  ["supergroup", [], 15],
  ["cuts", [], 15],
])("%s, without %j, keeps its limit and the truth with numbers of 1 to 400 digits", (method, without, count) => {
  let proved = 0;
  fc.assert(
    fc.property(planted, ({ program, known }) => {
      const { status, objective, bound } = watched(() =>
        solveModel(modelOf(program), { method, without }, checks(method === "supergroup" ? 400 : 2000)),
      );
      expect(status).not.toBe("infeasible");
      if (bound) expect(compare(bound, known)).toBeLessThanOrEqual(0);
      if (status === "optimal") expect(objective).toEqual(bound);
      if (status !== "limit") proved++;
    }),
    { ...runs(count), endOnFailure: true },
  );
  expect(proved).toBeGreaterThan(count / 10);
});

test("a step that is free, with a span beyond any double, is solved", () => {
  const [a, b, c] = [10n ** 100n + 267n, 2n * 10n ** 100n + 1n, 3n * 10n ** 99n + 7n];
  const side = 10n ** 420n + 1n;
  const program = {
    cost: [0n, 0n, 1n],
    lower: [0n, 0n, 0n],
    upper: [undefined, undefined, undefined],
    rows: [denseRow([a, b, c], side, side)],
  };
  const { status, objective } = watched(() => solveModel(modelOf(program), {}, checks(1e6)));
  expect([status, objective]).toEqual(["optimal", rational(0n)]);
});

test("the count of routes follows the volume of their simplex, at any size", () => {
  fc.assert(
    fc.property(fc.array(digits.chain(sized), { minLength: 1, maxLength: 5 }), digits, (costs, length) => {
      // Far above every cost, the routes within T number T^n / (n! times the product of the costs).
      const limit = costs.reduce((sum, cost) => sum + cost) * 10n ** BigInt(length + 2);
      const bits = costs.reduce((sum, cost, j) => sum + log2(limit) - log2(cost) - Math.log2(j + 1), 0);
      const estimate = watched(() => routeCounter(costs, [], unlimited).costFor(bits));
      expect(Math.abs(log2(estimate) - log2(limit))).toBeLessThan(1.5);
    }),
    runs(200),
  );
});
