import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited } from "../../src/core/budget.js";
import { product } from "../../src/core/integer.js";
import { add, compare, multiply, ONE, ZERO } from "../../src/core/rational.js";
import { toRational } from "../../src/formats/index.js";
import { boundModel } from "../../src/solve/bound.js";
import { cornerNetwork } from "../../src/supergroup/1-group/corner.js";
import { generatedBy } from "../../src/supergroup/1-group/group.js";
import { startingBasisOf } from "../../src/supergroup/4-ascent/start.js";
import { coprimeExtension, supergroupOf } from "../../src/supergroup/5-supergroup/supergroup.js";
import { dijkstra } from "../support/groups.js";
import { equationPrograms, modelOf } from "../support/models.js";
import { runs } from "../support/runs.js";

const factors = fc.array(fc.bigInt(1n, 5n), { minLength: 3, maxLength: 3 });

/** An absent bound is infinite. */
const isAtMost = (a, b) => b === undefined || (a !== undefined && compare(toRational(a), toRational(b)) <= 0);

test("LP <= group <= L <= L* <= L* of a multiple <= the optimum, for any basis and by both duals", () => {
  let gaps = 0;
  fc.assert(
    fc.property(equationPrograms, factors, fc.shuffledSubarray([0, 1, 2, 3]), ({ program, optimum }, delta, wish) => {
      const model = modelOf(program);
      const { lp, corner } = startingBasisOf(
        program,
        unlimited,
        wish.filter((j) => j < program.cost.length),
      );
      if (lp.status !== "optimal") return void expect(optimum).toBeUndefined();
      const basis = corner.basic.map(({ variable }) => `x${variable}`);
      const deltas = [1n, 2n].map((times) => basis.map((name, i) => [name, delta[i] * (i === 0 ? times : 1n)]));
      const [ascent, columns] = ["ascent", "columns"].map((dual) => {
        const ladder = boundModel(model, { basis, deltas, dual }, unlimited);
        return {
          ...ladder,
          bounds: [ladder.lp, ladder.group, ladder.lagrangian, ...ladder.supergroups.map(({ bound }) => bound)],
        };
      });
      expect(ascent.bounds).toEqual(columns.bounds);
      const bounds = [...ascent.bounds, optimum];
      expect(bounds.slice(1).every((bound, k) => isAtMost(bounds[k], bound))).toBe(true);
      if (bounds[2] !== bounds[3]) gaps++;
      for (const { bound, points } of ascent.supergroups.filter(({ bound }) => bound !== undefined)) {
        expect(points.map(({ weight }) => toRational(weight)).reduce(add, ZERO)).toEqual(ONE);
        const parts = points.map(({ weight, objective }) => multiply(toRational(weight), toRational(objective)));
        expect(parts.reduce(add)).toEqual(toRational(bound));
      }
    }),
    runs(300),
  );
  expect(gaps).toBeGreaterThan(10);
});

test("|G*| = |G| det(Delta), and Theorem 3's shortcut gives the Smith form's group", () => {
  let shortcuts = 0;
  fc.assert(
    fc.property(equationPrograms, factors, ({ program }, wanted) => {
      const { corner } = startingBasisOf(program, unlimited);
      const { group: base } = cornerNetwork(corner, unlimited);
      const delta = wanted.slice(0, corner.target.length);
      const { problem, network } = supergroupOf(corner, base, delta, unlimited);
      const smith = generatedBy(problem.moduli, problem.steps, unlimited);
      expect(smith.order).toBe(base.order * product(delta));
      expect(network.group.invariantFactors).toEqual(smith.invariantFactors);
      if (smith.order > 600n || !coprimeExtension(base, corner.determinant, delta)) return;
      shortcuts++;
      const elements = [...dijkstra({ ...problem, costs: problem.steps.map(() => 1n) }).keys()];
      const images = elements.map((key) => network.group.coordinates(key.split(",").map(BigInt)).join());
      expect(BigInt(new Set(images).size)).toBe(smith.order);
    }),
    runs(300),
  );
  expect(shortcuts).toBeGreaterThan(20);
});
