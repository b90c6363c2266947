/** What an application feels: start-up, compiled models, batches, and the event loop. */
import { execFileSync } from "node:child_process";
import { compile, type Model, type ModelSpec, solve, solveMany, solveSync } from "supergroup-ip";
import { generate } from "./families.js";
import { bestOf, requireSame } from "./measure.js";
import { seeded, times } from "./random.js";

const SMALL = JSON.stringify(
  "Maximize\n 3 x + 2 y\nSubject To\n 4 x + 7 y <= 53\n 5 x - y <= 21\nGeneral\n x y\nEnd\n",
);

const FIRST_SOLVES = {
  ours: `const { parseModel, solve } = await import("supergroup-ip"); const answer = (await solve(parseModel(${SMALL}))).objective;`,
  highs: `const highs = await (await import("highs")).default(); const answer = highs.solve(${SMALL}).ObjectiveValue;`,
};

/** Milliseconds to import a solver and solve a small model, in a new process: the median of `repeats`, taken by turns. */
export function measureStartUp(repeats = 9): { ours: number; highs: number; ratio: number } {
  const once = (code: string): [milliseconds: number, answer: number] => {
    const timed = `const start = performance.now(); ${code} console.log(JSON.stringify([performance.now() - start, Number(answer)]));`;
    const options = { cwd: new URL("..", import.meta.url), encoding: "utf8" } as const;
    return JSON.parse(execFileSync(process.execPath, ["--input-type=module", "--eval", timed], options));
  };
  const rounds = times(repeats, () => [once(FIRST_SOLVES.ours), once(FIRST_SOLVES.highs)]);
  requireSame("The first solve", ...rounds.flat().map(([, answer]) => answer));
  const [ours, highs] = times(2, (k) => rounds.map((round) => round[k][0]).sort((a, b) => a - b)[repeats >> 1]);
  return { ours, highs, ratio: ours / highs };
}

export type CompiledRate = {
  readonly coins: string;
  readonly build: number;
  readonly compiled: number;
  readonly fresh: number;
  readonly ratio: number;
};

/** Making change: the milliseconds that `compile` takes, and amounts a second with it and without. */
export async function measureCompiled(repeats = 3): Promise<CompiledRate[]> {
  const random = seeded(1);
  const large = [...times(7, () => random(10_000, 99_999)), 100_003];
  const small = times(12, () => random(1, 9999));
  const stock = small.map(() => ({ "<=": random(1, 6) }));
  const cases = [
    ["8, amounts of 10^7 to 10^9", large, [], 10 ** 7, 10 ** 9],
    ["12, amounts under 65,000", small, [], 1, 65_000],
    ["the same, with limited stock", small, stock, 1, 65_000],
  ] as const;
  const named = <T>(values: readonly T[]): Record<string, T> =>
    Object.fromEntries(values.map((value, j) => [`coin${j}`, value]));
  const rates: CompiledRate[] = [];
  for (const [name, coins, bounds, least, most] of cases) {
    const change = (amount: number): ModelSpec => ({
      minimize: named(coins.map(() => 1)),
      subjectTo: [{ terms: named(coins), "=": amount }],
      bounds: named(bounds),
    });
    const amounts = times(100_000, () => random(least, most));
    const few = amounts.slice(0, 200);
    const built = await bestOf(repeats, () => compile(change(most)));
    const quick = await bestOf(repeats, () =>
      amounts.map((amount) => built.result.solve([amount]).objective?.numerator),
    );
    const slow = await bestOf(repeats, () => few.map((amount) => solveSync(change(amount)).objective?.numerator));
    requireSame("Change", quick.result.slice(0, few.length), slow.result);
    const [compiled, fresh] = [(1000 * amounts.length) / quick.milliseconds, (1000 * few.length) / slow.milliseconds];
    rates.push({ coins: name, build: built.milliseconds, compiled, fresh, ratio: compiled / fresh });
  }
  return rates;
}

export type BatchRate = { readonly models: string; readonly one: number; readonly two: number; readonly ratio: number };

/** Models a second from `solveMany`, on one thread and on two. A thread needs some 5,000 solves to compile all its code. */
export async function measureBatches(repeats = 7): Promise<BatchRate[]> {
  const batches: Record<string, Model[]> = {
    "2 by 20, entries to 5,000": times(3000, (k) => generate("equality", { m: 2, n: 20, r: 5000 }, k).model),
    "3 by 25, entries to 2,000": times(300, (k) => generate("equality", { m: 3, n: 25, r: 2000 }, k).model),
    "4 by 30, entries to 800": times(60, (k) => generate("equality", { m: 4, n: 30, r: 800 }, k).model),
  };
  const rates: BatchRate[] = [];
  for (const [name, models] of Object.entries(batches)) {
    const objectives = async (threads: number): Promise<unknown[]> => {
      const all: unknown[] = [];
      for await (const { result, error } of solveMany(models, { threads })) {
        if (error) throw error;
        all.push(result.objective);
      }
      return all;
    };
    const runs = [await bestOf(repeats, () => objectives(1)), await bestOf(repeats, () => objectives(2))];
    requireSame(name, ...runs.map(({ result }) => result));
    const [one, two] = runs.map(({ milliseconds }) => (1000 * models.length) / milliseconds);
    rates.push({ models: name, one, two, ratio: two / one });
  }
  return rates;
}

/** Milliseconds: the longest that the event loop is held, by many short solves and by a long one, and the wait for an abort. */
export async function measureResponse(): Promise<{ shortSolves: number; longSolve: number; abort: number }> {
  const longestHold = async (work: () => Promise<unknown>): Promise<number> => {
    let [last, longest] = [performance.now(), 0];
    const lap = (): void => {
      longest = Math.max(longest, performance.now() - last);
      last = performance.now();
    };
    const timer = setInterval(lap, 1);
    await work();
    clearInterval(timer);
    lap();
    return longest;
  };
  const short = times(500, (k) => generate("equality", { m: 2, n: 12, r: 1000 }, k).model);
  const long = generate("split", { m: 10, n: 90, r: 99 }, 1).model;
  const shortSolves = await longestHold(() => Promise.all(short.map((model) => solve(model, { threads: 1 }))));
  const signal = AbortSignal.timeout(2000);
  let aborted = 0;
  signal.onabort = () => {
    aborted = performance.now();
  };
  const longSolve = await longestHold(async () =>
    requireSame("The long solve", (await solve(long, { signal, threads: 1 })).limit, "abort"),
  );
  return { shortSolves, longSolve, abort: performance.now() - aborted };
}
