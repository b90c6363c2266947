import loadHighs from "highs";
import { expect, test } from "vitest";
import { parseText } from "../../src/formats/index.js";
import { read } from "./support.js";

const file = ({ head = "", rows = " L r", columns = " x obj 1 r 2", rest = "" }) =>
  `NAME m\n${head}\nROWS\n N obj\n${rows}\nCOLUMNS\n${columns}\n${rest}\nENDATA\n`;
const MARKED = " M 'MARKER' 'INTORG'\n x obj 1 r 2\n M 'MARKER' 'INTEND'";

test.each([
  ["L", "4", "6..10"],
  ["L", "-4", "6..10"],
  ["G", "4", "10..14"],
  ["G", "-4", "10..14"],
  ["E", "4", "10..14"],
  ["E", "-4", "6..10"],
  ["E", "0", "10..10"],
  ["E", "-1e30", "..10"],
  ["G", "1e30", "10.."],
])("a row %s 10 with the range %s", (type, range, expected) => {
  const sections = ["RHS\n b r 10", `RANGES\n d r ${range}`];
  for (const rest of [sections, sections.toReversed()]) {
    expect(read(file({ rows: ` ${type} r`, rest: rest.join("\n") }))[2]).toBe(`r: 2 x in ${expected}`);
  }
});

test.each([
  [" UP B x 4", "real 0..4"],
  [" UP x 4", "real 0..4"],
  [" UP B x 0", "real 0..0"],
  [" UP B x -4", "real ..-4"],
  [" UP B x -4\n LO B x 0", "real 0..-4"],
  [" LO B x -1.5D+1", "real -15.."],
  [" LO B x -1e30\n UP B x 1E+30", "real .."],
  [" LO B x -Inf\n UP B x Infinity", "real .."],
  [" FX B x 2.5", "real 2.5..2.5"],
  [" FR B x", "real .."],
  [" FR x", "real .."],
  [" UP B x 3\n MI B x", "real ..3"],
  [" UP B x 3\n PL B x 0", "real 0.."],
  [" BV B x 1.0", "integer 0..1"],
  [" bv x 1", "integer 0..1"],
  [" LI B x 2", "integer 2.."],
  [" SC B x 5\n LO B x 2", "real 0..5 past 2"],
  [" LO B x 2\n SI B x 1e30", "integer 0.. past 2"],
  [" LO B x 2\n SC B x 0", "real 0.. past 2"],
  [" UI B x 7 $ at most seven", "integer 0..7"],
])("bounds: %j", (bounds, expected) => {
  expect(read(file({ rest: `BOUNDS\n${bounds}` }))[1]).toBe(`x costs 1, ${expected}`);
});

test.each([
  ["", "0..1"],
  [" LO B x 0", "0.."],
  [" PL B x", "0.."],
  [" MI B x", ".."],
  [" UP B x 9", "0..9"],
])("a marked column is binary only without a bound: %j", (bounds, expected) => {
  expect(read(file({ columns: MARKED, rest: `BOUNDS\n${bounds}` }))[1]).toBe(`x costs 1, integer ${expected}`);
});

test.each(["OBJSENSE MAX", "OBJSENSE\n    MAX", "objsense\nMaximize", "OBJSEN\n MAX", "*SENSE:Maximize"])(
  "%j maximises",
  (head) => {
    expect(parseText(file({ head })).sense).toBe("maximize");
  },
);

test("the objective is the first N row or the one named, and its right side is minus its constant", () => {
  const parts = { rows: " N other\n L r", columns: " x obj 1 r 2\n x other 5", rest: "RHS\n obj 3 other 4" };
  expect(read(file(parts))).toEqual(["minimize -3", "x costs 1, real 0..", "other: 5 x in ..", "r: 2 x in ..0"]);
  expect(read(file({ ...parts, head: "OBJNAME\n other" })).slice(0, 3)).toEqual([
    "minimize -4",
    "x costs 5, real 0..",
    "obj: 1 x in ..",
  ]);
});

test("fixed columns allow spaces in names, blank names, comments and card numbers", () => {
  const text = [
    "NAME          TWO WORDS",
    "ROWS",
    " N  THE COST",
    "  G ROW 1     $ a remark",
    "COLUMNS",
    `${"    X 1       THE COST           1.5".padEnd(72)}00000050`,
    "              ROW 1              2.0   $ the same column",
    "RHS",
    "              ROW 1                7",
    "BOUNDS",
    " UI           X 1                  9",
    "ENDATA",
  ].join("\n");
  expect(read(text)).toEqual(["minimize 0", "X 1 costs 1.5, integer 0..9", "ROW 1: 2 X 1 in 7.."]);
  expect(parseText(text).name).toBe("TWO WORDS");
});

test("free records may start in the first column, be named like sections, and come in any order", () => {
  const text = file({
    rows: "L RHS\nG 1",
    columns: "NAME RHS 2\n2 1 3\nNAME 1 4",
    rest: "RHS\nRHS RHS 5\nBOUNDS\nUP 2 2",
  });
  expect(read(text).slice(1)).toEqual([
    "NAME costs 0, real 0..",
    "2 costs 0, real 0..2",
    "RHS: 2 NAME in ..5",
    "1: 3 2, 4 NAME in 0..",
  ]);
});

test.each([
  [file({ columns: MARKED }), /read as binary.*"x"/],
  [file({ rest: "BOUNDS\n UP B x -1" }), /negative upper bound.*"x"/],
  [file({ rest: "RHS\n b r 1\n c r 2" }), /only the first, "b"/],
  [file({ rows: " L r\n N spare" }), /restricts nothing: "spare"/],
  [file({ rest: "RANGES\n d obj 1" }), /no effect/],
  [`${file({})}written on Tuesday\n`, /after ENDATA/],
])("a doubtful reading gives a warning (%#)", (text, warning) => {
  expect(parseText(text).warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  [{ head: "OBJSENSE UP" }, 2, "MIN or MAX"],
  [{ rows: " Q r" }, 5, "a row's type"],
  [{ rows: " L r\n G r" }, 6, "declared twice"],
  [{ columns: " x s 1" }, 7, '"s" is not in ROWS'],
  [{ columns: " x r" }, 7, "pairs of a row and a number"],
  [{ columns: " x r 1,5" }, 7, 'a finite number, found "1,5"'],
  [{ columns: " x r 1\n y r 1\n x r 2" }, 9, "two entries"],
  [{ rest: "RHS\n b r 1 r 2" }, 9, "two entries"],
  [{ rest: "RHS\n b r NaN" }, 9, "a finite number"],
  [{ rest: "BOUNDS\n UP B y" }, 9, 'a finite number, found "y"'],
  [{ rest: "INDICATORS\n IF r y 1" }, 9, '"y" is not in COLUMNS'],
  [{ rest: "INDICATORS\n IF r" }, 9, "expected IF, a row, a column"],
  [{ rest: "BOUNDS\n UP B x" }, 9, "has no value"],
  [{ rest: "BOUNDS\n XX B x 1" }, 9, "a bound's type"],
  [{ rest: "BOUNDS\n SC B x" }, 9, "has no value"],
  [{ rest: "QUADOBJ\n x x 2" }, 9, "quadratic"],
  [{ rest: "QCMATRIX r\n x x 2" }, 8, "quadratic"],
  [{ rest: "SOS\n S1 SOS s 1\n x 1" }, 9, "SOS"],
  [{ columns: " S1 s 'MARKER' 'SOSORG'" }, 7, "SOS"],
  [{ rest: "INDICATORS\n IF r x 1" }, 9, "declare it binary"],
  [{ rest: "INDICATORS\n IF r x 2" }, 9, "expected IF, a row, a column, and 0 or 1"],
  [{ rest: "INDICATORS\n IF r x 1\n IF r x 0" }, 10, "two indicators"],
  [{ rest: "ENDATA\nQMATRIX\n x x 2" }, 9, "QMATRIX after ENDATA"],
  [{ rest: "SCENARIOS" }, 8, '"SCENARIOS"'],
])("an error gives its line and cause: %j", (parts, line, cause) => {
  expect(() => parseText(file(parts))).toThrow(
    expect.objectContaining({ line, message: expect.stringContaining(cause) }),
  );
});

test("a file that is cut short is refused", () => {
  expect(() => parseText(file({}).replace("ENDATA", ""))).toThrow("no ENDATA");
});

test("a bound that widens a binary is kept, with a warning", () => {
  const text = file({ rest: "BOUNDS\n BV B x\n UP B x 5" });
  expect([read(text)[1], parseText(text).warnings]).toEqual([
    "x costs 1, integer 0..5",
    [expect.stringContaining("the last counts"), expect.stringContaining("after BV")],
  ]);
});

const withWarnings = (text) => [read(text).slice(1), parseText(text).warnings];

test.each([
  [" UP B x 3\n UP B x 7", "real 0..7"],
  [" LO B x 5\n LO B x 2", "real 2.."],
  [" FX B x 4\n UP B x 6", "real 4..6"],
  [" FR B x\n LO B x 1", "real 1.."],
  [" UP B x 3\n UI B x 3", "integer 0..3"],
  [" LO B x 2\n UP B x 5\n SC B x 5", "real 0..5 past 2"],
])("of two bounds on one side, the last counts, with a warning: %j", (bounds, expected) => {
  expect(withWarnings(file({ rest: `BOUNDS\n${bounds}` }))).toEqual([
    [`x costs 1, ${expected}`, "r: 2 x in ..0"],
    [expect.stringMatching(/the last counts.*"x"/)],
  ]);
});

test.each([" UP B x 3\n UP B x 3.0", " BV B x\n UP B x 1", " MI B x\n UP B x 3", " LO B x 2\n SI B x 9"])(
  "bounds that do not clash give no warning: %j",
  (bounds) => {
    expect(parseText(file({ columns: MARKED, rest: `BOUNDS\n${bounds}` })).warnings).toEqual([]);
  },
);

test.each([
  { columns: MARKED, rest: "BOUNDS\n LO B x 2\n SC B x 9" },
  { rest: "BOUNDS\n LI B x 2\n SC B x 9" },
  { rest: "BOUNDS\n SC B x 9\n LI B x 2" },
])("SC on an integer column makes it semi-integer, with a warning (%#)", (parts) => {
  expect(withWarnings(file(parts))).toEqual([
    ["x costs 1, integer 0..9 past 2", "r: 2 x in ..0"],
    [expect.stringMatching(/semi-integer.*"x"/)],
  ]);
});

test("any two bounds are read as HiGHS reads them, or there is a warning", async () => {
  const highs = await loadHighs();
  const records = (lower, upper) =>
    [`LO ${lower}`, `LI ${lower}`, ...["UP", "UI", "FX", "SC", "SI"].map((type) => `${type} ${upper}`)]
      .concat("FR", "MI", "PL", "BV")
      .map((record) => ` ${record.slice(0, 2)} B x${record.slice(2)}`);
  let compared = 0;
  for (const columns of [undefined, MARKED]) {
    for (const bounds of records(2, 7).flatMap((first) => records(3, 8).map((second) => `${first}\n${second}`))) {
      const data = file({ columns, rest: `RHS\n b r 99\nBOUNDS\n${bounds}` });
      const { variables, warnings } = parseText(data);
      if (warnings.length > 0) continue;
      const [{ lower, upper, threshold, integer }] = variables;
      const theirs = highs.withModel({ format: "mps", data }, (peer) => {
        const { colLower, colUpper, integrality } = peer.getModel();
        // HiGHS numbers its types: 1 is integer, 2 is semi-continuous, and 3 is both.
        const type = integrality?.[0] ?? 0;
        return [colLower[0], colUpper[0], type % 2 === 1, type >= 2 && colLower[0] > 0];
      });
      const ends = [(threshold ?? lower)?.numerator ?? -Infinity, upper?.numerator ?? Infinity].map(Number);
      expect([...ends, integer, threshold !== undefined], data).toEqual(theirs);
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(50);
});

test.each([
  [" UP B y 4", "real 0..4"],
  [" UP y 4", "real 0..4"],
  [" BV B y", "integer 0..1"],
  [" BV B y 1", "integer 0..1"],
  [" BV y 1", "integer 0..1"],
  [" MI y\n UI y 5", "integer ..5"],
])("a column that is only in BOUNDS is added, with a warning: %j", (bounds, expected) => {
  expect(withWarnings(file({ rest: `BOUNDS\n${bounds}` }))).toEqual([
    ["x costs 1, real 0..", `y costs 0, ${expected}`, "r: 2 x in ..0"],
    [expect.stringMatching(/only in BOUNDS.*"y"/)],
  ]);
});

test("half of a vector's name in fixed columns is not taken for a new column", () => {
  const text = "ROWS\n N  obj\nCOLUMNS\n    x         obj       1\nBOUNDS\n FR BND 1     x\nENDATA";
  expect(withWarnings(text)).toEqual([["x costs 1, real .."], []]);
});

test("an indicator with no value applies at 1, with a warning", () => {
  const [lines, warnings] = withWarnings(file({ rest: "BOUNDS\n BV B b\nINDICATORS\n IF r b" }));
  expect([lines[2], warnings[1]]).toEqual(["r: 2 x in ..0 when b is 1", expect.stringMatching(/no value.*"r"/)]);
});

test("LAZYCONS may have Gurobi's level", () => {
  expect(withWarnings(file({ rows: " G s\nLAZYCONS 2\n L r" }))).toEqual([
    ["x costs 1, real 0..", "s:  in 0..", "r: 2 x in ..0"],
    [],
  ]);
});
