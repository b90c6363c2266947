import fc from "fast-check";
import jsLp from "javascript-lp-solver";
import { expect, test } from "vitest";
import { solve as yalps } from "yalps";
import { parseModel, solve, solveSync } from "../../dist/index.js";
import { runs } from "../support/runs.js";

const whole = (min, max) => fc.noBias(fc.integer({ min, max }));
const names = ["a", "b", "c"];
const cases = fc.record({
  isMost: fc.constantFrom(true, false, undefined),
  columns: fc.array(fc.record({ gain: whole(-9, 9), wood: whole(1, 9), time: whole(-4, 9), kind: whole(0, 2) }), {
    minLength: 3,
    maxLength: 3,
  }),
  wood: whole(5, 40),
  time: fc.record({ min: whole(-5, 5), max: whole(5, 30) }, { requiredKeys: [] }),
});
const partsOf = ({ columns, wood, time }) => ({
  constraints: { wood: { max: wood }, time },
  variables: Object.fromEntries(columns.map(({ kind, ...entries }, j) => [names[j], entries])),
});
const ofKind = ({ columns }, kind) => names.filter((_, j) => columns[j].kind === kind);

function expectOptimum(model, theirs) {
  for (const form of [model, JSON.stringify(model)]) {
    const { objective } = solveSync(form);
    expect(objective && Number(objective)).toEqual(theirs === undefined ? undefined : expect.closeTo(theirs, 5));
  }
}

test("a YALPS model has YALPS's optimum", () => {
  const property = fc.property(cases, (given) => {
    const direction = given.isMost === undefined ? undefined : given.isMost ? "maximize" : "minimize";
    const model = {
      direction,
      objective: "gain",
      ...partsOf(given),
      integers: ofKind(given, 1),
      binaries: ofKind(given, 2),
    };
    const { status, result } = yalps(model);
    expectOptimum(model, status === "optimal" ? result : undefined);
  });
  fc.assert(property, runs(40));
});

test("a javascript-lp-solver model has its optimum", () => {
  const flags = (list) => Object.fromEntries(names.map((name) => [name, Number(list.includes(name))]));
  const property = fc.property(cases, (given) => {
    const opType = given.isMost === undefined ? undefined : given.isMost ? "max" : "min";
    const model = {
      optimize: "gain",
      opType,
      ...partsOf(given),
      ints: flags(ofKind(given, 1)),
      binaries: flags(ofKind(given, 2)),
    };
    const { feasible, result } = jsLp.Solve(structuredClone(model));
    expectOptimum(model, feasible ? result : undefined);
  });
  fc.assert(property, runs(40));
});

const stools = { constraints: { wood: { max: 30 } }, variables: { stool: { wood: 7, gain: 3, colour: "red" } } };

test.each([
  [{ ...stools, objective: "gain" }, "90/7"],
  [{ ...stools, objective: "gain", integers: new Set(["stool"]) }, "12"],
  [{ ...stools, objective: "gain", binaries: true }, "3"],
  [
    {
      objective: 1,
      constraints: [
        [0, { max: 30 }],
        [0, { max: 14, min: -Infinity }],
      ],
      variables: new Map([
        [
          7,
          [
            [0, 1],
            [0, 7],
            [1, 3],
          ],
        ],
      ]),
    },
    "6",
  ],
  [{ ...stools, optimize: { gain: "max" }, tolerance: 0 }, "90/7"],
  [{ ...stools, optimize: "stool", opType: "max", ints: { stool: true } }, "4"],
  [{ ...stools, optimize: "gain", constraints: { wood: { min: -14 } }, unrestricted: { stool: 1 } }, "-6"],
  [
    {
      objective: "n",
      direction: "minimize",
      constraints: { r: { min: 20 } },
      variables: { x: { n: 1, r: 1 / 3 } },
      integers: true,
    },
    "60",
  ],
])("their other forms (%#)", async (model, objective) => {
  expect(`${(await solve(model)).objective}`).toBe(objective);
});

test.each([
  [{ optimize: "gain", timeout: "soon" }, "timeout", "milliseconds"],
  [{ optimize: "gain", options: { tolerance: -0.05 } }, "options.tolerance", "a share"],
  [{ optimize: "gain", external: { solver: "lpsolve" } }, "external", "cannot be honoured"],
  [{ optimize: { gain: "max", wood: "min" } }, "optimize", "compromise"],
  [{ optimize: "gain", opType: "maximize" }, "opType", 'expected "min" or "max"'],
  [{ optimize: "gain", integers: true }, "integers", 'meant as "ints"'],
  [{ optimize: "gain", direction: "maximize" }, "direction", 'meant as "opType"'],
  [{ optimize: "gain", optype: "max" }, "optype", 'meant as "opType"'],
  [{ optimise: "gain", opType: "max" }, "optimise", 'meant as "optimize"'],
  [{ objective: "gain", ints: { stool: 1 } }, "ints", 'meant as "integers"'],
  [{ objective: "gain", bianries: true }, "bianries", 'meant as "binaries"'],
  [{ objective: "gain", unrestricted: { stool: 1 } }, "unrestricted", "YALPS has no such key"],
  [{ version: 1, maximize: { stool: 3 } }, "maximize", "belongs to a spec"],
  [{ optimize: "gain", bounds: { stool: "binary" } }, "bounds", "belongs to a spec"],
  [{ constraints: { wood: { max: 30, priority: "strong" } } }, "constraints.wood.priority", "cannot be honoured"],
  [{ constraints: { wood: { weight: 2, max: 30, priority: 1 } } }, "constraints.wood.weight", "cannot be honoured"],
  [{ constraints: { wood: { max: 30, wieght: 2 } } }, "constraints.wood.wieght", 'meant as "weight"'],
  [{ constraints: { wood: { min: 1, mxa: 30 } } }, "constraints.wood.mxa", 'meant as "max"'],
  [{ constraints: { wood: { limit: 30 } } }, "constraints.wood.limit", "no min, max or equal"],
  [{ constraints: { wood: { min: Number.MAX_VALUE } } }, "constraints.wood.min", "past 2^53"],
  [{ variables: { stool: ["wood", 7] } }, "variables.stool", "a pair"],
  [{ constraints: { wood: { max: 30, weight: 2 } } }, "constraints.wood.weight", "cannot be honoured"],
  [{ constraints: { wood: { maximum: 30 } } }, "constraints.wood.maximum", "unknown key"],
  [{ variables: { stool: { wood: "lots" } } }, "variables.stool.wood", "a finite number"],
])("what cannot be honoured is refused by name (%#)", (change, path, cause) => {
  expect(() => solveSync({ ...stools, ...change })).toThrow(
    expect.objectContaining({ path, reason: expect.stringContaining(cause) }),
  );
});

test("what they pass over in silence gets a warning", () => {
  const { warnings } = solveSync({
    ...stools,
    objective: "profit",
    constraints: { stool: { max: 2 } },
    integers: ["stol"],
  });
  expect(warnings).toEqual(
    [/objective.*"profit"/, /sum is 0: "stool"/, /not among the variables: "stol"/].map((text) =>
      expect.stringMatching(text),
    ),
  );
});

const inBothForms = (model) => [model, JSON.stringify(model)].map((form) => solveSync(form).toJSON());
const most = { ...stools, optimize: "gain", opType: "max", ints: { stool: 1 } };

test("unknown keys are ignored, with one warning that names each", () => {
  const model = {
    ...most,
    about: "stools",
    hints: { result: 12 },
    _timeout: 1,
    version: "2.1",
    constraints: { wood: { max: 30, unit: "kg", id: 4 } },
    options: { exitOnCycles: false, keep_solutions: true },
  };
  const keys = ["about", "hints", "_timeout", "version", "options.exitOnCycles", "options.keep_solutions"];
  const listed = [...keys, "constraints.*.unit", "constraints.*.id"].map((key) => `"${key}"`).join(", ");
  for (const result of inBothForms(model))
    expect(result).toMatchObject({
      objective: "12",
      warnings: [`Keys that have no meaning here are ignored: ${listed}`],
    });
});

test.each([
  [{ ...stools, objective: "gain", name: "shop", timeout: 60_000, options: { tolerance: 0 } }, "90/7"],
  [{ ...most, constraints: { wood: { max: 30, priority: "required" } } }, "12"],
  [{ ...most, constraints: { wood: { weight: 5, max: 30, priority: 0 } } }, "12"],
  [{ ...most, constraints: { wood: { min: -Number.MAX_VALUE, max: 30 }, gain2: null } }, "12"],
  [{ ...stools, name: "shop", constraints: { wood: { equal: 28 } } }, "0"],
])("their settings are read without a warning (%#)", (model, objective) => {
  for (const result of inBothForms(model)) expect(result).toMatchObject({ status: "optimal", objective, warnings: [] });
});

const items = [
  { wood: 7, gain: 3 },
  { wood: 4, gain: 1 },
];

test.each([
  [{ variables: items, ints: { 0: 1, 1: 1 } }, "12"],
  [{ variables: items, ints: [1, 0] }, "12.5"],
  [{ variables: items, ints: [], binaries: [true] }, "8.75"],
  [{ variables: Object.assign([], stools.variables), ints: Object.assign([], { stool: 1 }) }, "12"],
  [{ constraints: [{ max: 30 }], variables: { stool: { 0: 7, gain: 3 } } }, "12"],
])("javascript-lp-solver takes an array for an object (%#)", (change, objective) => {
  const model = { ...most, ...change };
  expect(solveSync(model).toJSON()).toMatchObject({ objective, warnings: [] });
  expect(jsLp.Solve(model).result).toBe(Number(objective));
});

test("of a key that another tool's file repeats, the last entry counts, as in JSON.parse", () => {
  const text = JSON.stringify(most).replace('{"wood":{"max":30}', '{"wood":{"max":7},"wood":{"max":30}');
  expect(solveSync(text).toJSON()).toMatchObject({
    objective: "12",
    warnings: [expect.stringMatching(/repeated.*"wood"/)],
  });
});

test("Number.MAX_VALUE is no limit", () => {
  const model = { ...stools, objective: "gain", constraints: { wood: { max: Number.MAX_VALUE } } };
  expect(inBothForms(model).map(({ status }) => status)).toEqual(["unbounded", "unbounded"]);
});

test("a YALPS model with any values as keys, repeated or not, has YALPS's optimum", () => {
  const key = fc.constantFrom(1, "1", "", "x2", true, "true", {}, {}, Symbol("key"));
  const entries = fc.array(fc.tuple(key, whole(1, 9)), { maxLength: 5 });
  const models = fc.record({
    objective: key,
    constraints: fc.array(fc.tuple(key, fc.record({ max: whole(0, 20) })), { maxLength: 4 }),
    variables: fc.array(fc.tuple(key, entries), { minLength: 1, maxLength: 4 }),
    integers: fc.array(key, { maxLength: 4 }),
    binaries: fc.array(key, { maxLength: 2 }),
  });
  const property = fc.property(models, (given) => {
    const model = {
      ...given,
      constraints: [...given.constraints, ["all", { max: 7.5 }]],
      variables: given.variables.map(([name, terms]) => [name, [...terms, ["all", 1]]]),
    };
    const { objective, values } = solveSync(model);
    expect(Number(objective)).toBeCloseTo(yalps(model).result, 5);
    expect(Object.keys(values)).toHaveLength(model.variables.length);
  });
  fc.assert(property, runs(40));
});

test("a key that is no name, or is taken, gives a name by position", () => {
  const text =
    '{"objective":1,"constraints":[[1,{"max":2}],["1",{"max":3}]],"variables":[[1,[[1,1]]],["1",[["1",1]]]]}';
  expect(parseModel(text).constraints.map(({ name, columns }) => [name, columns])).toEqual([
    ["1", [0]],
    ["1_2", [1]],
  ]);
  const variables = ["stool", {}, "stool"].map((key, j) => [key, { gain: j - 1 }]);
  expect(solveSync({ objective: "gain", constraints: {}, variables, binaries: true }).toJSON()).toMatchObject({
    objective: "1",
    values: { stool: "0", x2: expect.any(String), stool_3: "1" },
    warnings: [expect.stringMatching(/position: "x2", "stool_3"/)],
  });
});

test("an entry under the string for a numeric key is ignored as in YALPS, with a warning", () => {
  const model = {
    objective: "gain",
    constraints: new Map([[1, { max: 2 }]]),
    variables: { stool: { gain: 3, 1: 7 }, bench: new Map([[1, 1]]) },
    binaries: true,
  };
  expect(solveSync(model).toJSON()).toMatchObject({
    objective: String(yalps(model).result),
    warnings: [expect.stringMatching(/another type.*"1"/)],
  });
});
