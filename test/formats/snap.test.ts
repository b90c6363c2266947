import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, count, frobenius, parseModel, solutions, solve, solveSync, writeModel } from "../../dist/index.js";
import { gcd } from "../../src/core/integer.js";
import { formatRational, rational } from "../../src/core/rational.js";
import { modelFromSpec } from "../../src/formats/index.js";
import { parseDecimal } from "../../src/formats/number.js";
import { runs } from "../support/runs.js";

const least = (coefficient, relation, side) => ({
  minimize: { x: 1 },
  subjectTo: [{ terms: { x: coefficient }, [relation]: side }],
});
const third = least(1 / 3, ">=", 20);
const asRead = (value) => formatRational(modelFromSpec({ minimize: { x: value } }).variables[0].cost);
const inFile = (numeral, snap) => parseModel(`min\n ${numeral} x\nend`, { snap });

test("a spec's rounded numbers mean what they were rounded from, with one warning", async () => {
  expect(solveSync(least(19.99 * 100, "=", 5997)).values).toEqual({ x: 3n });
  const { values, warnings } = await solve({ ...third, constant: 0.1 + 0.2 });
  expect(values).toEqual({ x: 60n });
  expect(warnings).toEqual([expect.stringMatching(/snap.*0.3333333333333333 as 1\/3, 0.30000000000000004 as 0.3$/)]);
});

test("snap: false, strings and results stay exact", async () => {
  expect(solveSync(third, { snap: false }).toJSON()).toMatchObject({ objective: "61", warnings: [] });
  expect(solveSync(least("0.3333333333333333", ">=", 20)).toJSON()).toMatchObject({ objective: "61", warnings: [] });
  const { objective } = solveSync({ ...least(3, ">=", 1), continuous: ["x"] });
  expect(solveSync(least(objective, ">=", 20), { snap: false }).values).toEqual({ x: 60n });
  expect(await frobenius([solveSync(least(1, ">=", 3)).objective, 5])).toBe(7n);
});

test("every call that takes a model snaps, and can be told not to", async () => {
  const exact = least(1 / 3, "=", 1);
  const answers = async (options) => {
    const listed = [];
    for await (const { values } of solutions(exact, options)) listed.push(values.x);
    const compiled = await compile(least(1, "<=", 0), options);
    const sides = (await compile({ ...least(1, "<=", 9), minimize: { x: -1 } }, options)).solve([4.35 * 100]);
    return [
      listed,
      (await count(exact, options)).count,
      sides.values.x,
      compiled.solve([1]).warnings,
      writeModel(exact, "json", options).includes("1/3"),
    ];
  };
  expect(await answers({})).toEqual([[3n], 1n, 435n, [], true]);
  expect(await answers({ snap: false })).toEqual([[], 0n, 434n, [], false]);
});

test("simple fractions and sums of money come back from doubles", () => {
  const whole = (min, max) => fc.noBias(fc.integer({ min, max }));
  fc.assert(
    fc.property(whole(-1e5, 1e5), whole(1, 1e4), whole(1, 1e7), whole(1, 999), (p, q, cents, count) => {
      // A quotient that happens to print in 12 digits cannot be told from a decimal that was typed.
      const isShort = Number((p / q).toPrecision(12)) === p / q;
      const meant = isShort ? parseDecimal(String(p / q)) : rational(BigInt(p), BigInt(q));
      expect(asRead(p / q)).toBe(formatRational(meant));
      expect(asRead((cents / 100) * count)).toBe(formatRational(rational(BigInt(cents * count), 100n)));
    }),
    runs(400),
  );
});

test("a difference is read as the short decimal that it is near", () => {
  const legs = { maximize: { x: 1 }, subjectTo: [{ terms: { x: 200.3 - 200.2 }, "<=": 1 }] };
  expect(solveSync(legs).toJSON()).toMatchObject({ objective: "10", warnings: [expect.stringMatching(/ as 0.1$/)] });
  expect(`${solveSync(legs, { snap: false }).objective}`).toBe("9");
  const whole = (min, max) => fc.noBias(fc.integer({ min, max }));
  fc.assert(
    fc.property(whole(0, 1e5), whole(-99_999, 99_999), (cents, change) => {
      const difference = (cents + change) / 100 - cents / 100;
      fc.pre(String(Math.abs(difference)).replace(/^[0.]+|\./g, "").length >= 14);
      expect(asRead(difference)).toBe(formatRational(rational(BigInt(change), 100n)));
    }),
    runs(400),
  );
});

test("a fraction that is also near a decimal of 12 digits is read as the fraction", () => {
  expect([asRead(37949 / 9379), asRead(4.04616696876)]).toEqual(["37949/9379", "4.04616696876"]);
});

test.each([Math.PI, Math.SQRT2, 0.100000000020003, 1.000000000001, 1e14 + 1, 0.333333333333, 1e-17, 123456789.12345])(
  "%d is read as it prints",
  (value) => {
    expect(asRead(value)).toBe(formatRational(parseDecimal(String(value))));
  },
);

test.each([
  ["0.333333333333", "1/3"],
  ["-6.666666666667e-01", "-2/3"],
  ["0.666666", "2/3"],
  ["142.857142857", "1000/7"],
  ["1998.9999999999998", "1999"],
  ["0.10000000000002274", "0.1"],
  ["-1.0000000000002273737e-01", "-0.1"],
  [`0.${"3".repeat(40)}`, "1/3"],
])("in a file, %s stays, with a warning; --snap reads it as %s", (numeral, meant) => {
  const [plain, snapped] = [inFile(numeral), inFile(numeral, true)];
  expect([plain.variables[0].cost, formatRational(snapped.variables[0].cost)]).toEqual([parseDecimal(numeral), meant]);
  expect([plain.warnings, snapped.warnings]).toEqual([
    [expect.stringContaining("--snap")],
    [expect.stringContaining(`as ${meant}`)],
  ]);
  expect(inFile(numeral, false).warnings).toEqual([]);
});

test.each(["0.33", "0.999999", "1.000001", "3.14159265359", "1234.56789", "1.23456000000000000001"])(
  "in a file, %s looks exact",
  (numeral) => {
    expect(inFile(numeral, true)).toMatchObject({ variables: [{ cost: parseDecimal(numeral) }], warnings: [] });
  },
);

test("a JSON file is a text, so its digits stay", () => {
  expect(solveSync(JSON.stringify(third)).toJSON()).toMatchObject({
    objective: "61",
    warnings: [expect.stringContaining("--snap")],
  });
  expect(`${solveSync(JSON.stringify(third), { snap: true }).objective}`).toBe("60");
});

test("long decimals are in lowest terms, and long gcds are Euclid's", () => {
  const euclid = (a, b) => (b === 0n ? (a < 0n ? -a : a) : euclid(b, a % b));
  const long = fc.bigInt(-(2n ** 1500n), 2n ** 1500n);
  fc.assert(
    fc.property(long, long, fc.nat(120), fc.nat(120), fc.nat(120), (a, b, twos, fives, places) => {
      const digits = (a % 10n ** 9n) * 2n ** BigInt(twos) * 5n ** BigInt(fives);
      expect(parseDecimal(`${digits}e-${places}`)).toEqual(rational(digits, 10n ** BigInt(places)));
      expect(gcd(a * digits, b * digits)).toBe(euclid(a * digits, b * digits));
    }),
    runs(40),
  );
});
