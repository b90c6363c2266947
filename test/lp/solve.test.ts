import fc from "fast-check";
import { expect, test } from "vitest";
import { metered, unlimited } from "../../src/core/budget.js";
import { costAt, isFeasible } from "../../src/core/program.js";
import { compare, fromDouble } from "../../src/core/rational.js";
import { solveSync } from "../../src/index.js";
import { solveDensely } from "../../src/lp/dense.js";
import { floatLpOf } from "../../src/lp/float.js";
import { Simplex } from "../../src/lp/kernels/simplex.js";
import { Prover } from "../../src/lp/proof.js";
import { solveLinear } from "../../src/lp/solve.js";
import { lower } from "../../src/model/lower.js";
import { certify } from "../../src/solve/certify.js";
import { solveModel } from "../../src/solve/solve.js";
import { checkCertificate } from "../../src/verify/verify.js";
import { enumerated, mixedModels, styles } from "../support/mixed.js";
import { runs } from "../support/runs.js";

const SIZE = { integers: 0, reals: 9, rows: 9 };

test.each(styles)("%s linear programs equal the exact simplex, and their certificates settle them", (style) => {
  const statuses = new Set();
  fc.assert(
    fc.property(mixedModels(SIZE, style), (model) => {
      const { status, objective, checkpoint } = solveModel(model, {}, unlimited);
      expect({ status, objective }).toEqual(enumerated(model));
      expect(checkCertificate(model, certify(model, checkpoint, unlimited), unlimited)).toMatchObject({
        valid: true,
        status,
      });
      statuses.add(status);
    }),
    { ...runs(60), endOnFailure: true },
  );
  expect(statuses.size).toBe(3);
});

test.each(styles)("on %s programs, no prices prove more than is true", (style) => {
  let sharp = 0;
  fc.assert(
    fc.property(mixedModels(SIZE, style), fc.constantFrom(0, 0, 1e-15, 1e-7, 1), (model, noise) => {
      const { program } = lower(model, unlimited, true);
      const solution = solveDensely(program, unlimited);
      const lp = floatLpOf(program, unlimited);
      if (solution.status === "infeasible" || !lp) return;
      const simplex = new Simplex(lp, unlimited);
      simplex.solve({ pivots: 1000 });
      const prices = simplex.duals().map((price, i) => price * (1 + noise * Math.sin(i + 1)));
      simplex.release();
      const prover = new Prover(lp, unlimited);
      expect(prover.provesInfeasible(prices, lp)).toBe(false);
      const bound = prover.bound(prices, lp);
      if (bound === Number.NEGATIVE_INFINITY) return;
      const optimum = costAt(program, solution.point);
      expect([solution.status, compare(fromDouble(bound), optimum) <= 0]).toEqual(["optimal", true]);
      if (compare(fromDouble(bound + 1e-9 * Math.abs(bound)), optimum) >= 0) sharp++;
    }),
    { ...runs(80), endOnFailure: true },
  );
  expect(sharp).toBeGreaterThan(2);
});

/** A program with more rows than the dense simplex has the memory for, around a few that doubles get wrong. */
function padded(spec) {
  const filler = Array.from({ length: 700 }, (_, k) => ({ terms: { [`p${k}`]: 1, [`p${k + 1}`]: 1 }, ">=": 0 }));
  const subjectTo = [...spec.subjectTo, ...filler];
  return { ...spec, subjectTo, continuous: [...new Set(subjectTo.flatMap(({ terms }) => Object.keys(terms)))] };
}

const TINY = `1/${10n ** 40n}`;
const ALMOST = `${10n ** 40n + 1n}/${10n ** 40n}`;

test.each([
  [
    "a cost that is worse by 10^-40",
    { minimize: { x: ALMOST, y: 1 }, subjectTo: [{ terms: { x: 1, y: 1 }, ">=": 1 }] },
    "1",
  ],
  [
    "the same, the other way round",
    { minimize: { x: 1, y: ALMOST }, subjectTo: [{ terms: { x: 1, y: 1 }, ">=": 1 }] },
    "1",
  ],
  [
    "a side of 10^-40",
    {
      minimize: { x: 10n ** 40n, y: 10n ** 41n },
      subjectTo: [
        { terms: { x: 1, y: 1 }, ">=": TINY },
        { terms: { x: 1, y: 1 }, "<=": 1 },
      ],
    },
    "1",
  ],
  [
    "rows that miss each other by 10^-40",
    {
      minimize: { x: 1 },
      subjectTo: [
        { terms: { x: 1, y: 1 }, ">=": ALMOST },
        { terms: { x: 1, y: 1 }, "<=": 1 },
      ],
    },
    "infeasible",
  ],
  [
    "a ray that gains 10^-40",
    { maximize: { x: ALMOST, y: -1 }, subjectTo: [{ terms: { x: 1, y: -1 }, "<=": 0 }] },
    "unbounded",
  ],
])("refinement mends %s", (_, spec, answer) => {
  const { status, objective } = solveSync(padded(spec), { memoryLimit: 2 ** 23 });
  expect(String(objective ?? status)).toBe(answer);
});

test.each([12, 25])("Hilbert's matrix of size %i, which doubles take for singular, is solved exactly", (size) => {
  const names = Array.from({ length: size }, (_, j) => `x${j}`);
  const common = names.reduce((product, _, k) => product * BigInt(2 * k + 1) * BigInt(2 * k + 2), 1n);
  const subjectTo = names.map((_, i) => {
    const entries = names.map((_, j) => common / BigInt(i + j + 1));
    return {
      terms: Object.fromEntries(names.map((name, j) => [name, entries[j]])),
      "=": entries.reduce((a, b) => a + b),
    };
  });
  const { values } = solveSync({ maximize: { x3: 1 }, subjectTo, continuous: names });
  expect(Object.values(values).map(String)).toEqual(names.map(() => "1"));
});

test("numbers beyond doubles go to the exact simplex", () => {
  const big = 10n ** 400n;
  const result = solveSync({
    maximize: { x: 1, y: 1 },
    subjectTo: [{ terms: { x: big, y: big + 1n }, "<=": 3n * big }],
    continuous: ["x", "y"],
  });
  expect([`${result.objective}`, result.duals.c1.denominator]).toEqual(["3", big]);
});

test("dual values and reduced costs come by name, in the model's units", () => {
  const result = solveSync({
    maximize: { chairs: 4.5, tables: 8, stools: 1 },
    subjectTo: [
      { name: "wood", terms: { chairs: 0.5, tables: 2, stools: 1 }, "<=": 40 },
      { name: "hours", terms: { chairs: 10, tables: 15, stools: 5 }, "<=": 450 },
      { name: "space", terms: { chairs: 1, tables: 1 }, "<=": 99 },
    ],
    continuous: ["chairs", "tables", "stools"],
  });
  expect(result.toJSON()).toMatchObject({
    objective: "220",
    duals: { wood: "1", hours: "0.4", space: "0" },
    reducedCosts: { chairs: "0", tables: "0", stools: "-2" },
  });
});

test("a chain's work grows about as its length does", () => {
  const [short, long] = [2000, 20_000].map((length) => {
    const program = {
      cost: Array.from({ length: length + 1 }, (_, j) => BigInt(1 + ((j * j * 7919) % 97))),
      lower: new Array(length + 1).fill(0n),
      upper: new Array(length + 1).fill(undefined),
      rows: Array.from({ length }, (_, i) => ({
        columns: [i, i + 1],
        coefficients: [1n, 1n],
        lower: 1n,
        upper: undefined,
      })),
    };
    const budget = metered(unlimited);
    const { point } = solveLinear(program, budget);
    // The least cost with the last column left out, and with it taken.
    const ends = program.cost.reduce(([out, taken], cost) => [taken, cost + (out < taken ? out : taken)], [0n, 0n]);
    expect([isFeasible(program, point.numerators, point.denominator), costAt(program, point).numerator]).toEqual([
      true,
      ends[0] < ends[1] ? ends[0] : ends[1],
    ]);
    return budget.meter.work;
  });
  expect(long / short).toBeLessThan(16);
});
