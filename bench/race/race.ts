/** Whole solves: every solver on every model, one at a time, with the same limit. */
import { type ChildProcess, fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Instance } from "../families.js";
import { geometricMean } from "../measure.js";
import { type Verdict, verdictOn } from "./judge.js";
import type { Finish, Heat } from "./runner.js";
import type { SolverName } from "./solvers.js";

/** Anything but a right answer counts as the whole limit. */
export type Placing = { readonly solver: SolverName; readonly verdict: Verdict; readonly milliseconds: number };
export type Standings = { readonly model: string; readonly placings: readonly Placing[] };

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
function laneFor(solver: SolverName): { run(heat: Heat): Promise<Finish>; close(): void } {
  let child: ChildProcess | undefined;
  return {
    async run(heat) {
      if (!child) {
        const path = fileURLToPath(new URL("runner.ts", import.meta.url));
        child = fork(path, [solver], { serialization: "advanced", stdio: ["ignore", "ignore", "ignore", "ipc"] });
        if (!(await answerOf(child, 0))) throw new Error(`${solver} failed to start`);
      }
      child.send(heat);
      const finish = await answerOf<Finish>(child, heat.seconds);
      if (finish) return finish;
      const status = child.killed ? "limit" : "error";
      child = undefined;
      return { status, milliseconds: 1000 * heat.seconds };
    },
    close: () => child?.kill("SIGKILL"),
  };
}

export async function race(
  instances: readonly Instance[],
  solvers: readonly SolverName[],
  seconds: number,
): Promise<Standings[]> {
  const lanes = solvers.map(laneFor);
  const limit = 1000 * seconds;
  const results: Standings[] = [];
  try {
    for (const { name, model } of instances) {
      const finishes: Finish[] = [];
      for (const lane of lanes) finishes.push(await lane.run({ model, seconds }));
      const placings = finishes.map((finish, k): Placing => {
        const verdict = finish.milliseconds > limit ? "limit" : verdictOn(model, finish, finishes);
        return { solver: solvers[k], verdict, milliseconds: verdict === "solved" ? finish.milliseconds : limit };
      });
      const cells = placings.map(({ verdict, milliseconds }) =>
        verdict === "solved" ? milliseconds.toFixed(1) : verdict,
      );
      console.error(name.padEnd(40), ...cells.map((cell) => cell.padStart(8)));
      results.push({ model: name, placings });
    }
  } finally {
    for (const lane of lanes) lane.close();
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

export function summarise(results: readonly Standings[]): Summary[] {
  const meanOf = (k: number): number => geometricMean(results.map(({ placings }) => placings[k].milliseconds));
  return results[0].placings.map(({ solver }, k) => {
    const count = (verdict: Verdict): number =>
      results.filter(({ placings }) => placings[k].verdict === verdict).length;
    return {
      solver,
      solved: count("solved"),
      wrong: count("wrong"),
      errors: count("error"),
      milliseconds: meanOf(k),
      ratio: meanOf(k) / meanOf(0),
      wins: results
        .filter(({ placings }) => placings[k].milliseconds < placings[0].milliseconds)
        .map(({ model }) => model),
    };
  });
}
