import fc from "fast-check";
import { unlimited } from "../../src/core/budget.js";
import { mod } from "../../src/core/integer.js";
import { generatedBy, networkOf } from "../../src/supergroup/1-group/group.js";

const vector = (entry, length) => fc.array(entry, { minLength: length, maxLength: length });

/** Costs of 0, small ones, and ones on each side of where a label or a machine integer ends. */
export const edgeCosts = fc.constantFrom(0, 0, 16, 31, 32, 53, 63, 100).map((bits) =>
  fc.oneof(
    { weight: 1, arbitrary: fc.constant(0n) },
    { weight: 2, arbitrary: fc.bigInt(1n, 30n) },
    {
      weight: 5,
      arbitrary: fc
        .tuple(fc.bigInt(-3n, 3n), fc.bigInt(1n, 9n))
        .map(([offset, share]) => (1n << BigInt(bits)) / share + 3n + offset),
    },
  ),
);

/** Congruences in up to three moduli, often sharing factors, with a cost for each step. */
export const costedCongruences = fc
  .tuple(fc.array(fc.bigInt(1n, 14n), { minLength: 1, maxLength: 3 }), fc.integer({ min: 0, max: 6 }), edgeCosts)
  .chain(([moduli, n, cost]) => {
    const element = vector(fc.bigInt(-30n, 30n), moduli.length);
    return fc.record({
      moduli: fc.constant(moduli),
      steps: vector(element, n),
      target: element,
      costs: vector(cost, n),
    });
  });

export const keyOf = (moduli, element) => element.map((entry, i) => mod(entry, moduli[i])).join();

/** The distance of every reachable element, by Dijkstra's algorithm in bigints. */
export function dijkstra({ moduli, steps, costs }): Map<string, bigint> {
  const settled = new Map();
  const zero = moduli.map(() => 0n);
  const frontier = new Map([[keyOf(moduli, zero), { element: zero, distance: 0n }]]);
  while (frontier.size > 0) {
    const [key, { element, distance }] = [...frontier].reduce((a, b) => (b[1].distance < a[1].distance ? b : a));
    frontier.delete(key);
    settled.set(key, distance);
    steps.forEach((step, j) => {
      const next = element.map((entry, i) => mod(entry + step[i], moduli[i]));
      const known = frontier.get(next.join());
      if (settled.has(next.join()) || (known && known.distance <= distance + costs[j])) return;
      frontier.set(next.join(), { element: next, distance: distance + costs[j] });
    });
  }
  return settled;
}

export const networkFor = (congruence) =>
  networkOf(congruence, generatedBy(congruence.moduli, congruence.steps, unlimited));

/** A incumbent that remembers the best route's cost. */
export function routeIncumbent(costs) {
  const state = { least: 0n, best: undefined };
  return {
    state,
    stride: 1n,
    least: () => state.least,
    most: () => (state.best === undefined ? undefined : state.best - 1n),
    offer(route) {
      const cost = route.reduce((sum, count, j) => sum + count * costs[j], 0n);
      if (state.best === undefined || cost < state.best) state.best = cost;
    },
    exclude(cost) {
      state.least = cost + 1n;
    },
  };
}

export { finish } from "../../src/core/work.js";
