/** What the paper buys: how much of the LP's gap each of its stages closes, and what a solve takes without each. */
import { unlimited, within } from "../src/core/budget.js";
import { approximate } from "../src/core/integer.js";
import { formatRational, type Rational } from "../src/core/rational.js";
import { toRational } from "../src/formats/index.js";
import type { Model } from "../src/model/model.js";
import { allBut, type Stage } from "../src/search/log.js";
import type { Feature } from "../src/search/problem.js";
import type { Outcome } from "../src/solve/outcome.js";
import { solveModel } from "../src/solve/solve.js";
import { generate, type Instance } from "./families.js";
import { bestOf, geometricMean, mean, requireSame } from "./measure.js";

const toNumber = ({ numerator, denominator }: Rational): number => approximate(numerator, denominator);

/** The shares of the gap, in percent, from the LP's bound to the optimum. Every bound is rounded to the objective's grid. */
function gapShares(model: Model, optimum: Rational, milliseconds: number): number[] | undefined {
  const { stages } = solveModel(model, { method: "supergroup" }, within(unlimited, milliseconds)).stats;
  const statsOf = (stage: Stage) => stages.find((entry) => entry.stage === stage);
  const gap = Math.abs(toNumber(optimum) - toNumber(toRational(statsOf("lp")?.bound ?? formatRational(optimum))));
  if (gap === 0) return undefined;
  const gains = (["table", "ascent", "supergroup"] as const).map((stage) =>
    toNumber(toRational(statsOf(stage)?.gain ?? 0)),
  );
  return gains.map((gain) => (100 * gain) / gap);
}

const DENSE: readonly Stage[] = ["table", "enumeration", "ladder"];
const WITHOUT: Readonly<Record<string, readonly Stage[]>> = {
  all: [],
  "no ladder": ["ladder"],
  "no dense": DENSE,
  "no sparse": ["sparse"],
  "no lattice": ["lattice", "bkz"],
  "no group": ["lp", "bkz"],
};

export interface StageWorth {
  readonly family: string;
  /** Mean percentages, over the models that have a gap. */
  readonly closed?: { readonly group: number; readonly ascent: number; readonly supergroup: number };
  /** Geometric means; a solve that meets the limit counts as the limit. */
  readonly milliseconds: Readonly<Record<string, number>>;
}

export async function measureStages(
  family: string,
  instances: readonly Instance[],
  limit: number,
): Promise<StageWorth> {
  const shares: number[][] = [];
  const times = new Map(Object.keys(WITHOUT).map((name): [string, number[]] => [name, []]));
  for (const { name, model } of instances) {
    const full = solveModel(model, {}, unlimited);
    const share = full.objective && gapShares(model, full.objective, limit);
    if (share) shares.push(share);
    for (const [variant, without] of Object.entries(WITHOUT)) {
      const solve = () => solveModel(model, { without }, within(unlimited, limit));
      const first = await bestOf(1, solve);
      const { milliseconds, result } = first.milliseconds < 30 ? await bestOf(4, solve) : first;
      const answers = [full, result].map(({ status, objective }) => (objective ? formatRational(objective) : status));
      if (result.status !== "limit") requireSame(`${name}, ${variant}`, ...answers);
      times.get(variant)?.push(milliseconds);
    }
  }
  const [group, ascent, supergroup] = [0, 1, 2].map((k) => mean(shares.map((share) => share[k])));
  return {
    family,
    closed: shares.length > 0 ? { group, ascent, supergroup } : undefined,
    milliseconds: Object.fromEntries([...times].map(([variant, values]) => [variant, geometricMean(values)])),
  };
}

type Timed = { readonly milliseconds: number; readonly result: Outcome };

/** A solve without a feature, and one with it. Both leave out the `others`. A short solve is the best of four. */
async function timeBoth(
  { name, model }: Instance,
  others: readonly Stage[],
  feature: Feature,
  limit: number,
): Promise<Timed[]> {
  const pair: Timed[] = [];
  for (const without of [[...others, feature], others]) {
    const solve = () => solveModel(model, { without }, within(unlimited, limit));
    const first = await bestOf(1, solve);
    pair.push(first.milliseconds < 100 ? await bestOf(4, solve) : first);
  }
  const proved = pair.map(({ result }) => result).filter(({ status }) => status !== "limit");
  requireSame(name, ...proved.map(({ status, objective }) => (objective ? formatRational(objective) : status)));
  return pair;
}

export type PriceWorth = {
  readonly model: string;
  readonly plain: number;
  readonly priced: number;
  readonly ratio: number;
};

/** In the tight family the basic variables are close to their bounds, and in the last they are far from them. */
const PRICED = [
  ["tight", { m: 4, n: 60, r: 2e3 }],
  ["tight", { m: 2, n: 60, r: 1e7 }],
  ["signed", { m: 6, n: 50, r: 100, u: 3 }],
  ["equality", { m: 3, n: 60, r: 1e5 }],
] as const;

/** The sparse search alone, under the costs and under the Lagrangian's. Times are geometric means over the seeds. */
export async function measurePrices(seeds: readonly number[], limit: number): Promise<PriceWorth[]> {
  const others: readonly Stage[] = allBut("lp", "sparse");
  const rows: PriceWorth[] = [];
  for (const [family, size] of PRICED) {
    const runs: number[][] = [];
    for (const seed of seeds) {
      const pair = await timeBoth(generate(family, size, seed), others, "prices", limit);
      runs.push(pair.map(({ milliseconds }) => milliseconds));
    }
    const [plain, priced] = [0, 1].map((k) => geometricMean(runs.map((run) => run[k])));
    rows.push({ model: `${family}, ${size.m} by ${size.n}`, plain, priced, ratio: plain / priced });
  }
  return rows;
}

export type LadderWorth = {
  readonly model: string;
  readonly without: number;
  readonly with: number;
  readonly ratio: number;
  readonly proved: string;
};

/** Bounded variables under one to three rows, with coefficients small enough for a table. */
const LADDERED = [
  ["convex", { m: 1, n: 300, r: 1000 }],
  ["convex", { m: 2, n: 300, r: 100 }],
  ["convex", { m: 3, n: 300, r: 20 }],
  ["few", { m: 2, n: 60, r: 100 }],
  ["few", { m: 3, n: 300, r: 20 }],
  ["equality", { m: 1, n: 200, r: 1000, u: 1 }],
  ["equality", { m: 2, n: 100, r: 30, u: 1 }],
  ["correlated", { m: 2, n: 500, r: 100 }],
  ["correlated", { m: 3, n: 300, r: 20 }],
] as const;

/** `auto` without and with the ladder, and how many of the models the ladder proved. Times are geometric means. */
export async function measureLadder(seeds: readonly number[], limit: number): Promise<LadderWorth[]> {
  const rows: LadderWorth[] = [];
  for (const [family, size] of LADDERED) {
    const pairs: Timed[][] = [];
    for (const seed of seeds) pairs.push(await timeBoth(generate(family, size, seed), [], "ladder", limit));
    const [without, withIt] = [0, 1].map((k) => geometricMean(pairs.map((pair) => pair[k].milliseconds)));
    const proved = pairs.filter(
      ([, { result }]) => result.status !== "limit" && result.stats.route === "ladder",
    ).length;
    rows.push({
      model: `${family}, ${size.m} by ${size.n}`,
      without,
      with: withIt,
      ratio: without / withIt,
      proved: `${proved} of ${seeds.length}`,
    });
  }
  return rows;
}
