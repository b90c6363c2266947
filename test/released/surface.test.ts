/**
 * The two promises of docs/limits.md. Commit 2edc81a wrote the files in v1/, and v2/ has files of version 2.
 * Commit 793348d wrote those named columns, comments, conditions and empty.
 * Add to this test and to them, and change nothing.
 */
import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import * as browser from "../../dist/browser.js";
import * as library from "../../dist/index.js";
import { scratch, script, supergroup } from "../support/processes.js";
import { endless, paper } from "../support/specs.js";

const path = (name) => `test/released/v1/${name}`;
const stored = (name) => readFileSync(path(name), "utf8");
const second = (name) => readFileSync(`test/released/v2/${name}`, "utf8");
const file = scratch();
/** Its optimum is 61 as it is written, and 60 if the coefficient is read as a third. */
const ROUNDED = "Minimize\n x\nSubject To\n r: 0.333333333333 x >= 20\nBounds\n x <= 61\nGeneral\n x\nEnd\n";

async function collected(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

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

  test("every export is there", () => {
    const calls =
      "bound compile count frobenius groupTable parseModel solutions solve solveMany solveSync verify writeModel";
    expect(Object.keys(api)).toEqual(expect.arrayContaining(`${calls} InputError LimitError ParseError`.split(" ")));
  });

  test("a model may be text, bytes, gzipped or parsed, and is written in each format", () => {
    const bytes = new TextEncoder().encode(stored("paper.lp"));
    const written = ["lp", "mps", "json"].map((format) => api.parseModel(api.writeModel(paper, format), { format }));
    for (const model of [stored("paper.lp"), bytes, bytes.buffer, gzipSync(bytes), ...written])
      expect(api.solveSync(model)).toMatchObject(optimum);
  });

  test("a spec takes each kind of number and of bound", () => {
    const { objective: thirteen } = api.solveSync(paper);
    const spec = {
      version: 1,
      name: null,
      minimize: { free: 1n, fixed: "1/2", flag: "-0.5", open: thirteen },
      subjectTo: [
        { terms: { free: 1 }, ">=": -3, "<=": Number.POSITIVE_INFINITY },
        { terms: { open: 1 }, ">=": 1 },
      ],
      bounds: { free: "free", fixed: { "=": 4 }, flag: "binary", open: { ">=": "-inf", "<=": "inf" } },
    };
    const { objective, values } = api.solveSync(spec);
    expect([JSON.stringify(objective), values]).toEqual(['"11.5"', { free: -3n, fixed: 4n, flag: 1n, open: 1n }]);
  });

  test("each status and each limit has its result", async () => {
    const none = { objective: null, bound: null, values: null };
    for (const status of ["infeasible", "unbounded"])
      expect(api.solveSync(stored(`${status}.lp`)).toJSON()).toMatchObject({ status, ...none });
    const stopped = { signal: AbortSignal.abort() };
    expect(await api.solve(paper, stopped)).toMatchObject({ status: "limit", limit: "abort" });
    expect(await api.solve(paper, { timeLimit: 0 })).toMatchObject({ status: "limit", limit: "time" });
    expect(await api.solve(endless(), { gap: 0.5 })).toMatchObject({ status: "limit", limit: "gap" });
    expect(await api.count(paper, stopped)).toMatchObject({ status: "limit", limit: "abort", count: 0n });
    expect(await api.count({ minimize: { x: 1 } })).toMatchObject({ status: "complete", count: "infinite" });
    await expect(collected(api.solutions(paper, stopped))).rejects.toMatchObject({
      name: "LimitError",
      limit: "abort",
    });
    await expect(
      api.groupTable({ moduli: [2 ** 24], arcs: [{ step: [1], cost: 1 }] }, { memoryLimit: 2 ** 20 }),
    ).rejects.toMatchObject({ limit: "memory" });
  });

  test("progress and stats have their fields", () => {
    const told = [];
    const { stats } = api.solveSync(paper, { ...method, onProgress: (progress) => told.push(progress) });
    const timed = { stage: expect.any(String), milliseconds: expect.any(Number) };
    expect(told[0]).toMatchObject(timed);
    expect(stats).toMatchObject({ place: "caller", threads: 1, tasks: 0, remoteTasks: 0 });
    expect(stats.stages).toContainEqual(expect.objectContaining({ ...timed, bound: "13", gain: expect.any(String) }));
    expect(stats.timeline.at(-1)).toMatchObject({ ...timed, bound: "13", objective: "13" });
    const group = { delta: expect.any(Array), order: expect.any(String) };
    expect(stats.candidates.at(-1)).toMatchObject({ ...group, bound: "13", kept: true });
  });

  test("conditions and several objectives, in a result and in a list", async () => {
    const spec = JSON.parse(second("model.json"));
    const [listed] = await collected(api.solutions(spec, { max: 1, within: "1/2" }));
    for (const { objectives, values } of [await api.solve(spec), listed])
      expect([objectives.map(String), values]).toEqual([["70", "0.5"], { open: 0n, made: 0n, bought: 10n }]);
  });

  test("every call that reads a model takes snap", async () => {
    const snap = { snap: true };
    const { certificate, values } = await api.solve(ROUNDED, { ...snap, certificate: true });
    const found = [
      values,
      api.solveSync(api.parseModel(ROUNDED, snap)).values,
      api.solveSync(api.writeModel(ROUNDED, "json", snap)).values,
      (await collected(api.solveMany([ROUNDED], snap)))[0].result.values,
      (await collected(api.solutions(ROUNDED, snap)))[0].values,
      (await api.compile(ROUNDED, snap)).solve([20]).values,
    ];
    expect(found).toEqual(Array(6).fill({ x: 60n }));
    expect([(await api.count(ROUNDED, snap)).count, (await api.bound(ROUNDED, snap)).lp]).toEqual([2n, "60"]);
    expect(await api.verify(ROUNDED, certificate, { ...all, ...snap })).toMatchObject({ valid: true, objective: "60" });
    expect(await api.verify(ROUNDED, certificate)).toMatchObject({ valid: false, reason: expect.any(String) });
    expect(api.solveSync(ROUNDED)).toMatchObject({ values: { x: 61n }, warnings: [expect.any(String)] });
  });

  test("the models of YALPS and javascript-lp-solver keep their own defaults", () => {
    const variables = { stool: { wood: 7, gain: 3 }, bench: { wood: 1, gain: 1 } };
    const shop = { constraints: { wood: { max: 30 } }, variables };
    const models = [
      { ...shop, objective: "gain" },
      { ...shop, objective: "gain", direction: "maximize", integers: true, binaries: ["bench"] },
      { objective: "gain", direction: "minimize", constraints: new Map([["wood", { equal: 30 }]]), variables },
      { ...shop, optimize: "gain" },
      { ...shop, optimize: "gain", opType: "max", ints: { stool: 1 }, binaries: { bench: 1 } },
      { optimize: "n", constraints: { n: { min: -2 } }, variables: { x: { n: 1 } }, unrestricted: { x: 1 } },
    ];
    expect(models.map((model) => String(api.solveSync(model).objective))).toEqual([
      "30",
      "13",
      "90/7",
      "0",
      "13",
      "-2",
    ]);
  });

  test("bound and verify report an LP with no optimum, and a claim that settles nothing", async () => {
    expect(await api.bound({ maximize: { x: 1 } })).toMatchObject({
      ...{ status: "unbounded", lp: null, group: null, bound: null, warnings: [] },
      stats: { milliseconds: expect.any(Number), place: "caller", threads: 1 },
    });
    const verdict = await api.verify(second("conditions.json"), JSON.parse(second("conditions.certificate.json")));
    expect(verdict).toMatchObject({ valid: true, status: "open", objective: "42", bound: "10", warnings: [] });
  });

  test("errors give their place", () => {
    expect(() => api.parseModel("Minimize\n x\nSubject To\n x >=\nEnd")).toThrow(expect.objectContaining({ line: 4 }));
    expect(() => api.solveSync({ minimize: { x: "?" } })).toThrow(expect.objectContaining({ path: "minimize.x" }));
    expect(() => api.solveSync(paper, { timeLimit: -1 })).toThrow(expect.objectContaining({ name: "InputError" }));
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

test("the package has its entries, by import and by require, and its command", async () => {
  const { stdout } = await script(`
    const require = process.getBuiltinModule("module").createRequire(process.cwd() + "/");
    const names = ["supergroup-ip", "supergroup-ip/browser"];
    const entries = [...(await Promise.all(names.map((name) => import(name)))), ...names.map((name) => require(name))];
    console.log(...entries.map(({ solveSync }) => solveSync(${JSON.stringify(paper)}).values.y));
    console.log(require("supergroup-ip/package.json").bin.supergroup);`);
  expect(stdout).toBe("5n 5n 5n 5n\ndist/cli.js\n");
  // A page with no bundler loads these by name.
  expect(readdirSync("dist")).toEqual(expect.arrayContaining(["browser.js", "web-worker.js"]));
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

  const rounded = file("rounded.lp", ROUNDED);
  const proof = file("proof.json", library.solveSync(ROUNDED, { snap: true, certificate: true }).certificate);
  const lines = `${JSON.stringify(paper)}\n{"minimize":3}\n`;
  const ladder = {
    basis: ["w", "z"],
    lp: "0",
    group: "2",
    lagrangian: "3",
    bound: "13",
    scan: [{ bound: "8" }, { bound: "13" }],
  };
  test.concurrent.for([
    ["solve - --snap --format lp --memory-limit 512M --threads 1", ROUNDED, 0, [{ objective: "60" }]],
    ["solve - --gap 50%", JSON.stringify(endless()), 0, [{ status: "limit", limit: "gap" }]],
    ["solve -", second("linear.lp"), 0, [{ duals: { need: "0.7" }, reducedCosts: { z: "3.4" } }]],
    ["solve -", second("model.json"), 0, [{ objectives: ["70", "0.5"] }]],
    [
      "solutions - --snap --max 5 --within 0",
      ROUNDED,
      0,
      [
        { objective: "60", values: { x: "60" } },
        { status: "complete", count: "1" },
      ],
    ],
    ["count - --snap", ROUNDED, 0, [{ status: "complete", count: "2" }]],
    ["bound - --snap", ROUNDED, 0, [{ status: "bounded", lp: "60" }]],
    ["bound - --basis w,z --delta z=11..12,w=1 --dual columns", stored("paper.lp"), 0, [ladder]],
    ["bound - --time-limit 0", ROUNDED, 3, [{ status: "limit", limit: "time", message: expect.any(String) }]],
    ["verify - PROOF --snap", ROUNDED, 0, [{ valid: true, status: "optimal", objective: "60", bound: "60" }]],
    ["batch ROUNDED --snap", "", 0, [{ objective: "60" }]],
    [
      "batch --lines --method cuts",
      lines,
      2,
      [
        { line: 1, objective: "13" },
        { line: 2, status: "error", message: expect.any(String) },
      ],
    ],
    ["frobenius -", "6 9 20", 0, [{ frobenius: "43" }]],
  ])("%s has its exit code and its lines of JSON", async ([command, input, code, rows], { expect }) => {
    const args = command.split(" ").map((word) => ({ PROOF: proof, ROUNDED: rounded })[word] ?? word);
    const ended = await supergroup([...args, "--json"], { input });
    const printed = ended.stdout.trim().split("\n");
    expect([ended.code, printed.map((line) => JSON.parse(line))]).toMatchObject([code, rows]);
  });

  test("convert, --certificate and --report write their files, and --version prints the package's", async () => {
    const [printed, version] = await Promise.all([
      supergroup(["convert", rounded, "--to", "json", "--snap"]),
      supergroup(["--version"]),
      supergroup(["convert", path("paper.lp"), file("paper.mps.gz")]),
      supergroup(["solve", path("paper.lp"), "--certificate", file("paper.json"), "--report", file("paper.html")]),
    ]);
    expect(JSON.parse(printed.stdout).subjectTo[0].terms).toEqual({ x: "1/3" });
    expect(version.stdout.trim()).toBe(JSON.parse(readFileSync("package.json", "utf8")).version);
    const model = library.parseModel(gunzipSync(readFileSync(file("paper.mps.gz"))), { format: "mps" });
    const certificate = JSON.parse(readFileSync(file("paper.json"), "utf8"));
    expect(await library.verify(model, certificate)).toMatchObject({ valid: true, objective: "13" });
    expect(readFileSync(file("paper.html"), "utf8")).toMatch(/^<!doctype html>/i);
  });
});

describe("what was stored", () => {
  // It has most kinds of comment that LP and MPS files are written with.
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
    // Its basis names each kind of column that the equations add.
    ["columns", { status: "optimal", objective: "28", bound: "28" }],
  ])("the certificate of %s.lp proves what it did", async (name, verdict) => {
    const certificate = JSON.parse(stored(`${name}.certificate.json`));
    expect(await library.verify(stored(`${name}.lp`), certificate)).toMatchObject({ valid: true, ...verdict });
  });

  // Between them, these have the comments that model.lp and model.mps lack, and each kind of condition.
  test.each([
    ["comments", { status: "optimal", objective: "16", values: { x: "4", y: "1" } }],
    ["empty", { status: "infeasible" }],
    ["conditions", { status: "optimal", objective: "42", values: { open: "0", made: "0", bought: "6", hired: "0" } }],
  ])("%s opens as one model from JSON, LP and MPS", (name, answer) => {
    const models = ["json", "lp", "mps"].map((format) => library.parseModel(second(`${name}.${format}`)));
    const [json, ...others] = models.map((model) => library.writeModel(model, "json"));
    expect(others).toEqual([json, json]);
    for (const model of models) expect(library.solveSync(model).toJSON()).toMatchObject(answer);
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
