import fc from "fast-check";
import { unlimited } from "../../src/core/budget.js";
import { dot } from "../../src/core/integer.js";
import { denseRow, isFeasible, type Program, type Side } from "../../src/core/program.js";
import { solveLp } from "../../src/lp/exact/simplex.js";

/** A seeded stream of integers from `low` to `high`. */
export const dice = fc.noShrink(fc.noBias(fc.integer())).map((seed) => () => {
  let state = seed;
  return (low: number, high: number) => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    return low + ((Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 8) % (high - low + 1));
  };
});

interface Shape {
  columns: [number, number];
  rows: [number, number];
  /** The widest box. */
  span: number;
  /** The percentage of entries that are drawn, and of bounds that are infinite. */
  density: number;
  open: number;
  /** Multiplies some of the entries. */
  scale?: bigint;
}

/** Programs around a planted point, rich in what presolve looks for: twins, sums of rows, unit and even entries. */
export const structuredPrograms = ({ columns, rows, span, density, open, scale = 1n }: Shape): fc.Arbitrary<Program> =>
  dice.map((start) => {
    const roll = start();
    const big = (low: number, high: number) => BigInt(roll(low, high));
    const n = roll(...columns);
    const size = [1, 2, 4, 12][roll(0, 3)];
    const entry = () => (roll(1, 100) > density ? 0n : big(-size, size) * (roll(0, 2) ? 1n : scale));
    const matrix = Array.from({ length: roll(...rows) }, () => Array.from({ length: n }, entry));
    const cost = Array.from({ length: n }, () => (roll(0, 2) ? big(-9, 9) : 0n));
    for (let j = 1; j < n; j++) {
      if (roll(0, 5) > 0) continue;
      const [twin, sign] = [roll(0, j - 1), roll(0, 2) ? 1n : -1n];
      for (const row of matrix) row[j] = sign * row[twin];
      if (roll(0, 1)) cost[j] = sign * cost[twin];
    }
    for (let i = 1; i < matrix.length; i++) {
      if (roll(0, 5) > 0) continue;
      const [a, b, p, q] = [matrix[roll(0, i - 1)], matrix[roll(0, i - 1)], big(-2, 2), big(0, 1)];
      matrix[i] = a.map((value, j) => p * value + q * b[j]);
    }
    const lower = cost.map(() => (span === 1 || roll(0, 1) ? 0n : big(-2, 1)));
    const upper = lower.map((bound) => bound + big(roll(0, 9) ? 1 : 0, span));
    const planted = lower.map((bound, j) => bound + big(0, Number(upper[j] - bound)));
    const opened = (side: bigint): Side => (roll(1, 100) <= open ? undefined : side);
    const equations = [0, 20, 70][roll(0, 2)];
    return {
      cost,
      lower: lower.map(opened),
      upper: upper.map(opened),
      rows: matrix.map((entries) => {
        const side = dot(entries, planted) + (roll(0, 4 * matrix.length) ? 0n : 1n);
        if (roll(1, 100) <= equations) return denseRow(entries, side, side);
        const kind = roll(0, 4);
        return denseRow(
          entries,
          kind < 2 ? undefined : side - big(0, size),
          kind > 2 ? undefined : side + big(0, size),
        );
      }),
    };
  });

/** The feasible points, looking no further than `radius` from 0 or the other bound where a bound is infinite. */
export function pointsNear(program: Program, radius: bigint): bigint[][] {
  let points: bigint[][] = [[]];
  program.lower.forEach((lower, j) => {
    const upper = program.upper[j];
    const from = lower ?? (upper !== undefined && upper < 0n ? upper : 0n) - radius;
    const to = upper ?? (from > 0n ? from : 0n) + radius;
    const values = Array.from({ length: Number(to - from) + 1 }, (_, k) => from + BigInt(k));
    points = points.flatMap((point) => values.map((value) => [...point, value]));
  });
  return points.filter((point) => isFeasible(program, point));
}

/** A program from dense rows such as `[[1, 2], ">=", 3]`, with nonnegative variables by default. */
export function programOf(
  cost: number[],
  rows: [number[], "<=" | ">=" | "=", number][],
  { lower = cost.map(() => 0), upper = [] }: { lower?: (number | undefined)[]; upper?: (number | undefined)[] } = {},
): Program {
  const sides = (given: (number | undefined)[]) =>
    cost.map((_, j) => (given[j] === undefined ? undefined : BigInt(given[j])));
  return {
    cost: cost.map(BigInt),
    lower: sides(lower),
    upper: sides(upper),
    rows: rows.map(([entries, sense, side]) =>
      denseRow(
        entries.map(BigInt),
        sense === "<=" ? undefined : BigInt(side),
        sense === ">=" ? undefined : BigInt(side),
      ),
    ),
  };
}

/** Plain branch and bound: whether some point costs at most `most`, or undefined if it cannot tell in 300 nodes. */
export function reaches(program: Program, most: bigint): boolean | undefined {
  const queue = [program];
  for (const node of queue) {
    if (queue.length > 300) return undefined;
    const { status, point, objective, tableau } = solveLp(node, unlimited);
    const { determinant } = tableau;
    if (status === "infeasible" || objective > most * determinant) continue;
    const j = point.findIndex((value) => value % determinant !== 0n);
    if (j < 0) return true;
    const below = point[j] / determinant - (point[j] < 0n ? 1n : 0n);
    queue.push({ ...node, upper: node.upper.with(j, below) }, { ...node, lower: node.lower.with(j, below + 1n) });
  }
  return false;
}
