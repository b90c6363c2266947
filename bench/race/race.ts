/** Whole solves: every solver on every model, one at a time, with the same limit. */
import { type ChildProcess, fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import type { Instance } from "../families.js";
import { geometricMean } from "../measure.js";
import { type Verdict, verdictOn } from "./judge.js";
import type { TimedAnswer, Trial } from "./runner.js";
import type { SolverName } from "./solvers.js";

/** Anything but a right answer counts as the whole limit. There is a time for each run. */
export interface Timing {
  readonly solver: SolverName;
  readonly verdict: Verdict;
  /** The best of some repeats, in a process that has solved other models. */
  readonly warm: readonly number[];
  /** The first solve in a new process, once the solver has been loaded. */
  readonly cold: readonly number[];
}
export type ModelTimings = { readonly model: string; readonly timings: readonly Timing[] };

export interface Rules {
  readonly seconds: number;
  readonly runs: number;
  readonly isColdToo: boolean;
}

/** A solver that has not stopped this long after its limit is killed. */
const GRACE_MILLISECONDS = 200;
/** A solve that takes longer is timed once, and that stands for every run, warm or cold. */
const LONG_MILLISECONDS = 1000;

const pathOf = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
/** It is bundled first, so that a new process has nothing to compile in the background. */
const RUNNER = pathOf("../../build/runner.js");

/** The child's next answer; undefined if it exits first, or is killed. It says when a solve has started and stopped. */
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
      if (message === "started") timer = setTimeout(() => child.kill("SIGKILL"), 1000 * seconds + GRACE_MILLISECONDS);
      else if (message === "stopped") clearTimeout(timer);
      else settle(message as T);
    });
  });

/** A solver's process. A cold one serves one trial, and a warm one until it crashes or is killed. */
function processFor(
  solver: SolverName,
  heat: "warm" | "cold",
): { run(trial: Trial): Promise<TimedAnswer>; close(): void } {
  let child: ChildProcess | undefined;
  const close = (): void => {
    child?.kill("SIGKILL");
    child = undefined;
  };
  return {
    async run(trial) {
      if (!child) {
        child = fork(RUNNER, [solver, heat], {
          execArgv: [],
          serialization: "advanced",
          stdio: ["ignore", "ignore", "ignore", "ipc"],
        });
        if (!(await answerOf(child, 0))) throw new Error(`${solver} failed to start`);
      }
      child.send(trial);
      const finish = await answerOf<TimedAnswer>(child, trial.seconds);
      const status = child.killed ? "limit" : "error";
      if (!finish || heat === "cold") close();
      return finish ?? { status, milliseconds: 1000 * trial.seconds };
    },
    close,
  };
}

export async function race(
  instances: readonly Instance[],
  solvers: readonly SolverName[],
  { seconds, runs, isColdToo }: Rules,
): Promise<ModelTimings[]> {
  buildSync({
    entryPoints: [pathOf("runner.ts")],
    outfile: RUNNER,
    bundle: true,
    platform: "node",
    format: "esm",
    packages: "external",
  });
  const processes = solvers.map((solver) => ({ warm: processFor(solver, "warm"), cold: processFor(solver, "cold") }));
  const limit = 1000 * seconds;
  const results = instances.map(({ name }) => ({
    model: name,
    timings: solvers.map((solver) => ({
      solver,
      verdict: "limit" as Verdict,
      warm: [] as number[],
      cold: [] as number[],
    })),
  }));
  const isQuick = ({ verdict, warm }: Timing): boolean => verdict === "solved" && warm[0] < LONG_MILLISECONDS;
  try {
    for (const [index, { name, model }] of instances.entries()) {
      const finishes: TimedAnswer[] = [];
      for (const { warm } of processes) finishes.push(await warm.run({ model, seconds }));
      const cells = results[index].timings.map((timing, k) => {
        timing.verdict = finishes[k].milliseconds > limit ? "limit" : verdictOn(model, finishes[k], finishes);
        timing.warm.push(timing.verdict === "solved" ? finishes[k].milliseconds : limit);
        return timing.verdict === "solved" ? timing.warm[0].toFixed(1) : timing.verdict;
      });
      console.error(name.padEnd(40), ...cells.map((cell) => cell.padStart(8)));
    }
    for (let run = 0; run < runs; run++) {
      for (const heat of [...(run > 0 ? (["warm"] as const) : []), ...(isColdToo ? (["cold"] as const) : [])]) {
        for (const [index, { model }] of instances.entries()) {
          for (const [k, timing] of results[index].timings.entries()) {
            const again = isQuick(timing) ? await processes[k][heat].run({ model, seconds }) : undefined;
            timing[heat].push(Math.min(limit, again?.milliseconds ?? timing.warm[0]));
          }
        }
      }
    }
  } finally {
    for (const { warm } of processes) warm.close();
  }
  return results;
}

/** The least and the greatest over the runs. */
type Spread = readonly [number, number];

export interface Summary {
  readonly solver: SolverName;
  /** The models that it can be given. The figures are over these. */
  readonly given: number;
  readonly solved: number;
  readonly wrong: number;
  readonly errors: number;
  /** The geometric mean in milliseconds, and its ratio to the first solver's. */
  readonly warm?: Spread;
  readonly warmRatio?: Spread;
  readonly cold?: Spread;
  readonly coldRatio?: Spread;
  /** The models on which its best time beat the first solver's. */
  readonly wins: readonly string[];
}

export function summarise(results: readonly ModelTimings[]): Summary[] {
  return results[0].timings.map(({ solver }, k) => {
    const given = results.filter(({ timings }) => timings[k].verdict !== "declined");
    const count = (verdict: Verdict): number => given.filter(({ timings }) => timings[k].verdict === verdict).length;
    const means = (own: number, heat: "warm" | "cold"): number[] =>
      (given[0]?.timings[k][heat] ?? []).map((_, run) =>
        geometricMean(given.map(({ timings }) => timings[own][heat][run])),
      );
    const spread = (values: number[]): Spread | undefined =>
      values.length > 0 ? [Math.min(...values), Math.max(...values)] : undefined;
    const ratios = (heat: "warm" | "cold"): number[] => means(k, heat).map((mean, run) => mean / means(0, heat)[run]);
    return {
      solver,
      given: given.length,
      solved: count("solved"),
      wrong: count("wrong"),
      errors: count("error"),
      warm: spread(means(k, "warm")),
      warmRatio: spread(ratios("warm")),
      cold: spread(means(k, "cold")),
      coldRatio: spread(ratios("cold")),
      wins: given
        .filter(({ timings }) => Math.min(...timings[k].warm) < Math.min(...timings[0].warm))
        .map(({ model }) => model),
    };
  });
}
