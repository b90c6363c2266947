/** One thread against two. */
import { type BoundOptions, bound, solve } from "supergroup-ip";
import { generate, type Instance } from "./families.js";
import { bestOf, requireSame } from "./measure.js";
import { times } from "./random.js";
import { randomGroup, sampleOf, timeTable } from "./table/table.js";

export type Speedup = { readonly work: string; readonly one: number; readonly two: number; readonly ratio: number };

type Timed = (threads: number) => Promise<{ milliseconds: number; reading: unknown }>;

async function speedup(work: string, timed: Timed): Promise<Speedup> {
  const [one, two] = [await timed(1), await timed(2)];
  requireSame(work, one.reading, two.reading);
  return { work, one: one.milliseconds, two: two.milliseconds, ratio: one.milliseconds / two.milliseconds };
}

export async function measureThreads(full: boolean): Promise<Speedup[]> {
  const repeats = full ? 3 : 1;
  const timed =
    (work: (threads: number) => Promise<unknown>, count: number): Timed =>
    async (threads) => {
      const { milliseconds, result } = await bestOf(count, () => work(threads));
      return { milliseconds, reading: result };
    };
  const solving = ({ name, model }: Instance): Promise<Speedup> =>
    speedup(
      name,
      timed(async (threads) => {
        const { status, values } = await solve(model, { threads });
        return [status, Object.values(values ?? {})];
      }, 1),
    );
  const group = randomGroup([10 ** 8], 50, 1);
  const tight = generate("tight", { m: 3, n: 20, r: 1000 }, 2).model;
  const scan = async (delta: BoundOptions["delta"], threads: number) => {
    const ladder = await bound(tight, { delta, threads });
    if (ladder.status !== "bounded") throw new Error("A model with a planted point has no bound");
    return ladder;
  };
  const delta = { [(await scan({}, 1)).basis[0]]: times(100, (k) => k + 2) };
  return [
    await speedup("table of order 10^8", (threads) =>
      timeTable(group, threads, repeats, (table) => sampleOf(group, table)),
    ),
    await solving(generate("equality", { m: 1, n: 100, r: full ? 1e18 : 1e17 }, 1)),
    await solving(generate("split", { m: 9, n: full ? 72 : 66, r: 99 }, 1)),
    await speedup(
      "100 delta candidates",
      timed(async (threads) => (await scan(delta, threads)).scan.map((row) => row.bound), repeats),
    ),
  ];
}
