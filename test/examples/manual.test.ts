/** The code in the manual and in the public calls' doc comments does what its own comments say. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import * as library from "../../dist/index.js";
import { scratch, script, supergroup } from "../support/processes.js";

const file = scratch();
const read = (path: string) => readFileSync(path, "utf8");
const blockOf = (path: string, language: string) => read(path).split(`\`\`\`${language}\n`)[1].split("```")[0];

/** Runs the code. A comment after console.log is what it prints, and one such as "throws InputError" is what its line throws. */
async function expectComments(code) {
  const promised = [...code.matchAll(/(?:console\.log\(.*\/\/|\/\/(?= throws )) (.*)$/gm)].map(
    ([, comment]) => comment,
  );
  const caught = code.replace(
    /^(.*) \/\/ throws .*$/gm,
    'try { $1 } catch ({ name }) { console.log("throws", name); }',
  );
  const { stdout, stderr } = await script(caught);
  expect(stdout.trim().split("\n"), stderr).toEqual(promised);
}

test.each([
  ["README.md", "js"],
  ["docs/library.md", "ts"],
  ["docs/listing.md", "ts"],
  ["docs/conditions.md", "ts"],
])("the first code in %s prints what its comments say", async (path, language) => {
  await expectComments(blockOf(path, language));
});

test.each(
  [...read("docs/recipes.md").matchAll(/^## ([^\n]*).*?```ts\n(.*?)```/gms)].map(([, title, code]) => [title, code]),
)("so does the recipe to %s", (_, code) => expectComments(code));

/** Each example in a doc comment of src/api, with the name of the function or the method that it is for. */
const examples = readdirSync("src/api", { recursive: true })
  .filter((path) => path.endsWith(".ts"))
  .flatMap((path) => [
    ...read(`src/api/${path}`).matchAll(/@example\n(.*?)\*\/\s*(?:export (?:async )?function )?(\w+)/gs),
  ])
  .map(([, code, name]) => ({ name, code: code.replace(/^ *\* /gm, "") }));
const calls = Object.keys(library).filter((name) => !name.endsWith("Error"));

test("every public call has an example, which states a result", () => {
  const methods = [...["solve", "dispose"], ...["cost", "route", "dispose"], ...["toString", "valueOf", "toJSON"]];
  expect(examples.map(({ name }) => name).sort()).toEqual([...calls, ...methods].sort());
  for (const { code } of examples) expect(code).toContain("; // ");
});

test("those examples print what their comments say", () =>
  expectComments(`import { ${calls} } from "supergroup-ip";\n${examples.map(({ code }) => `{\n${code}}`).join("\n")}`));

test("the certificate in the manual proves the paper's example", async () => {
  const proof = file("proof.json", blockOf("docs/certificates.md", "json"));
  const { stdout } = await supergroup(["verify", "examples/paper.lp", proof, "--json"]);
  expect(JSON.parse(stdout)).toMatchObject({ valid: true, status: "optimal", bound: "13" });
});

test("every link in the manual leads to a file, and to a heading in it", () => {
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const pages = [
    "README.md",
    ...readdirSync("docs")
      .filter((name) => name.endsWith(".md"))
      .map((name) => `docs/${name}`),
  ];
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, target, anchor]) => {
      const path = target ? join(dirname(page), target) : page;
      return existsSync(path) && (!anchor || anchorsOf(path).includes(anchor)) ? [] : [`${page}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});
