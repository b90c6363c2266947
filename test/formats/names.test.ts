/** Names that the LP format forbids, in files laid out as the tools that write them do. */
import { expect, test } from "vitest";
import { parseText } from "../../src/formats/index.js";
import { read } from "./support.js";

const pulp = (name, lists) =>
  `\\* f *\\\nMaximize\nOBJ: 3 ${name} + v\nSubject To\n_C1: ${name} + v <= 6\nBounds\n 0 <= ${name} <= 4.5\n${lists}\nEnd\n`;
const KEYWORDS = ["bin", "gen", "int", "min", "max", "st", "end", "bounds", "semi", "sos", "binary", "BIN"];

test.each([...KEYWORDS, "10kg", "2024_cap", "1.5l", "north-east", "x-1", "3-d"])(
  "a variable may be called %s",
  (name) => {
    const outline = (own, other) => [
      "maximize 0",
      `${name} costs 3, ${own}`,
      `v costs 1, ${other}`,
      `_C1: 1 ${name}, 1 v in ..6`,
    ];
    expect(read(pulp(name, `Generals\n${name}\nv`))).toEqual(outline("integer 0..4.5", "integer 0.."));
    expect(read(pulp(name, `Generals\nv\n${name}`))).toEqual(outline("integer 0..4.5", "integer 0.."));
    expect(read(pulp(name, `Generals\n${name}\nBinaries\nv`))).toEqual(outline("integer 0..4.5", "integer 0..1"));
    expect(read(pulp(name, "Generals\nv"))).toEqual(outline("real 0..4.5", "integer 0.."));
  },
);

test("indentation tells a heading from a variable, and where nothing does, that is said", () => {
  const file = (indent) => `min\n${indent}bin + x + y\nst\n${indent}x + y >= 1\ngen\n${indent}x\nbin\n${indent}y\nend`;
  expect(read(file(" ")).slice(1, 4)).toEqual([
    "bin costs 1, real 0..",
    "x costs 1, integer 0..",
    "y costs 1, integer 0..1",
  ]);
  expect(() => parseText(file(""))).toThrow(/^line 7: "bin" is both a variable and a keyword/);
});

test.each(["2024_cap", "cap-1", "north-east"])("a constraint may be called %s", (name) => {
  expect(read(`min\n x + y\nst\n ${name}: x-y >= 1e-3\nend`).at(-1)).toBe(`${name}: 1 x, -1 y in 0.001..`);
});

test("a name that is not declared is one if others of its kind are, with a warning", () => {
  const text = "max\n 4 a-b + 2 c-d\nst\n a-b + c-d <= 3\ngeneral\n a-b\nst\n x-y >= 0\n x + y <= 1\nend";
  expect(read(text).slice(-3, -1)).toEqual(["c1: 1 a-b, 1 c-d in ..3", "c2: 1 x, -1 y in 0.."]);
  expect(parseText(text).warnings).toEqual([expect.stringMatching(/hyphen is read as a name.*: "c-d"$/)]);
});

test("with no declaration it is arithmetic, with a warning if it may be a name", () => {
  const warnings = (sum, start = "") => parseText(`${start}min\n ${sum}\nst\n ${sum} >= 1\nend`).warnings;
  expect(warnings("x + north-east")).toEqual([expect.stringMatching(/hyphen is read as arithmetic.*"north-east"/)]);
  expect(warnings("10kg + v", "\\* f *\\\n")).toEqual([expect.stringMatching(/digit is read as arithmetic.*"10kg"/)]);
  expect([warnings("x + x-y"), warnings("2x+3y-z"), warnings("2x + 3y")]).toEqual([[], [], []]);
  expect(read("min\n 3 10kg + 10kg\nend")[1]).toBe("10kg costs 4, real 0..");
});
