/** Parts of a program that lattice enumeration searches in place of the whole: a band of costs, or a corner of the box. */
import { ascending } from "../../core/integer.js";
import { denseRow, higher, lesser, type Program, type Side } from "../../core/program.js";
import { affordableCount } from "../../supergroup/1-group/problem.js";
import type { SharedState } from "../search.js";

/**
 * The program's points that cost from `least` to `most`. If the LP is solved, the reduced costs say how far each nonbasic column
 * and slack can leave its bound, and the ranges are narrowed to that.
 */
export function levelSet({ program, box, relaxation }: SharedState, least: Side, most: bigint): Program {
  const { cost } = program;
  const lower = [...box.lower, ...program.rows.map((row) => row.lower)];
  const upper = [...box.upper, ...program.rows.map((row) => row.upper)];
  const corner = relaxation?.corner;
  const limit = corner ? most * corner.determinant - corner.value : -1n;
  if (corner && limit >= 0n) {
    corner.nonbasic.forEach(({ variable, origin, sign }, j) => {
      const count = affordableCount(corner, j, limit);
      if (count === undefined) return;
      if (sign > 0n) upper[variable] = lesser(upper[variable], origin + count);
      else lower[variable] = higher(lower[variable], origin - count);
    });
  }
  const n = cost.length;
  const rows = program.rows.map((row, i) => ({ ...row, lower: lower[n + i], upper: upper[n + i] }));
  return { cost, lower: lower.slice(0, n), upper: upper.slice(0, n), rows: [...rows, denseRow(cost, least, most)] };
}

/** The shares of the columns, the cheapest ones, that may be 2 above their lower bounds. The rest may be 1 above. */
const WIDER_SHARES = [1 / 4, 1 / 8, 1 / 2];

/**
 * Small boxes at the lower bounds. Where the right sides are small, every point is far from the middle of the whole box, which is
 * where the trials look. A program in binaries has no such boxes.
 */
export function lowCorners(program: Program): Program[] {
  const { cost, lower, upper } = program;
  const ranked = [...cost.keys()].sort((i, j) => ascending(cost[i], cost[j]));
  return WIDER_SHARES.flatMap((share) => {
    const wider = new Set(ranked.slice(0, share * cost.length));
    const near = upper.map((side, j) => lesser(side, (lower[j] as bigint) + (wider.has(j) ? 2n : 1n)));
    return near.some((side, j) => side !== upper[j]) ? [{ ...program, upper: near }] : [];
  });
}
