/** Native programs. Their times include starting a process and reading a file. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { writeModel } from "supergroup-ip";
import { renamed, type Solver, statusOf } from "./solver.js";

export const isInstalled = (program: string): boolean =>
  (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, program)));

/** What the program writes to solution.txt from this file; nothing, if it does not end in time. */
function solutionOf(program: string, args: readonly string[], name: string, source: string, seconds: number): string {
  const cwd = mkdtempSync(join(tmpdir(), `${program}-`));
  try {
    writeFileSync(join(cwd, name), source);
    const { error } = spawnSync(program, args, {
      cwd,
      timeout: 1000 * seconds,
      killSignal: "SIGKILL",
      stdio: "ignore",
    });
    return error ? "" : readFileSync(join(cwd, "solution.txt"), "utf8");
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export const cbc: Solver = (model, seconds) => {
  const source = writeModel(renamed(model), "lp");
  const words = {
    Optimal: "optimal",
    Infeasible: "infeasible",
    Integer: "infeasible",
    Unbounded: "unbounded",
  } as const;
  return () => {
    const args = ["model.lp", "ratio", "0", "allow", "0", "solve", "solu", "solution.txt"];
    const text = solutionOf("cbc", args, "model.lp", source, seconds);
    return {
      status: statusOf(words, text.split(" ")[0]),
      value: (j) => Number(text.match(` x${j} +(\\S+)`)?.[1] ?? 0),
    };
  };
};

/** The exact simplex. It is given linear programs only. */
export const qsopt: Solver = (model, seconds) => {
  if (model.variables.some(({ integer }) => integer)) throw new Error("It has an integer variable");
  const source = writeModel(renamed(model), "mps");
  const words = { OPTIMAL: "optimal", INFEASIBLE: "infeasible", UNBOUNDED: "unbounded" } as const;
  return () => {
    const text = solutionOf("esolver", ["-O", "solution.txt", "model.mps"], "model.mps", source, seconds);
    const [values] = text.split("REDUCED COST:");
    return {
      status: statusOf(words, /^status = (\w+)/.exec(text)?.[1] ?? ""),
      value: (j) => values.match(`\nx${j} = (\\S+)`)?.[1] ?? "0",
    };
  };
};
