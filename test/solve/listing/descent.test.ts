import fc from "fast-check";
import { expect, test } from "vitest";
import { metered, unlimited } from "../../../src/core/budget.js";
import { ascending, dot } from "../../../src/core/integer.js";
import { activity, denseRow } from "../../../src/core/program.js";
import { openWorkspace } from "../../../src/core/wasm/workspace.js";
import { finish } from "../../../src/core/work.js";
import { countsOf, descentOf } from "../../../src/solve/listing/descent.js";
import { guideOf } from "../../../src/solve/listing/guide.js";
import { openDescent } from "../../../src/solve/listing/kernels/descent.js";
import { residuesBytes, residueTables } from "../../../src/solve/listing/kernels/residues.js";
import { moved } from "../../../src/solve/listing/moves.js";
import { boxedPrograms, feasiblePoints } from "../../support/programs.js";
import { runs } from "../../support/runs.js";

test("a table of residues has the least weights that bigints give", () => {
  const column = fc.record({
    step: fc.integer({ min: -(2 ** 45), max: 2 ** 45 }),
    weight: fc.integer({ min: -(2 ** 45), max: 2 ** 45 }),
    span: fc.nat(9),
  });
  fc.assert(
    fc.property(
      fc.array(column, { minLength: 1, maxLength: 4 }),
      fc.integer({ min: 1, max: 17 }),
      (columns, modulus) => {
        const space = openWorkspace(residuesBytes(columns, modulus), unlimited);
        const addresses = finish(residueTables(space, columns, modulus, unlimited));
        const tables = addresses.map((address) => new Float64Array(space.memory.buffer, address, modulus).slice());
        space.release();
        for (const [k, table] of tables.entries()) {
          const rest = columns.slice(k + 1);
          const of = (key) => rest.map((own) => BigInt(own[key]));
          const points = feasiblePoints({ cost: of("weight"), lower: rest.map(() => 0n), upper: of("span"), rows: [] });
          const least = (r) =>
            points
              .filter((point) => (dot(of("step"), point) - BigInt(r)) % BigInt(modulus) === 0n)
              .map((point) => dot(of("weight"), point))
              .sort(ascending)[0];
          expect([...table]).toEqual(Array.from(table, (_, r) => Number(least(r) ?? Number.POSITIVE_INFINITY)));
        }
      },
    ),
    runs(20),
  );
});

/** The same program, with sums close to the 2^50 that the kernel allows. */
const enlarged = (program) => ({
  ...program,
  rows: program.rows.map(({ columns, coefficients, lower, upper }) => ({
    columns,
    coefficients: coefficients.map((entry) => entry * 3n ** 24n),
    lower: lower && lower * 3n ** 24n,
    upper: upper && upper * 3n ** 24n,
  })),
});

test("the kernel gives every point in order, wherever it pauses and whenever its tables change", () => {
  const small = fc.noBias(boxedPrograms({ columns: 6, rows: 2, entry: 40, span: 3 }));
  const turns = fc.array(fc.record({ allowance: fc.integer({ min: 1, max: 200 }), modulus: fc.nat(30) }), {
    minLength: 1,
  });
  fc.assert(
    fc.property(fc.oneof(small, small.map(enlarged)), turns, (given, turns) => {
      const guide = guideOf(given, given.upper, undefined, unlimited);
      const counts = guide?.order.length > 0 && countsOf(guide);
      fc.pre(counts && !counts.isCoarse.includes(true));
      const { program, order, tables } = guide;
      const withSlack = (point) => (tables ? [...point, activity(given.rows[tables.equation], point)] : point);
      const expected = feasiblePoints(given)
        .map(withSlack)
        .map((point) => order.map((j) => Number(point[j] - program.lower[j])))
        .sort((a, b) => a.map((count, k) => count - b[k]).find(Boolean));

      const kernel = openDescent(counts, unlimited);
      const found = [];
      for (let k = 0; !kernel.isDone(); k++) {
        const { allowance, modulus } = turns[k % turns.length];
        if (tables && modulus > 0 && k < turns.length) finish(kernel.tabulate(modulus));
        const changes = kernel.advance(allowance);
        for (let at = 0; at < changes.length; at++) {
          const point = counts.levels.map(({ usual }) => usual);
          for (; changes[at] >= 0; at += 2) point[changes[at]] = changes[at + 1] + 0;
          found.push(point);
        }
      }
      kernel.release();
      expect(found).toEqual(expected);
    }),
    runs(40),
  );
});

test.each([1n, 3n ** 50n])("at each pause, it has passed just the points that it has given (unit %s)", (unit) => {
  const entries = [3n, 5n, 7n, 11n, 13n].map((entry) => entry * unit + 1n);
  const program = {
    cost: entries.map(() => 0n),
    lower: entries.map(() => -2n),
    upper: entries.map(() => 8n),
    rows: [denseRow(entries, 100n * unit, 104n * unit)],
  };
  const all = feasiblePoints(program);
  const centre = [-5n, 0n, 1n, 8n, 9n];
  const guide = guideOf(program, centre, undefined, unlimited);
  const descent = descentOf(guide, countsOf(guide), metered(unlimited));
  const given = [];
  let pauses = 0;
  for (const _ of descent.steps((moves) => given.push(String(moved(centre, moves))))) {
    expect(all.filter(descent.hasPassed).map(String).sort()).toEqual(given.sort());
    pauses++;
  }
  descent.release();
  expect([given.length, pauses > 3]).toEqual([all.length, true]);
});
