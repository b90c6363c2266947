/** Time and peak memory against the group's order. Each point is measured in a fresh process. */
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { solveSync } from "supergroup-ip";
import { generate } from "./families.js";
import { bestOf, geometricMean } from "./measure.js";
import { randomGroup, sampleOf, timeTable } from "./table/table.js";

export interface Scaling {
  /** The columns of a solve's one equation, or a table. */
  readonly work: "24" | "100" | "table";
  readonly order: number;
  readonly milliseconds: number;
  /** The process's peak resident memory, less what it had before the work. */
  readonly mebibytes: number;
  /** The time of the slowest seed. */
  readonly slowest: number;
}

/** A solve of less than this is repeated, so that its code is warm. */
const SHORT_MILLISECONDS = 150;

/** A solve is one equation with entries up to `size`, on five seeds; a table has 20 arcs. */
async function measure(work: Scaling["work"], size: number): Promise<Scaling> {
  const before = process.resourceUsage().maxRSS;
  const points: { order: number; milliseconds: number }[] = [];
  if (work === "table") {
    const group = randomGroup([size], 20, 1);
    points.push({ order: size, ...(await timeTable(group, 1, size > 1e6 ? 1 : 5, (table) => sampleOf(group, table))) });
  } else {
    for (const seed of [1, 2, 3, 4, 5]) {
      const { name, model } = generate("equality", { m: 1, n: Number(work), r: size }, seed);
      const first = await bestOf(1, () => solveSync(model));
      const { milliseconds, result } =
        first.milliseconds < SHORT_MILLISECONDS ? await bestOf(2, () => solveSync(model)) : first;
      if (result.status !== "optimal") throw new Error(`${name} has a planted point, and came out ${result.status}`);
      points.push({ order: Number(result.stats.order ?? size), milliseconds });
    }
  }
  const times = points.map(({ milliseconds }) => milliseconds);
  return {
    work,
    order: geometricMean(points.map(({ order }) => order)),
    milliseconds: geometricMean(times),
    mebibytes: (process.resourceUsage().maxRSS - before) / 1024,
    slowest: Math.max(...times),
  };
}

const self = fileURLToPath(import.meta.url);

export function measureOrders(full: boolean): Scaling[] {
  const powers = (last: number): number[] => Array.from({ length: last - 2 }, (_, k) => 10 ** (k + 3));
  const run = (work: Scaling["work"], size: number): Scaling =>
    JSON.parse(execFileSync(process.execPath, [...process.execArgv, self, work, String(size)], { encoding: "utf8" }));
  // The basic column's entry, which is the order, tends to be about 0.8 of the range.
  return [
    ...(["24", "100"] as const).flatMap((columns) => powers(18).map((order) => run(columns, 1.25 * order))),
    ...[...powers(8), ...(full ? [2 ** 30] : [])].map((order) => run("table", order)),
  ];
}

if (process.argv[1] === self)
  console.log(JSON.stringify(await measure(process.argv[2] as Scaling["work"], Number(process.argv[3]))));
