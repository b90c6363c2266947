/** The kernel that estimates how many routes there are within each cost. */

import fc from "fast-check";
import { expect, test } from "vitest";
import { BINS, COUNTLESS, withCountRows } from "../../src/supergroup/2-route/kernels/counts.js";
import { runs } from "../support/runs.js";

test("the rows of counts count the sets of items within each cost, and the best threshold has the least work", () => {
  const costs = fc.array(fc.nat(BINS), { maxLength: 8 });
  const setsWithin = (items, limit) =>
    BigInt(
      items.reduce((sums, cost) => sums.flatMap((sum) => [sum, sum + cost]), [0]).filter((sum) => sum <= limit).length,
    );
  fc.assert(
    fc.property(costs, costs, fc.nat(BINS - 1), fc.integer({ min: 1, max: 9 }), (before, after, room, ratio) => {
      withCountRows(2, ({ counts, countItem, bestThreshold }) => {
        // An item that is past the last bin changes no count, so this copies the first row.
        countItem(BINS, 0, BINS);
        for (const cost of before) countItem(cost);
        for (const cost of after) countItem(cost, BINS);
        const expected = [before, after].flatMap((items) =>
          Array.from({ length: BINS }, (_, bin) => setsWithin(items, bin)),
        );
        expect([...counts].map(BigInt)).toEqual(expected);
        const workAt = (bin) =>
          bin === BINS - 1
            ? setsWithin(before, room)
            : setsWithin(before, bin) + BigInt(ratio) * (setsWithin(after, room - Math.max(bin, 0)) + 1n);
        const least = workAt(bestThreshold(0, BINS, room, ratio));
        for (let bin = -1; bin < room; bin++) expect(least).toBeLessThanOrEqual(workAt(bin));
        expect(least).toBeLessThanOrEqual(workAt(BINS - 1));
      });
    }),
    runs(20),
  );
});

test("an item's fraction of a bin is shared between the two nearest, and counts stop short of overflow", () => {
  withCountRows(1, ({ counts, countItem }) => {
    countItem(2.25);
    expect([...counts.subarray(0, 5)]).toEqual([1, 1, 1.75, 2, 2]);
    for (let item = 0; item < 1100; item++) countItem(0);
    expect([...new Set(counts)]).toEqual([COUNTLESS]);
  });
});
