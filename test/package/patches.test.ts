import { readFileSync } from "node:fs";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { applying, loader, piscinaPool, piscinaWorker } from "../../scripts/patches.mjs";

const bundle = (patch, contents = `require("./node_modules/${patch.file}")`) =>
  build({
    stdin: { contents, resolveDir: "." },
    bundle: true,
    platform: "node",
    external: ["@napi-rs/nice"],
    write: false,
    logLevel: "silent",
    plugins: [applying(patch)],
  });

test("a patch changes the bundled code", async () => {
  expect((await bundle(loader)).outputFiles[0].text).toContain("Object.hasOwn ??=");
});

test.each([
  ["is gone", "no such code", /expects "no such code" once, and finds it 0 times/],
  ["is in several places", "instantiateSync", /expects "instantiateSync" once, and finds it 2 times/],
])("the build fails if the code to change %s", async (_, before, message) => {
  await expect(bundle({ ...loader, edits: [[before, ""]] })).rejects.toThrow(message);
});

test("the build fails if the file to change is no longer bundled", async () => {
  await expect(bundle(piscinaWorker, 'require("piscina")')).rejects.toThrow(
    "The patch to piscina/dist/worker.js in scripts/patches.mjs no longer applies: that file is not in the bundle",
  );
});

test.each([loader, piscinaPool, piscinaWorker])(
  "the package of $file is pinned, and its licence is shipped",
  ({ file }) => {
    const [name] = /^(@[^/]+\/)?[^/]+/.exec(file);
    const read = (path) => JSON.parse(readFileSync(path, "utf8"));
    const { version, license } = read(`node_modules/${name}/package.json`);
    expect(read("package.json").devDependencies[name]).toBe(version);
    const title = { MIT: "MIT License", "Apache-2.0": "Apache License" }[license];
    expect(readFileSync("dist/BUNDLED-LICENSES.txt", "utf8")).toMatch(new RegExp(`${name}\\s+(The )?${title}`));
  },
);
