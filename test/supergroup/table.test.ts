import fc from "fast-check";
import { expect, test } from "vitest";
import { inPlace, unlimited } from "../../src/core/budget.js";
import { dot, mod } from "../../src/core/integer.js";
import { remainder } from "../../src/supergroup/1-group/problem.js";
import { positionOf } from "../../src/supergroup/2-route/kernels/layout.js";
import { shortestRoute } from "../../src/supergroup/2-route/shortest.js";
import { buildTable, tableReader } from "../../src/supergroup/2-route/table.js";
import { costedCongruences, dijkstra, keyOf, networkFor } from "../support/groups.js";
import { runs } from "../support/runs.js";

test("the table equals Dijkstra's distances, at every width", () => {
  const widths = new Set();
  fc.assert(
    fc.property(costedCongruences, (congruence) => {
      const { moduli, steps, costs } = congruence;
      const shape = moduli.map(Number);
      const at = (element) =>
        positionOf(
          shape,
          element.map((entry, i) => mod(entry, moduli[i])),
        );
      const distances = dijkstra(congruence);
      const arcs = steps.map((step, j) => ({ step: at(step), cost: costs[j] }));
      const { table } = buildTable(shape, arcs, { reachable: distances.size }, unlimited, true);
      widths.add(Math.min(table.labels.width, 12));
      const expected = new Array(table.labels.length).fill(undefined);
      for (const [key, distance] of distances) expected[at(key.split(",").map(BigInt))] = distance;
      const { cost } = tableReader(table);
      expect(expected.map((_, element) => cost(element))).toEqual(expected);
    }),
    runs(600),
  );
  expect(widths).toEqual(new Set([2, 4, 8, 12]));
});

test("a shortest route reaches the target at Dijkstra's cost", () => {
  fc.assert(
    fc.property(costedCongruences, (congruence) => {
      const { moduli, target, costs } = congruence;
      const route = shortestRoute(networkFor(congruence), congruence, costs, unlimited);
      expect(route && dot(costs, route)).toBe(dijkstra(congruence).get(keyOf(moduli, target)));
      if (!route) return;
      expect(route.every((count) => count >= 0n)).toBe(true);
      expect(remainder(congruence, route).every((rest, i) => rest % moduli[i] === 0n)).toBe(true);
    }),
    runs(1000),
  );
});

/** Bellman-Ford over a flat array: slow, and plainly right. */
function relaxedToTheEnd(shape, arcs) {
  const size = shape.reduce((a, b) => a * b);
  const digits = (index) => shape.map((m, i) => Math.floor(index / shape.slice(i + 1).reduce((a, b) => a * b, 1)) % m);
  const all = Array.from({ length: size }, (_, index) => digits(index));
  const moves = arcs.map(({ step }) =>
    all.map((x) => x.reduce((sum, digit, i) => sum * shape[i] + ((digit + all[step][i]) % shape[i]), 0)),
  );
  const labels = new Array(size).fill(undefined);
  labels[0] = 0n;
  for (const queue = new Set([0]); queue.size > 0; ) {
    for (const x of queue) {
      queue.delete(x);
      arcs.forEach(({ cost }, j) => {
        const y = moves[j][x];
        if (labels[y] !== undefined && labels[y] <= labels[x] + cost) return;
        labels[y] = labels[x] + cost;
        queue.add(y);
      });
    }
  }
  return labels;
}

test.each([
  [new Array(13).fill(2), 1n],
  [new Array(9).fill(3), 1n],
  [[2, 3, 5, 5, 7, 11], 10n ** 5n],
  [[7, 31, 47], 10n ** 11n],
  [[95, 101], 1n],
  [[3, 4001], 1n],
])("tiles and rows of shape %j", (shape, scale) => {
  const size = shape.reduce((a, b) => a * b);
  const numbers = fc.sample(fc.noBias(fc.nat(10 ** 9)), 32);
  const arcs = numbers.slice(16).map((step, j) => ({ step: step % size, cost: BigInt(1 + (numbers[j] % 99)) * scale }));
  const expected = relaxedToTheEnd(shape, arcs);
  const reachable = expected.filter((label) => label !== undefined).length;
  const { cost } = tableReader(buildTable(shape, arcs, { reachable }, unlimited, true).table);
  expect(expected.map((_, element) => cost(element))).toEqual(expected);
});

test("a table swept in parts equals one swept whole", () => {
  const order = 13_000_027;
  const arcs = fc.sample(fc.noBias(fc.nat(order - 1)), 12).map((step, j) => ({ step, cost: BigInt(3 + j) }));
  const [whole, parts] = [1, 3].map((threads) => {
    const budget = { ...unlimited, executor: { ...inPlace, threads } };
    const { buffer, offset } = buildTable([order], arcs, { reachable: order }, budget, true).table.labels;
    return Buffer.from(buffer, offset, 2 * order);
  });
  expect(whole.equals(parts)).toBe(true);
});
