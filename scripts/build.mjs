// Compiles assembly/ into src/core/wasm/binary.ts, then src/ into dist/. A step whose inputs are unchanged is skipped.
import { existsSync, readdirSync, statSync } from "node:fs";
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

if (isStale("src/core/wasm/binary.ts", ["assembly", "asconfig.json", "scripts/kernels.mjs"]))
  await import("./kernels.mjs");
if (isStale("dist/require/package.json", ["src", "package.json", "scripts"])) await import("./bundle.mjs");
