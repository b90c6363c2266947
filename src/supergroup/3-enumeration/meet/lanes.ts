/**
 * The key of an element is its image under up to four characters of the group, each a point on the circle.
 *
 * Most routes differ only in their few cheapest columns, so listing those is waste. The characters, restricted to k such
 * columns, form a lattice of k dimensions. The characters of a reduced basis of it are almost trivial on those columns: all
 * their routes together move the key only within a small box. So they can be left out, and keys matched by nearness.
 */
import { type Budget, spend } from "../../../core/budget.js";
import { span, type Vector } from "../../../core/congruence.js";
import { abs, approximate, dot, gcd, max, mod, unit, zeros } from "../../../core/integer.js";
import { reduceExactly } from "../../../core/lll.js";
import { denseRow } from "../../../core/program.js";
import { bigintWork } from "../../../core/work.js";
import { tableauAt } from "../../../lp/exact/tableau.js";
import type { Network } from "../../1-group/network.js";
import { LANES } from "../kernels/meeting.js";

export interface Lanes {
  /** Each takes an element to (character . coordinates) / exponent, modulo 1. */
  readonly characters: readonly Vector[];
  readonly exponent: bigint;
  /** The columns that are left out, and for each lane, how far a step of each moves it: a small share of the circle. */
  readonly omitted: readonly number[];
  readonly moves: readonly (readonly number[])[];
  /** For each column that is left out, its count in terms of the lanes' moves. */
  readonly inverse: readonly (readonly number[])[];
}

const exponentOf = ({ group }: Network): bigint => group.invariantFactors.at(-1) ?? 1n;

/** Fractions with nothing in common, so that their multiples scatter: the square roots of 2, 3, 5 and 7, less their floors. */
const SCATTER = [0x6a09e667f3bcc908n, 0xbb67ae8584caa73bn, 0x3c6ef372fe94f82bn, 0xa54ff53a5f1d36f1n];
/** Two lanes tell this many elements of a cyclic group apart, well clear of their rounding errors. */
const TWO_LANE_ORDER = 2n ** 40n;

/** Characters that scatter the elements, with no column left out. */
export function plainLanes(network: Network): Lanes {
  const { invariantFactors, order } = network.group;
  const exponent = exponentOf(network);
  const count = invariantFactors.length <= 1 && order < TWO_LANE_ORDER ? 2 : LANES;
  const characters = SCATTER.slice(0, count).map((fraction, lane) =>
    invariantFactors.map((factor, i) => {
      let multiple = (factor * BigInt.asUintN(64, fraction * BigInt(invariantFactors.length - i) ** 3n)) >> 64n;
      // The first lane makes the slices, so it must tell all it can.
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

/**
 * Characters that the `omitted` columns barely move, each column being taken about as many times as `ranges` says.
 * Undefined if the kernel's keys are too short to tell their counts.
 */
export function lanesWithout(
  network: Network,
  omitted: readonly number[],
  ranges: readonly number[],
  budget: Budget,
): Lanes | undefined {
  const { invariantFactors } = network.group;
  const exponent = exponentOf(network);
  const k = omitted.length;
  // A character's values on the columns, and then its own coordinates.
  const generators = invariantFactors.map((factor, i) => [
    ...omitted.map((j) => network.arc(j)[i] * (exponent / factor)),
    ...unit(invariantFactors.length, i),
  ]);
  const { echelon } = span([...omitted.map(() => exponent), ...invariantFactors], generators, budget);
  const weights = ranges.map((range) => BigInt(Math.ceil(16 * range) + 1));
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

/** The keys of some multiples of the steps, and then of the target, in units of 2^-64. */
export function keysOf(
  { characters, exponent }: Lanes,
  network: Network,
  items: readonly { readonly column: number; readonly count: number }[],
  budget: Budget,
): BigUint64Array {
  spend(budget, 5 * items.length * characters.length * bigintWork(exponent));
  const keys = new BigUint64Array(LANES * (items.length + 1));
  const write = (index: number, element: Vector, count: bigint): void => {
    // The array keeps the low 64 bits, which is the fraction.
    for (const [lane, character] of characters.entries()) {
      keys[LANES * index + lane] = (mod(dot(character, element) * count, exponent) << 64n) / exponent;
    }
  };
  for (const [index, { column, count }] of items.entries()) write(index, network.arc(column), BigInt(count));
  write(items.length, network.goal as Vector, 1n);
  return keys;
}
