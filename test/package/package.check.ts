/** Installs the package outside the checkout, as a user would. Needs git and the npm registry. */
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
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

test("a bundle for the browser takes the browser's entry, and one for Node still solves", async () => {
  const entryPoints = [file("packed/use.mjs")];
  const { outputFiles } = buildSync({ entryPoints, bundle: true, platform: "browser", write: false });
  expect(outputFiles[0].text).not.toMatch(/"node:|piscina/);
  buildSync({ entryPoints, bundle: true, platform: "node", format: "esm", outfile: file("bundle.mjs") });
  const { stdout, stderr } = await start("node", [file("bundle.mjs")]).ended;
  expect([stdout, stderr]).toEqual(["13 caller\n", expect.stringContaining("cannot find its worker file")]);
});

test("publint and attw find nothing", () => {
  expect(run(".", tool("publint"), "run", tarball, "--strict")).not.toMatch(/Errors|Warnings/);
  expect(run(".", tool("attw"), tarball, "--no-definitely-typed")).toMatch(/No problems found/);
});

test("the lock file names no registry", () => {
  expect(readFileSync("package-lock.json", "utf8")).not.toContain('"resolved"');
});
