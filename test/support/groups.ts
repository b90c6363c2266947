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
  // The queue is in order of falling distance.
  const queue = [{ element: moduli.map(() => 0n), distance: 0n }];
  const offered = new Map();
  while (queue.length > 0) {
    const { element, distance } = queue.pop();
    if (settled.has(element.join())) continue;
    settled.set(element.join(), distance);
    steps.forEach((step, j) => {
      const next = {
        element: element.map((entry, i) => mod(entry + step[i], moduli[i])),
        distance: distance + costs[j],
      };
      const key = next.element.join();
      if (offered.get(key) <= next.distance) return;
      offered.set(key, next.distance);
      queue.splice(queue.findLastIndex((other) => other.distance > next.distance) + 1, 0, next);
    });
  }
  return settled;
}

/** Every vector of counts from 0 to the spans. */
export const routesWithin = (spans): bigint[][] =>
  spans.reduce(
    (routes, span) =>
      routes.flatMap((route) => Array.from({ length: Number(span) + 1 }, (_, k) => [...route, BigInt(k)])),
    [[]],
  );

/** The index in a dense table of an element whose entries may lie beyond the moduli. */
export const indexIn = (moduli) => (element) =>
  element.reduce((index, entry, i) => index * Number(moduli[i]) + Number(mod(entry, moduli[i])), 0);

export const networkFor = (congruence) =>
  networkOf(congruence, generatedBy(congruence.moduli, congruence.steps, unlimited));

/** An incumbent that remembers the best route's cost. */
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
