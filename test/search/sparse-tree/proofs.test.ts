/** The steps that the sparse tree's proofs rest on, each against every point of a small program, in bigints. */

import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited } from "../../../src/core/budget.js";
import { dot } from "../../../src/core/integer.js";
import { activity, costAt, denseRow, isFeasible } from "../../../src/core/program.js";
import { compare, fromDouble, rational } from "../../../src/core/rational.js";
import { solveDensely } from "../../../src/lp/dense.js";
import { floatLpOf, outwards } from "../../../src/lp/float.js";
import { Domain } from "../../../src/presolve/domain.js";
import { fixByReducedCost } from "../../../src/search/sparse-tree/bounding.js";
import { deriveCut } from "../../../src/search/sparse-tree/cuts/derive.js";
import { polish } from "../../../src/search/sparse-tree/cuts/polish.js";
import { offerRounded } from "../../../src/search/sparse-tree/exact.js";
import { openSparseMip } from "../../../src/search/sparse-tree/mip.js";
import { problemOf } from "../../support/mixed.js";
import { runs } from "../../support/runs.js";
import { drawn, list } from "../dense-tree/instances.js";

const pick = (draw, values) => values[draw(0, values.length - 1)];

/**
 * A program of four columns, of which the last `reals` are continuous, and its feasible points whose continuous values are multiples
 * of 1 / unit. The points are numerators over the unit. Large entries are rounded by doubles, and sides often pass through a point.
 */
function smallProgram(draw, reals = draw(0, 2), realEntry = undefined) {
  const unit = pick(draw, [1n, 2n, 3n, 10n]);
  const scale = pick(draw, [1n, 1n, 10n ** 17n]);
  const integer = list(4, (j) => j < 4 - reals);
  const values = integer.map((isInteger) => {
    const first = draw(-3, 3);
    return list(draw(1, 4), (k) => BigInt(first + k) * (isInteger ? unit : 1n));
  });
  const grid = values.reduce((points, own) => points.flatMap((point) => own.map((value) => [...point, value])), [[]]);
  const entry = () => BigInt(draw(-7, 7)) * scale + BigInt(draw(-1, 1));
  const planted = pick(draw, grid);
  const rows = list(draw(1, 3), () => {
    const entries = integer.map((isInteger) => (!isInteger && realEntry ? realEntry() : entry()));
    const side = (sign) => dot(entries, planted) + sign * pick(draw, [0n, 0n, 1n, 4n * scale, 9n * scale * unit]);
    const sense = draw(0, 2);
    return denseRow(entries, sense > 0 ? side(-1n) : undefined, sense < 2 ? side(1n) : undefined);
  });
  const [lower, upper] = [values.map((own) => own[0]), values.map((own) => own.at(-1))];
  const program = { cost: list(4, entry), lower, upper, rows, integer, unit };
  return { program, grid, points: grid.filter((point) => isFeasible(program, point, unit)) };
}

/** Calls `check` with the uniform draws of each of `count` seeded cases. */
const forDraws = (count, check) =>
  fc.assert(
    fc.property(
      drawn((draw) => draw),
      (draw) => void check(draw),
    ),
    runs(count),
  );

function withMip(program, use) {
  const mip = openSparseMip(problemOf(program), floatLpOf(program, unlimited), false, undefined);
  try {
    use(mip);
  } finally {
    mip.relaxation.simplex.release();
  }
}

const satisfies = ({ coefficients, side }, point) =>
  [...coefficients].reduce((sum, [j, a]) => sum + a * point[j], 0n) <= side;

const isInDomain = ({ lower, upper }, point, unit) =>
  point.every((value, j) => {
    const exact = rational(value, unit);
    const isAbove = lower[j] === -Infinity || compare(fromDouble(lower[j]), exact) <= 0;
    return isAbove && (upper[j] === Infinity || compare(exact, fromDouble(upper[j])) <= 0);
  });

/** A limit at the cost of one of the points, and the points that are within it. */
function drawLimit(draw, { program, points }) {
  const most = dot(program.cost, pick(draw, points));
  return [outwards(rational(most, program.unit), 1), points.filter((point) => dot(program.cost, point) <= most)];
}

test("a cut from any recipe keeps every point, before and after polishing", () => {
  const cutting = new Set();
  forDraws(1500, (draw) => {
    const { program, grid, points } = smallProgram(draw);
    const { rows, integer, unit } = program;
    const isWhole = Uint8Array.from([...integer, ...rows.map(({ columns }) => columns.every((j) => integer[j]))]);
    const addends = list(draw(1, 3), (k) => {
      const row = draw(0, rows.length - 1);
      const cancels = k > 0 && draw(0, 1) ? pick(draw, [...rows[row].columns, undefined]) : undefined;
      return cancels === undefined ? { row, times: BigInt(draw(-4, 4)) } : { row, cancels };
    });
    const recipe = {
      addends,
      fromUpper: new Set(
        [...isWhole.keys()].filter((v) => (v >= 4 && rows[v - 4].lower === undefined) || draw(0, 2) === 0),
      ),
      divisor: draw(0, 1) ? { value: BigInt(draw(1, 12)) } : { variable: draw(0, isWhole.length - 1) },
      parts: pick(draw, [1, -1, 2, -4, 8]),
    };
    const cut = deriveCut(program, isWhole, recipe, unlimited);
    if (!cut) return;
    expect(points.filter((point) => !satisfies(cut, point))).toEqual([]);
    const row = polish(cut, program, () => draw(0, 1) === 0);
    if (!row) return;
    expect(points.filter((point) => activity(row, point) > row.upper)).toEqual([]);
    if (grid.some((point) => activity(row, point) > row.upper)) cutting.add(unit);
  });
  expect(cutting.size).toBe(4);
});

test("polishing any inequality keeps its points, and leaves coefficients that doubles hold exactly", () => {
  let cutting = 0;
  forDraws(1000, (draw) => {
    const { program, grid } = smallProgram(draw);
    const [bits, factor] = [pick(draw, [0n, 30n, 70n]), BigInt(draw(1, 6))];
    const entries = list(
      4,
      () => factor * ((BigInt(draw(-9, 9)) << pick(draw, [bits, bits, 0n])) + BigInt(draw(-2, 2))),
    );
    const cut = { coefficients: new Map(entries.entries()), side: dot(entries, pick(draw, grid)) + BigInt(draw(0, 2)) };
    const kept = grid.filter((point) => satisfies(cut, point));
    const row = polish(cut, program, () => draw(0, 1) === 0);
    if (!row) return;
    expect(kept.filter((point) => activity(row, point) > row.upper)).toEqual([]);
    expect(row.coefficients.filter((a) => a === 0n || !Number.isSafeInteger(Number(a)))).toEqual([]);
    cutting += Number(grid.some((point) => activity(row, point) > row.upper));
  });
  expect(cutting).toBeGreaterThan(300);
});

test("polishing an inequality in continuous columns keeps its whole region", () => {
  forDraws(150, (draw) => {
    const { program, grid } = smallProgram(draw, 4);
    const entries = list(4, () => (BigInt(draw(-9, 9)) << pick(draw, [70n, 60n, 0n])) + BigInt(draw(-2, 2)));
    const side = dot(entries, pick(draw, grid)) + BigInt(draw(0, 2));
    const row = polish({ coefficients: new Map(entries.entries()), side }, program, () => draw(0, 1) === 0);
    if (!row) return;
    const cost = list(4, (j) => -(row.coefficients[row.columns.indexOf(j)] ?? 0n));
    const region = { ...program, cost, rows: [denseRow(entries, undefined, side)] };
    const least = costAt(region, solveDensely(region, unlimited).point);
    expect(compare(least, rational(-row.upper, program.unit))).toBeGreaterThanOrEqual(0);
  });
});

test("reduced-cost fixing from any prices keeps every point within the limit", () => {
  let fixings = 0;
  forDraws(400, (draw) => {
    const drawnProgram = smallProgram(draw);
    const [limit, wanted] = drawLimit(draw, drawnProgram);
    const { program } = drawnProgram;
    withMip(program, (mip) => {
      const { relaxation, domain } = mip;
      relaxation.simplex.solve({ pivots: 100 });
      const prices = relaxation.simplex.duals().map((price) => pick(draw, [price, price, 0, draw(-9, 9) / 7]));
      const bound = relaxation.prover.bound(prices, domain);
      expect(fixByReducedCost({ ...mip, limit }, bound)).toBe(true);
      expect(wanted.filter((point) => !isInDomain(domain, point, program.unit))).toEqual([]);
      fixings += domain.mark();
    });
  });
  expect(fixings).toBeGreaterThan(40);
});

test("propagation down a path of branchings loses no point, and undoing restores the bounds", () => {
  let [inferences, empties] = [0, 0];
  forDraws(800, (draw) => {
    const drawnProgram = smallProgram(draw);
    const { program } = drawnProgram;
    let [limit, wanted] = draw(0, 1) ? drawLimit(draw, drawnProgram) : [Infinity, drawnProgram.points];
    // Dropping bounds only adds points, so those that are listed must still be kept.
    const opened = (sides) => sides.map((side) => (draw(0, 7) === 0 ? undefined : side));
    const lp = floatLpOf({ ...program, lower: opened(program.lower), upper: opened(program.upper) }, unlimited);
    const domain = new Domain(lp, program.integer, unlimited);
    domain.setLimit(limit);
    for (let depth = 0, isOpen = true; depth < 4 && isOpen; depth++) {
      const mark = domain.mark();
      isOpen = domain.propagate();
      inferences += domain.mark() - mark;
      empties += Number(!isOpen);
      expect(wanted.filter((point) => !isOpen || !isInDomain(domain, point, program.unit))).toEqual([]);
      const j = draw(0, 1);
      const value = Number(program.lower[j] / program.unit) + draw(0, 2);
      const [least, most] = draw(0, 1) ? [-Infinity, value] : [value, Infinity];
      wanted = wanted.filter((point) => point[j] / program.unit >= least && point[j] / program.unit <= most);
      isOpen &&= domain.narrow(j, least, most);
    }
    domain.undo(0);
    expect([domain.lower, domain.upper]).toEqual([lp.lower.slice(0, 4), lp.upper.slice(0, 4)]);
  });
  expect([inferences > 400, empties > 10]).toEqual([true, true]);
});

test("a rounded point gets the best continuous part, or is refused if it has none", () => {
  const answers = new Set();
  forDraws(300, (draw) => {
    // With one continuous column whose entries are 0, 1 or -1, the best value is a multiple of 1 / unit.
    const { program, grid, points } = smallProgram(draw, draw(0, 1), () => BigInt(draw(-1, 1)));
    const target = pick(draw, draw(0, 1) ? points : grid);
    const [best] = points
      .filter((point) => point.every((value, j) => !program.integer[j] || value === target[j]))
      .map((numerators) => costAt(program, { numerators, denominator: program.unit }))
      .sort(compare);
    const values = Float64Array.from(target, (value, j) =>
      program.integer[j] ? Number(value / program.unit) + draw(-49, 49) / 100 : Number.NaN,
    );
    withMip(program, (mip) => {
      const basis = draw(0, 1) ? Int8Array.from(mip.lp.lower, () => draw(-1, 1)) : undefined;
      expect(offerRounded(mip, values.with(0, pick(draw, [Number.NaN, Infinity])), basis)).toBe(false);
      expect([offerRounded(mip, values, basis), mip.incumbent.cutoff()]).toEqual([best !== undefined, best]);
      expect(offerRounded(mip, values, basis)).toBe(false);
    });
    answers.add(best === undefined);
  });
  expect(answers.size).toBe(2);
});
