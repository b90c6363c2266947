/** Installs the package outside the checkout, as a user would. Needs git and the npm registry. */
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { scratch, start } from "../support/processes.js";
import { endless, paper } from "../support/specs.js";

const file = scratch();
// npm hands its own settings to a script, and they would point the installs back at the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([key]) => !/^npm_(package|config_local_prefix)/.test(key)),
);
function run(cwd: string, command: string, ...args: string[]): string {
  try {
    return execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}
const tool = (name: string) => resolve("node_modules/.bin", name);

const tarball = file(run(".", "npm", "pack", "--pack-destination", file()).trim().split("\n").at(-1));

/** The working tree as a repository of its own, so that what is tested is what would be committed. */
function repository(): string {
  const root = file("repository");
  const paths = run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const path of paths.filter(existsSync)) cpSync(path, resolve(root, path));
  run(root, "git", "init");
  run(root, "git", "add", ".");
  run(root, "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "--message", "Snapshot");
  return `git+${pathToFileURL(root)}`;
}

const USE = `Promise.all([solve(${JSON.stringify(paper)}), solve(${JSON.stringify(endless())}, { timeLimit: 2 })])
  .then(([short, long]) => console.log(String(short.objective), long.stats.place));`;

describe.each([
  ["packed", () => tarball],
  ["cloned", repository],
])("once %s and installed", (name, source) => {
  const app = file(name);

  test("nothing is compiled, and Redis is left out", { timeout: 600_000 }, () => {
    mkdirSync(app);
    file(`${name}/package.json`, { private: true });
    run(app, "npm", "install", "--no-audit", source());
    expect(readFileSync(file(`${name}/package-lock.json`), "utf8")).not.toMatch(
      /hasInstallScript|node_modules\/bullmq/,
    );
  });

  test("the command solves, and says what Redis needs", async () => {
    const command = resolve(app, "node_modules/.bin/supergroup");
    expect(JSON.parse(run(app, command, "solve", file("paper.json", paper), "--json")).objective).toBe("13");
    const long = await start(command, ["solve", file("long.json", endless()), "--json", "--time-limit", "2"]).ended;
    expect([long.code, JSON.parse(long.stdout).stats.place]).toEqual([3, "pool"]);
    expect((await start(command, ["worker", "--redis", "redis://127.0.0.1:0"]).ended).stderr).toMatch(
      /npm install bullmq ioredis/,
    );
  });

  test("import and require both solve, workers included", () => {
    expect(run(app, "node", file(`${name}/use.mjs`, `import { solve } from "supergroup-ip"; ${USE}`))).toBe(
      "13 pool\n",
    );
    expect(run(app, "node", file(`${name}/use.cjs`, `const { solve } = require("supergroup-ip"); ${USE}`))).toBe(
      "13 pool\n",
    );
  });
});

test("the types infer a model's names, under import and require", () => {
  const copies = ["mts", "cts"].map((extension) =>
    file(`packed/types.${extension}`, readFileSync("test/package/types.ts")),
  );
  expect(
    run(file("packed"), tool("tsc"), "--noEmit", "--strict", "--module", "node16", "--target", "es2022", ...copies),
  ).toBe("");
});

describe("in other hosts", () => {
  const app = file("packed");
  const node = (args, options = {}) => start("node", args, { cwd: app, ...options }).ended;
  beforeAll(
    () =>
      void run(
        app,
        "npm",
        "install",
        "--no-audit",
        "--ignore-scripts",
        "jest@30",
        "jest-environment-jsdom@30",
        "webpack@5",
      ),
    600_000,
  );

  test("a bundle for the browser takes the browser's entry", () => {
    const { outputFiles } = buildSync({
      entryPoints: [file("packed/use.mjs")],
      bundle: true,
      platform: "browser",
      write: false,
    });
    expect(outputFiles[0].text).not.toContain('"node:');
  });

  // The bundles are run from outside the app, where no package can be found.
  test.each(["mjs", "cjs"])("a server bundled from use.%s keeps its pool, by esbuild and by webpack", async (kind) => {
    const entry = file(`packed/use.${kind}`);
    const outfile = file(`esbuild.${kind}`);
    buildSync({
      entryPoints: [entry],
      bundle: true,
      platform: "node",
      format: kind === "mjs" ? "esm" : "cjs",
      outfile,
    });
    const config = { mode: "production", target: "node", entry, output: { path: file(`webpack-${kind}`) } };
    const report = "(error, stats) => console.log(error ?? stats.toString('errors-warnings'))";
    expect(run(app, "node", "--eval", `require("webpack")(${JSON.stringify(config)}, ${report})`)).toBe(
      "webpack compiled successfully\n",
    );
    for (const bundle of [outfile, file(`webpack-${kind}/main.js`)])
      expect(await node([bundle])).toEqual({ code: 0, stdout: "13 pool\n", stderr: "" });
  });

  test("import and require give the same classes", async () => {
    const code =
      'import("supergroup-ip").then(({ InputError }) => console.log(InputError === require("supergroup-ip").InputError))';
    expect((await node(["--eval", code])).stdout).toBe("true\n");
  });

  test.each([
    ["by default", "cjs", [], [], "pool"],
    ["with modules on", "mjs", ["--experimental-vm-modules"], [], "pool"],
    ["in jsdom", "cjs", [], ["--env=jsdom"], "caller"],
  ])("Jest solves %s", async (_, kind, flags, options, place) => {
    const load = kind === "mjs" ? 'import * as ip from "supergroup-ip";' : 'const ip = require("supergroup-ip");';
    const name = `${place}.test.${kind}`;
    file(
      `packed/${name}`,
      `${load}
      test("it works", async () => {
        expect((await ip.solve(${JSON.stringify(paper)}, { signal: new AbortController().signal })).values.y).toBe(5n);
        const long = await ip.solve(${JSON.stringify(endless())}, { timeLimit: 2 });
        expect([long.limit, long.stats.place, typeof long.objective.numerator]).toEqual(["time", "${place}", "bigint"]);
        await expect(ip.solve("nonsense".padEnd(1e6))).rejects.toBeInstanceOf(ip.ParseError);
        const table = await ip.groupTable({ moduli: [20000003], arcs: [{ step: [17], cost: 5 }] });
        expect(table.cost([34])).toBe(10n);
      }, 60000);`,
    );
    const { code, stderr } = await node([...flags, "node_modules/jest/bin/jest.js", ...options, `--testRegex=${name}`]);
    expect([code, stderr]).toEqual([0, expect.stringContaining("1 passed")]);
  });

  test.each([
    ["before the import", "node", "jest.useFakeTimers();", ""],
    ["after the import", "node", "", "jest.useFakeTimers();"],
    ["of the legacy kind", "node", "jest.useFakeTimers({ legacyFakeTimers: true });", ""],
    ["in jsdom", "jsdom", "jest.useFakeTimers();", ""],
  ])("Jest's fake timers, %s, hold up no call", async (_, environment, before, after) => {
    file(
      "packed/timers.test.cjs",
      `${before} const ip = require("supergroup-ip"); ${after}
      test.each(["with them", "once they are gone"])("%s", async () => {
        for (let k = 0; k < 50; k++) expect((await ip.solve(${JSON.stringify(paper)})).values.y).toBe(5n);
        let listed = 0;
        for await (const _ of ip.solutions({ minimize: { x: 1 } }, { max: 3000 })) listed++;
        const long = await ip.solve(${JSON.stringify(endless())}, { timeLimit: 2 });
        expect([listed, long.limit, long.stats.place]).toEqual([3000, "time", "${environment === "node" ? "pool" : "caller"}"]);
        jest.useRealTimers();
      }, 30000);`,
    );
    const args = ["node_modules/jest/bin/jest.js", `--env=${environment}`, "--testRegex=timers.test.cjs"];
    const { code, stderr } = await node(args, { timeout: 90_000, killSignal: "SIGKILL" });
    expect([code, stderr]).toEqual([0, expect.stringContaining("2 passed")]);
  });

  test("under the permission model, a long solve stays on its thread, with a warning, and the process ends", async () => {
    const flag = process.allowedNodeEnvironmentFlags.has("--permission") ? "--permission" : "--experimental-permission";
    const forbidden = await node([flag, "--allow-fs-read=*", "use.mjs"]);
    expect(forbidden).toEqual({
      code: 0,
      stdout: "13 caller\n",
      stderr: expect.stringContaining("without --allow-worker"),
    });
    expect((await node([flag, "--allow-fs-read=*", "--allow-worker", "use.mjs"])).stdout).toBe("13 pool\n");
  });

  test("under ulimit -v, a refused memory names its cause and its remedy, which works", async () => {
    const command = `ulimit -v 8000000; node_modules/.bin/supergroup solve "${resolve("examples/exact-fill.lp")}" --time-limit 5`;
    const solving = (NODE_OPTIONS) => start("sh", ["-c", command], { cwd: app, env: { ...env, NODE_OPTIONS } }).ended;
    const [, remedy] = /ulimit -v.*NODE_OPTIONS=(\S+)/.exec((await solving("")).stderr);
    expect(await solving(remedy)).toMatchObject({ code: 0, stdout: expect.stringContaining("34303"), stderr: "" });
  });
});

test("publint and attw find nothing", () => {
  expect(run(".", tool("publint"), "run", tarball, "--strict")).not.toMatch(/Errors|Warnings/);
  expect(run(".", tool("attw"), tarball, "--no-definitely-typed")).toMatch(/No problems found/);
});

test("the lock file names no registry", () => {
  expect(readFileSync("package-lock.json", "utf8")).not.toContain('"resolved"');
});
