/** One solver in a process of its own, so that it can be stopped, and so that its crash spoils nothing else. */
import type { Model } from "../../src/model/model.js";
import { generateSet } from "../families.js";
import { type Answer, checked } from "./judge.js";
import { SOLVERS, type SolverName } from "./solvers.js";

export type Trial = { readonly model: Model; readonly seconds: number };
export type TimedAnswer = Answer & { readonly milliseconds: number };

/** A quick solve is repeated, within this many milliseconds and this many times, and its best time counts. */
const REPEAT_MILLISECONDS = 400;
const REPEATS = 10;

const [name, heat] = process.argv.slice(2);
const solver = await SOLVERS[name as SolverName]();
const prepared = (model: Model, seconds: number): ReturnType<typeof solver> | undefined => {
  try {
    return solver(model, seconds);
  } catch {
    return undefined;
  }
};
for (const { model } of heat === "warm" ? generateSet("textbook", 0) : []) await prepared(model, 1)?.();

async function run({ model, seconds }: Trial): Promise<TimedAnswer> {
  const solve = prepared(model, seconds);
  if (!solve) return { status: "declined", milliseconds: 0 };
  let best: TimedAnswer | undefined;
  for (let repeat = 0, spent = 0; repeat < (heat === "warm" ? REPEATS : 1) && spent < REPEAT_MILLISECONDS; repeat++) {
    process.send?.("started");
    const start = performance.now();
    const claim = await solve();
    const milliseconds = performance.now() - start;
    process.send?.("stopped");
    spent += milliseconds;
    if (!best || milliseconds < best.milliseconds) best = { ...checked(model, claim), milliseconds };
  }
  return best as TimedAnswer;
}

process.on("message", async (trial: Trial) => process.send?.(await run(trial)));
process.send?.("ready");
