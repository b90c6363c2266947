import fc from "fast-check";
import jsLp from "javascript-lp-solver";
import { expect, test } from "vitest";
import { solve as yalps } from "yalps";
import { solve, solveSync } from "../../dist/index.js";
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
  fc.assert(property, runs(200));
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
  fc.assert(property, runs(200));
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
  [{ optimize: "gain", timeout: 100 }, "timeout", "timeLimit"],
  [{ optimize: "gain", options: { tolerance: 0.05 } }, "options.tolerance", "gap"],
  [{ optimize: "gain", external: { solver: "lpsolve" } }, "external", "cannot be honoured"],
  [{ optimize: { gain: "max", wood: "min" } }, "optimize", "compromise"],
  [{ optimize: "gain", opType: "maximize" }, "opType", 'expected "min" or "max"'],
  [{ optimize: "gain", integers: true }, "integers", "those of javascript-lp-solver"],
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
