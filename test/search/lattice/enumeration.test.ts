import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited } from "../../../src/core/budget.js";
import { dot } from "../../../src/core/integer.js";
import { denseRow } from "../../../src/core/program.js";
import { pointAt, reducedEmbedding, withVectors } from "../../../src/search/lattice/embed.js";
import { withLattice } from "../../../src/search/lattice/kernels/lattice.js";
import { isInside, regionOf } from "../../../src/search/lattice/region.js";
import { orthogonalise } from "../../../src/search/lattice/rigour.js";
import { allBut } from "../../../src/search/log.js";
import { solveModel } from "../../../src/solve/solve.js";
import { dice } from "../../presolve/programs.js";
import { finish } from "../../support/groups.js";
import { modelOf } from "../../support/models.js";
import { boxedPrograms, bruteForce, feasiblePoints } from "../../support/programs.js";
import { runs } from "../../support/runs.js";

/** Every point that the proof's enumeration reaches, after some tours of BKZ, in three parts. */
function listed(program, tours) {
  const placed = regionOf(program, unlimited);
  if (!placed) return [];
  const { region, pointOf } = placed;
  const embedding = finish(reducedEmbedding(region, unlimited));
  const toured = withLattice(embedding.basis, unlimited, (lattice) => {
    for (const blockSize of [undefined, ...tours]) expect(lattice.reduce(blockSize)).toBe(true);
    return lattice.vectors.slice();
  });
  const { basis } = withVectors(region, embedding, toured, unlimited);
  const points = basis.count === 0 ? [pointAt(region, basis.vectors)] : [];
  const orthogonal = orthogonalise(basis, unlimited);
  for (let part = 0; part < 3 && basis.count > 0; part++) {
    const visit = (offsets) => points.push(pointAt(region, offsets)) < 0;
    withLattice(basis, unlimited, (lattice) =>
      lattice.findAll(orthogonal, { level: basis.count >> 1, part, parts: 3 }, visit),
    );
  }
  return points
    .filter((point) => isInside(region, point))
    .map((point) => pointOf(point).join())
    .sort();
}

const magnified = fc
  .tuple(boxedPrograms({ columns: 7, span: 2 }), fc.constantFrom(16, 32, 53, 63, 120, 1300), fc.bigInt(0n, 2n))
  .map(([program, bits, width]) => {
    const corner = program.lower.map((least, j) => (j % 2 ? least : program.upper[j]));
    const entries = program.cost.map((cost, j) => (cost << BigInt(bits)) + BigInt(j * j));
    const side = dot(entries, corner);
    return {
      ...program,
      rows: [...program.rows.slice(1), denseRow(entries, side - width ** BigInt(bits) * width, side)],
    };
  });

test("the enumeration lists exactly the points of a box, with coefficients of any size", () => {
  fc.assert(
    fc.property(
      fc.oneof(boxedPrograms({ columns: 7, span: 3 }), magnified),
      fc.array(fc.integer({ min: 2, max: 8 }), { maxLength: 2 }),
      (program, tours) => {
        expect(listed(program, tours)).toEqual(
          feasiblePoints(program)
            .map((point) => point.join())
            .sort(),
        );
      },
    ),
    runs(80),
  );
});

/** Every set of the columns with this sum, by meeting in the middle in plain bigints. */
function subsetsWithSum(entries, side) {
  const sums = (half) =>
    half.reduce(
      (all, entry) =>
        all.flatMap(([sum, set]) => [
          [sum, `${set}0,`],
          [sum + entry, `${set}1,`],
        ]),
      [[0n, ""]],
    );
  const first = new Map();
  for (const [sum, set] of sums(entries.slice(0, 16))) first.set(sum, [...(first.get(sum) ?? []), set]);
  return sums(entries.slice(16)).flatMap(([sum, set]) =>
    (first.get(side - sum) ?? []).map((start) => (start + set).slice(0, -1)),
  );
}

test("in thirty dimensions, where pruning by the cube decides, it lists what meeting in the middle does", () => {
  let points = 0;
  fc.assert(
    fc.property(dice, (start) => {
      const roll = start();
      const rows = Array.from({ length: 3 }, () => Array.from({ length: 32 }, () => BigInt(roll(0, 60))));
      const sides = rows.map((row) => (row.reduce((sum, entry) => sum + entry) * BigInt(roll(48, 50))) / 100n);
      const packed = (values) => values.reduce((all, value) => (all << 16n) + value);
      const expected = subsetsWithSum(
        rows[0].map((_, j) => packed(rows.map((row) => row[j]))),
        packed(sides),
      );
      const program = {
        cost: rows[0].map(() => 0n),
        lower: rows[0].map(() => 0n),
        upper: rows[0].map(() => 1n),
        rows: rows.map((row, i) => denseRow(row, sides[i], sides[i])),
      };
      expect(listed(program, [10, 20])).toEqual(expected.sort());
      points += expected.length;
    }),
    { ...runs(1), endOnFailure: true },
  );
  expect(points).toBeGreaterThan(20);
});

const ALONE = { without: allBut("lp", "bkz") };

test("run alone, the search equals brute force, with an objective or none", () => {
  let proved = 0;
  fc.assert(
    fc.property(boxedPrograms({ columns: 8, rows: 2, entry: 300, span: 2 }), fc.boolean(), (boxed, isFree) => {
      const program = isFree ? { ...boxed, cost: boxed.cost.map(() => 0n) } : boxed;
      const { status, objective, stats } = solveModel(modelOf(program), ALONE, unlimited);
      // It does not apply where an objective comes with loose rows, and then no search is left.
      if (status !== "limit") expect(objective?.numerator).toBe(bruteForce(program));
      if (status !== "limit" && stats.route === "bkz") proved++;
    }),
    runs(300),
  );
  expect(proved).toBeGreaterThan(10);
});

test.each([
  [50, 50],
  [40, 1000],
  [150, 40],
])("a subset of %i items of %i bits is found", (n, bits) => {
  const entries = fc.sample(fc.noBias(fc.bigInt(1n, 1n << BigInt(bits))), n);
  const side = entries.reduce((sum, entry, j) => (j % 2 ? sum + entry : sum), 0n);
  const program = {
    cost: entries.map(() => 0n),
    lower: entries.map(() => 0n),
    upper: entries.map(() => 1n),
    rows: [denseRow(entries, side, side)],
  };
  expect(solveModel(modelOf(program), ALONE, unlimited)).toMatchObject({ status: "optimal", stats: { route: "bkz" } });
});
