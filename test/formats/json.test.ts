import { expect, test } from "vitest";
import { modelFromSpec, parseText } from "../../src/formats/index.js";
import { CRATES, outline, read, SAMPLES } from "./support.js";

test("an object gives the same model as its text", () => {
  expect(outline(modelFromSpec(JSON.parse(SAMPLES.json)))).toEqual(CRATES);
});

test("numbers, bigints and strings are exact", () => {
  const model = modelFromSpec({
    bounds: { a: "free", b: "binary", c: { ">=": Number.NEGATIVE_INFINITY, "<=": "2.5" }, d: { "=": 4 } },
    minimize: { a: 0.1, b: 10n ** 20n + 1n, c: "-22/24", d: 1e-7 },
    subjectTo: [{ terms: { a: 1, e: 0 }, ">=": "1e20", "<=": "inf" }],
    continuous: ["e"],
  });
  expect(outline(model)).toEqual([
    "minimize 0",
    "a costs 0.1, integer ..",
    "b costs 100000000000000000001, integer 0..1",
    "c costs -11/12, integer ..2.5",
    "d costs 0.0000001, integer 4..4",
    "e costs 0, real 0..",
    "c1: 1 a in 100000000000000000000..",
  ]);
});

test("text keeps the digits and the order that JSON.parse would lose, and any name works", () => {
  expect(
    read('{"minimize": {"__proto__": 0.12345678901234567890123, "constructor": 2, "9": 3, "1": 4, "\\u00e9\\"": 5}}'),
  ).toEqual([
    "minimize 0",
    "__proto__ costs 0.12345678901234567890123, integer 0..",
    "constructor costs 2, integer 0..",
    "9 costs 3, integer 0..",
    "1 costs 4, integer 0..",
    'é" costs 5, integer 0..',
  ]);
});

const row = (fields: object) => ({
  subjectTo: [
    { terms: { x: 1 }, "<=": 1 },
    { terms: { x: 1 }, ...fields },
  ],
});

test.each([
  [{ minimise: { x: 1 } }, "minimise", "unknown key"],
  [{ version: 3, future: true }, "version", "expected 1 or 2"],
  [{ subjectTo: [{ terms: { x: 1 }, "<=": 1, when: { z: 1 } }] }, "subjectTo[0].when", "declare it binary"],
  [{ subjectTo: [{ terms: { x: 1 }, "<=": 1, when: { z: 2 } }] }, "subjectTo[0].when.z", "expected 0 or 1"],
  [{ subjectTo: [{ terms: { x: 1 }, "<=": 1, when: { y: 1, z: 1 } }] }, "subjectTo[0].when.z", "one variable only"],
  [{ subjectTo: [{ terms: { x: 1 }, "<=": 1, when: {} }] }, "subjectTo[0].when", "expected a binary variable"],
  [{ minimize: { x: 1 }, bounds: { x: { orZero: 1 } } }, "bounds.x.orZero", "expected true or false"],
  [{ minimize: { x: 1 }, objectives: [{ maximize: { x: 1 } }] }, "objectives", "of its own"],
  [{ objectives: [{ minimize: { x: 1 } }, { constant: 1 }] }, "objectives[1]", "needs minimize or maximize"],
  [{ minimize: { x: 1 }, maximize: { x: 1 } }, "maximize", "not both"],
  [{ minimize: [1, 2] }, "minimize", "expected an object, found an array"],
  [{ minimize: { x: Number.NaN } }, "minimize.x", "found NaN"],
  [{ minimize: { x: null } }, "minimize.x", "found null"],
  [{ minimize: { "a b": "1,5" } }, 'minimize["a b"]', 'found "1,5"'],
  [{ minimize: { x: "1/0" } }, "minimize.x", "finite number"],
  [{ minimize: { x: "" } }, "minimize.x", "finite number"],
  [{ minimize: { x: 2 ** 53 } }, "minimize.x", "past 2^53"],
  [{ minimize: { x: "1e999999999" } }, "minimize.x", "exponent"],
  [{ minimize: { x: 1 }, bounds: { X: "free" } }, "bounds.X", "not in the objective or in any constraint"],
  [{ minimize: { x: 1 }, bounds: { toString: "free" } }, "bounds.toString", "not in the objective"],
  [{ minimize: { x: 1 }, bounds: { x: { max: 3 } } }, "bounds.x.max", "unknown key"],
  [{ minimize: { x: 1 }, bounds: { x: 3 } }, "bounds.x", '"binary", "free" or relations'],
  [{ minimize: { x: 1 }, continuous: ["y"] }, "continuous[0]", "not in the objective"],
  [{ subjectTo: {} }, "subjectTo", "expected an array"],
  [row({}), "subjectTo[1]", "needs"],
  [row({ "<": 1 }), 'subjectTo[1]["<"]', "unknown key"],
  [row({ "=": 1, "<=": 2 }), 'subjectTo[1]["<="]', "cannot go with"],
  [row({ ">=": Number.POSITIVE_INFINITY }), 'subjectTo[1][">="]', "finite number"],
  [{ subjectTo: [0, 1].map(() => ({ name: "a", terms: {}, "=": 0 })) }, "subjectTo[1].name", "earlier constraint"],
  [{}, undefined, "needs minimize, maximize or subjectTo"],
  [null, undefined, "expected an object, found null"],
])("an error gives its path and cause (%#)", (spec, path, cause) => {
  expect(() => modelFromSpec(spec)).toThrow(expect.objectContaining({ path, message: expect.stringContaining(cause) }));
});

test.each([
  ['{\n"minimize": {"x": 1,}\n}', "m.json:2: expected a key"],
  ['{"minimize":\n{"x": 1,\n"x": 2}}', 'm.json:3: the key "x" is repeated'],
  ['{"minimize": {"x": 1}}\n{}', "m.json:2: expected the end of the file"],
  ['{"minimize": {"x\n', "m.json:1: a string has no closing quote"],
  ['{"minimize": {"x": 9007199254740993}}', "m.json: minimize.x: 9007199254740993 is past 2^53"],
  ['{"minimize": {"x": NaN}}', "m.json: minimize.x: expected a finite number"],
  ["[".repeat(100_000), "m.json:1: the nesting is over the limit"],
])("an error in text gives its place (%#)", (text, message) => {
  expect(() => parseText(text, { file: "m.json" })).toThrow(message);
});

test("JSON from data tools may have 1.0 for the version, and null for what is left out", () => {
  const row = '{ "name": null, "terms": { "x": 2 }, ">=": 7, "<=": null, "when": null }';
  const text = `{ "version": 1.0, "name": null, "maximize": null, "minimize": { "x": 1 }, "subjectTo": [${row}], "bounds": { "x": null } }`;
  expect(read(text)).toEqual(["minimize 0", "x costs 1, integer 0..", "c1: 2 x in 7.."]);
  expect(modelFromSpec({ minimize: { x: 1 }, bounds: { x: { ">=": null } } }).warnings).toEqual([
    expect.stringContaining("null is read as 0"),
  ]);
  expect(() => modelFromSpec({ minimize: { x: null } })).toThrow("minimize.x: expected a finite number, found null");
});

test("a promise that was not awaited is called one", () => {
  expect(() => modelFromSpec(Promise.resolve({}))).toThrow("expected an object, found a promise; await it first");
  expect(() => parseText(Promise.resolve(""))).toThrow("found a promise");
});
