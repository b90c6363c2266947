import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited } from "../../src/core/budget.js";
import { searchCores } from "../../src/search/routes/reduced/bands.js";
import { FREE, isSolution } from "../../src/supergroup/1-group/problem.js";
import { finish, routeIncumbent } from "../support/groups.js";

test("the core heuristic finds a solution, and claims no bound", () => {
  const modulus = 1_000_000_007n;
  const [target, ...steps] = fc.sample(fc.noBias(fc.bigInt(0n, modulus)), 61).map((step) => [step]);
  const costs = fc.sample(fc.noBias(fc.bigInt(1n, 1000n)), 60);
  const problem = { moduli: [modulus], steps, target, costs, spans: steps.map(() => 500n), quotients: [FREE] };
  const incumbent = routeIncumbent(costs);
  const offered = [];
  const watched = { ...incumbent, offer: (route) => offered.push(route) && incumbent.offer(route) };
  expect(finish(searchCores(problem, modulus, watched, () => {}, unlimited))).toBe(false);
  expect(offered.length).toBeGreaterThan(0);
  expect(offered.every((route) => isSolution(problem, route))).toBe(true);
  expect(incumbent.least()).toBe(0n);
});
