import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { scratch, script, supergroup } from "../support/processes.js";

const file = scratch();
const read = (path: string) => readFileSync(path, "utf8");
const blockOf = (path: string, language: string) => read(path).split(`\`\`\`${language}\n`)[1].split("```")[0];

async function expectComments(code) {
  const promised = [...code.matchAll(/console\.log\(.*\/\/ (.*)$/gm)].map(([, comment]) => comment);
  expect((await script(code)).stdout.trim().split("\n")).toEqual(promised);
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
