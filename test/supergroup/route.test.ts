/** Shortest routes in a group by dense tables: plain, seeded and bounded. */

import fc from "fast-check";
import { expect, test } from "vitest";
import { inPlace, metered, unlimited } from "../../src/core/budget.js";
import { dot } from "../../src/core/integer.js";
import { lotSizes } from "../../src/core/lots.js";
import { openWorkspace } from "../../src/core/wasm/workspace.js";
import { remainder } from "../../src/supergroup/1-group/problem.js";
import { boundedRoute } from "../../src/supergroup/2-route/bounded.js";
import { labelCeiling, labelReader, widthFor } from "../../src/supergroup/2-route/kernels/labels.js";
import { difference, sizeOf } from "../../src/supergroup/2-route/kernels/layout.js";
import { scatterBytes } from "../../src/supergroup/2-route/kernels/scatter.js";
import { openSweeper, sweeperBytes } from "../../src/supergroup/2-route/kernels/sweeper.js";
import { sweepSeeded } from "../../src/supergroup/2-route/seeded.js";
import { shortestRoute } from "../../src/supergroup/2-route/shortest.js";
import { buildTable, tableReader } from "../../src/supergroup/2-route/table.js";
import { costedCongruences, dijkstra, edgeCosts, indexIn, keyOf, networkFor } from "../support/groups.js";
import { runs } from "../support/runs.js";

test("the table equals Dijkstra's distances, at every width", () => {
  const widths = new Set();
  fc.assert(
    fc.property(costedCongruences, (congruence) => {
      const { moduli, steps, costs } = congruence;
      const shape = moduli.map(Number);
      const at = indexIn(moduli);
      const distances = dijkstra(congruence);
      const arcs = steps.map((step, j) => ({ step: at(step), cost: costs[j] }));
      const { table } = buildTable(shape, arcs, { reachable: distances.size }, unlimited, true);
      widths.add(Math.min(table.labels.width, 12));
      const expected = new Array(table.labels.length).fill(undefined);
      for (const [key, distance] of distances) expected[at(key.split(",").map(BigInt))] = distance;
      const { cost } = tableReader(table);
      expect(expected.findIndex((label, element) => cost(element) !== label)).toBe(-1);
    }),
    runs(100),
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
    runs(100),
  );
});

/** Bellman-Ford over a flat array: slow, and plainly right. */
function relaxedToTheEnd(shape, arcs) {
  const size = shape.reduce((a, b) => a * b);
  const strides = shape.map((_, i) => shape.slice(i + 1).reduce((a, b) => a * b, 1));
  const digits = (index) => shape.map((m, i) => Math.floor(index / strides[i]) % m);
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
  expect(expected.findIndex((label, element) => cost(element) !== label)).toBe(-1);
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
        const at = indexIn(moduli);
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
          const read = labelReader(labels);
          expect(expected.findIndex((label, element) => read(element) !== label)).toBe(-1);
          settled.add(width);
        }
        space.release();
      },
    ),
    runs(100),
  );
  expect(settled.size).toBe(3);
});

const random = (count, most) => fc.sample(fc.noBias(fc.integer({ min: 1, max: most })), count);

/** Builds the table, checks Bellman's equation and a route at some elements, and returns its work. */
function checkedWork(shape, arcs, scope) {
  const budget = metered(unlimited);
  const { table, release } = buildTable(shape, arcs, scope, budget);
  const { cost, trace } = tableReader(table);
  for (const element of random(runs(250).numRuns, sizeOf(shape) - 1)) {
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

/** The least cost of each element, with each step taken at most its span. */
function dynamicProgram(moduli, arcs) {
  let best = new Map([[keyOf(moduli, moduli), { element: moduli, total: 0n }]]);
  for (const { step, cost, span } of arcs) {
    const next = new Map(best);
    for (const { element, total } of best.values()) {
      for (let count = 1n; count <= span; count++) {
        const state = { element: element.map((entry, i) => entry + count * step[i]), total: total + count * cost };
        const key = keyOf(moduli, state.element);
        if (!(next.get(key)?.total <= state.total)) next.set(key, state);
      }
    }
    best = next;
  }
  return best;
}

function check(moduli, arcs, target, share) {
  const shape = moduli.map(Number);
  const at = indexIn(moduli);
  const least = dynamicProgram(moduli, arcs).get(keyOf(moduli, target))?.total;
  const all = arcs.reduce((sum, { cost, span }) => sum + cost * span, 0n);
  const limit = [all, least ?? all, least > 0n ? least - 1n : 0n][share];
  const problem = { shape, arcs: arcs.map((arc) => ({ ...arc, step: at(arc.step) })), target: at(target), limit };
  const route = boundedRoute(problem, unlimited)?.map(BigInt);
  expect(
    route &&
      dot(
        route,
        arcs.map(({ cost }) => cost),
      ),
  ).toBe(least <= limit ? least : undefined);
  if (route) {
    expect(route.every((count, j) => count >= 0n && count <= arcs[j].span)).toBe(true);
    expect(at(remainder({ steps: arcs.map(({ step }) => step), target }, route))).toBe(0);
  }
  return widthFor(limit);
}

const element = (moduli) => fc.tuple(...moduli.map((modulus) => fc.noBias(fc.bigInt(0n, modulus - 1n))));
const problemsIn = (moduli, cost, lengths, spans) =>
  fc.tuple(
    fc.constant(moduli),
    fc.array(fc.record({ step: element(moduli), cost, span: fc.bigInt(spans[0], spans[1]) }), {
      minLength: lengths[0],
      maxLength: lengths[1],
      size: "max",
    }),
    element(moduli),
    fc.nat(2),
  );

test("a bounded route equals the dynamic program's, at every width", () => {
  const widths = new Set();
  const problems = fc
    .tuple(fc.array(fc.bigInt(1n, 11n), { minLength: 1, maxLength: 3 }), edgeCosts)
    .chain(([moduli, cost]) => problemsIn(moduli, cost, [0, 30], [0n, 6n]));
  fc.assert(
    fc.property(problems, (problem) => void widths.add(Math.min(12, check(...problem)))),
    { ...runs(45), endOnFailure: true },
  );
  expect(widths).toEqual(new Set([2, 4, 8, 12]));
});

test.each([[new Array(13).fill(2n)], [[7n, 31n, 47n]], [[9001n]]])(
  "a bounded route in tiles and long rows, %#",
  (moduli) => {
    const problems = edgeCosts.chain((cost) => problemsIn(moduli, cost, [15, 16], [1n, 1n]));
    fc.assert(
      fc.property(problems, (problem) => void check(...problem)),
      { ...runs(1), endOnFailure: true },
    );
  },
);

test("lots make up every count, and no more", () => {
  for (let span = 0; span <= 40; span++) {
    const sums = lotSizes(span).reduce((all, size) => all.flatMap((sum) => [sum, sum + size]), [0]);
    expect(new Set(sums)).toEqual(new Set(Array.from({ length: span + 1 }, (_, count) => count)));
  }
});
