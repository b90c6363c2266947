/** Time and peak memory against the group's order. Each point is measured in a fresh process. */
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { solveSync } from "supergroup-ip";
import { generate } from "./families.js";
import { bestOf, geometricMean } from "./measure.js";
import { randomGroup, sampleOf, timeTable } from "./table/table.js";

export interface Scaling {
  readonly work: "solve" | "table";
  readonly order: number;
  readonly milliseconds: number;
  /** The process's peak resident memory, less what it had before the work. */
  readonly mebibytes: number;
}

/** A solve is one equation in 24 columns with entries up to `size`, on five seeds; a table has 20 arcs. */
async function measure(work: Scaling["work"], size: number): Promise<Scaling> {
  const before = process.resourceUsage().maxRSS;
  const points: { order: number; milliseconds: number }[] = [];
  if (work === "table") {
    const group = randomGroup([size], 20, 1);
    points.push({ order: size, ...(await timeTable(group, 1, size > 1e6 ? 1 : 5, (table) => sampleOf(group, table))) });
  } else {
    for (const seed of [1, 2, 3, 4, 5]) {
      const { name, model } = generate("equality", { m: 1, n: 24, r: size }, seed);
      const { milliseconds, result } = await bestOf(3, () => solveSync(model));
      if (result.status !== "optimal") throw new Error(`${name} has a planted point, and came out ${result.status}`);
      points.push({ order: Number(result.stats.order ?? size), milliseconds });
    }
  }
  return {
    work,
    order: geometricMean(points.map(({ order }) => order)),
    milliseconds: geometricMean(points.map(({ milliseconds }) => milliseconds)),
    mebibytes: (process.resourceUsage().maxRSS - before) / 1024,
  };
}

const self = fileURLToPath(import.meta.url);

export function measureOrders(full: boolean): Scaling[] {
  const powers = (last: number): number[] => Array.from({ length: last - 2 }, (_, k) => 10 ** (k + 3));
  const run = (work: Scaling["work"], size: number): Scaling =>
    JSON.parse(execFileSync(process.execPath, [...process.execArgv, self, work, String(size)], { encoding: "utf8" }));
  // The basic column's entry, which is the order, tends to be about 0.8 of the range.
  return [
    ...powers(14).map((order) => run("solve", 1.25 * order)),
    ...[...powers(8), ...(full ? [2 ** 30] : [])].map((order) => run("table", order)),
  ];
}

if (process.argv[1] === self)
  console.log(JSON.stringify(await measure(process.argv[2] as Scaling["work"], Number(process.argv[3]))));
