import fc from "fast-check";
import { expect, test } from "vitest";
import { checkedNumbers, frobeniusNumber } from "../../src/api/tables/frobenius.js";
import { unlimited } from "../../src/core/budget.js";
import { gcdOf } from "../../src/core/integer.js";
import { runs } from "../support/runs.js";

const frobenius = (numbers) => frobeniusNumber(checkedNumbers(numbers), unlimited);

test("the Frobenius number is the last gap in a sieve", () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1, maxLength: 5 }), (numbers) => {
      fc.pre(gcdOf(numbers.map(BigInt)) === 1n);
      const isSum = [true];
      for (let n = 1; n < 3600; n++) isSum[n] = numbers.some((number) => isSum[n - number]);
      expect(frobenius(numbers)).toBe(BigInt(isSum.lastIndexOf(false)));
    }),
    runs(40),
  );
});

test("an arithmetic progression with huge steps has Roberts's value", () => {
  const [a, d] = [1009n, 10n ** 30n + 1n];
  expect(frobenius([a, a + d, a + 2n * d, a + 3n * d])).toBe(((a - 2n) / 3n + 1n) * a + (d - 1n) * (a - 1n) - 1n);
});

test.each([
  [[6, 10], /multiples of 2/],
  [[3, 0], /numbers\[1\] must be at least 1/],
  [[3, 2.5], /numbers\[1\]/],
  [[], /needs a list/],
])("%j is refused", (numbers, message) => {
  expect(() => frobenius(numbers)).toThrow(message);
});
