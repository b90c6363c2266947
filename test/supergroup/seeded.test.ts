import fc from "fast-check";
import { expect, test } from "vitest";
import { metered, unlimited } from "../../src/core/budget.js";
import { mod } from "../../src/core/integer.js";
import { openWorkspace } from "../../src/core/wasm/workspace.js";
import { labelCeiling, labelReader } from "../../src/supergroup/2-route/kernels/labels.js";
import { difference, positionOf, sizeOf } from "../../src/supergroup/2-route/kernels/layout.js";
import { scatterBytes } from "../../src/supergroup/2-route/kernels/scatter.js";
import { openSweeper, sweeperBytes } from "../../src/supergroup/2-route/kernels/sweeper.js";
import { sweepSeeded } from "../../src/supergroup/2-route/seeded.js";
import { buildTable, tableReader } from "../../src/supergroup/2-route/table.js";
import { costedCongruences, dijkstra } from "../support/groups.js";
import { runs } from "../support/runs.js";

test("a seeded table equals Dijkstra's distances, whatever its limit and its list", () => {
  const settled = new Set();
  fc.assert(
    fc.property(
      costedCongruences,
      fc.constantFrom(2, 4, 8),
      fc.bigInt(1n, 12n),
      fc.integer({ min: 2, max: 300 }),
      (given, width, share, capacity) => {
        const congruence = { ...given, costs: given.costs.map((cost) => cost + 1n) };
        const { moduli, steps, costs } = congruence;
        const shape = moduli.map(Number);
        const at = (element) =>
          positionOf(
            shape,
            element.map((entry, i) => mod(entry, moduli[i])),
          );
        const ceiling = labelCeiling(width);
        const expected = new Array(sizeOf(shape)).fill(ceiling);
        for (const [key, distance] of dijkstra(congruence))
          if (distance < ceiling) expected[at(key.split(",").map(BigInt))] = distance;
        const limit =
          (expected.reduce((most, label) => (label < ceiling && label > most ? label : most), 0n) * share) / 12n;

        const space = openWorkspace(sweeperBytes(expected.length, width, 1) + scatterBytes(capacity), unlimited);
        const sweeper = openSweeper(space, shape, width, unlimited);
        const labels = sweeper.create();
        const arcs = steps.map((step, j) => ({ step: at(step), cost: costs[j] }));
        if (sweepSeeded(space, sweeper, { labels, arcs, limit, capacity }, unlimited)) {
          expect(expected.map((_, element) => labelReader(labels)(element))).toEqual(expected);
          settled.add(width);
        }
        space.release();
      },
    ),
    runs(600),
  );
  expect(settled.size).toBe(3);
});

const random = (count, most) => fc.sample(fc.noBias(fc.integer({ min: 1, max: most })), count);

/** Builds the table, checks Bellman's equation and a route at some elements, and returns its work. */
function checkedWork(shape, arcs, scope) {
  const budget = metered(unlimited);
  const { table, release } = buildTable(shape, arcs, scope, budget);
  const { cost, trace } = tableReader(table);
  for (const element of random(1500, sizeOf(shape) - 1)) {
    const ways = arcs.map((arc) => cost(difference(shape, element, arc.step)) + arc.cost);
    expect(cost(element)).toBe(ways.reduce((a, b) => (a < b ? a : b)));
    let total = 0n;
    trace(element, (arc, count) => {
      total += BigInt(count) * arcs[arc].cost;
    });
    expect(total).toBe(cost(element));
  }
  release();
  return budget.meter.work;
}

test.each([
  [[1_000_003], 1n],
  [[6, 60, 3000], 10n ** 4n],
  [[2, 100_003], 10n ** 11n],
])("a large table of shape %j is right", (shape, scale) => {
  const costs = random(40, 1000);
  const arcs = random(40, sizeOf(shape) - 1).map((step, j) => ({ step, cost: BigInt(costs[j]) * scale + 1n }));
  checkedWork(shape, arcs, { reachable: sizeOf(shape) });
});

test("random steps take under half the work of steps that defeat the seeding, and those are right too", () => {
  const order = 1_000_003;
  const costs = random(30, 20).map(BigInt);
  const [scattered, clustered] = [random(30, order - 1), random(30, 3000)].map((steps) =>
    checkedWork(
      [order],
      steps.map((step, j) => ({ step, cost: costs[j] })),
      { reachable: order },
    ),
  );
  expect(scattered).toBeLessThan(clustered / 2);
});
