import fc from "fast-check";
import { dot } from "../../../src/core/integer.js";
import { denseRow, type Program } from "../../../src/core/program.js";

/** Uniform integers from..to. Hard instances need uniform data, which fast-check's own integers shy away from. */
export type Draw = (from: number, to: number) => number;

export function seeded(seed: number): Draw {
  let state = (seed % 2147483646) + 1;
  return (from, to) => {
    state = (state * 48271) % 2147483647;
    return from + (state % (to - from + 1));
  };
}

export const drawn = <T>(make: (draw: Draw) => T): fc.Arbitrary<T> =>
  fc.noShrink(fc.noBias(fc.nat())).map((seed) => make(seeded(seed)));

export const list = <T>(length: number, make: (index: number) => T): T[] => Array.from({ length }, (_, i) => make(i));

export interface Shape {
  readonly columns: number;
  readonly rows: number;
  /** The largest entry, the widest range, and the percentage of entries that are not 0. */
  readonly entry: number;
  readonly span: number;
  readonly density: number;
  readonly equalities?: number;
  /** Entries are multiplied by this, and then disturbed in their last digit. */
  readonly scale?: bigint;
}

/** Rows of mixed signs and senses that pass near a planted point, in a box that need not start at 0. */
export function planted(draw: Draw, { columns, rows, entry, span, density, equalities = 0, scale }: Shape): Program {
  const lower = list(columns, () => (draw(0, 3) === 0 ? draw(-3, 3) : 0));
  const upper = lower.map((side) => side + draw(1, span));
  const point = lower.map((side, j) => BigInt(draw(side, upper[j])));
  const enlarge = (value: number) => (scale ? BigInt(value) * scale + BigInt(draw(-2, 2)) : BigInt(value));
  const row = (i: number) => {
    const entries = list(columns, () =>
      draw(1, 100) > density ? 0n : enlarge(draw(1, entry) * (draw(0, 4) ? 1 : -1)),
    );
    const activity = dot(entries, point);
    if (i < equalities) return denseRow(entries, activity, activity);
    const sense = draw(0, 4);
    const slack = () => BigInt(draw(0, entry)) * (scale ?? 1n);
    return denseRow(entries, sense < 2 ? activity - slack() : undefined, sense > 0 ? activity + slack() : undefined);
  };
  return {
    cost: list(columns, () => enlarge(draw(-60, 20))),
    lower: lower.map(BigInt),
    upper: upper.map(BigInt),
    rows: list(rows, row),
  };
}

/** A multidimensional 0-1 knapsack whose profits follow its weights, which makes for a large tree. */
export function knapsack(draw: Draw, columns: number, rows: number): Program {
  const weights = list(rows, () => list(columns, () => BigInt(draw(1, 1000))));
  const total = (values: bigint[]) => values.reduce((a, b) => a + b);
  return {
    cost: list(columns, (j) => -total(weights.map((row) => row[j])) / BigInt(rows) - BigInt(draw(0, 200))),
    lower: list(columns, () => 0n),
    upper: list(columns, () => 1n),
    rows: weights.map((row) => denseRow(row, undefined, total(row) / 3n)),
  };
}

/** Each of `rows` elements is in exactly one chosen set, or at least one. */
export function sets(draw: Draw, columns: number, rows: number, exactly: boolean): Program {
  const members = list(columns, (j) => (j < rows ? [j] : list(draw(2, 6), () => draw(0, rows - 1))));
  const entries = (i: number) => members.map((set) => BigInt(set.includes(i)));
  return {
    cost: members.map((set) => BigInt(10 * set.length + draw(20, 40))),
    lower: list(columns, () => 0n),
    upper: list(columns, () => 1n),
    rows: list(rows, (i) => denseRow(entries(i), 1n, exactly ? 1n : undefined)),
  };
}
