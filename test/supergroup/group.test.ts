/** The group of a congruence: its coordinates, its order and its lattice of solutions. */

import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited } from "../../src/core/budget.js";
import { congruenceSolver } from "../../src/core/congruence.js";
import { product } from "../../src/core/integer.js";
import { remainder } from "../../src/supergroup/1-group/problem.js";
import { costedCongruences, dijkstra, keyOf, networkFor } from "../support/groups.js";
import { runs } from "../support/runs.js";

test("the coordinates are an isomorphism onto the product of the invariant factors", () => {
  fc.assert(
    fc.property(costedCongruences, (congruence) => {
      const { group, goal, arc } = networkFor(congruence);
      const { invariantFactors: factors } = group;
      const reached = dijkstra(congruence);
      const elements = [...reached.keys()].map((key) => key.split(",").map(BigInt));
      expect([group.order, product(factors)]).toEqual([BigInt(reached.size), BigInt(reached.size)]);
      expect(factors.every((factor, k) => factor > 1n && factor % (factors[k - 1] ?? 1n) === 0n)).toBe(true);
      expect(new Set(elements.map((element) => group.coordinates(element).join())).size).toBe(reached.size);
      expect(goal !== undefined).toBe(reached.has(keyOf(congruence.moduli, congruence.target)));
      const last = elements.at(-1);
      congruence.steps.forEach((step, j) => {
        const sum = group.coordinates(last).map((coordinate, k) => coordinate + arc(j)[k]);
        expect(group.coordinates(last.map((entry, i) => entry + step[i])).join()).toBe(keyOf(factors, sum));
      });
    }),
    runs(45),
  );
});

test("a congruence's solutions are an origin plus a lattice whose index is the order", () => {
  fc.assert(
    fc.property(costedCongruences, (congruence) => {
      const { moduli, steps, target } = congruence;
      const solutions = congruenceSolver(moduli, steps, unlimited)(target);
      const { group, goal } = networkFor(congruence);
      expect(solutions !== undefined).toBe(goal !== undefined);
      if (!solutions) return;
      const zero = moduli.map(() => 0n);
      expect(keyOf(moduli, remainder(congruence, solutions.origin))).toBe(zero.join());
      expect(solutions.origin.every((count) => count >= 0n)).toBe(true);
      expect(product(solutions.basis.map((vector, j) => vector[j]))).toBe(group.order);
      for (const vector of solutions.basis) {
        expect(keyOf(moduli, remainder({ ...congruence, target: zero }, vector))).toBe(zero.join());
      }
    }),
    runs(60),
  );
});
