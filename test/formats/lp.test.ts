import { expect, test } from "vitest";
import { parseText } from "../../src/formats/index.js";
import { read } from "./support.js";

const file = (rows: string, rest = "") => `Minimize\n x + y\nSubject To\n${rows}\n${rest}\nEnd\n`;
const rowsOf = (rows: string, rest = "") => read(file(rows, rest)).filter((line) => line.includes(" in "));

test.each([
  ["2x+3y<=4", ["c1: 2 x, 3 y in ..4"]],
  [
    "a: x =< 1\nb: x => 1\nc: x < 1\nd: x > 1\ne: x == 1",
    ["a: 1 x in ..1", "b: 1 x in 1..", "c: 1 x in ..1", "d: 1 x in 1..", "e: 1 x in 1..1"],
  ],
  ["x − 2 * y ≤ −.5e1", ["c1: 1 x, -2 y in ..-5"]],
  ["0.1 x + 0.2 x - - y + 3 x - 3 x >= 0.3", ["c1: 0.3 x, 1 y in 0.3.."]],
  ["3 x 2 y z\n 4 w <= 1", ["c1: 3 x, 2 y, 1 z, 4 w in ..1"]],
  ["x - x + y >= 1", ["c1: 1 y in 1.."]],
  ["x - 1 + 3 >= 2 + 5", ["c1: 1 x in 5.."]],
  ["3 <= x + 1", ["c1: 1 x in 2.."]],
  ["2 x + 1 <= 3 y - 4", ["c1: 2 x, -3 y in ..-5"]],
  ["r: -2 <= x - y + 1 <= 6\ns: 6 >= x >= -inf", ["r: 1 x, -1 y in -3..5", "s: 1 x in ..6"]],
  ["x >= 2\n-x + y >= 0\n3 y <= 9", ["c1: 1 x in 2..", "c2: -1 x, 1 y in 0..", "c3: 3 y in ..9"]],
  ["long:\n 2\n x \\ remark\n +\n y\n >=\n -4", ["long: 2 x, 1 y in -4.."]],
  ["a: x >= 1 b: y >= 2", ["a: 1 x in 1..", "b: 1 y in 2.."]],
  ["0 >= -5\n-x <= 1", ["c1:  in -5..", "c2: -1 x in ..1"]],
  ["x <= 1e30\ny >= -1e+30\nx = 1e30", ["c1: 1 x in ..", "c2: 1 y in ..", `c3: 1 x in ${10n ** 30n}..${10n ** 30n}`]],
  [`x <= ${10n ** 35n + 1n}`, [`c1: 1 x in ..${10n ** 35n + 1n}`]],
  ["end: x >= 1\nbounds: y >= 1\n7: x <= 9", ["end: 1 x in 1..", "bounds: 1 y in 1..", "7: 1 x in ..9"]],
  ["f[a,-1]: z[1,-2] + w(3).b + 2e >= 1", ["f[a,-1]: 1 z[1,-2], 1 w(3).b, 2 e in 1.."]],
  ["c2: x >= 1\ny >= 1\nc2: y <= 4", ["c2: 1 x in 1..", "c2_2: 1 y in 1..", "c2_3: 1 y in ..4"]],
  [
    "x >= 1\nBounds\nx <= 3\nLazy Constraints\ny >= 1\nst\ny <= 2",
    ["c1: 1 x in 1..", "c2: 1 y in 1..", "c3: 1 y in ..2"],
  ],
])("constraints: %j", (rows, expected) => {
  expect(rowsOf(rows)).toEqual(expected);
});

test.each([
  ["", "real 0.."],
  ["Bounds\n x free\nGenerals\n x", "integer .."],
  ["bound\n -inf <= x <= 4.5\ngen x", "integer ..4.5"],
  ["BOUNDS\n x >= -Infinity\n x <= +1e30\nINTEGERS\n x", "integer .."],
  ["Bounds\n 5 >= x >= -2", "real -2..5"],
  ["Bounds\n x <= 1\n x = 7", "real 7..7"],
  ["Bounds:\n -2 <= x", "real -2.."],
  ["Binaries\n x", "integer 0..1"],
  ["bin\n x\nbounds\n x = 0", "integer 0..0"],
  ["Bounds\n 2 <= x <= 5\nSemi-Continuous\n x", "real 0..5 past 2"],
  ["Semi-Integer\n x\nBounds\n -7 <= x <= -3", "integer -7..0 past -3"],
  ["Bounds\n x <= 5\nsemis\n x\nGeneral\n x", "integer 0..5"],
  ["Bounds\n -5 <= x <= 5\nBinary\n x\nsemi-continuous\nsos", "integer 0..1"],
])("bounds and types: %j", (rest, expected) => {
  expect(read(file("x + y >= 1", rest))[1]).toBe(`x costs 1, ${expected}`);
});

test("every spelling of the first two headings", () => {
  for (const sense of ["max", "Maximise", "MAXIMIZE", "maximum", "max:"]) {
    for (const heading of ["st", "s.t.", "ST.", "Subject  To", "such that", "subject to:"]) {
      const expected = ["maximize 3", "x costs 2, integer 0..", "c1: -1 x in -4.."];
      expect(read(`${sense}\n obj: x + 3 + x\n${heading}\n -x >= -4\nint\n x\nend`)).toEqual(expected);
      expect(read(`${sense} 3 + 2 x ${heading} -x >= -4 general x end`)).toEqual(expected);
    }
  }
});

test("the objective may be empty, and a variable may be named like a heading", () => {
  expect(read("min\n obj:\nst\n bin + max >= 1\nbounds\n bin <= 4\n max free\ngeneral\n bin\n max\nend")).toEqual([
    "minimize 0",
    "bin costs 0, integer 0..4",
    "max costs 0, integer ..",
    "c1: 1 bin, 1 max in 1..",
  ]);
});

test("a line may be of any length", () => {
  const terms = Array.from({ length: 20_000 }, (_, j) => `${j + 1} x${j}`).join(" + ");
  expect(parseText(file(`${terms} <= 1`)).constraints[0].coefficients.at(-1)?.numerator).toBe(20_000n);
});

test.each([
  ["min\n x\nst\n x >= 1\n", /no End line/],
  [file("x >= 1", "Bounds\n y <= -1"), /negative upper bound.*"y"/],
  [file("x >= 1", "General\n z"), /in no constraint.*"z"/],
  [file("3 x 2 y <= 4"), /no sign.*line 4/],
  [file("x <= 1e+20"), /read as finite.*infinity/],
  [file("x >= 1", "Bounds\n x <= 5\nBinary\n x"), /binary with a wider bound.*"x"/],
  [file("x <= 1e35"), /beyond 1e30/],
  [file("a: x >= 1\na: y >= 1"), /renamed: "a"/],
  [file("1 <= x\n- y <= 4"), /several lines.*line 4/],
])("a doubtful reading gives a warning: %j", (text, warning) => {
  expect(parseText(text).warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  ["x + y\nb: x >= 1", 4, "expected a sign or one of <=, >=, ="],
  ["x >= 1\n3 x 2 >= 1", 5, 'found "2"'],
  ["x + >= 1", 4, 'a number or a variable after "+"'],
  ["x >=", 4, "a number after >="],
  ["x >= 1,5", 4, "decimal point"],
  ["x >= 1 000", 4, "the end of the constraint"],
  ["x >= 1;", 4, "semicolon"],
  ["x >= 5 kg", 4, '"kg" on the right side'],
  ["1/3 x >= 1", 4, "no fractions"],
  ["2 (x + y) >= 1", 4, "no parentheses"],
  ["x + NaN y >= 1", 4, '"NaN"'],
  ["1 <= x >= 0", 4, "two <= or two >="],
  ["x >= inf", 4, "at least +infinity"],
  ["x + inf >= 1", 4, "infinity must stand alone"],
  ["x <= 1e999999999", 4, "exponent"],
  [`x <= ${"9".repeat(10_001)}`, 4, "10000 digits"],
  ["x >= 1\nBounds\n x + y <= 3", 6, "in a bound"],
  ["x >= 1\nEnd\n y >= 1", 6, "after End"],
  ["x >= 1\nMaximize\n y", 5, "multiple objectives"],
  ["x + [ x ^ 2 ] <= 4", 4, "quadratic"],
  ["x * y <= 4", 4, "quadratic"],
  ["x^2 <= 4", 4, "quadratic"],
  ["i: y = 1 -> x <= 4", 4, '"y" decides whether a constraint holds, so declare it binary'],
  ["i: y = 2 -> x <= 4", 4, "expected 0 or 1"],
  ["i: y = 1 <-> x <= 4", 4, "only go one way"],
  ["i: y >= 1 -> x <= 4", 4, "an indicator constraint begins"],
  ["x >= 1\nSOS\n s: S1:: x:1 y:2", 6, "SOS"],
  ["s: S2:: x:1 y:2", 4, "SOS"],
  ["x >= 1\nGeneral Constraints\n g: x = MAX ( y , 1 )", 6, "general and piecewise-linear"],
])("an error gives its line and cause (%#)", (rows, line, cause) => {
  const expected = { name: "ParseError", file: "m.lp", line, message: expect.stringContaining(cause) };
  expect(() => parseText(file(rows), { file: "m.lp" })).toThrow(expect.objectContaining(expected));
});

test("a quadratic objective is refused", () => {
  expect(() => parseText("min\n x + [ x ^ 2 ] / 2\nst\n x >= 1\nend")).toThrow(/^line 2: quadratic/);
});

test.each([
  ["Lazy Constraints 2\n x <= 8", "c2: 1 x in ..8"],
  ["LAZY CONSTRAINTS 3 \\ the level\n - x <= 8", "c2: -1 x in ..8"],
  ["Lazy Constraints 1\n top: 5 x <= 8", "top: 5 x in ..8"],
  ["Lazy Constraints 2 top: x <= 8", "top: 1 x in ..8"],
  ["Lazy Constraints 1\nLazy Constraints 3\n 2 x <= 8", "c2: 2 x in ..8"],
  ["User Cuts 2\n x <= 8", "c2: 1 x in ..8"],
  ["Lazy Constraints\n 2 x <= 8", "c2: 2 x in ..8"],
  ["Lazy Constraints 2: x <= 8", "2: 1 x in ..8"],
  ["Lazy Constraints 2 <= x", "c2: 1 x in 2.."],
  ["Lazy Constraints 2 x <= 8", "c2: 2 x in ..8", /not as a level.*line 5/],
  ["Lazy Constraints -1\n x <= 8", "c2: 1 x in ..8", /not 1, 2 or 3.*line 5/],
])("Gurobi's level of laziness is no coefficient: %j", (rest, expected, warning = undefined) => {
  expect(rowsOf("x >= 1", rest)).toEqual(["c1: 1 x in 1..", expected]);
  expect(parseText(file("x >= 1", rest)).warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
});
