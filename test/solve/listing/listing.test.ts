import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { metered, unlimited, within } from "../../../src/core/budget.js";
import { ascending, dot } from "../../../src/core/integer.js";
import { costAt, denseRow } from "../../../src/core/program.js";
import { compare, formatRational, rational } from "../../../src/core/rational.js";
import { finish } from "../../../src/core/work.js";
import { solveDensely } from "../../../src/lp/dense.js";
import { lower } from "../../../src/model/lower.js";
import { regionOf } from "../../../src/search/lattice/region.js";
import { allBut } from "../../../src/search/log.js";
import { listByRoutes } from "../../../src/search/portfolio.js";
import { LISTERS, listBox } from "../../../src/solve/listing/box.js";
import { countSolutions } from "../../../src/solve/listing/count.js";
import { listSolutions } from "../../../src/solve/listing/list.js";
import { merged } from "../../../src/solve/listing/merge.js";
import { moved } from "../../../src/solve/listing/moves.js";
import { listByParts } from "../../../src/solve/listing/partition.js";
import { runListing } from "../../../src/solve/listing/queries.js";
import { planSeries } from "../../../src/solve/listing/series.js";
import { assignmentsOf, mixedModels } from "../../support/mixed.js";
import { modelOf } from "../../support/models.js";
import { boxedPrograms, feasiblePoints } from "../../support/programs.js";
import { runs } from "../../support/runs.js";

const fresh = () => metered(within(unlimited, 20_000));
const sorted = (points) => points.map(String).sort();

function listed(model, parameters = {}) {
  const [found, budget] = [[], fresh()];
  runListing(listSolutions(model, parameters, budget), (page) => found.push(...page), budget);
  return found;
}

const pointsIn = (box, team) =>
  [...listBox(box, box.upper, undefined, fresh(), team)].flat().map((moves) => moved(box.upper, moves));

const rowsWith = (program, change) =>
  program.rows.map((row) =>
    change(
      row,
      program.cost.map((_, j) => row.coefficients[row.columns.indexOf(j)] ?? 0n),
    ),
  );

/** A copy of the first column, at the same cost or a higher one: presolve would drop it. */
const withTwin = (program, extra) => ({
  cost: [...program.cost, program.cost[0] + extra],
  lower: [...program.lower, 0n],
  upper: [...program.upper, 2n],
  rows: rowsWith(program, (row, entries) => denseRow([...entries, entries[0]], row.lower, row.upper)),
});

/** The same points, with entries far beyond doubles: what is added to a row's sum is less than half of the new unit. */
const blurred = (program) => ({
  ...program,
  rows: rowsWith(program, ({ lower, upper }, entries) =>
    denseRow(
      entries.map((entry, j) => (entry << 80n) + BigInt(j + 1) * 3n ** 40n),
      lower === undefined ? undefined : (lower << 80n) - 2n ** 79n,
      upper === undefined ? undefined : (upper << 80n) + 2n ** 79n,
    ),
  ),
});

/** The same points, with free variables: each bound has become a row. */
function freed(program) {
  const unit = (j) => program.cost.map((_, k) => BigInt(k === j));
  const bounds = program.cost.map((_, j) => denseRow(unit(j), program.lower[j], program.upper[j]));
  return {
    ...program,
    lower: bounds.map(() => undefined),
    upper: bounds.map(() => undefined),
    rows: [...program.rows, ...bounds],
  };
}

const small = fc.noBias(fc.oneof(boxedPrograms(), boxedPrograms({ columns: 6, rows: 2, entry: 40, span: 3 })));
const programs = fc.oneof(
  small,
  small.map((program) => ({ ...program, cost: program.cost.map(() => 0n) })),
  fc.tuple(small, fc.bigInt(0n, 1n)).map(([program, extra]) => withTwin(program, extra)),
  small.map(blurred),
  small.map((program) => ({ ...program, cost: program.cost.map((price, j) => price * 10n ** 20n + BigInt(j)) })),
);

/** How many points the reader means to take only sizes the bands. */
const expectations = fc.constantFrom(undefined, 1, 5, 1000);

test.each([[LISTERS], [["descent"]], [["branch"]], [["routes"]], [[]], [["lattice", "descent"]]])(
  "by %j, the list is every point once, in order",
  (listers) => {
    fc.assert(
      fc.property(
        programs,
        fc.boolean(),
        fc.option(fc.bigInt(0n, 30n), { freq: 2 }),
        expectations,
        (program, isFree, reach, expected) => {
          const all = feasiblePoints(program);
          const [least] = all.map((point) => dot(program.cost, point)).sort(ascending);
          const wanted = all.filter((point) => reach === null || dot(program.cost, point) <= least + reach);
          const found = listed(modelOf(isFree ? freed(program) : program), {
            listers,
            wanted: expected,
            within: reach === null ? undefined : rational(reach),
          });
          expect(sorted(found.map(({ values }) => values.map(({ numerator }) => numerator)))).toEqual(sorted(wanted));
          expect(found.map(({ objective }) => objective.numerator)).toEqual(
            wanted.map((point) => dot(program.cost, point)).sort(ascending),
          );
        },
      ),
      runs(15),
    );
  },
);

test("however the turns fall, the merged list has each solution once, in order", () => {
  const turns = fc.array(fc.constantFrom(0, 0, 1e6, 4e7), { minLength: 1, maxLength: 9 });
  fc.assert(
    fc.property(small, turns, (program, works) => {
      const model = modelOf({ ...program, cost: program.cost.map((price) => price % 3n) });
      const all = listed(model);
      fc.pre(all.length > 1 && all.length < 150);
      const budget = fresh();
      function* slowly() {
        for (const [k, solution] of all.entries()) {
          budget.meter.work += works[k % works.length];
          yield [solution];
        }
      }
      const found = [all[0]];
      const parts = listByParts(model, all[0], () => true, budget);
      runListing(merged(model, all[0], slowly(), parts, budget), (page) => found.push(...page), budget);
      const keys = (list) => sorted(list.map(({ values }) => values.map(formatRational)));
      expect([keys(found), found.map(({ objective }) => objective)]).toEqual([
        keys(all),
        all.map(({ objective }) => objective),
      ]);
    }),
    runs(20),
  );
});

describe.each(["enumeration", "sparse", "lattice"])("the group's %s search alone", (stage) => {
  const wide = fc.noBias(boxedPrograms({ columns: 7, rows: 3, entry: 100, span: 2 }));
  test("offers every point of a band of costs", () => {
    const twinned = fc.tuple(small, fc.bigInt(0n, 1n)).map(([program, extra]) => withTwin(program, extra));
    let completed = 0;
    fc.assert(
      fc.property(fc.oneof(small, wide, twinned), fc.nat(), fc.nat(), (program, from, to) => {
        const all = feasiblePoints(program);
        fc.pre(all.length > 0 && all.length < 3000);
        const band = [from, to].map((k) => dot(program.cost, all[k % all.length])).sort(ascending);
        const isInBand = (point) => dot(program.cost, point) >= band[0] && dot(program.cost, point) <= band[1];
        const offered = new Set();
        const take = (point) => isInBand(point) && offered.add(String(point));
        // A search may say that it cannot list these routes.
        if (!finish(listByRoutes({ program, budget: fresh(), without: allBut("lp", stage) }, band, take))) return;
        completed++;
        expect([...offered].sort()).toEqual(sorted(all.filter(isInBand)));
      }),
      runs(30),
    );
    expect(completed).toBeGreaterThan(20);
  });
});

test("the lattice alone lists every point of a narrow box", () => {
  fc.assert(
    fc.property(small, (program) => {
      expect(sorted(pointsIn(program, { listers: ["lattice"] }))).toEqual(sorted(feasiblePoints(program)));
    }),
    runs(40),
  );
});

/** Long enough for the descent to build its tables, and for the other searches to join in. */
test("searches that take turns give no point twice, and lose none", () => {
  const row = fc.array(fc.noBias(fc.bigInt(1n, 60n)), { minLength: 26, maxLength: 26 });
  fc.assert(
    fc.property(row, row, (a, b) => {
      const ones = a.map(() => 1n);
      const half = (entries) => denseRow(entries, dot(entries, ones) / 2n, dot(entries, ones) / 2n);
      const program = { cost: a.map(() => 0n), lower: a.map(() => 0n), upper: ones, rows: [half(a), half(b)] };
      const points = pointsIn(program);
      const ways = planSeries(regionOf(program, unlimited).region, unlimited).count();
      expect([BigInt(points.length), new Set(sorted(points)).size]).toEqual([ways, points.length]);
    }),
    { ...runs(1), endOnFailure: true },
  );
});

test("the count is the number of points, by the series and otherwise", () => {
  fc.assert(
    fc.property(programs, fc.boolean(), (program, isFree) => {
      const count = BigInt(feasiblePoints(program).length);
      expect(countSolutions(modelOf(isFree ? freed(program) : program), fresh())).toEqual({ count });
      const placed = regionOf(program, unlimited);
      const series = placed && planSeries(placed.region, { ...unlimited, memory: 2 ** 20 });
      if (series) expect(series.count()).toBe(count);
    }),
    runs(40),
  );
});

test("counts on both sides of 2^52 and 2^104 equal a bigint dynamic program's", () => {
  const item = fc.tuple(fc.integer({ min: 1, max: 12 }), fc.constantFrom(1, 3, 20, 999));
  const sizes = new Set();
  fc.assert(
    fc.property(
      fc.noBias(fc.array(item, { minLength: 1, maxLength: 60, size: "max" })),
      fc.noBias(fc.nat(400)),
      (items, side) => {
        let ways = Array.from({ length: side + 1 }, (_, sum) => BigInt(sum === 0));
        for (const [size, span] of items) {
          const before = ways;
          ways = [...ways];
          for (let sum = size; sum <= side; sum++)
            ways[sum] += ways[sum - size] - (before[sum - size * (span + 1)] ?? 0n);
        }
        const row = denseRow(
          items.map(([size]) => BigInt(size)),
          BigInt(side),
          BigInt(side),
        );
        const program = {
          cost: items.map(() => 0n),
          lower: items.map(() => 0n),
          upper: items.map(([, span]) => BigInt(span)),
          rows: [row],
        };
        expect(countSolutions(modelOf(program), fresh())).toEqual({ count: ways[side] });
        sizes.add(Math.min(2, Math.floor(ways[side].toString(2).length / 52)));
      },
    ),
    runs(20),
  );
  expect(sizes.size).toBe(3);
});

test("a mixed model has one solution for each choice of its integers, with the best continuous values", () => {
  fc.assert(
    fc.property(mixedModels({ integers: 3, reals: 2, rows: 3 }, "plain"), (model) => {
      const { program, objective } = lower(model, unlimited, true);
      const solved = assignmentsOf(program)
        .map((node) => solveDensely(node, unlimited))
        .filter(({ status }) => status !== "infeasible");
      expect(countSolutions(model, fresh())).toEqual({ count: BigInt(solved.length) });
      if (solved.some(({ status }) => status === "unbounded")) {
        expect(() => listed(model)).toThrow(/objective is unbounded/);
        return;
      }
      const found = listed(model);
      const wanted = solved
        .map(({ point }) => costAt(program, point))
        .sort(compare)
        .map(objective);
      expect(found.map((own) => formatRational(own.objective))).toEqual(wanted.map(formatRational));
      const integers = found.map(({ values }) => `${values.filter((_, j) => program.integer[j]).map(formatRational)}`);
      expect(new Set(integers).size).toBe(found.length);
    }),
    runs(12),
  );
});
