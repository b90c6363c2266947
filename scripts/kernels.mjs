// Compiles assembly/ for private and for shared memory, and embeds the bytes in src/core/wasm/binary.ts.
import { readFileSync, writeFileSync } from "node:fs";
import { run } from "./run.mjs";

const [own, shared] = ["private", "shared"].map((target) => {
  run("node_modules/assemblyscript/bin/asc.js", "--target", target);
  return readFileSync(`build/${target}.wasm`);
});
if (own.length !== shared.length) throw new Error("The two binaries should differ only in the kind of their memory");
const changes = [...shared.entries()].filter(([place, byte]) => own[place] !== byte);
const lines = [
  "// Generated from assembly/ by scripts/kernels.mjs.",
  `export const binary: string = "${own.toString("base64")}";`,
  `export const sharedChanges: readonly (readonly [number, number])[] = ${JSON.stringify(changes)};`,
];
writeFileSync("src/core/wasm/binary.ts", `${lines.join("\n")}\n`);
