// Changes that are made to other packages' code as it is bundled. package.json pins those packages to exact versions.
import { readFileSync } from "node:fs";

/** @typedef {{ file: string, edits: [before: string, after: string][] }} Patch */

/** @type {Patch} */
export const loader = {
  file: "@assemblyscript/loader/index.js",
  edits: [
    // jsdom has no TextDecoder, so one is made only when a string is read, which our kernels never need.
    ["const utf16 = new TextDecoder(", "const utf16 = () => new TextDecoder("],
    ["utf16.decode(", "utf16().decode("],
    // Under --frozen-intrinsics, this assignment throws even if it changes nothing.
    ["Object.hasOwn = Object.hasOwn ||", "Object.hasOwn ??="],
  ],
};

/** @type {Patch} */
export const piscinaPool = {
  file: "piscina/dist/index.js",
  edits: [
    // An app's bundler would leave a worker's file behind. So a new option, `program`, gives its code as text.
    ["filename: (0, node_path_1.resolve)(__dirname, 'worker.js'),", "filename: this.options.program, eval: true,"],
    // piscina queues a task until its new worker is ready, and leaves it queued if that worker dies first.
    // Here the worker gets the task at once, so its death rejects the task.
    [
      "const workers = [...this.workers.readyItems].map(workerInfo => workerInfo.interface);",
      `const isNoneIdle = [...this.workers].every(workerInfo => workerInfo.currentUsage() > 0);
       if (isNoneIdle && this.workers.size < this.options.maxThreads) this._addNewWorker();
       const workers = [...this.workers].map(workerInfo => workerInfo.interface);`,
    ],
  ],
};

/** @type {Patch} */
export const piscinaWorker = {
  file: "piscina/dist/worker.js",
  // A worker loads its handler from a file, unless it is in this cache. src/pool/worker.ts puts ours there.
  edits: [["const handlerCache = new Map();", "const handlerCache = exports.handlerCache = new Map();"]],
};

/** @param {Patch} patch @param {string} cause */
const misfit = ({ file }, cause) =>
  new Error(`The patch to ${file} in scripts/patches.mjs no longer applies: ${cause}`);

/** @param {Patch} patch @param {string} original */
function patched(patch, original) {
  return patch.edits.reduce((text, [before, after]) => {
    const parts = text.split(before);
    if (parts.length !== 2) throw misfit(patch, `it expects "${before}" once, and finds it ${parts.length - 1} times`);
    return parts.join(after);
  }, original);
}

/**
 * An esbuild plugin. It fails the build unless the file is bundled and each edit fits in exactly one place.
 * @param {Patch} patch @returns {import("esbuild").Plugin}
 */
export const applying = (patch) => ({
  name: `patch ${patch.file}`,
  setup(on) {
    let isBundled = false;
    // Each dot also matches the path separator of any system.
    on.onLoad({ filter: new RegExp(`node_modules.${patch.file.replaceAll("/", ".")}$`) }, ({ path }) => {
      isBundled = true;
      return { contents: patched(patch, readFileSync(path, "utf8")) };
    });
    on.onEnd(({ errors }) => {
      if (!isBundled && errors.length === 0) throw misfit(patch, "that file is not in the bundle");
    });
  },
});
