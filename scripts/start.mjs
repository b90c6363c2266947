// `npm start [-- FILE ...]`: sets up, then solves FILE, or the bundled example.
import "./setup.mjs";
import { fileURLToPath } from "node:url";

const given = process.argv.slice(2);
const example = fileURLToPath(new URL("../examples/exact-fill.lp", import.meta.url));
process.chdir(process.env.INIT_CWD ?? ".");
process.argv.splice(2, given.length, "solve", ...(given.length > 0 ? given : [example]));
await import("../dist/cli.js");
