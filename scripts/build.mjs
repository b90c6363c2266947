// Compiles assembly/ into src/wasm/binary.ts, then src/ into dist/. A step whose inputs are unchanged is skipped.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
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

/** fflate fills its tables as it loads, in a tenth of a first solve's time. esbuild loads a required module only when asked. */
const lazyGunzip = {
  name: "lazy gunzip",
  setup(on) {
    const modules = {
      "fflate/browser": 'export function Gunzip(listener) { return new (require("gunzip").Gunzip)(listener); }',
      gunzip: 'export { Gunzip } from "fflate/browser";',
    };
    on.onResolve({ filter: /^(fflate\/browser|gunzip)$/ }, ({ path, importer }) =>
      importer === "gunzip" ? undefined : { path, namespace: "lazy" },
    );
    on.onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => ({ contents: modules[path], resolveDir: "." }));
  },
};

if (isStale("src/wasm/binary.ts", ["assembly", "asconfig.json", "scripts/build.mjs"])) {
  const [own, shared] = ["private", "shared"].map((target) => {
    run("node_modules/assemblyscript/bin/asc.js", "--target", target);
    return readFileSync(`build/${target}.wasm`);
  });
  if (own.length !== shared.length) throw new Error("The two binaries should differ only in the kind of their memory");
  const changes = [...shared.entries()].filter(([place, byte]) => own[place] !== byte);
  const lines = [
    "// Generated from assembly/ by scripts/build.mjs.",
    `export const binary: string = "${own.toString("base64")}";`,
    `export const sharedChanges: readonly (readonly [number, number])[] = ${JSON.stringify(changes)};`,
  ];
  writeFileSync("src/wasm/binary.ts", `${lines.join("\n")}\n`);
}

if (isStale("dist/require/package.json", ["src", "package.json", "scripts/build.mjs"])) {
  const { build } = await import("esbuild");
  rmSync("dist", { recursive: true, force: true });
  mkdirSync("dist");
  // One file for each entry, because Node takes longer to load a hundred modules than we take to solve most models.
  // Less text is compiled sooner. Node's keeps its names, for the sake of stack traces.
  const common = {
    bundle: true,
    target: "es2023",
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    plugins: [lazyGunzip],
  };
  const node = { ...common, platform: "node", external: ["commander", "bullmq", "ioredis"] };
  const web = { ...common, platform: "browser", minifyIdentifiers: true };

  // A worker's program is kept as text, in a module that is loaded when the first worker is needed.
  const textOf = async (/** @type {object} */ options) =>
    JSON.stringify((await build({ ...options, write: false })).outputFiles[0].text);
  const worker = await textOf({ ...node, entryPoints: ["src/api/worker.ts"], format: "cjs" });
  writeFileSync("dist/worker.cjs", `module.exports = ${worker};\n`);
  const webWorker = await textOf({ ...web, entryPoints: ["src/api/web-worker.ts"], format: "iife" });
  writeFileSync("dist/web-worker.js", `export default ${webWorker};\n`);
  const pluginsIn = (/** @type {string} */ folder) => {
    const paths = { "#worker": `${folder}/worker.cjs`, "#web-worker": `${folder}/web-worker.js` };
    const resolve = (/** @type {{ path: keyof typeof paths }} */ { path }) => ({ path: paths[path], external: true });
    return [lazyGunzip, { name: "workers", setup: (on) => on.onResolve({ filter: /^#(web-)?worker$/ }, resolve) }];
  };

  const modules = { outdir: "dist", format: "esm", plugins: pluginsIn(".") };
  await build({ ...node, ...modules, entryPoints: { index: "src/index.ts", cli: "src/cli/main.ts" } });
  await build({ ...web, ...modules, entryPoints: ["src/browser.ts"] });
  // For loaders that cannot require a module, such as Jest's. Node itself takes the modules, by "module-sync".
  const scripts = { outdir: "dist/require", format: "cjs", plugins: pluginsIn("..") };
  await build({ ...node, ...scripts, entryPoints: ["src/index.ts"], supported: { "dynamic-import": false } });
  await build({ ...web, ...scripts, entryPoints: ["src/browser.ts"] });
  const notice = (/** @type {string} */ name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`;
  writeFileSync("dist/BUNDLED-LICENSES.txt", [notice("fflate"), notice("assemblyscript")].join("\n\n"));
  run("node_modules/typescript/bin/tsc", "--project", "src", "--noCheck");

  // TypeScript wants the types again under CommonJS.
  cpSync("dist/types", "dist/require", { recursive: true });
  writeFileSync("dist/require/package.json", '{ "type": "commonjs" }\n');
}
