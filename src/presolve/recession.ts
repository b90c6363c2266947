/**
 * The recession cone: the directions in which the linear relaxation goes on for ever. Its data are integers, so each ray
 * has an integer multiple, which leads from an integer point to integer points. A ray of cost 0 that slackens a side
 * makes that side needless, as any point can slide along it until the side holds. With those sides gone, the only rays
 * of cost 0 are whole lines, which presolve removes; then, unless a ray descends, the points below any cost are finite.
 *
 * For example, 3x - 5y = 1 with x, y >= 0 and no costs has the ray (5, 3). Both bounds go, the equation is solved in free
 * variables, and a solution such as (-3, -2) slides to (2, 1).
 */

import type { Budget } from "../core/budget.js";
import { abs, ceilDiv, dot, gcdOf, max, zeros } from "../core/integer.js";
import { activity, denseRow, type Point, type Program, type Row, type Side, times } from "../core/program.js";
import type { Fractions } from "../core/rational.js";
import { ZERO } from "../core/rational.js";
import { solveBySize } from "../lp/solve.js";
import { impliedBounds } from "./bounds.js";
import type { Reduction } from "./postsolve.js";

/** The recession cone, cut down to the columns that can move in it. `columns` has their numbers in the program. */
interface Cone extends Program {
  readonly columns: readonly number[];
}

const homogeneous = (side: Side): Side => times(side, 0n);

/** A positive multiple of an optimal point, of a program that 0 satisfies. Undefined if it is unbounded. */
function optimumOf(program: Program, budget: Budget): Point | undefined {
  const solution = solveBySize(program, budget);
  return solution.status === "optimal" ? solution.point.numerators : undefined;
}

/** The rays whose cost is from `least` to `most`. Signs alone rule out most columns, often all of them. */
function coneOf(program: Program, least: Side, most: Side, budget: Budget): Cone | undefined {
  if (program.lower.every((side, j) => side !== undefined && program.upper[j] !== undefined)) return undefined;
  const lower = program.lower.map(homogeneous);
  const upper = program.upper.map(homogeneous);
  const rows = [...program.rows, denseRow(program.cost, least, most)]
    .filter((row) => row.lower !== undefined || row.upper !== undefined)
    .map((row) => ({ ...row, lower: homogeneous(row.lower), upper: homogeneous(row.upper) }));
  const signs = impliedBounds({ cost: program.cost, lower, upper, rows }, budget) ?? { lower, upper };
  const columns: number[] = [];
  const position = lower.map((_, j) => (signs.lower[j] === 0n && signs.upper[j] === 0n ? -1 : columns.push(j) - 1));
  if (columns.length === 0) return undefined;
  const restricted = rows.map((row) => ({
    ...row,
    columns: row.columns.map((j) => position[j]).filter((k) => k >= 0),
    coefficients: row.coefficients.filter((_, k) => position[row.columns[k]] >= 0),
  }));
  return {
    columns,
    cost: columns.map((j) => program.cost[j]),
    lower: columns.map((j) => lower[j]),
    upper: columns.map((j) => upper[j]),
    rows: restricted.filter((row) => row.columns.length > 0),
  };
}

/** Whether some ray has a negative cost. If so, the program is unbounded unless it is infeasible. */
export function isDescending(program: Program, budget: Budget): boolean {
  const { cost, lower, upper } = program;
  if (cost.every((price, j) => price === 0n || (price > 0n ? lower[j] : upper[j]) !== undefined)) return false;
  const cone = coneOf(program, undefined, 0n, budget);
  return cone !== undefined && !optimumOf(cone, budget);
}

/** Whether there is any ray that slackens a bound or a side. */
export const isEndless = (program: Program, budget: Budget): boolean =>
  !!(axisRay({ ...program, cost: zeros(program.cost.length) }) ?? recessionRay(program, budget, false));

/** An integer ray, of cost 0 if `level`, that slackens every bound and side that any such ray does; undefined if none. */
export function recessionRay(program: Program, budget: Budget, level: boolean): Point | undefined {
  const costSide = level ? 0n : undefined;
  const cone = coneOf(program, costSide, costSide, budget);
  if (!cone) return undefined;
  const { rewarded, parents } = rewardSlack(cone);
  const point = optimumOf(rewarded, budget) as Point;
  if (dot(rewarded.cost, point) === 0n) return undefined;
  const ray = zeros(program.cost.length);
  for (const [k, parent] of parents.entries()) ray[cone.columns[parent]] += point[k];
  const divisor = gcdOf(ray);
  return ray.map((entry) => entry / divisor);
}

/**
 * A linear program that earns 1 for the first unit of slack in each inequality. Rays add up, so its optimum earns all
 * that can be earned. A bound's unit is a copy of its column, and `parents` gives the column of the cone behind each.
 */
function rewardSlack(cone: Cone): { rewarded: Program; parents: number[] } {
  const parents = [...cone.cost.keys()];
  const cost = zeros(parents.length);
  const lower = [...cone.lower];
  const upper = [...cone.upper];
  const addUnit = (rises: boolean): number => {
    lower.push(rises ? 0n : -1n);
    upper.push(rises ? 1n : 0n);
    return cost.push(rises ? -1n : 1n) - 1;
  };
  const copies = cone.lower.map((side, j) => {
    if (side === cone.upper[j]) return -1;
    parents.push(j);
    return addUnit(side !== undefined);
  });
  const rows = cone.rows.map((row): Row => {
    const columns = [...row.columns, ...row.columns.map((j) => copies[j]).filter((copy) => copy >= 0)];
    const coefficients = [...row.coefficients, ...row.coefficients.filter((_, k) => copies[row.columns[k]] >= 0)];
    if (row.lower !== row.upper) {
      columns.push(addUnit(row.lower !== undefined));
      coefficients.push(-1n);
    }
    return { columns, coefficients, lower: row.lower, upper: row.upper };
  });
  return { rewarded: { cost, lower, upper, rows }, parents };
}

/** `point` plus the least multiple of `ray`, from 0 up, at which every side that the ray slackens holds. */
export function slide({ lower, upper, rows }: Program, point: Point, ray: Point): Point {
  let steps = 0n;
  const meet = (value: bigint, rate: bigint, low: Side, high: Side): void => {
    const side = rate > 0n ? low : high;
    if (rate !== 0n && side !== undefined)
      steps = max(steps, ceilDiv(rate > 0n ? side - value : value - side, abs(rate)));
  };
  for (let j = 0; j < point.length; j++) meet(point[j], ray[j], lower[j], upper[j]);
  for (const row of rows) meet(activity(row, point), activity(row, ray), row.lower, row.upper);
  return point.map((value, j) => value + steps * ray[j]);
}

/** The program without the bounds and sides that a ray of cost 0 slackens. Its rows and columns keep their numbers. */
export function dropSlackSides(program: Program, budget: Budget): Reduction {
  const axis = axisRay(program);
  const halfway = dropAlong(program, axis);
  const ray = recessionRay(halfway, budget, true);
  const restore = ({ numerators }: Fractions): Fractions => {
    const point = ray ? slide(halfway, numerators, ray) : numerators;
    return { numerators: axis ? slide(program, point, axis) : point, denominator: 1n };
  };
  return { program: dropAlong(halfway, ray), offset: ZERO, costScale: 1n, restore };
}

/** The sum of the rays of cost 0 that move a single variable. They are the commonest, and need no linear program. */
function axisRay({ cost, lower, upper, rows }: Program): Point | undefined {
  if (!cost.some((price, j) => price === 0n && (lower[j] === undefined || upper[j] === undefined))) return undefined;
  const rises = cost.map((price, j) => price === 0n && upper[j] === undefined);
  const falls = cost.map((price, j) => price === 0n && lower[j] === undefined);
  for (const row of rows) {
    row.columns.forEach((j, k) => {
      if (row.upper !== undefined) (row.coefficients[k] > 0n ? rises : falls)[j] = false;
      if (row.lower !== undefined) (row.coefficients[k] > 0n ? falls : rises)[j] = false;
    });
  }
  const ray = cost.map((_, j) => (rises[j] ? 1n : falls[j] ? -1n : 0n));
  return ray.some((entry) => entry !== 0n) ? ray : undefined;
}

function dropAlong(program: Program, ray: Point | undefined): Program {
  if (!ray) return program;
  return {
    cost: program.cost,
    lower: program.lower.map((side, j) => (ray[j] === 0n ? side : undefined)),
    upper: program.upper.map((side, j) => (ray[j] === 0n ? side : undefined)),
    rows: program.rows.map((row) => (activity(row, ray) === 0n ? row : { ...row, lower: undefined, upper: undefined })),
  };
}
