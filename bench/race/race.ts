/** Whole solves: every solver on every model, one at a time, with the same limit. */
import { type ChildProcess, fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Instance } from "../families.js";
import { geometricMean } from "../measure.js";
import { type Verdict, verdictOn } from "./judge.js";
import type { TimedAnswer, Trial } from "./runner.js";
import type { SolverName } from "./solvers.js";

/** Anything but a right answer counts as the whole limit. */
export type Timing = { readonly solver: SolverName; readonly verdict: Verdict; readonly milliseconds: number };
export type ModelTimings = { readonly model: string; readonly timings: readonly Timing[] };

/** A solver that has not stopped this long after its limit is killed. It is more than the runner spends on repeats. */
const GRACE_MILLISECONDS = 450;

/** The child's next message but "started", which sets the clock going; undefined if it exits first, or is killed. */
const answerOf = <T>(child: ChildProcess, seconds: number): Promise<T | undefined> =>
  new Promise((resolve) => {
    let timer: NodeJS.Timeout | undefined;
    const settle = (message?: T): void => {
      clearTimeout(timer);
      child.removeAllListeners("message").removeAllListeners("exit");
      resolve(message);
    };
    child.on("exit", () => settle());
    child.on("message", (message) => {
      if (message !== "started") settle(message as T);
      else timer = setTimeout(() => child.kill("SIGKILL"), 1000 * seconds + GRACE_MILLISECONDS);
    });
  });

/** A solver's process, which is started again after it has crashed or been killed. */
function processFor(solver: SolverName): { run(trial: Trial): Promise<TimedAnswer>; close(): void } {
  let child: ChildProcess | undefined;
  return {
    async run(trial) {
      if (!child) {
        const path = fileURLToPath(new URL("runner.ts", import.meta.url));
        child = fork(path, [solver], { serialization: "advanced", stdio: ["ignore", "ignore", "ignore", "ipc"] });
        if (!(await answerOf(child, 0))) throw new Error(`${solver} failed to start`);
      }
      child.send(trial);
      const finish = await answerOf<TimedAnswer>(child, trial.seconds);
      if (finish) return finish;
      const status = child.killed ? "limit" : "error";
      child = undefined;
      return { status, milliseconds: 1000 * trial.seconds };
    },
    close: () => child?.kill("SIGKILL"),
  };
}

export async function race(
  instances: readonly Instance[],
  solvers: readonly SolverName[],
  seconds: number,
): Promise<ModelTimings[]> {
  const processes = solvers.map(processFor);
  const limit = 1000 * seconds;
  const results: ModelTimings[] = [];
  try {
    for (const { name, model } of instances) {
      const finishes: TimedAnswer[] = [];
      for (const solver of processes) finishes.push(await solver.run({ model, seconds }));
      const timings = finishes.map((finish, k): Timing => {
        const verdict = finish.milliseconds > limit ? "limit" : verdictOn(model, finish, finishes);
        return { solver: solvers[k], verdict, milliseconds: verdict === "solved" ? finish.milliseconds : limit };
      });
      const cells = timings.map(({ verdict, milliseconds }) =>
        verdict === "solved" ? milliseconds.toFixed(1) : verdict,
      );
      console.error(name.padEnd(40), ...cells.map((cell) => cell.padStart(8)));
      results.push({ model: name, timings });
    }
  } finally {
    for (const solver of processes) solver.close();
  }
  return results;
}

export interface Summary {
  readonly solver: SolverName;
  readonly solved: number;
  readonly wrong: number;
  readonly errors: number;
  /** The geometric mean, and its ratio to the first solver's. */
  readonly milliseconds: number;
  readonly ratio: number;
  /** The models on which it beat the first solver. */
  readonly wins: readonly string[];
}

export function summarise(results: readonly ModelTimings[]): Summary[] {
  const meanOf = (k: number): number => geometricMean(results.map(({ timings }) => timings[k].milliseconds));
  return results[0].timings.map(({ solver }, k) => {
    const count = (verdict: Verdict): number => results.filter(({ timings }) => timings[k].verdict === verdict).length;
    return {
      solver,
      solved: count("solved"),
      wrong: count("wrong"),
      errors: count("error"),
      milliseconds: meanOf(k),
      ratio: meanOf(k) / meanOf(0),
      wins: results
        .filter(({ timings }) => timings[k].milliseconds < timings[0].milliseconds)
        .map(({ model }) => model),
    };
  });
}
