// Makes a checkout ready to run: installs the dependencies if they are missing or stale, then builds.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = new URL("..", import.meta.url);
const modified = (/** @type {string} */ path) => statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;

// Standard output belongs to the command that follows, which may be printing JSON.
const options = { cwd: fileURLToPath(root), stdio: ["ignore", 2, 2] };
if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  execSync("npm ci --include=dev --ignore-scripts", options);
}
execSync("node scripts/build.mjs", options);
