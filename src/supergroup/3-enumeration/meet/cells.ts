/** How far the columns left out can move a key, and the grid of cells that suits that. */
import { approximate } from "../../../core/integer.js";
import { affordableCount } from "../../1-group/problem.js";
import { LANES, MAX_LANE_BITS, ROOM_UNITS } from "../kernels/meeting.js";
import type { Lanes } from "./lanes.js";
import type { Middle } from "./middle.js";
import type { Region } from "./region.js";

/** With a share r of the limit to spend, a lane moves from low + r * lowSlope to high + r * highSlope, in turns of the circle. */
export type Extent = {
  readonly low: number;
  readonly lowSlope: number;
  readonly high: number;
  readonly highSlope: number;
};

export const widthAt = ({ low, lowSlope, high, highSlope }: Extent, room: number): number =>
  high - low + room * (highSlope - lowSlope);

/** The kernel's contract, with room for rounding: how far a box may reach to either side. */
const FURTHEST = 0.24;

/**
 * A column whose whole span costs less than the typical `room` is bounded by its span, and the others by their common
 * budget. `terms` is the most items in a route, each of which is off by a unit. Undefined if a box would reach too far.
 */
export function extentsOf(
  { omitted, moves }: Lanes,
  region: Region,
  room: number,
  terms: number,
): Extent[] | undefined {
  const { costs, limit } = region;
  const error = (terms + 2) / 2 ** 32;
  const extents = moves.map((row) => {
    let [low, lowSlope, high, highSlope] = [-error, 0, error, 0];
    omitted.forEach((j, k) => {
      const span = Number(affordableCount(region, j, limit));
      const count = costs[j] === 0n ? Number.POSITIVE_INFINITY : approximate(limit, costs[j]);
      if (span <= 2 * room * count) [low, high] = [low + Math.min(0, row[k] * span), high + Math.max(0, row[k] * span)];
      else [lowSlope, highSlope] = [Math.min(lowSlope, row[k] * count), Math.max(highSlope, row[k] * count)];
    });
    return { low, lowSlope, high, highSlope };
  });
  return extents.every((e) => e.low + e.lowSlope > -FURTHEST && e.high + e.highSlope < FURTHEST) ? extents : undefined;
}

/** The cells that all the stored sets touch. */
export const cellsTouched = (extents: readonly Extent[], bits: readonly number[], { rooms }: Middle): number =>
  rooms.reduce(
    (sum, { room, sets }) =>
      sum + extents.reduce((cells, extent, i) => cells * (1 + widthAt(extent, room) * (1 << bits[i])), sets),
    0,
  );

/** The bits of each lane. Halving the cells spares false matches, and makes each box touch more; `workOf` weighs the two. */
export function cellBits(
  extents: readonly Extent[],
  room: number,
  workOf: (bits: readonly number[]) => number,
): number[] {
  // A cell several times as wide as a typical box is seldom too fine.
  let bits = extents.map((extent) =>
    Math.max(2, Math.min(MAX_LANE_BITS, Math.floor(-Math.log2(16 * widthAt(extent, room))))),
  );
  for (let work = workOf(bits); ; ) {
    const fill = extents.map((extent, i) =>
      bits[i] < MAX_LANE_BITS ? widthAt(extent, room) * 2 ** bits[i] : Infinity,
    );
    const lane = fill.indexOf(Math.min(...fill));
    if (bits[lane] === MAX_LANE_BITS) return bits;
    const finer = bits.with(lane, bits[lane] + 1);
    const next = workOf(finer);
    if (!(next < work)) return bits;
    [bits, work] = [finer, next];
  }
}

/** The kernel's form of the boxes and the cells. Every bound is rounded outwards, by more than the doubles can be off. */
export function boxOf(extents: readonly Extent[], bits: readonly number[]): Int32Array {
  const outwards = (turns: number): number => Math.sign(turns) * Math.ceil(Math.abs(turns) * (2 ** 32 + 2 ** 4));
  const box = new Int32Array(5 * LANES);
  extents.forEach(({ low, lowSlope, high, highSlope }, lane) => {
    const fields = [low, lowSlope / ROOM_UNITS, high, highSlope / ROOM_UNITS].map(outwards);
    for (const [k, value] of [...fields, -1 << (32 - bits[lane])].entries()) box[k * LANES + lane] = value;
  });
  return box;
}
