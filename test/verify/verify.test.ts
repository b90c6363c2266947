import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited } from "../../src/core/budget.js";
import { parseText } from "../../src/formats/index.js";
import { certify } from "../../src/solve/certify.js";
import { solveModel } from "../../src/solve/solve.js";
import { asCertificate } from "../../src/verify/certificate.js";
import { shortestDistance } from "../../src/verify/distance.js";
import { checkCertificate } from "../../src/verify/verify.js";
import { costedCongruences, dijkstra, keyOf } from "../support/groups.js";
import { bell, equationPrograms, modelOf } from "../support/models.js";
import { boxedPrograms, bruteForce } from "../support/programs.js";
import { runs } from "../support/runs.js";

const stored = (certificate) => asCertificate(JSON.parse(JSON.stringify(certificate)));
const certificateOf = (model) => stored(certify(model, solveModel(model, {}, unlimited).checkpoint, unlimited));
const verdictOn = (model) => checkCertificate(model, certificateOf(model), unlimited);

/** Version 1, as released. It must verify in every later release. */
const VERSION_1 = {
  format: "supergroup-certificate",
  version: 1,
  objective: "13",
  values: { x: "2", y: "5", w: "0", z: "0" },
  dual: { basis: ["w", "z"], delta: { w: "1", z: "15" }, multipliers: { w: "0", z: "11/15" }, bound: "13" },
};

test("the search from both ends equals Dijkstra's from one", () => {
  fc.assert(
    fc.property(costedCongruences, (congruence) => {
      const { moduli, steps, costs, target } = congruence;
      const arcs = steps.map((step, j) => ({ step, cost: costs[j] }));
      expect(shortestDistance(moduli, arcs, target, unlimited)).toBe(dijkstra(congruence).get(keyOf(moduli, target)));
    }),
    runs(100),
  );
});

test("it does so too when it is told that the lengths are a stride apart", () => {
  fc.assert(
    fc.property(costedCongruences, (given) => {
      const { moduli, steps, target } = given;
      const [stride = 1n] = moduli;
      const costs = steps.map(
        ([first = 0n], j) => (((first % stride) + stride) % stride) + stride * (given.costs[j] % 3n),
      );
      const arcs = steps.map((step, j) => ({ step, cost: costs[j] }));
      expect(shortestDistance(moduli, arcs, target, unlimited, stride)).toBe(
        dijkstra({ ...given, costs }).get(keyOf(moduli, target)),
      );
    }),
    runs(100),
  );
});

test("every certificate verifies, and claims no more than is true", () => {
  const boxed = boxedPrograms({ columns: 3, rows: 2, entry: 5, span: 3 }).map((program) => ({
    program,
    optimum: bruteForce(program),
  }));
  const seen = { optimal: 0, infeasible: 0, open: 0 };
  fc.assert(
    fc.property(fc.oneof(equationPrograms, boxed), ({ program, optimum }) => {
      const { valid, status, objective, bound } = verdictOn(modelOf(program));
      expect([valid, objective]).toEqual([true, optimum?.toString()]);
      if (optimum !== undefined) expect(BigInt(bound)).toBeLessThanOrEqual(optimum);
      seen[status]++;
    }),
    runs(60),
  );
  expect(seen.infeasible).toBeGreaterThan(runs(2).numRuns);
  expect(seen.optimal).toBeGreaterThan(20 * seen.open);
});

test.each([
  ["max\n x + y\nst\n 3 x - 5 y = 1\ngeneral\n x y\nend", { status: "unbounded" }],
  ["min\n x\nst\n x + y = 1\n 2 x + 2 y = 3\ngeneral\n x y\nend", { status: "infeasible" }],
  [
    "max\n 0.5 x - y + 7\nst\n r: -3 <= 2 x - 4.5 y <= 8.2\nbounds\n x free\n -inf <= y <= 3\n y >= -2\ngeneral\n x y\nend",
    { status: "optimal", objective: "9", bound: "9" },
  ],
])("other kinds of model: %#", (text, verdict) => {
  expect(verdictOn(parseText(text))).toMatchObject({ valid: true, ...verdict });
});

test("a stored certificate of version 1 verifies", () => {
  expect(checkCertificate(bell, stored(VERSION_1), unlimited)).toEqual({
    valid: true,
    status: "optimal",
    objective: "13",
    bound: "13",
  });
});

test("a point and a bound that do not meet are reported as they are", () => {
  const dual = { basis: ["w", "z"], delta: { w: "1", z: "1" }, multipliers: { w: "0", z: "0" }, bound: "2" };
  expect(checkCertificate(bell, { ...VERSION_1, dual }, unlimited)).toEqual({
    valid: true,
    status: "open",
    objective: "13",
    bound: "2",
  });
});

test.each([
  [{ objective: "12" }, /objective is 13, not 12/],
  [{ values: { ...VERSION_1.values, y: "4" } }, /constraint "r1"/],
  [{ values: { x: "2", y: "5", w: "0" } }, /"z" is missing/],
  [{ values: { ...VERSION_1.values, q: "0" } }, /"q" does not belong/],
  [{ objective: undefined }, /needs both/],
  [{ ray: { x: "1", y: "0", w: "0", z: "0" } }, /leaves the region/],
  [{ ray: { x: "0", y: "0", w: "0", z: "0" } }, /does not improve/],
  [{ dual: { bound: "14" } }, /bound is 13, not 14/],
  [{ dual: { bound: "infeasible" } }, /below 0|does not grow/],
  [{ dual: { delta: { w: "1", z: "11" } } }, /the bound is/],
  [{ dual: { delta: { w: "1", z: "0" } } }, /at least 1/],
  [{ dual: { delta: undefined } }, /the bound is/],
  [{ dual: { multipliers: { w: "-1", z: "0" } } }, /below 0/],
  [{ dual: { multipliers: { w: "0", z: "9" } } }, /below 0/],
  [{ dual: { multipliers: { w: "0", z: "many" } } }, /not a number/],
  [{ dual: { basis: ["w", "z", "z"] } }, /not independent/],
  [{ dual: { basis: ["w"], delta: { w: "1" }, multipliers: { w: "0" } } }, /too few/],
  [{ dual: { basis: ["w", "q"] } }, /not a column/],
])("a tampered certificate fails: %#", (change, reason) => {
  const tampered = stored({ ...VERSION_1, ...change, dual: { ...VERSION_1.dual, ...change.dual } });
  expect(checkCertificate(bell, tampered, unlimited)).toEqual({ valid: false, reason: expect.stringMatching(reason) });
});

test.each([
  [[], /must be an object/],
  [{ ...VERSION_1, version: 3 }, /version must be 1 or 2/],
  [{ ...VERSION_1, note: "" }, /unknown key "note"/],
  [{ ...VERSION_1, values: { x: 2 } }, /values\["x"\] must be a string/],
])("what is not a certificate is refused: %#", (json, message) => {
  expect(() => asCertificate(json)).toThrow(message);
});
