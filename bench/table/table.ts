/** The dense table against a native round-robin, and its sweeps against the speed of memory. */
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { type GroupTable, groupTable } from "supergroup-ip";
import { unlimited } from "../../src/core/budget.js";
import { openWorkspace } from "../../src/core/wasm/workspace.js";
import { openSweeper, type SweepKernels, sweeperBytes } from "../../src/supergroup/2-route/kernels/sweeper.js";
import { loadBaseline } from "../baseline.js";
import { bestOf, geometricMean, requireSame } from "../measure.js";
import { seeded, times } from "../random.js";

export type Group = { readonly moduli: number[]; readonly arcs: { step: number[]; cost: number }[] };

/** Random steps, with costs in 1..1000. */
export function randomGroup(moduli: number[], arcs: number, seed: number): Group {
  const random = seeded(seed);
  return {
    moduli,
    arcs: times(arcs, () => ({ step: moduli.map((modulus) => random(0, modulus - 1)), cost: random(1, 1000) })),
  };
}

/** The best time for the table, and what `read` makes of it. */
export async function timeTable<T>(
  group: Group,
  threads: number,
  repeats: number,
  read: (table: GroupTable) => T,
  build = groupTable,
): Promise<{ milliseconds: number; reading: T }> {
  let last: GroupTable | undefined;
  const { milliseconds, result } = await bestOf(repeats, async () => {
    last?.dispose();
    last = await build(group, { threads });
    return last;
  });
  const reading = read(result);
  result.dispose();
  return { milliseconds, reading };
}

/** The costs of a thousand scattered elements, each confirmed by its route. */
export function sampleOf({ moduli, arcs }: Group, table: GroupTable): string {
  const random = seeded(1);
  const costs = times(1000, () => {
    const element = moduli.map((modulus) => random(0, modulus - 1));
    const route = table.route(element)?.map(Number);
    if (!route) return undefined;
    const total = (part: (arc: Group["arcs"][number]) => number): number =>
      arcs.reduce((sum, arc, j) => sum + route[j] * part(arc), 0);
    const reached = moduli.map((modulus, i) => total(({ step }) => step[i]) % modulus);
    requireSame("A route", [...reached, total(({ cost }) => cost)], [...element, table.cost(element)]);
    return table.cost(element);
  });
  return costs.join();
}

function compileBaseline(): string {
  mkdirSync("build", { recursive: true });
  const source = fileURLToPath(new URL("round-robin.c", import.meta.url));
  execFileSync(process.env.CC ?? "cc", ["-O3", "-march=native", "-o", "build/round-robin", source]);
  return "build/round-robin";
}

export type TableRace = {
  readonly order: number;
  readonly arcs: number;
  readonly native: number;
  readonly ours: number;
  readonly ratio: number;
};

/** Geometric means over the seeds. Every label is compared, by a checksum. */
export async function raceTable(order: number, arcs: number, seeds: readonly number[]): Promise<TableRace> {
  const baseline = compileBaseline();
  const pairs: [number, number][] = [];
  for (const seed of seeds) {
    const group = randomGroup([order], arcs, seed);
    const input = [order, arcs, ...group.arcs.flatMap(({ step, cost }) => [step[0], cost])].join(" ");
    const runs = times(2, () => execFileSync(baseline, { input, encoding: "utf8" }).split(" ").map(Number));
    const { milliseconds, reading } = await timeTable(group, 1, 5, (table) => {
      let checksum = 0;
      for (let x = 0; x < order; x++)
        checksum = (Math.imul(checksum, 31) + Number(table.cost([x]) ?? 0x7fffffff)) >>> 0;
      return checksum;
    });
    requireSame("The table", reading, runs[0][1]);
    pairs.push([Math.min(...runs.map(([time]) => time)), milliseconds]);
  }
  const [native, ours] = [0, 1].map((k) => geometricMean(pairs.map((pair) => pair[k])));
  return { order, arcs, native, ours, ratio: native / ours };
}

export type BaselineRace = {
  readonly of: string;
  readonly baseline: number;
  readonly ours: number;
  readonly ratio: number;
};

/**
 * `groupTable` against that of the checkout in BASELINE, on one thread. Each table is disposed of before the next.
 * The best and the median time for each seed, and the geometric means of those.
 */
export async function raceBaseline(order: number, arcs: number, seeds: readonly number[]): Promise<BaselineRace[]> {
  const builds = [(await loadBaseline()).groupTable, groupTable];
  const repeats = 21;
  const sorted: number[][][] = [];
  for (const seed of seeds) {
    const group = randomGroup([order], arcs, seed);
    const rounds = [];
    for (const build of builds) {
      const timings = [];
      for (let k = 0; k < repeats; k++)
        timings.push(await timeTable(group, 1, 1, (table) => k === 0 && sampleOf(group, table), build));
      rounds.push(timings);
    }
    requireSame("The table", ...rounds.map(([{ reading }]) => reading));
    sorted.push(rounds.map((timings) => timings.map(({ milliseconds }) => milliseconds).sort((a, b) => a - b)));
  }
  return Object.entries({ best: 0, median: repeats >> 1 }).map(([of, rank]) => {
    const [baseline, ours] = [0, 1].map((k) => geometricMean(sorted.map((pair) => pair[k][rank])));
    return { of, baseline, ours, ratio: baseline / ours };
  });
}

/** Gigabytes of table a second: for one sweep of 16-bit labels, and for a plain copy of the same bytes. */
export async function measureBandwidth(order: number): Promise<{ order: number; sweep: number; copy: number }> {
  const space = openWorkspace<SweepKernels>(sweeperBytes(order, 2, 1), unlimited);
  const sweeper = openSweeper(space, [order], 2, unlimited);
  const table = sweeper.create();
  const sweep = await bestOf(30, () => sweeper.sweep(table, Math.floor(0.382 * order), 7n));
  space.release();
  const [from, to] = times(2, () => new Uint16Array(order).fill(1));
  const copy = await bestOf(30, () => to.set(from));
  return { order, sweep: (2 * order) / sweep.milliseconds / 1e6, copy: (2 * order) / copy.milliseconds / 1e6 };
}

/** Groups of many small factors, beside cyclic groups of the same orders. */
export async function measureShapes(): Promise<{ group: string; milliseconds: number; cyclic: number }[]> {
  const rows = [];
  for (const [modulus, rank] of [
    [2, 24],
    [3, 15],
  ]) {
    const time = async (moduli: number[]): Promise<number> => {
      const group = randomGroup(moduli, 50, 1);
      return (await timeTable(group, 1, 3, (table) => sampleOf(group, table))).milliseconds;
    };
    rows.push({
      group: `Z${modulus}^${rank}`,
      milliseconds: await time(times(rank, () => modulus)),
      cyclic: await time([modulus ** rank]),
    });
  }
  return rows;
}
