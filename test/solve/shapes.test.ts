import fc from "fast-check";
import loadHighs from "highs";
import { expect, test } from "vitest";
import { writeModel } from "../../src/api/source.js";
import { unlimited } from "../../src/core/budget.js";
import { LimitError } from "../../src/core/errors.js";
import { dot, min, unit } from "../../src/core/integer.js";
import { denseRow } from "../../src/core/program.js";
import { compare, formatRational, multiply, rational } from "../../src/core/rational.js";
import { solveModel } from "../../src/solve/solve.js";
import { answer, answerWith, equationPrograms, expected, modelOf } from "../support/models.js";
import { boxedPrograms, bruteForce, feasiblePoints } from "../support/programs.js";
import { runs } from "../support/runs.js";

const vector = (entry, length) => fc.array(entry, { minLength: length, maxLength: length });
const dense = (row, n) => Array.from({ length: n }, (_, j) => row.coefficients[row.columns.indexOf(j)] ?? 0n);

test("small models of every shape equal brute force", () => {
  const shapes = fc.oneof(
    boxedPrograms(),
    boxedPrograms({ columns: 8, rows: 6, entry: 2, span: 1 }),
    boxedPrograms({ columns: 4, rows: 2, entry: 2 ** 31 - 1, span: 5 }),
  );
  fc.assert(
    fc.property(shapes, (program) => {
      expect(answer(modelOf(program))).toBe(expected(bruteForce(program)));
    }),
    runs(500),
  );
});

test("congruences written with quotient variables equal brute force", () => {
  const congruence = fc.tuple(vector(fc.bigInt(0n, 6n), 5), fc.bigInt(2n, 7n), fc.bigInt(0n, 9n));
  fc.assert(
    fc.property(
      boxedPrograms({ rows: 0 }),
      fc.array(congruence, { minLength: 1, maxLength: 4 }),
      (box, congruences) => {
        const n = box.cost.length;
        const program = {
          cost: [...box.cost, ...congruences.map(() => 0n)],
          lower: [...box.lower, ...congruences.map(() => 0n)],
          upper: [...box.upper, ...congruences.map(() => undefined)],
          rows: congruences.map(([entries, modulus, side], i) =>
            denseRow([...entries.slice(0, n), ...unit(congruences.length, i, -modulus)], side, side),
          ),
        };
        const holds = (point) =>
          congruences.every(
            ([entries, modulus, side]) => dot(point, entries) >= side && (dot(point, entries) - side) % modulus === 0n,
          );
        const costs = feasiblePoints(box)
          .filter(holds)
          .map((point) => dot(box.cost, point));
        expect(answer(modelOf(program))).toBe(expected(costs.length > 0 ? costs.reduce(min) : undefined));
      },
    ),
    runs(500),
  );
});

test("the empty model", () => {
  expect(answer({ ...modelOf({ cost: [], lower: [], upper: [], rows: [] }), constant: rational(5n, 2n) })).toBe("2.5");
});

/** The same problem in x = Uz, for a unimodular U with more columns than x has: z is free, and the region holds lines. */
function disguised({ cost, lower, upper, rows }, moves, spare) {
  const n = cost.length + spare;
  const padded = (entries) => [...entries, ...new Array(spare).fill(0n)];
  const bounds = cost.map((_, j) => ({ columns: [j], coefficients: [1n], lower: lower[j], upper: upper[j] }));
  const all = [...rows, ...bounds];
  const matrix = [padded(cost), ...all.map((row) => dense(row, n))];
  for (const [to, from, factor] of moves) {
    if (to % n !== from % n) for (const entries of matrix) entries[to % n] += factor * entries[from % n];
  }
  const free = new Array(n).fill(undefined);
  return {
    cost: matrix[0],
    lower: free,
    upper: free,
    rows: all.map((row, i) => denseRow(matrix[i + 1], row.lower, row.upper)),
  };
}

const moves = fc.array(fc.tuple(fc.nat(9), fc.nat(9), fc.oneof(fc.bigInt(-4n, 4n), fc.bigInt(-9999n, 9999n))), {
  maxLength: 8,
});

test("the optimum survives a change of variables that frees them all", () => {
  fc.assert(
    fc.property(boxedPrograms({ columns: 4 }), moves, fc.nat(2), (program, moves, spare) => {
      expect(answer(modelOf(disguised(program, moves, spare)))).toBe(expected(bruteForce(program)));
    }),
    runs(250),
  );
});

test.each([
  ["auto", 250],
  ["supergroup", 60],
  ["cuts", 60],
])("%s tells unbounded from infeasible, and solves in endless regions", (method, count) => {
  // Column 0 is split into x + t and t, and t has a cost of its own: the ray raises both, and changes no row.
  fc.assert(
    fc.property(equationPrograms, fc.constantFrom(-1n, 0n, 1n), ({ program, optimum }, slope) => {
      const n = program.cost.length;
      const twin = (row) => denseRow([...dense(row, n), -dense(row, n)[0]], row.lower, row.upper);
      const floor = { columns: [0, n], coefficients: [1n, -1n], lower: 0n, upper: undefined };
      const endless = {
        cost: [...program.cost, slope - program.cost[0]],
        lower: [...program.lower, 0n],
        upper: [...program.upper, undefined],
        rows: [...program.rows.map(twin), floor],
      };
      const truth = optimum !== undefined && slope < 0n ? "unbounded" : expected(optimum);
      expect(answer(modelOf(endless), { method })).toBe(truth);
    }),
    runs(count),
  );
});

test("with bounds missing at random, every answer agrees with the boxes inside the region", () => {
  fc.assert(
    fc.property(boxedPrograms({ columns: 4, rows: 4, entry: 9 }), fc.nat(255), (boxed, mask) => {
      const opened = (sides, shift) => sides.map((side, j) => ((mask >> (2 * j + shift)) & 1 ? undefined : side));
      const open = { ...boxed, lower: opened(boxed.lower, 0), upper: opened(boxed.upper, 1) };
      const [near, far] = [10n ** 12n, 10n ** 13n].map((edge) =>
        answer(
          modelOf({
            ...open,
            lower: open.lower.map((side) => side ?? -edge),
            upper: open.upper.map((side) => side ?? edge),
          }),
        ),
      );
      expect(near).not.toBe("limit");
      expect(answer(modelOf(open))).toBe(near === far ? near : "unbounded");
    }),
    runs(250),
  );
});

test("the optimum survives permuting, scaling by fractions, shifting and a change of sense", () => {
  const fraction = fc.tuple(fc.oneof(fc.bigInt(1n, 99n), fc.bigInt(1n, 10n ** 25n)), fc.bigInt(1n, 1000n));
  const changes = fc.record({
    order: fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 }),
    shifts: vector(fc.oneof(fc.bigInt(-9n, 9n), fc.bigInt(-(10n ** 20n), 10n ** 20n)), 5),
    scales: vector(fraction, 4),
  });
  fc.assert(
    fc.property(boxedPrograms(), changes, (program, { order, shifts, scales }) => {
      const n = program.cost.length;
      const kept = order.filter((j) => j < n);
      const [unit, ...factors] = scales.map(([top, bottom]) => rational(top, bottom));
      const loosened = (side, j, thirds) => rational(3n * (side + shifts[j]) + thirds, 3n);
      const model = {
        sense: "maximize",
        constant: multiply(unit, rational(dot(program.cost, shifts))),
        warnings: [],
        variables: kept.map((j) => ({
          name: `x${j}`,
          integer: true,
          cost: multiply(unit, rational(-program.cost[j])),
          lower: loosened(program.lower[j], j, -2n),
          upper: loosened(program.upper[j], j, 1n),
        })),
        constraints: program.rows.map((row, i) => {
          const scaled = (value) => multiply(factors[i], rational(value));
          const side = (value) => (value === undefined ? undefined : scaled(value + dot(dense(row, n), shifts)));
          const columns = row.columns.map((j) => kept.indexOf(j));
          return {
            name: `r${i}`,
            columns,
            coefficients: row.coefficients.map(scaled),
            lower: side(row.lower),
            upper: side(row.upper),
          };
        }),
      };
      const optimum = bruteForce(program);
      expect(answer(model)).toBe(
        optimum === undefined ? "infeasible" : formatRational(multiply(unit, rational(-optimum))),
      );
    }),
    runs(500),
  );
});

test("a solve that is stopped at any moment gives a valid bound and a point no better than the optimum", () => {
  let stopped = 0;
  fc.assert(
    fc.property(
      equationPrograms,
      fc.nat(120),
      fc.constantFrom("auto", "supergroup", "cuts"),
      ({ program, optimum }, checks, method) => {
        let left = checks;
        const check = () => {
          if (left-- <= 0) throw new LimitError("abort");
        };
        const model = modelOf(program);
        const { status, bound, objective, checkpoint } = solveModel(model, { method }, { ...unlimited, check });
        if (status === "limit") stopped++;
        if (optimum !== undefined) {
          expect(compare(bound, rational(optimum))).toBeLessThanOrEqual(0);
          expect(compare(objective ?? rational(optimum), rational(optimum))).toBeGreaterThanOrEqual(0);
        }
        expect(answer(model, { method, earlier: checkpoint })).toBe(expected(optimum));
      },
    ),
    runs(300),
  );
  expect(stopped).toBeGreaterThan(50);
});

test("mid-sized models equal HiGHS", async () => {
  const highs = await loadHighs();
  const middling = boxedPrograms({ columns: 22, rows: 7, entry: 5, span: 3 });
  fc.assert(
    fc.property(fc.noBias(middling), (program) => {
      const model = modelOf(program);
      const { Status, ObjectiveValue } = highs.solve(writeModel(model, "lp"), { mip_rel_gap: 0, presolve: "off" });
      expect(answerWith(model)).toBe(Status === "Infeasible" ? "infeasible" : String(Math.round(ObjectiveValue)));
    }),
    runs(60),
  );
});
