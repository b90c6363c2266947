import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited } from "../../src/core/budget.js";
import { dot, unit } from "../../src/core/integer.js";
import { activity, denseRow, isFeasible, type Program, type Side } from "../../src/core/program.js";
import { solveLp } from "../../src/lp/exact/simplex.js";
import { dropSlackSides, isDescending, recessionRay, slide } from "../../src/presolve/recession.js";
import { inIntegers, presolved } from "../support/programs.js";
import { runs } from "../support/runs.js";
import { pointsNear, programOf, structuredPrograms } from "./programs.js";

const programs = structuredPrograms({ columns: [1, 4], rows: [0, 3], span: 2, density: 80, open: 55 });
const zero = (side: Side) => (side === undefined ? undefined : 0n);

const coneOf = ({ cost, lower, upper, rows }: Program, least: Side, most: Side): Program => ({
  cost,
  lower: lower.map(zero),
  upper: upper.map(zero),
  rows: [
    ...rows.map((row) => ({ ...row, lower: zero(row.lower), upper: zero(row.upper) })),
    denseRow(cost, least, most),
  ],
});

/** Whether `direction . x` takes a value other than 0 in the cone. */
const varies = (cone: Program, direction: bigint[]) =>
  [1n, -1n].some(
    (sign) => solveLp({ ...cone, cost: direction.map((entry) => sign * entry) }, unlimited).status === "unbounded",
  );

test("the ray is in the cone, and slackens exactly the sides that some ray does", () => {
  const property = fc.property(programs, fc.boolean(), (program, level) => {
    const n = program.cost.length;
    const cone = level ? coneOf(program, 0n, 0n) : coneOf(program, undefined, undefined);
    const ray = recessionRay(program, unlimited, level);
    const sides = [
      ...program.lower.map((lower, j) => denseRow(unit(n, j), lower, program.upper[j])),
      ...program.rows,
    ].filter(({ lower, upper }) => lower !== undefined || upper !== undefined);
    const expected = sides.map((row) =>
      varies(
        cone,
        program.cost.map((_, j) => activity(row, unit(n, j))),
      ),
    );
    expect(ray !== undefined).toBe(expected.includes(true));
    if (!ray) return;
    expect(isFeasible(cone, ray)).toBe(true);
    expect(sides.map((row) => activity(row, ray) !== 0n)).toEqual(expected);
  });
  fc.assert(property, runs(300));
});

test("a program descends when its cone holds a point of cost -1", () => {
  const property = fc.property(programs, (program) => {
    expect(isDescending(program, unlimited)).toBe(
      solveLp(coneOf(program, -1n, -1n), unlimited).status !== "infeasible",
    );
  });
  fc.assert(property, runs(300));
});

test("dropping slack sides keeps every cost, and presolve then leaves bounded level sets", () => {
  const property = fc.property(programs, (program) => {
    const { program: relaxed, restore } = inIntegers(dropSlackSides(program, unlimited));
    const isRestored = (point: bigint[]) =>
      isFeasible(program, restore(point)) && dot(program.cost, restore(point)) === dot(program.cost, point);
    expect(pointsNear(relaxed, 2n).find((point) => !isRestored(point))).toBeUndefined();
    expect(pointsNear(program, 2n).find((point) => !isFeasible(relaxed, point))).toBeUndefined();
    const reduced = presolved(relaxed)?.program;
    if (!reduced || isDescending(program, unlimited)) return;
    const level = coneOf(reduced, undefined, 0n);
    expect(reduced.cost.filter((_, j) => varies(level, unit(reduced.cost.length, j)))).toEqual([]);
  });
  fc.assert(property, runs(300));
});

test("a point slides no further than it must", () => {
  const program = programOf([0, 0], [[[3, -5], "=", 1]]);
  const ray = recessionRay(program, unlimited, true) as bigint[];
  expect(ray).toEqual([5n, 3n]);
  expect(slide(program, [-13n, -8n], ray)).toEqual([2n, 1n]);
  expect(slide(program, [12n, 7n], ray)).toEqual([12n, 7n]);
});
