// Holds some optimal models of a corpus to the objectives in its manifest, and their points to `verify`.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { solve, verify } from "supergroup-ip";

const [corpus, ...files] = process.argv.slice(2);
const manifest = JSON.parse(readFileSync(join(corpus, "manifest.json"), "utf8"));
for (const file of files) {
  const { objective } = manifest.find((entry) => entry.file === file);
  const model = readFileSync(join(corpus, file));
  const result = (await solve(model, { timeLimit: 10 })).toJSON();
  assert.deepEqual([file, result.status, result.objective], [file, "optimal", objective]);
  const point = { format: "supergroup-certificate", version: 1, objective, values: result.values };
  const verdict = await verify(model, point);
  assert.ok(verdict.valid, `${file}: ${verdict.reason}`);
  console.log(`solved ${file}  ${objective}`);
}
