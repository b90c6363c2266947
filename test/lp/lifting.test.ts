import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited } from "../../src/core/budget.js";
import { fractionModulo, longGcd } from "../../src/core/euclid.js";
import { dot, extendedGcd, gcd } from "../../src/core/integer.js";
import { rational } from "../../src/core/rational.js";
import { factorExactly, solveExactly } from "../../src/lp/exact/lifting.js";
import { runs } from "../support/runs.js";

const ofBits = (bits) => fc.noBias(fc.bigInt(-(2n ** BigInt(bits)), 2n ** BigInt(bits)));
const long = fc.constantFrom(1, 60, 300, 900, 3000).chain(ofBits);

test("Lehmer's gcd equals Euclid's", () => {
  fc.assert(
    fc.property(long, long, long, (a, b, c) => void expect(longGcd(a * c, b * c, unlimited)).toBe(gcd(a * c, b * c))),
    runs(80),
  );
});

test("a fraction comes back from its residue", () => {
  const modulus = 1_000_003n ** 320n;
  fc.assert(
    fc.property(long, long, (a, b) => {
      fc.pre(b % 1_000_003n !== 0n);
      expect(fractionModulo(a * extendedGcd(b, modulus)[1], modulus, 20, unlimited)).toEqual(rational(a, b));
    }),
    runs(50),
  );
});

/** Bareiss's elimination. */
function determinant(matrix) {
  const rows = matrix.map((row) => [...row]);
  let last = 1n;
  for (let k = 0; k < rows.length; k++) {
    const at = rows.findIndex((row, i) => i >= k && row[k] !== 0n);
    if (at < 0) return 0n;
    [rows[k], rows[at]] = [rows[at], rows[k]];
    for (let i = k + 1; i < rows.length; i++)
      rows[i] = rows[i].map((entry, j) => (entry * rows[k][k] - rows[i][k] * rows[k][j]) / last);
    last = rows[k][k];
  }
  return last;
}

test("lifting solves a system and its transpose, and finds no inverse where there is none", () => {
  const systems = fc.tuple(fc.nat(14), fc.constantFrom(1, 4, 26, 53, 200)).chain(([size, bits]) => {
    const line = fc.array(fc.oneof(fc.constant(0n), ofBits(bits)), { minLength: size, maxLength: size });
    return fc.tuple(fc.array(line, { minLength: size, maxLength: size }), line);
  });
  const kinds = new Set();
  fc.assert(
    fc.property(systems, ([matrix, side]) => {
      const sparse = matrix.map((row) => ({
        columns: [...row.keys()].filter((j) => row[j] !== 0n),
        entries: row.filter((entry) => entry !== 0n),
      }));
      const factored = factorExactly(sparse, unlimited);
      expect(factored === undefined).toBe(determinant(matrix) === 0n);
      kinds.add(factored === undefined);
      for (const isTransposed of factored ? [false, true] : []) {
        const { numerators, denominator } = solveExactly(factored, isTransposed, side, unlimited);
        const lines = isTransposed ? side.map((_, j) => matrix.map((row) => row[j])) : matrix;
        expect([denominator > 0n, ...lines.map((line) => dot(line, numerators))]).toEqual([
          true,
          ...side.map((value) => value * denominator),
        ]);
      }
    }),
    runs(80),
  );
  expect(kinds.size).toBe(2);
});
