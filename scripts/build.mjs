// Compiles assembly/ into src/wasm/binary.ts, then src/ into dist/. A step whose inputs are unchanged is skipped.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** @param {string} path @returns {number} When anything at or under `path` last changed. */
function modified(path) {
  if (!existsSync(path)) return 0;
  const stats = statSync(path);
  const children = stats.isDirectory() ? readdirSync(path) : [];
  return Math.max(stats.mtimeMs, ...children.map((child) => modified(join(path, child))));
}

/** @param {string} output @param {string[]} inputs */
const isStale = (output, inputs) => inputs.some((input) => modified(input) >= modified(output));

/** @param {string} script @param {string[]} args */
const run = (script, ...args) => execFileSync(process.execPath, [script, ...args], { stdio: ["ignore", 2, 2] });

if (isStale("src/wasm/binary.ts", ["assembly", "asconfig.json"])) {
  const lines = ["private", "shared"].map((target) => {
    run("node_modules/assemblyscript/bin/asc.js", "--target", target);
    return `export const ${target}Binary: string = "${readFileSync(`build/${target}.wasm`, "base64")}";\n`;
  });
  writeFileSync("src/wasm/binary.ts", `// Generated from assembly/ by scripts/build.mjs.\n${lines.join("")}`);
}

if (isStale("dist/require/browser.js", ["src", "package.json", "scripts/build.mjs"])) {
  const { build } = await import("esbuild");
  rmSync("dist", { recursive: true, force: true });
  // One file for each entry, because Node takes longer to load a hundred modules than we take to solve most models.
  const common = { outdir: "dist", bundle: true, format: "esm", target: "es2023" };
  const entryPoints = { index: "src/index.ts", cli: "src/cli/main.ts", worker: "src/api/worker.ts" };
  await build({ ...common, entryPoints, platform: "node", external: ["piscina", "commander", "bullmq", "ioredis"] });
  await build({ ...common, entryPoints: ["src/browser.ts"], platform: "browser" });
  const notice = (/** @type {string} */ name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`;
  writeFileSync("dist/BUNDLED-LICENSES.txt", [notice("fflate"), notice("assemblyscript")].join("\n\n"));
  run("node_modules/typescript/bin/tsc", "--project", "src", "--noCheck");

  // `require` gets the very same modules, but TypeScript wants their types again under CommonJS.
  cpSync("dist/types", "dist/require", { recursive: true });
  writeFileSync("dist/require/package.json", '{ "type": "commonjs" }\n');
  for (const name of ["index", "browser"]) {
    writeFileSync(`dist/require/${name}.js`, `module.exports = require("../${name}.js");\n`);
  }
}
