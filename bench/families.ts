/** Generators of the model families. Entries are uniform in 1..r and costs in 1..1000, unless a family says otherwise. */
import { type ModelSpec, modelFromSpec, type Relations } from "../src/formats/index.js";
import type { Model } from "../src/model/model.js";
import { type Random, seeded, times } from "./random.js";

type Row = { readonly entries: readonly (number | bigint)[]; readonly sides: Relations };
type Draft = {
  readonly maximize?: boolean;
  readonly costs: readonly number[];
  readonly rows: Row[];
  readonly top?: number;
};

/** m rows, n columns, entries up to r, and variables up to u. */
type Size = { readonly m: number; readonly n: number; readonly r: number; readonly u?: number };

const costsOf = (random: Random, n: number): number[] => times(n, () => random(1, 1000));
const matrixOf = (random: Random, { m, n, r }: Size, least = 1): number[][] =>
  times(m, () => times(n, () => random(least, r)));
const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** An integer in 1..most, beyond the reach of doubles too. */
function wide(random: Random, most: number): number | bigint {
  if (most <= Number.MAX_SAFE_INTEGER) return random(1, most);
  const words = times(Math.ceil(Math.log2(most) / 32) + 1, () => BigInt(random(0, 2 ** 32 - 1)));
  return 1n + (words.reduce((all, word) => (all << 32n) | word) % BigInt(most));
}

/** Ax = b, with b made from the point. */
function planted(random: Random, size: Size, point: readonly number[], entry = () => wide(random, size.r)): Draft {
  const rows = times(size.m, () => times(size.n, entry)).map((entries) => ({
    entries,
    sides: { "=": entries.reduce<bigint>((total, entry, j) => total + BigInt(entry) * BigInt(point[j]), 0n) },
  }));
  return { costs: costsOf(random, size.n), rows, top: size.u };
}

const FAMILIES = {
  /** b comes from a random x in 0..20, or in 0..u with those bounds. */
  equality: (random: Random, size: Size): Draft =>
    planted(
      random,
      size,
      times(size.n, () => random(0, size.u ?? 20)),
    ),

  /** The same within 0..u, with entries in -r..r and costs in -100..100. */
  signed: (random: Random, size: Size): Draft => ({
    ...planted(
      random,
      size,
      times(size.n, () => random(0, size.u ?? 1)),
      () => random(-size.r, size.r),
    ),
    costs: times(size.n, () => random(-100, 100)),
  }),

  /** Subset sums with no objective: half of the items, at random, make each side. */
  subset(random: Random, size: Size): Draft {
    const ranks = times(size.n, () => random(0, 2 ** 40));
    const median = ranks.toSorted((a, b) => a - b)[size.n >> 1];
    return {
      ...planted(
        random,
        size,
        ranks.map((rank) => Number(rank < median)),
      ),
      costs: ranks.map(() => 0),
      top: 1,
    };
  },

  /** b is the sum of 4m + 4 random columns, so the basic variables' bounds bind. */
  tight(random: Random, size: Size): Draft {
    const point = times(size.n, () => 0);
    for (let k = 0; k < 4 * size.m + 4; k++) point[random(0, size.n - 1)]++;
    return planted(random, size, point);
  },

  /** Maximise under Ax <= b, with each profit close to its column's sum. */
  packing(random: Random, size: Size): Draft {
    const matrix = matrixOf(random, size, size.r / 10);
    return {
      maximize: true,
      costs: times(size.n, (j) => sum(matrix.map((row) => row[j])) + random(0, Math.floor(size.r / 200))),
      rows: matrix.map((entries) => ({ entries, sides: { "<=": random(20 * size.r, 40 * size.r) } })),
    };
  },

  /** The fewest coins. */
  change: (random: Random, size: Size): Draft => ({
    costs: times(size.n, () => 1),
    rows: [{ entries: matrixOf(random, size, size.r / 10)[0], sides: { "=": random(100 * size.r, 200 * size.r) } }],
  }),

  /** Market split: binaries that halve every row. */
  split: (random: Random, size: Size): Draft => ({
    costs: times(size.n, () => 0),
    rows: matrixOf(random, size, 0).map((entries) => ({ entries, sides: { "=": Math.floor(sum(entries) / 2) } })),
    top: 1,
  }),

  /** Aardal and Lenstra's kind: weights near multiples of r, so that the region is a long thin sliver. */
  sliver(random: Random, { n, r }: Size): Draft {
    const entries = times(n, () => r * random(2, 12) + random(-10, 10));
    const side = r * random(r / 40, r / 4) + random(0, r);
    return { maximize: true, costs: times(n, () => random(-10000, 10000)), rows: [{ entries, sides: { "=": side } }] };
  },

  /** An unbounded knapsack whose profits follow its weights, so that few items dominate others. */
  knapsack(random: Random, size: Size): Draft {
    const entries = matrixOf(random, size, size.r / 10)[0];
    const costs = entries.map((weight) => Math.floor(1.1 * weight) - random(size.r / 100, size.r / 80));
    return { maximize: true, costs, rows: [{ entries, sides: { "<=": random(80 * size.r, 100 * size.r) } }] };
  },

  /** Binaries under inequalities, each with a profit a little above its column's sum, so that all look alike to the LP. */
  correlated(random: Random, size: Size): Draft {
    const matrix = matrixOf(random, size);
    const costs = times(size.n, (j) => sum(matrix.map((row) => row[j])) + size.r / 10);
    const rows = matrix.map((entries) => ({ entries, sides: { "<=": Math.floor(sum(entries) / 3) } }));
    return { maximize: true, costs, rows, top: 1 };
  },

  /** Binaries of nearly one size, in 0.7r..r, each worth the square of its column's sum. A third of them make the sides. */
  convex(random: Random, size: Size): Draft {
    const point = times(size.n, (j) => Number(j % 3 === 0));
    const { rows } = planted(random, size, point, () => random(0.7 * size.r, size.r));
    const costs = times(size.n, (j) => Math.floor(sum(rows.map(({ entries }) => Number(entries[j]))) ** 2 / size.r));
    return { maximize: true, costs, rows, top: 1 };
  },

  /** The same items under inequalities, with room for about six. */
  few(random: Random, size: Size): Draft {
    const draft: Draft = FAMILIES.convex(random, size);
    return {
      ...draft,
      rows: draft.rows.map(({ entries }) => ({ entries, sides: { "<=": random(5 * size.r, 6 * size.r) } })),
    };
  },

  /**
   * Jooken, Leyman and De Causmaecker's kind, with a capacity of r. Weights and profits are just over r/2, r/4 and so on, in
   * u - 1 groups, and a fifth of the items are small.
   */
  clustered(random: Random, { n, r, u = 10 }: Size): Draft {
    const shift = 10 ** -random(1, 5);
    const base = times(n, (j) => (j < 0.8 * n ? Math.floor(r * (2 ** -(1 + (j % (u - 1))) + shift)) : 0));
    const [costs, entries] = times(2, () => base.map((size) => size + random(1, 200)));
    return { maximize: true, costs, rows: [{ entries, sides: { "<=": r } }], top: 1 };
  },

  /** Binaries under dense inequalities: what branch and bound is good at. */
  multiknapsack(random: Random, size: Size): Draft {
    const matrix = matrixOf(random, size);
    const rows = matrix.map((entries) => ({ entries, sides: { "<=": Math.floor(sum(entries) / 2) } }));
    return { maximize: true, costs: costsOf(random, size.n), rows, top: 1 };
  },

  /** A product mix with small numbers. */
  textbook: (random: Random, size: Size): Draft => ({
    maximize: true,
    costs: times(size.n, () => random(1, 30)),
    rows: matrixOf(random, size).map((entries) => ({ entries, sides: { "<=": random(3 * size.r, 12 * size.r) } })),
  }),
};

export type Family = keyof typeof FAMILIES;
export type Instance = { readonly name: string; readonly model: Model };

export function generate(family: Family, size: Size, seed: number): Instance {
  const { m, n, r, u } = size;
  const { maximize, costs, rows, top } = FAMILIES[family](seeded(seed * 7919 + 131 * m + n), size);
  const byName = <T>(values: readonly T[]): Record<string, T> =>
    Object.fromEntries(values.map((value, j) => [`x${j + 1}`, value]));
  const spec: ModelSpec = {
    [maximize ? "maximize" : "minimize"]: byName(costs),
    subjectTo: rows.map(({ entries, sides }) => ({ terms: byName(entries), ...sides })),
    bounds: top === undefined ? {} : byName(costs.map(() => ({ "<=": top }))),
  };
  return { name: `${family}-${m}x${n}-r${r}${u ? `-u${u}` : ""}-s${seed}`, model: modelFromSpec(spec) };
}

/** For each family, its sizes: "m n r", or "m n r u". */
const SETS: Readonly<Record<string, Partial<Record<Family, string>>>> = {
  "few-row": {
    equality: `1 40 1e6 5, 1 60 1e6 1, 2 40 1e3 5, 2 50 1e3 1, 3 50 100 3, 1 10 1e6, 1 1000 1e7, 1 50 1e7, 2 12 1e3,
      2 50 1e3, 2 50 1e4, 2 500 3e3, 3 15 100, 3 200 300, 3 40 1e3, 3 40 300, 4 100 100, 4 30 100, 5 30 50, 6 40 30`,
    change: "1 100 1e7, 1 20 1e6, 1 8 1e5",
    packing: "1 1000 1e6, 2 100 1e4, 3 60 2e3",
    tight: "1 50 1e6, 2 100 1e3, 2 30 1e3, 3 30 100, 3 60 200, 4 40 50",
  },
  "large-order": {
    equality: `4 50 1e3 1, 1 20 1e12, 1 40 1e11, 2 20 1e6, 2 60 1e5, 3 25 1e4, 4 20 5e3, 4 40 1e3, 5 30 400, 6 24 300,
      8 30 50`,
    change: "1 12 1e9",
    packing: "4 40 1e3",
  },
  huge: {
    equality: `1 100 1e15 1, 3 80 1e5 1, 5 80 1e3 1, 10 40 100, 1 100 1e14, 1 100 1e16, 1 1000 1e13, 1 1000 1e15, 1 24 1e20,
      1 30 1e15, 1 30 1e16, 1 30 1e18, 2 200 1e7, 2 40 1e8, 3 30 1e6, 3 60 1e5, 4 100 1e4, 4 30 1e4, 5 60 1e3, 6 40 1e3, 8 40 100`,
    change: "1 20 1e12, 1 200 1e9, 1 40 1e10",
    packing: "3 100 1e5, 5 50 1e3",
    signed: "3 40 1e5 9, 6 50 100 3",
    tight: "2 60 1e7, 4 60 1e3, 5 60 1e3",
  },
  lattice: {
    subset: `7 60 50, 7 60 100, 7 60 200, 8 70 50, 8 70 100, 8 70 200, 9 80 50, 9 80 100, 9 80 200, 10 90 50, 10 90 100, 11 100 50,
      1 50 1e15, 1 60 1e18, 1 70 1e21, 1 60 1e30, 1 80 1e48, 1 100 1e120, 1 200 1e18`,
  },
  split: { split: "3 20 99, 4 30 99, 5 40 99, 6 50 99" },
  knapsack: { sliver: "1 5 1e4, 1 6 1e4, 1 8 1e4, 1 10 1e4", knapsack: "1 500 1e4, 1 2000 1e4" },
  "zero-one": {
    correlated: "1 200 1e7, 1 1000 1e7, 1 10000 1e4",
    clustered:
      "1 400 1e6 6, 1 1200 1e6 10, 1 600 1e8 6, 1 800 1e8 10, 1 1000 1e8 14, 1 400 1e10 6, 1 600 1e10 10, 1 1000 1e10 10, 1 800 1e10 14",
  },
  multiknapsack: { multiknapsack: "2 30 100, 5 50 100, 5 90 1e3, 30 60 100, 5 34 1e9" },
  textbook: { textbook: "2 2 9, 2 4 9, 3 5 9, 3 7 20, 4 8 20, 5 10 20" },
};

export const generateSet = (set: string, seed: number): Instance[] =>
  Object.entries(SETS[set]).flatMap(([family, sizes]) =>
    sizes.split(",").map((text) => {
      const [m, n, r, u] = text.trim().split(" ").map(Number);
      return generate(family as Family, { m, n, r, u }, seed);
    }),
  );
