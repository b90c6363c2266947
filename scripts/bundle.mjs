// Bundles src/ into dist/, with its types and the licences of the packages that it takes in.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";
import { applying, loader, piscinaPool, piscinaWorker } from "./patches.mjs";
import { run } from "./run.mjs";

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

/** An app that is bundled as an ES module has no require(), so piscina gets Node's modules without it. */
const builtins = {
  name: "builtins",
  setup(on) {
    on.onResolve({ filter: /^node:/ }, ({ path }) => ({ path, namespace: "builtin" }));
    on.onLoad({ filter: /./, namespace: "builtin" }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule("${path}");`,
    }));
  },
};

/** Keeps the workers' modules out of an entry, so that they are loaded only when the first worker is needed. */
const workersIn = (/** @type {string} */ folder) => ({
  name: "workers",
  setup(on) {
    const paths = { "#worker": `${folder}/worker.cjs`, "#web-worker": `${folder}/web-worker.js` };
    on.onResolve({ filter: /^#(web-)?worker$/ }, ({ path }) => ({ path: paths[path], external: true }));
  },
});

// One file for each entry, because Node takes longer to load a hundred modules than we take to solve most models.
// Less text is compiled sooner. Node's keeps its names, for the sake of stack traces.
const plugins = [lazyGunzip, applying(loader)];
const common = { bundle: true, target: "es2023", minifyWhitespace: true, minifySyntax: true, lineLimit: 200, plugins };
const node = { ...common, platform: "node", external: ["commander", "bullmq", "ioredis"] };
const web = { ...common, platform: "browser", minifyIdentifiers: true };

/** A program as a string literal. An app's bundler carries text along, where it would leave a file behind. */
const textOf = async (/** @type {object} */ options) =>
  JSON.stringify((await build({ ...options, write: false })).outputFiles[0].text);

async function bundlePool() {
  const program = await textOf({
    ...node,
    entryPoints: ["src/api/worker.ts"],
    format: "cjs",
    alias: { "piscina/worker": resolve("node_modules/piscina/dist/worker.js") },
    // piscina loads this native module only to lower a worker's priority, which we do not ask for.
    external: ["@napi-rs/nice"],
    plugins: [...plugins, applying(piscinaWorker)],
  });
  await build({
    ...node,
    stdin: { contents: `module.exports = { Piscina: require("piscina"), program: ${program} };`, resolveDir: "." },
    outfile: "dist/pool.cjs",
    format: "cjs",
    inject: ["src/pool/piscina-timers.ts"],
    plugins: [builtins, applying(piscinaPool)],
  });
  // When Node imports CommonJS, it scans the text for exports, which would double the time that pool.cjs takes to load.
  // It scans only this short file, so long as require() is not assigned straight to module.exports.
  writeFileSync("dist/worker.cjs", 'const pool = require("./pool.cjs");\nmodule.exports = pool;\n');
}

async function bundleWebWorker() {
  const program = await textOf({ ...web, entryPoints: ["src/api/web-worker.ts"], format: "iife" });
  writeFileSync("dist/web-worker.js", `export default ${program};\n`);
}

async function bundleEntries() {
  const modules = { outdir: "dist", format: "esm", plugins: [...plugins, workersIn(".")] };
  await build({ ...node, ...modules, entryPoints: { index: "src/index.ts", cli: "src/cli/main.ts" } });
  await build({ ...web, ...modules, entryPoints: ["src/browser.ts"] });
  // For loaders that cannot require a module, such as Jest's. Node itself takes the modules, by "module-sync".
  const scripts = { outdir: "dist/require", format: "cjs", plugins: [...plugins, workersIn("..")] };
  await build({ ...node, ...scripts, entryPoints: ["src/index.ts"], supported: { "dynamic-import": false } });
  await build({ ...web, ...scripts, entryPoints: ["src/browser.ts"] });
}

function writeLicences() {
  // The loader's package has no licence file. It is a part of AssemblyScript, whose files cover it.
  const files = {
    fflate: ["fflate/LICENSE"],
    piscina: ["piscina/LICENSE"],
    "assemblyscript and @assemblyscript/loader": ["assemblyscript/LICENSE", "assemblyscript/NOTICE"],
  };
  const parts = Object.entries(files).flatMap(([name, paths]) => [
    name,
    ...paths.map((path) => readFileSync(`node_modules/${path}`, "utf8")),
  ]);
  const preface = "These packages are bundled. piscina and @assemblyscript/loader are changed by scripts/patches.mjs.";
  writeFileSync("dist/BUNDLED-LICENSES.txt", [preface, ...parts].join("\n\n"));
}

function writeTypes() {
  run("node_modules/typescript/bin/tsc", "--project", "src", "--noCheck");
  // TypeScript wants the types again under CommonJS.
  cpSync("dist/types", "dist/require", { recursive: true });
}

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
await bundlePool();
await bundleWebWorker();
await bundleEntries();
writeLicences();
writeTypes();
// This comes last, because build.mjs takes it as the sign of a whole build.
writeFileSync("dist/require/package.json", '{ "type": "commonjs" }\n');
