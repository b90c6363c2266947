/** The paper's statements, in its order, on small programs of its form (1). The references use plain bigints and no kernel. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited } from "../../src/core/budget.js";
import { abs, dot, floorDiv, gcdOf, max, min, mod, product, unit, zeros } from "../../src/core/integer.js";
import { activity, denseRow, isFeasible } from "../../src/core/program.js";
import { add, compare, multiply, ONE, rational, ZERO } from "../../src/core/rational.js";
import { solveLp } from "../../src/lp/exact/simplex.js";
import { cornerNetwork, pointOf } from "../../src/supergroup/1-group/corner.js";
import { generatedBy } from "../../src/supergroup/1-group/group.js";
import { isSolution, remainder } from "../../src/supergroup/1-group/problem.js";
import { ascend } from "../../src/supergroup/4-ascent/ascent.js";
import { withCut } from "../../src/supergroup/4-ascent/cut.js";
import { solveDual } from "../../src/supergroup/4-ascent/dual.js";
import { oracleOf } from "../../src/supergroup/4-ascent/lagrangian.js";
import { startingBasisOf } from "../../src/supergroup/4-ascent/start.js";
import { climbLadder } from "../../src/supergroup/5-supergroup/ladder.js";
import { coprimeExtension, supergroupOf } from "../../src/supergroup/5-supergroup/supergroup.js";
import { proposals, theorem7Delta } from "../../src/supergroup/6-delta/delta.js";
import { candidateDeltas, refine } from "../../src/supergroup/6-delta/refine.js";
import { dijkstra, finish, keyOf, routeIncumbent, routesWithin } from "../support/groups.js";
import { runs } from "../support/runs.js";

const PRIMES = [2n, 3n, 5n, 7n, 11n, 13n, 17n];
const big = (least, most) => fc.noBias(fc.integer({ min: least, max: most })).map(BigInt);
const vector = (entry, length) => fc.array(entry, { minLength: length, maxLength: length });

/**
 * Programs like the paper's example, with all their points: each row is ax + dw = b, with a w of its own and of cost 0. The first
 * row is positive, which bounds x. The right sides are small, and sometimes miss every point.
 */
const programs = fc
  .tuple(fc.constantFrom(1, 2, 2, 2, 3), fc.constantFrom(2, 3))
  .chain(([m, n]) =>
    fc.record({
      costs: vector(big(0, 12), n),
      entries: fc.tuple(vector(big(2, 7), n), ...Array.from({ length: m - 1 }, () => vector(big(-9, 9), n))),
      pivots: vector(big(2, m > 2 ? 4 : 9), m),
      planted: vector(big(0, 2), n),
      miss: fc.constantFrom(0n, 0n, 0n, 0n, 1n),
    }),
  )
  .map(({ costs, entries: signed, pivots, planted, miss }) => {
    // With no negative right side, the w are an optimal basis.
    const entries = signed.map((row) => (dot(row, planted) < 0n ? row.map((entry) => -entry) : row));
    const sides = entries.map((row) => dot(row, planted) + miss);
    const cost = [...costs, ...zeros(pivots.length)];
    const rows = entries.map((row, i) => denseRow([...row, ...unit(pivots.length, i, pivots[i])], sides[i], sides[i]));
    const program = { cost, lower: zeros(cost.length), upper: cost.map(() => undefined), rows };
    const points = routesWithin(entries[0].map((entry) => sides[0] / entry))
      .map((x) => [...x, ...entries.map((row, i) => (sides[i] - dot(row, x)) / pivots[i])])
      .filter((point) => isFeasible(program, point));
    const optimum = points.length > 0 ? rational(points.map((point) => dot(cost, point)).reduce(min)) : undefined;
    const steps = costs.map((_, j) => entries.map((row) => row[j]));
    const shortest = dijkstra({ moduli: pivots, steps, costs }).get(keyOf(pivots, sides));
    const hasGap = shortest !== undefined && shortest !== optimum?.numerator;
    return { program, points, optimum, hasGap };
  });

/** An absent bound is infinite. */
const isAtMost = (a, b) => b === undefined || (a !== undefined && compare(a, b) <= 0);

/** The program about its optimal basis, with ways to build and solve its supergroups. Nothing if G is large or X is empty. */
function settingsOf(given) {
  const { lp, corner, start } = startingBasisOf(given.program, unlimited);
  const { group: base, goal } = cornerNetwork(corner, unlimited);
  if (lp.status !== "optimal" || base.order > 81n || !goal) return [];
  const at = (delta) => supergroupOf(corner, base, delta, unlimited);
  const dualAt = (delta, method = "columns") =>
    solveDual(at(delta), { method, multipliers: start, points: [] }, unlimited);
  return [{ ...given, lp, corner, start, base, at, dualAt, ones: corner.target.map(() => 1n) }];
}

// Gomory's bound is the optimum of most programs, and L of most of the rest. So those with gaps are picked out.
const drawn = fc.sample(programs, runs(400));
const groupGaps = drawn.filter(({ hasGap }) => hasGap).flatMap(settingsOf);
const dualGaps = groupGaps.filter(({ optimum, dualAt, ones }) => !isAtMost(optimum, dualAt(ones).bound));
const settings = [
  ...new Set([...dualGaps, ...groupGaps.slice(0, runs(12).numRuns)]),
  ...drawn.slice(0, runs(12).numRuns).flatMap(settingsOf),
];

/** Checks each program with a small delta and a digit for each row. Counts those for which `check` returns true: its case arose. */
function forPrograms(check) {
  const choices = fc.sample(fc.tuple(vector(big(1, 3), 3), vector(big(0, 9), 3)), settings.length);
  return settings.filter((setting, k) => {
    const [delta, numbers] = choices[k].map((entries) => entries.slice(0, setting.ones.length));
    try {
      return check({ ...setting, delta, numbers });
    } catch (cause) {
      throw new Error(`Failed for ${fc.stringify({ program: setting.program, delta, numbers })}`, { cause });
    }
  }).length;
}
const mean = (mixture, entryOf) =>
  mixture.map(({ point, weight }) => multiply(weight, rational(entryOf(point)))).reduce(add, ZERO);
const stepCostsAt = ({ steps, costs }, u) => steps.map((step, j) => u.denominator * costs[j] + dot(step, u.numerators));

/** L*(u) by Dijkstra's algorithm on (10), with everything times D and u's denominator. For a ray, the slope of L* along it. */
function lagrangian(corner, delta, u) {
  const { determinant, target, value } = corner;
  const moduli = delta.map((factor) => factor * determinant);
  const steps = [...corner.steps, ...delta.map((_, i) => unit(delta.length, i, determinant))];
  const costs = [...stepCostsAt(corner, u), ...u.numerators.map((multiplier) => multiplier * determinant)];
  expect(costs.reduce(min)).toBeGreaterThanOrEqual(0n);
  const distance = dijkstra({ moduli, steps, costs }).get(keyOf(moduli, target));
  return rational(u.denominator * value + distance - dot(u.numerators, target), determinant * (u.denominator || 1n));
}

test("(2): each point of a program is a solution of its corner, at the same cost", () => {
  const met = forPrograms(({ program, points, corner }) => {
    for (const point of points) {
      const route = corner.nonbasic.map(({ variable }) => point[variable]);
      expect([isSolution(corner, route), pointOf(corner, route)]).toEqual([true, point]);
      expect(corner.value + dot(corner.costs, route)).toBe(corner.determinant * dot(program.cost, point));
    }
    return points.length > 1;
  });
  expect(met).toBeGreaterThan(2);
});

test("(3) and Lemma 1: L(u) is the shortest route under c + uN, and a lower bound, in G and in a supergroup", () => {
  const met = forPrograms(({ corner, optimum, at, ones, delta, numbers }) => {
    const u = [1n, 4n, 32n, 1024n]
      .map((denominator) => ({ numerators: numbers, denominator }))
      .find((multipliers) => stepCostsAt(corner, multipliers).every((cost) => cost >= 0n));
    for (const factors of u ? [ones, delta] : []) {
      const value = oracleOf(at(factors), [], unlimited).evaluate(u);
      expect(value).toEqual(lagrangian(corner, factors, u));
      expect(isAtMost(value, optimum)).toBe(true);
    }
    return u !== undefined;
  });
  expect(met).toBeGreaterThan(15);
});

test("(4) and (13): by either method, u* and lambda* are feasible and have the same value, so both are optimal", () => {
  const met = forPrograms(({ program, corner, dualAt, delta }) => {
    const duals = ["ascent", "columns"].map((method) => dualAt(delta, method));
    expect(duals[0].bound).toEqual(duals[1].bound);
    for (const { bound, multipliers, mixture } of duals) {
      const value = lagrangian(corner, delta, multipliers);
      if (!bound) {
        expect([multipliers.denominator, value.numerator > 0n]).toEqual([0n, true]);
        continue;
      }
      const whole = ({ route }) => pointOf(corner, route);
      expect([value, mean(mixture, (point) => dot(program.cost, whole(point)))]).toEqual([bound, bound]);
      expect(mean(mixture, () => 1n)).toEqual(ONE);
      for (const { point, weight } of mixture) {
        expect(weight.numerator > 0n && point.route.every((count) => count >= 0n)).toBe(true);
        expect(program.rows.every((row) => activity(row, whole(point)) === row.lower)).toBe(true);
      }
      for (const [i, { variable }] of corner.basic.entries())
        expect(mean(mixture, (point) => floorDiv(whole(point)[variable], delta[i])).numerator).toBeGreaterThanOrEqual(
          0n,
        );
    }
    return duals[0].mixture.length > 1;
  });
  expect(met).toBeGreaterThan(2);
});

// The master finishes whatever the ascent leaves undone, so the last test would pass with no ascent at all.
test("(7): the ascent never descends, and nearly always reaches L by itself", () => {
  let short = 0;
  const risen = forPrograms(({ corner, start, at, dualAt, ones }) => {
    const reached = ascend(oracleOf(at(ones), [], unlimited), start, unlimited);
    const [before, after, { bound }] = [
      lagrangian(corner, ones, start),
      lagrangian(corner, ones, reached),
      dualAt(ones),
    ];
    if (reached.denominator === 0n) return void expect([bound, after.numerator > 0n]).toEqual([undefined, true]);
    expect(isAtMost(before, after)).toBe(true);
    if (!isAtMost(bound, after)) short++;
    return compare(before, after) < 0;
  });
  expect(risen).toBeGreaterThan(5 + 10 * short);
});

test("the cut L(u*, x) >= L keeps every point, and raises the LP's bound to L", () => {
  const met = forPrograms(({ program, points, corner, dualAt, ones }) => {
    const { bound, multipliers } = dualAt(ones);
    if (!bound) return false;
    const cut = withCut(program, corner, multipliers, bound);
    const row = cut.rows.at(-1);
    for (const point of points)
      expect(isFeasible(cut, [...point, activity(row, [...point, 0n]) - row.lower])).toBe(true);
    const { status, objective, tableau } = solveLp(cut, unlimited);
    expect(isAtMost(bound, status === "optimal" ? rational(objective, tableau.determinant) : undefined)).toBe(true);
    return multipliers.numerators.some((multiplier) => multiplier > 0n);
  });
  expect(met).toBeGreaterThan(2);
});

test("Theorems 2 and 3: |G*| = |G| det(Delta), and the coprime shortcut is an isomorphism onto the Smith form's group", () => {
  const shortcuts = forPrograms(({ corner, base, at, delta: small, numbers }) => {
    const primes = PRIMES.filter((prime) => corner.determinant % prime !== 0n);
    const delta = numbers[0] < 5n ? small : small.map((factor, i) => (factor < 3n ? primes[i] : 1n));
    const { problem, network } = at(delta);
    const { invariantFactors, coordinates } = network.group;
    const smith = generatedBy(problem.moduli, problem.steps, unlimited);
    expect([smith.order, network.group.order]).toEqual([base.order * product(delta), smith.order]);
    expect(invariantFactors).toEqual(smith.invariantFactors);
    if (smith.order > 1000n) return false;
    const reached = dijkstra({ ...problem, costs: problem.steps.map(() => 1n) });
    const elements = [...reached.keys()].map((key) => key.split(",").map(BigInt));
    const images = new Set(elements.map((element) => coordinates(element).join()));
    expect([reached.size, images.size].map(BigInt)).toEqual([smith.order, smith.order]);
    const last = elements.at(-1);
    for (const [j, step] of problem.steps.entries()) {
      const sum = coordinates(last).map((coordinate, k) => coordinate + network.arc(j)[k]);
      expect(coordinates(last.map((entry, i) => entry + step[i])).join()).toBe(keyOf(invariantFactors, sum));
    }
    return product(delta) > 1n && coprimeExtension(base, corner.determinant, delta) !== undefined;
  });
  expect(shortcuts).toBeGreaterThan(3);
});

test("Theorem 6 (i): LP <= group <= L <= L* <= L* of a multiple of delta <= the optimum", () => {
  const met = forPrograms(({ lp, corner, start, optimum, dualAt, ones, delta, numbers }) => {
    const multiple = delta.map((factor, i) => factor * (1n + (numbers[i] % 3n)));
    const duals = [ones, delta, multiple].map((factors) => dualAt(factors).bound);
    const chain = [rational(lp.objective, lp.tableau.determinant), lagrangian(corner, ones, start), ...duals, optimum];
    expect(chain.slice(1).every((bound, k) => isAtMost(chain[k], bound))).toBe(true);
    return !isAtMost(duals[2], duals[0]);
  });
  expect(met).toBeGreaterThan(2);
});

const FACTORS = Array.from({ length: 63 }, (_, k) => BigInt(k + 2));

test("Theorem 6 (ii) and (iii): the corollaries' factors are proposed, cut off lambda*, and by 6.2 raise the bound", () => {
  let strict = 0;
  const met = forPrograms(({ corner, at, dualAt, ones }) => {
    const dual = dualAt(ones);
    const { bound, multipliers: u, mixture, basisDeterminant } = dual;
    const row = ones.findIndex((_, i) => u.numerators[i] > 0n && mixture.some(({ point }) => point.basics[i] < 0n));
    if (row < 0) return false;
    const proposed = proposals(at(ones), dual, undefined).map((delta) => delta[row]);
    const values = mixture.map(({ point }) => point.basics[row]);
    const notDividing = (number) => FACTORS.find((factor) => number % factor !== 0n);
    const beyondSurplus = FACTORS.find((factor) => factor > values.reduce(max));
    for (const factor of [notDividing(gcdOf(values)), beyondSurplus].filter(Boolean)) {
      expect(proposed).toContain(factor);
      expect(mean(mixture, ({ basics }) => floorDiv(basics[row], factor)).numerator).toBeLessThan(0n);
    }
    expect(proposed).toContain(PRIMES.find((prime) => basisDeterminant % prime !== 0n));

    // X(u*) can be listed only if every step costs something at u*.
    const costs = stepCostsAt(corner, u);
    if (costs.includes(0n)) return true;
    const shortest = dot(costs, mixture[0].point.route);
    const spans = costs.map((cost) => shortest / cost);
    if (product(spans.map((span) => span + 1n)) > 5000n) return true;
    const active = routesWithin(spans)
      .filter((route) => dot(costs, route) === shortest)
      .map((route) => remainder(corner, route))
      .filter((rests) => rests.every((rest) => mod(rest, corner.determinant) === 0n));
    const factor = FACTORS.find((factor) => active.every((rests) => rests[row] % (factor * corner.determinant) !== 0n));
    if (!factor) return true;
    expect(proposed).toContain(factor);
    expect(isAtMost(dualAt(ones.with(row, factor)).bound, bound)).toBe(false);
    strict++;
    return true;
  });
  expect([met > 4, strict > 1]).toEqual([true, true]);
});

test("Theorem 7: its delta exceeds |Nx - b| near the region, and closes the gap with a mixture of solutions", () => {
  const met = forPrograms(({ program, points, corner, base, optimum, dualAt, ones }) => {
    const delta = theorem7Delta(corner, undefined, unlimited);
    // Y holds every x whose sum is at most one more than a solution's, and |Nx - b| is greatest at a vertex of Y.
    const sums = points.map((point) => corner.nonbasic.reduce((sum, { variable }) => sum + point[variable], 1n));
    for (const j of corner.steps.keys()) {
      const rests = remainder(corner, unit(corner.steps.length, j, sums.reduce(max, 1n)));
      expect(rests.every((rest, i) => abs(rest) < delta[i] * corner.determinant)).toBe(true);
    }
    if (base.order * product(delta) > 30_000n) return false;
    const { bound, mixture } = dualAt(delta);
    expect(bound).toEqual(optimum);
    expect(mixture.every(({ point }) => isFeasible(program, pointOf(corner, point.route)))).toBe(true);
    return !isAtMost(optimum, dualAt(ones).bound);
  });
  expect(met).toBeGreaterThan(2);
});

test("refining delta never lowers the bound, keeps one candidate a round, and ends at the optimum", () => {
  const met = forPrograms(({ corner, base, optimum, at, dualAt, ones }) => {
    const refinement = { corner, base, method: "ascent", cutoff: () => undefined };
    let solved = { supergroup: at(ones), dual: dualAt(ones) };
    const nextDeltas = () => candidateDeltas(refinement, solved, unlimited);
    for (let deltas = nextDeltas(); deltas.length > 0; deltas = nextDeltas()) {
      const [before, kept] = [solved.dual.bound, []];
      const candidate = ({ delta }, isKept) => isKept && kept.push(delta);
      solved = refine(refinement, solved, deltas, unlimited, { candidate, bound() {}, point() {}, group() {} });
      expect([isAtMost(before, solved.dual.bound), kept]).toEqual([true, [solved.supergroup.delta]]);
    }
    expect(solved.dual.bound).toEqual(optimum);
    return product(solved.supergroup.delta) > 1n;
  });
  expect(met).toBeGreaterThan(2);
});

test("the ladder finds the cheapest solution within the bounds, or that there is none", () => {
  const met = forPrograms(({ corner: open, base, numbers }) => {
    const quotients = numbers.map((upper) => ({ lower: 0n, upper: upper < 7n ? upper : undefined }));
    const corner = { ...open, quotients, spans: open.steps.map((_, j) => BigInt(2 + j)) };
    const incumbent = routeIncumbent(corner.costs);
    expect(finish(climbLadder(corner, base, incumbent, unlimited))).toBe(true);
    const costs = routesWithin(corner.spans).flatMap((route) =>
      isSolution(corner, route) ? [dot(corner.costs, route)] : [],
    );
    expect(incumbent.state.best).toBe(costs.length > 0 ? costs.reduce(min) : undefined);
    return costs.length > 0;
  });
  expect(met).toBeGreaterThan(10);
});
