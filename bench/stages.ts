/** What the paper buys: how much of the LP's gap each of its stages closes, and what a solve takes without each. */
import { unlimited, within } from "../src/exact/budget.js";
import { approximate } from "../src/exact/integer.js";
import { formatRational, type Rational } from "../src/exact/rational.js";
import { toRational } from "../src/formats/index.js";
import type { Model } from "../src/model/model.js";
import type { Stage } from "../src/search/log.js";
import { solveModel } from "../src/solve/core.js";
import type { Instance } from "./families.js";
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

const DUALS: readonly Stage[] = ["ascent", "supergroup"];
const DENSE: readonly Stage[] = ["table", "enumeration", ...DUALS];
const WITHOUT: Readonly<Record<string, readonly Stage[]>> = {
  all: [],
  "no supergroup": ["supergroup"],
  "no ascent": DUALS,
  "no dense": DENSE,
  "no sparse": ["sparse"],
  "no lattice": ["lattice"],
  "no group": ["lp"],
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
