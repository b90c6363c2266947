/**
 * Keys, which stand for the elements of a group of any order. A key has up to four lanes. Each is the element's image under a
 * character of the group: a point on the circle, so that keys add as elements do.
 *
 * Most routes differ only in their few cheapest columns, so listing those is waste. The characters, restricted to k such columns,
 * form a lattice of k dimensions. The characters of a reduced basis of it are almost trivial on those columns: all their routes
 * together move the key only within a small box. So the columns are omitted from the lists, and keys are matched by nearness: the
 * circles are divided into cells, and a stored key is entered in every cell that its box touches. Binary columns gain nothing.
 */

import { type Budget, spend } from "../../../core/budget.js";
import { span, type Vector } from "../../../core/congruence.js";
import { abs, approximate, dot, gcd, max, mod, unit, zeros } from "../../../core/integer.js";
import { reduceExactly } from "../../../core/lll.js";
import { denseRow } from "../../../core/program.js";
import { bigintWork } from "../../../core/work.js";
import { tableauAt } from "../../../lp/exact/tableau.js";
import type { Network } from "../../1-group/group.js";
import { affordableCount } from "../../1-group/problem.js";
import { LANES, MAX_LANE_BITS, ROOM_UNITS } from "../kernels/meeting.js";
import type { MeetItem, RouteRegion } from "./region.js";
import type { RouteSplit } from "./split.js";

export interface KeyLanes {
  /** Each character takes an element to (character . coordinates) / exponent, modulo 1. */
  readonly characters: readonly Vector[];
  readonly exponent: bigint;
  /** The omitted columns, and for each lane, how far one step of each moves it, as a small share of the circle. */
  readonly omitted: readonly number[];
  readonly moves: readonly (readonly number[])[];
  /** The inverse of `moves`: for each omitted column, its count in terms of the lanes' moves. */
  readonly inverse: readonly (readonly number[])[];
}

const exponentOf = ({ group }: Network): bigint => group.invariantFactors.at(-1) ?? 1n;

/** Fractions with nothing in common, so that their multiples scatter: the square roots of 2, 3, 5 and 7, less their floors. */
const SCATTER = [0x6a09e667f3bcc908n, 0xbb67ae8584caa73bn, 0x3c6ef372fe94f82bn, 0xa54ff53a5f1d36f1n];
/** Two lanes tell this many elements of a cyclic group apart, well clear of their rounding errors. */
const TWO_LANE_ORDER = 2n ** 40n;

/** Characters that scatter the elements, with no column omitted. */
export function plainLanes(network: Network): KeyLanes {
  const { invariantFactors, order } = network.group;
  const exponent = exponentOf(network);
  const count = invariantFactors.length <= 1 && order < TWO_LANE_ORDER ? 2 : LANES;
  const characters = SCATTER.slice(0, count).map((fraction, lane) =>
    invariantFactors.map((factor, i) => {
      let multiple = (factor * BigInt.asUintN(64, fraction * BigInt(invariantFactors.length - i) ** 3n)) >> 64n;
      // The first lane decides the slice, so it must take as many values as it can.
      while (lane === 0 && gcd(multiple, factor) !== 1n) multiple++;
      return multiple * (exponent / factor);
    }),
  );
  return { characters, exponent, omitted: [], moves: characters.map(() => []), inverse: [] };
}

/** The kernel's contract: the most that the sizes in a row of the inverse may sum to. */
const LARGEST_INVERSE = 2 ** 38;

/** The inverse of a square matrix of integers over `denominator`, to the precision of doubles. */
function inverseOf(rows: readonly Vector[], denominator: bigint, budget: Budget): number[][] {
  const k = rows.length;
  const program = { cost: zeros(k), lower: zeros(k), upper: zeros(k), rows: rows.map((row) => denseRow(row, 0n, 0n)) };
  const { basis, inverse, determinant } = tableauAt(program, { basis: [...rows.keys()] }, budget);
  return rows.map((_, j) => inverse[basis.indexOf(j)].map((entry) => approximate(entry * denominator, determinant)));
}

/** A column, and about how many times a typical route takes it. */
type Usage = { readonly column: number; readonly mean: number };

/** Characters that these columns barely move, so that they can be omitted. Undefined if a key is too short to tell their counts. */
export function lanesWithout(network: Network, usages: readonly Usage[], budget: Budget): KeyLanes | undefined {
  const omitted = usages.map(({ column }) => column);
  const { invariantFactors } = network.group;
  const exponent = exponentOf(network);
  const k = omitted.length;
  // A character's values on the columns, and then its own coordinates.
  const generators = invariantFactors.map((factor, i) => [
    ...omitted.map((j) => network.arc(j)[i] * (exponent / factor)),
    ...unit(invariantFactors.length, i),
  ]);
  const { echelon } = span([...omitted.map(() => exponent), ...invariantFactors], generators, budget);
  const weights = usages.map(({ mean }) => BigInt(Math.ceil(16 * mean) + 1));
  const embed = (vector: Vector): Vector => weights.map((weight, j) => weight * vector[j]);
  const { basis } = reduceExactly(echelon.slice(0, k), zeros(echelon[0].length), embed, budget);
  const reach = (vector: Vector): bigint => embed(vector).map(abs).reduce(max);
  basis.sort((a, b) => Number(reach(a) - reach(b)));
  const values = basis.map((vector) => vector.slice(0, k));
  const inverse = inverseOf(values, exponent, budget);
  if (!inverse.every((row) => row.reduce((sum, entry) => sum + Math.abs(entry), 0) < LARGEST_INVERSE)) return undefined;
  return {
    characters: basis.map((vector) =>
      invariantFactors.map((factor, i) => mod(vector[k + i], factor) * (exponent / factor)),
    ),
    exponent,
    omitted,
    moves: values.map((row) => row.map((value) => approximate(value, exponent))),
    inverse,
  };
}

/** The keys of the items, and then of the target, in units of 2^-64. */
export function keysOf(lanes: KeyLanes, network: Network, items: readonly MeetItem[], budget: Budget): BigUint64Array {
  const { characters, exponent } = lanes;
  spend(budget, 5 * items.length * characters.length * bigintWork(exponent));
  const keys = new BigUint64Array(LANES * (items.length + 1));
  // An item's key is its step's times a power of two. So each step's is found once, with enough more places for the largest item.
  const places = BigInt(Math.round(Math.log2(items.reduce((most, { count }) => Math.max(most, count), 1))));
  const keyOf = (element: Vector): bigint[] =>
    characters.map((character) => (mod(dot(character, element), exponent) << (64n + places)) / exponent);
  const write = (index: number, key: readonly bigint[], shift: bigint): void => {
    // The array keeps the low 64 bits, which is the fraction.
    for (let lane = 0; lane < key.length; lane++) keys[LANES * index + lane] = key[lane] >> shift;
  };
  const ofSteps: bigint[][] = [];
  items.forEach(({ column, count }, index) => {
    ofSteps[column] ??= keyOf(network.arc(column));
    write(index, ofSteps[column], count === 1 ? places : places - BigInt(Math.round(Math.log2(count))));
  });
  write(items.length, keyOf(network.goal as Vector), places);
  return keys;
}

/** A box in one lane. With a share r of the limit to spend, omitted columns move it from low + r * lowSlope to high + r * highSlope. */
type Extent = {
  readonly low: number;
  readonly lowSlope: number;
  readonly high: number;
  readonly highSlope: number;
};

export const widthAt = ({ low, lowSlope, high, highSlope }: Extent, room: number): number =>
  high - low + room * (highSlope - lowSlope);

/** How far a box may reach to either side, in turns of the circle. The kernel's contract allows a quarter; the rest is for rounding. */
const FURTHEST = 0.24;

/**
 * The box in each lane; undefined if it would reach too far. An omitted column whose whole span costs less than the typical `room`
 * is bounded by its span, and the others by the cost that they share. `terms` is the most items in a route, each of whose keys
 * may be off by a unit.
 */
export function extentsOf(lanes: KeyLanes, region: RouteRegion, room: number, terms: number): Extent[] | undefined {
  const { omitted, moves } = lanes;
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

/** The entries of the hash table: each stored set has one for every cell that its box touches. */
export const cellsTouched = (extents: readonly Extent[], bits: readonly number[], { rooms }: RouteSplit): number =>
  rooms.reduce(
    (sum, { room, sets }) =>
      sum + extents.reduce((cells, extent, i) => cells * (1 + widthAt(extent, room) * (1 << bits[i])), sets),
    0,
  );

/** How many bits of each lane name a cell. Finer cells give fewer false matches but more entries, and `workOf` weighs the two. */
export function cellBits(extents: readonly Extent[], room: number, workOf: (bits: number[]) => number): number[] {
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
