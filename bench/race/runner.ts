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

const solver = await SOLVERS[process.argv[2] as SolverName]();
for (const { model } of generateSet("textbook", 0)) solver(model, 1)();

function run({ model, seconds }: Trial): TimedAnswer {
  const solve = solver(model, seconds);
  let best: TimedAnswer | undefined;
  process.send?.("started");
  for (let repeat = 0, spent = 0; repeat < REPEATS && spent < REPEAT_MILLISECONDS; repeat++) {
    const start = performance.now();
    const claim = solve();
    const milliseconds = performance.now() - start;
    spent += milliseconds;
    if (!best || milliseconds < best.milliseconds) best = { ...checked(model, claim), milliseconds };
  }
  return best as TimedAnswer;
}

process.on("message", (trial: Trial) => process.send?.(run(trial)));
process.send?.("ready");
