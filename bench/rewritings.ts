/** What it costs to write a model in another way, against its plain form. */

import { solveSync } from "supergroup-ip";
import { lowerPure } from "../src/model/lower.js";
import type { Instance } from "./families.js";
import { bestOf, geometricMean, requireSame } from "./measure.js";
import { seeded } from "./random.js";
import { modelOf, REWRITINGS, type Rewritten } from "./rewrite.js";

export interface RewritingCost {
  readonly rewriting: string;
  /** Its time over the plain form's: the geometric mean, and the greatest. */
  readonly mean: number;
  readonly worst: number;
  /** The most milliseconds that it added to any model. */
  readonly mostAdded: number;
  /** The models on which it took more than 5 times the plain form, and more than 50 ms. */
  readonly over: readonly string[];
}

export async function measureRewritings(instances: readonly Instance[], seconds: number): Promise<RewritingCost[]> {
  const timed = async (program: Rewritten): Promise<{ milliseconds: number; answer?: string }> => {
    const model = modelOf(program);
    const first = await bestOf(1, () => solveSync(model, { timeLimit: seconds }));
    const { milliseconds, result } = first.milliseconds < 200 ? await bestOf(3, () => solveSync(model)) : first;
    return { milliseconds, answer: result.status === "limit" ? undefined : `${result.status} ${result.objective}` };
  };
  const timings = new Map(
    Object.keys(REWRITINGS).map((name) => [name, [] as { model: string; plain: number; rewritten: number }[]]),
  );
  for (const [k, { name: model, model: written }] of instances.entries()) {
    const { program } = lowerPure(written);
    const plain = await timed(program);
    for (const [name, rewrite] of Object.entries(REWRITINGS)) {
      const rewritten = await timed(rewrite(program, seeded(k)));
      if (plain.answer && rewritten.answer) requireSame(`${model}, ${name}`, plain.answer, rewritten.answer);
      timings.get(name)?.push({ model, plain: plain.milliseconds, rewritten: rewritten.milliseconds });
    }
  }
  return Array.from(timings, ([rewriting, all]) => {
    const ratios = all.map(({ plain, rewritten }) => rewritten / plain);
    return {
      rewriting,
      mean: geometricMean(ratios),
      worst: Math.max(...ratios),
      mostAdded: Math.max(...all.map(({ plain, rewritten }) => rewritten - plain)),
      over: all.filter(({ plain, rewritten }) => rewritten > Math.max(5 * plain, 50)).map(({ model }) => model),
    };
  });
}
