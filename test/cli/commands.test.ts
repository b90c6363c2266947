import { existsSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { writeModel } from "../../dist/index.js";
import { CLI, scratch, start, supergroup } from "../support/processes.js";
import { endless, paper, satisfies } from "../support/specs.js";

const file = scratch();
const model = file("paper.lp", writeModel(paper, "lp"));
const hard = file("hard.json", endless());

describe.concurrent("solve", () => {
  test("prints text, or one JSON object", async () => {
    expect((await supergroup(["solve", model])).stdout).toMatch(
      /^Status +optimal\nObjective +13\n.*\nx +2\ny +5\nThe other 2/s,
    );
    const args = ["solve", "-", "--json", "--method", "cuts", "--dual", "columns", "--memory-limit", "512M"];
    const { code, stdout, stderr } = await supergroup(args, { input: writeModel(paper, "mps") });
    expect([code, stderr]).toEqual([0, ""]);
    expect(JSON.parse(stdout)).toMatchObject({
      status: "optimal",
      objective: "13",
      bound: "13",
      values: { x: "2", w: "0" },
    });
  });

  test("the time limit includes reading", async () => {
    const { code, stdout } = await supergroup(["solve", "-", "--json", "--time-limit", "0.1"]);
    expect([code, JSON.parse(stdout).limit]).toEqual([3, "time"]);
  });

  test("Ctrl-C prints the best so far", async () => {
    // The first worker thread shows that the solve is under way.
    const watcher = file("watcher.cjs", 'process.once("worker", () => console.error("moved"));');
    const { child, ended, sees } = start(process.execPath, ["--require", watcher, CLI, "solve", hard, "--json"]);
    await sees(/moved/);
    child.kill("SIGINT");
    const { code, stdout } = await ended;
    const { limit, values } = JSON.parse(stdout);
    expect([code, limit, satisfies(endless(), values)]).toEqual([3, "abort", true]);
  });

  test("a certificate is verified, and a false one exits with 1", async () => {
    await supergroup(["solve", model, "--certificate", file("proof.json")]);
    expect(await supergroup(["verify", model, file("proof.json")])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/point is optimal/),
    });
    const proof = JSON.parse(readFileSync(file("proof.json"), "utf8"));
    const tampered = await supergroup([
      "verify",
      model,
      file("false.json", { ...proof, values: { ...proof.values, x: "1" } }),
    ]);
    expect([tampered.code, tampered.stdout]).toEqual([1, expect.stringMatching(/is false: the constraint/)]);
    const partial = await supergroup(["verify", model, file("point.json", { ...proof, dual: undefined })]);
    expect(partial.stdout).toMatch(/objective is 13.\nIt has no bound/);
  });

  test("users' text stays text, on the terminal and in the report", async () => {
    const name = "<script>\u001b[2J\u009b\u202e";
    const path = file("<b>.json", { minimize: { [name]: 1 }, subjectTo: [{ terms: { [name]: 1 }, ">=": 2 }] });
    const { stdout } = await supergroup(["solve", path, "--report", file("report.html")]);
    expect(stdout).toContain("<script>\\u001b[2J\\u009b\\u202e  2");
    const page = readFileSync(file("report.html"), "utf8");
    expect(page).toContain("&#60;script&#62;\\u001b");
    expect(page).not.toMatch(/<script|<b>/);
    const json = (await supergroup(["solve", path, "--json"])).stdout;
    expect([/^[ -~]*\n$/.test(json), JSON.parse(json).values]).toEqual([true, { [name]: "2" }]);
  });

  test("a closed pipe is no error", async () => {
    const { child, ended } = start(process.execPath, [CLI, "solve", model]);
    child.stdout.destroy();
    expect(await ended).toMatchObject({ code: 0, stderr: "" });
  });

  test.runIf(existsSync("/dev/full"))("an output that fails late does not cost the answer", async () => {
    const { code, stdout, stderr } = await supergroup(["solve", model, "--report", "/dev/full"]);
    expect([code, stdout.includes("optimal"), stderr]).toEqual([
      2,
      true,
      "error: Cannot write /dev/full: the disk is full\n",
    ]);
  });
});

test.concurrent.each([
  [["solve", file("bad.lp", "Minimize\n x\nSubject To\n x >= >= 1\nEnd")], /bad.lp:4: /],
  [
    ["solve", file("real.lp", "Minimize\n x\nSubject To\n x + 2 y >= 1\n 3 x - y >= 0\nEnd"), "--method", "supergroup"],
    /"x".*continuous|continuous.*"x"/,
  ],
  [["solve", file("none.lp")], /Cannot read .*none.lp: there is no such/],
  [["solve", file()], /it is a folder/],
  [["solve", hard, "--report", file("no/report.html")], /Cannot write/],
  [["solve", model, "--certificate", model], /already uses that file/],
  [["solve", model, "--time-limit", "soon"], /number of seconds/],
  [["solve", model, "--memory-limit", "512"], /512M/],
  [["solve", model, "--redis", "localhost"], /redis:\/\//],
  [["sovle", model], /Did you mean solve/],
  [["bound", model, "--delta", "z=5..2"], /rising range/],
  [["bound", model, "--basis", "w,q"], /names "q"/],
  [["verify", model, model], /a certificate is JSON/],
  [["convert", model], /--to/],
  [["frobenius", "6", "x"], /"x" is not a positive integer/],
])("bad input %#: exit 2, with a cause and no stack", async (args, message) => {
  const { code, stdout, stderr } = await supergroup(args);
  expect([code, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});

describe.concurrent("the other commands", () => {
  test("bound scans a range", async () => {
    const args = ["bound", model, "--basis", "w,z", "--delta", "z=1..12"];
    const { scan, ...top } = JSON.parse((await supergroup([...args, "--json"])).stdout);
    expect(scan.map(({ bound }) => bound).join()).toBe("3,4,5,6,6,8,8,8,8,8,8,13");
    expect(top).toMatchObject({ lp: "0", group: "2", bound: "13", order: "108", invariantFactors: ["3", "36"] });
    expect((await supergroup(args)).stdout).toMatch(/^9 +81 +Z3 x Z27 +8 /m);
  });

  test("convert goes round", async () => {
    await supergroup(["convert", model, file("round.mps.gz")]);
    expect((await supergroup(["convert", file("round.mps.gz"), "--to", "lp"])).stdout).toBe(
      readFileSync(model, "utf8"),
    );
  });

  test("frobenius", async () => {
    expect((await supergroup(["frobenius", "6,9", "20", "--json"])).stdout).toBe('{"frobenius":"43"}\n');
  });

  test("batch reports a bad model, and goes on", async () => {
    const text = `${JSON.stringify(paper)}\r\n\r\n{"minimize": 3}\r\n${JSON.stringify(paper)}`;
    const forms = [
      file("a.jsonl", text),
      file("b.jsonl.gz", gzipSync(text)),
      file("c.ndjson", Buffer.from(`\ufeff${text}`, "utf16le")),
      "-",
    ];
    const { code, stdout, stderr } = await supergroup(["batch", ...forms, file("none.jsonl"), model, "--json"], {
      input: text,
    });
    const rows = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const each = ["1 13", "3 minimize: expected an object, found 3", "4 13"];
    expect(rows.slice(0, 12).map((row) => `${row.line} ${row.objective ?? row.message}`)).toEqual(
      forms.flatMap(() => each),
    );
    expect(rows.slice(12)).toMatchObject([{ status: "error" }, { file: model, objective: "13" }]);
    expect([code, stderr]).toEqual([2, "9 solved, 0 at a limit, 5 in error\n"]);
  });

  test("help has examples", async () => {
    const { code, stdout } = await supergroup(["help", "solve"]);
    expect([code, stdout.includes("Examples:\n  supergroup solve")]).toEqual([0, true]);
  });
});
