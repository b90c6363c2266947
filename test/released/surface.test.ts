/**
 * The two promises of docs/limits.md. Commit 2edc81a wrote the files in v1/, and v2/ has files of version 2.
 * Add to this test and to them, and change nothing.
 */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as browser from "../../dist/browser.js";
import * as library from "../../dist/index.js";
import { supergroup } from "../support/processes.js";
import { paper } from "../support/specs.js";

const path = (name) => `test/released/v1/${name}`;
const stored = (name) => readFileSync(path(name), "utf8");

describe.each([
  ["Node", library],
  ["the browser", browser],
])("the calls for %s", (_, api) => {
  const limits = { timeLimit: 60, memoryLimit: 2 ** 28 };
  const all = { ...limits, threads: 1, signal: new AbortController().signal };
  const method = { method: "supergroup", dual: "columns" };
  const optimum = {
    status: "optimal",
    objective: { numerator: 13n, denominator: 1n },
    values: { x: 2n, y: 5n },
    warnings: [],
  };

  test("solve, solveSync and solveMany take their options, and give their results", async () => {
    const stages = [];
    const extras = { ...method, certificate: true, onProgress: ({ stage }) => stages.push(stage) };
    for (const result of [
      await api.solve(paper, { ...all, ...extras }),
      api.solveSync(paper, { ...limits, ...extras }),
    ]) {
      expect(result).toMatchObject({
        ...optimum,
        bound: optimum.objective,
        certificate: { format: "supergroup-certificate" },
      });
      expect([`${result.objective}`, Number(result.objective), result.toJSON().objective]).toEqual(["13", 13, "13"]);
      expect(Object.keys(result.stats)).toEqual(
        expect.arrayContaining(
          "milliseconds route order invariantFactors nodes stages candidates timeline place threads tasks remoteTasks".split(
            " ",
          ),
        ),
      );
    }
    expect(stages).not.toEqual([]);
    const batch = [];
    for await (const solution of api.solveMany([paper, "?"], { ...all, method: "cuts", dual: "ascent" }))
      batch.push(solution);
    expect(batch).toMatchObject([
      { index: 0, result: optimum },
      { index: 1, error: expect.any(api.ParseError) },
    ]);
  });

  test("compile, groupTable and frobenius", async () => {
    const compiled = await api.compile(paper, all);
    expect(compiled.solve([11, "11"], limits)).toMatchObject(optimum);
    const coins = { minimize: { a: 1, b: 1 }, subjectTo: [{ terms: { a: 3, b: 5 }, "=": 0 }] };
    expect((await api.compile(coins, { upTo: [20] })).solve([9]).values).toEqual({ a: 3n, b: 0n });
    const table = await api.groupTable({ moduli: [101], arcs: [{ step: [17], cost: 5n }] }, all);
    expect([table.cost([34]), table.route([34n]), await api.frobenius([6, 9n, 20], all)]).toEqual([10n, [2n], 43n]);
    compiled.dispose();
    table.dispose();
  });

  test("a linear program has dual values and reduced costs", () => {
    const result = api.solveSync(readFileSync("test/released/v2/linear.lp"));
    const prices = { duals: { need: "0.7", mix: "-0.1" }, reducedCosts: { x: "0", y: "0", z: "3.4" } };
    expect(result.toJSON()).toMatchObject({ objective: "0.7", values: { x: "0.2" }, ...prices });
    expect([result.duals.mix.denominator, Number(result.reducedCosts.z)]).toEqual([10n, 3.4]);
  });

  test("solutions, count and gap", async () => {
    const found = [];
    for await (const solution of api.solutions(paper, { ...all, max: 1, within: 0 })) found.push(solution);
    expect(found).toMatchObject([{ objective: optimum.objective, values: optimum.values, warnings: [] }]);
    expect(await api.count(paper, all)).toEqual({ status: "complete", count: 2n, warnings: [] });
    expect((await api.solve(paper, { gap: 0 })).status).toBe("optimal");
  });

  test("snap, and other tools' models", () => {
    const theirs = {
      optimize: "n",
      constraints: { r: { min: 20 } },
      variables: { x: { n: 1, r: 1 / 3 } },
      ints: { x: 1 },
    };
    expect([undefined, false].map((snap) => api.solveSync(theirs, { snap }).values.x)).toEqual([60n, 61n]);
  });

  test("bound", async () => {
    const supergroup = { delta: { w: "1", z: "12" }, order: "108", invariantFactors: ["3", "36"], bound: "13" };
    expect(await api.bound(paper, { ...all, basis: ["w", "z"], delta: { z: [1, 12] }, dual: "ascent" })).toMatchObject({
      ...{ status: "bounded", basis: ["w", "z"], lp: "0", group: "2", lagrangian: "3", ...supergroup },
      points: [{ weight: "1", objective: "13", values: { x: "2" } }],
      scan: [{ bound: "3", multipliers: { w: "0", z: "1" } }, supergroup],
    });
  });

  test("the errors", async () => {
    expect(() => api.parseModel("{", { format: "json", file: "a.json" })).toThrow(
      expect.objectContaining({ name: "ParseError", file: "a.json", reason: expect.any(String) }),
    );
    expect(api.ParseError.prototype).toBeInstanceOf(api.InputError);
    await expect(api.bound(paper, { timeLimit: 0 })).rejects.toMatchObject({
      constructor: api.LimitError,
      limit: "time",
    });
  });
});

describe("the command line", () => {
  const limits = "json time-limit memory-limit";
  test.each([
    ["solve", `${limits} threads method dual format redis certificate report gap`],
    ["solutions", `${limits} threads format max within`],
    ["count", `${limits} threads format`],
    ["bound", `${limits} threads dual format redis basis delta`],
    ["verify", `${limits} format`],
    ["batch", `${limits} threads method dual format redis lines`],
    ["convert", "format to"],
    ["frobenius", `${limits} threads`],
    ["worker", "memory-limit threads redis"],
  ])("%s has its flags", async (command, flags) => {
    const { stdout } = await supergroup(["help", command]);
    expect(stdout.match(/(?<=^ {2}--)[a-z-]+/gm)).toEqual(expect.arrayContaining(flags.split(" ")));
  });

  test.each([
    [
      ["solve", path("paper.lp")],
      0,
      { status: "optimal", objective: "13", bound: "13", values: { y: "5" }, warnings: [] },
    ],
    [["solve", path("paper.lp"), "--time-limit", "0"], 3, { status: "limit", limit: "time" }],
    [["solve", path("absent.lp")], 2, { status: "error" }],
    [["batch", path("paper.lp")], 0, { status: "optimal", file: path("paper.lp") }],
    [["verify", path("infeasible.lp"), path("paper.certificate.json")], 1, { valid: false }],
    [["frobenius", "6", "9", "20"], 0, { frobenius: "43" }],
  ])("%j has its exit code and its JSON", async (args, code, json) => {
    const ended = await supergroup([...args, "--json"]);
    expect([ended.code, JSON.parse(ended.stdout)]).toMatchObject([code, json]);
  });
});

describe("what was stored", () => {
  // It has every kind of comment that LP and MPS files are written with.
  const spec = {
    name: "a first release",
    maximize: { "two words": "1/3", y: 2.5, z: -1, t: 0 },
    constant: "7/2",
    subjectTo: [
      { name: "third", terms: { "two words": "1/3", y: 2, z: 1 }, "<=": 10 },
      { name: "a range", terms: { "two words": 1, y: -1 }, ">=": -2, "<=": 6 },
      { name: "half", terms: { y: 1, t: -2 }, "=": 0 },
    ],
    bounds: { y: { "<=": "13/3" }, z: { ">=": -2 } },
    continuous: ["t"],
  };

  test.each(["model.json", "model.lp", "model.mps"])("%s opens whole", (name) => {
    const model = library.parseModel(stored(name));
    expect(library.writeModel(model, "json")).toBe(library.writeModel(spec, "json"));
    expect(library.solveSync(model).toJSON()).toMatchObject({
      objective: "113/6",
      values: { "two words": "10", t: "2" },
      warnings: [],
    });
  });

  test.each([
    ["paper", { status: "optimal", objective: "13", bound: "13" }],
    ["model", { status: "optimal", objective: "113/6", bound: "113/6" }],
    ["infeasible", { status: "infeasible" }],
    ["unbounded", { status: "unbounded" }],
  ])("the certificate of %s.lp proves what it did", async (name, verdict) => {
    const certificate = JSON.parse(stored(`${name}.certificate.json`));
    expect(await library.verify(stored(`${name}.lp`), certificate)).toMatchObject({ valid: true, ...verdict });
  });

  test("the JSON model of version 2 means what it did", () => {
    const result = library.solveSync(readFileSync("test/released/v2/model.json"));
    expect(result.toJSON()).toMatchObject({
      objectives: ["70", "0.5"],
      values: { open: "0", made: "0", bought: "10" },
    });
  });

  test.each([
    ["linear", { status: "optimal", objective: "0.7", bound: "0.7" }],
    ["mixed", { status: "optimal", objective: "7.125", bound: "7.125" }],
    ["infeasible", { status: "infeasible" }],
    ["unbounded", { status: "unbounded" }],
  ])("the certificate of version 2 for %s.lp proves what it did", async (name, verdict) => {
    const [model, certificate] = ["lp", "certificate.json"].map((end) =>
      readFileSync(`test/released/v2/${name}.${end}`, "utf8"),
    );
    expect(await library.verify(model, JSON.parse(certificate))).toMatchObject({ valid: true, ...verdict });
  });
});
