import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bound, compile, count, InputError, solutions, solve, solveSync, verify } from "../../dist/index.js";
import { metered, unlimited, within } from "../../src/core/budget.js";
import { compare, formatRational, ONE, rational, ZERO } from "../../src/core/rational.js";
import { toRational } from "../../src/formats/index.js";
import { orZero } from "../../src/model/conditions.js";
import { countSolutions } from "../../src/solve/listing/count.js";
import { listSolutions } from "../../src/solve/listing/list.js";
import { runListing } from "../../src/solve/listing/queries.js";
import { solveModel } from "../../src/solve/solve.js";
import { enumerated, mixedModels } from "../support/mixed.js";
import { runs } from "../support/runs.js";

const fresh = () => metered(within(unlimited, 20_000));
const whole = (min, max) => fc.noBias(fc.integer({ min, max }));
const signOf = ({ sense }) => (sense === "minimize" ? 1 : -1);
const product = (choices) =>
  choices.reduce((all, own) => all.flatMap((some) => own.map((one) => [...some, one])), [[]]);

describe("mixed models, whose continuous variables may have no bounds", () => {
  /** Two binaries are added. Each row may depend on one, and each variable may also be 0. */
  const cases = fc.record({
    base: mixedModels({ integers: 1, reals: 3, rows: 4 }, "plain"),
    prices: fc.tuple(whole(-9, 9), whole(-9, 9)),
    whens: fc.array(whole(0, 5), { minLength: 4, maxLength: 4 }),
    semis: fc.array(whole(0, 2), { minLength: 4, maxLength: 4 }),
  });

  test("the answer is the best of all the ways that the conditions can fall", () => {
    const property = fc.property(cases, ({ base, prices, whens, semis }) => {
      const n = base.variables.length;
      const switches = prices.map((price, k) => ({
        name: `z${k}`,
        cost: rational(BigInt(price)),
        integer: true,
        lower: ZERO,
        upper: ONE,
      }));
      const constraints = base.constraints.map((row, i) =>
        whens[i] < 4 ? { ...row, when: { column: n + (whens[i] >> 1), value: whens[i] % 2 } } : row,
      );
      const variables = base.variables.map((own, j) => (semis[j] ? own : { ...own, ...orZero(own) }));
      const fixed = (own, value) => ({ ...own, lower: value, upper: value });
      const ways = product([
        ...base.variables.map((own, j) => (semis[j] ? [own] : [own, fixed(own, ZERO)])),
        ...switches.map((own) => [fixed(own, ZERO), fixed(own, ONE)]),
      ]).map((chosen) => {
        const active = constraints.filter(
          ({ when }) => !when || Number(chosen[when.column].lower.numerator) === when.value,
        );
        return enumerated({
          ...base,
          variables: chosen,
          constraints: active.map((row) => ({ ...row, when: undefined })),
        });
      });
      const [best] = ways.flatMap(({ objective }) => objective ?? []).sort((a, b) => signOf(base) * compare(a, b));
      const isUnbounded = ways.some(({ status }) => status === "unbounded");
      const model = { ...base, variables: [...variables, ...switches], constraints };
      const { status, objective, stats } = solveModel(model, {}, fresh());
      expect({ status, objective }).toEqual(
        isUnbounded
          ? { status: "unbounded", objective: undefined }
          : { status: best ? "optimal" : "infeasible", objective: best },
      );
      const bounds = stats.timeline.flatMap(({ bound }) => (bound ? toRational(bound) : []));
      expect(bounds.filter((own) => isUnbounded || (best && signOf(base) * compare(own, best) > 0))).toEqual([]);
    });
    fc.assert(property, runs(400));
  });
});

describe("pure models with several objectives", () => {
  const names = ["a", "b", "c", "y", "z"];
  const terms = fc.array(whole(-3, 3), { minLength: 5, maxLength: 5 });
  const cases = fc.record({
    objectives: fc.array(fc.tuple(fc.constantFrom("minimize", "maximize"), terms), { minLength: 1, maxLength: 3 }),
    rows: fc.array(fc.record({ terms, lower: whole(-8, 2), width: whole(0, 12), when: whole(0, 5) }), { maxLength: 3 }),
    ranges: fc.array(fc.record({ lower: whole(-4, 3), width: whole(0, 2), isSemi: fc.boolean() }), {
      minLength: 3,
      maxLength: 3,
    }),
    isHidden: fc.boolean(),
  });
  const at = (entries, point) => entries.reduce((sum, entry, j) => sum + entry * point[j], 0);
  const sum = (entries) => {
    const columns = [...entries.keys()].filter((j) => entries[j] !== 0);
    return { columns, coefficients: columns.map((j) => rational(BigInt(entries[j]))) };
  };
  const range = (lower, width) => ({ lower: rational(BigInt(lower)), upper: rational(BigInt(lower + width)) });

  /** A hidden bound holds when y is 0 and when y is 1, so no M can be found, and the search must branch. */
  function modelOf({ objectives, rows, ranges, isHidden }) {
    const own = [
      ...ranges.map(({ lower, width, isSemi }) => (isSemi ? orZero : Object)(range(lower, width))),
      range(0, 1),
      range(0, 1),
    ];
    const hidden = [0, 1].map((value) => ({
      name: `h${value}`,
      ...sum([1]),
      lower: own[0].lower,
      upper: own[0].upper,
      when: { column: 3, value },
    }));
    const hides = isHidden && !own[0].threshold;
    const later = objectives.slice(1).map(([sense, entries]) => ({ sense, constant: ZERO, ...sum(entries) }));
    return {
      sense: objectives[0][0],
      constant: ZERO,
      variables: names.map((name, j) => ({
        name,
        integer: true,
        cost: rational(BigInt(objectives[0][1][j])),
        ...(hides && j === 0 ? {} : own[j]),
      })),
      constraints: [
        ...rows.map(({ terms, lower, width, when }, i) => ({
          name: `r${i}`,
          ...sum(terms),
          ...range(lower, width),
          when: when < 4 ? { column: 3 + (when >> 1), value: when % 2 } : undefined,
        })),
        ...(hides ? hidden : []),
      ],
      tieBreakers: later.length > 0 ? later : undefined,
      warnings: [],
    };
  }

  function pointsOf({ rows, ranges }) {
    const values = ranges.map(({ lower, width, isSemi }) => [
      ...new Set([...Array.from({ length: width + 1 }, (_, k) => lower + k), ...(isSemi ? [0] : [])]),
    ]);
    return product([...values, [0, 1], [0, 1]]).filter((point) =>
      rows.every(
        ({ terms, lower, width, when }) =>
          (when < 4 && point[3 + (when >> 1)] !== when % 2) ||
          (at(terms, point) >= lower && at(terms, point) <= lower + width),
      ),
    );
  }

  test("the optimum, the list, its order and the count are those of brute force", () => {
    const property = fc.property(cases, (given) => {
      const [model, points] = [modelOf(given), pointsOf(given)];
      const signs = given.objectives.map(([sense]) => signOf({ sense }));
      const scores = points
        .map((point) => given.objectives.map(([, entries]) => at(entries, point)))
        .sort((a, b) => signs.map((sign, k) => sign * (a[k] - b[k])).find((order) => order !== 0) ?? 0)
        .map(String);
      const scoreOf = ({ objective, objectives }) =>
        objective && String((objectives ?? [objective]).map(formatRational));
      expect(scoreOf(solveModel(model, {}, fresh()))).toBe(scores[0]);
      expect(countSolutions(model, fresh())).toEqual({ count: BigInt(points.length) });
      const [found, budget] = [[], fresh()];
      runListing(listSolutions(model, {}, budget), (page) => found.push(...page), budget);
      expect(found.map(scoreOf)).toEqual(scores);
      expect(found.map(({ values }) => String(values.map(formatRational))).sort()).toEqual(points.map(String).sort());
    });
    fc.assert(property, runs(80));
  });
});

describe("the calls", () => {
  /** Nothing bounds what is made but its cost. */
  const plants = {
    minimize: { openA: 100, openB: 30, a: 2, b: 5 },
    subjectTo: [
      { terms: { a: 1, b: 1 }, ">=": 20 },
      { terms: { a: 1 }, "=": 0, when: { openA: 0 } },
      { terms: { b: 1 }, "=": 0, when: { openB: 0 } },
    ],
    bounds: { openA: "binary", openB: "binary" },
  };
  const ranked = {
    objectives: [{ maximize: { x: 1, y: 1 } }, { minimize: { x: 3, y: 2 }, constant: 1 }],
    subjectTo: [{ terms: { x: 1, y: 1 }, "<=": 4 }],
    bounds: { y: { "<=": 3 } },
  };

  test("a condition needs no bound", async () => {
    expect((await solve(plants)).values).toEqual({ openA: 0n, openB: 1n, a: 0n, b: 20n });
    expect((await count(plants)).count).toBe("infinite");
    expect((await count({ ...plants, continuous: ["a", "b"] })).count).toBe(3n);
    const costs = [];
    for await (const { objective } of solutions(plants, { max: 4 })) costs.push(`${objective}`);
    expect(costs).toEqual(["130", "135", "140", "140"]);
  });

  test("a lot is nothing, or at least its least size", () => {
    const lot = (need) =>
      solveSync({
        minimize: { x: 1 },
        subjectTo: [{ terms: { x: 1 }, ">=": need }],
        bounds: { x: { ">=": 2.5, orZero: true } },
        continuous: ["x"],
      });
    expect([0, 0.1, 7].map((need) => `${lot(need).objective}`)).toEqual(["0", "2.5", "7"]);
  });

  test("a result has every objective, and a later one can be unbounded", async () => {
    expect(solveSync(ranked).toJSON()).toMatchObject({
      status: "optimal",
      objective: "4",
      objectives: ["4", "10"],
      bound: "4",
    });
    expect(solveSync({ ...ranked, objectives: [...ranked.objectives, { maximize: { free: 1 } }] }).status).toBe(
      "unbounded",
    );
    const listed = [];
    for await (const { objectives } of solutions(ranked, { within: 0 })) listed.push(`${objectives}`);
    expect(listed).toEqual(["4,10", "4,11", "4,12", "4,13"]);
  });

  test("compile answers by full solves, and bound refuses by name", async () => {
    expect(`${(await compile(plants)).solve([100, 0, 0]).objective}`).toBe("300");
    expect(`${(await compile(ranked)).solve([2]).objectives}`).toBe("2,5");
    await expect(bound(plants)).rejects.toThrow('the constraint "c2" has a condition');
    await expect(bound(ranked)).rejects.toBeInstanceOf(InputError);
  });

  test("a certificate shows the point, and claims no more than the relaxation proves", async () => {
    const verdicts = [plants, ranked].map((model) =>
      verify(model, solveSync(model, { certificate: true }).certificate),
    );
    expect(await Promise.all(verdicts)).toMatchObject([
      { valid: true, status: "open", objective: "130", bound: "40" },
      { valid: true, status: "open", objective: "4", bound: "4" },
    ]);
    const { certificate } = solveSync(plants, { certificate: true });
    const cheating = { ...certificate, objective: "100", values: { ...certificate.values, openB: "0" } };
    expect(await verify(plants, cheating)).toMatchObject({ valid: false, reason: expect.stringContaining('"c3"') });
    const capped = {
      maximize: { x: 1 },
      subjectTo: [0, 1].map((z) => ({ terms: { x: 1 }, "<=": 5, when: { z } })),
      bounds: { z: "binary" },
    };
    expect(await verify(capped, solveSync(capped, { certificate: true }).certificate)).toMatchObject({
      status: "open",
      objective: "5",
    });
  });
});
