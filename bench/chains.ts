/** Time and peak memory against the rows, on chains x_i + x_(i+1) >= 1. Each is measured in a fresh process. */
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { solveSync } from "supergroup-ip";
import { bestOf } from "./measure.js";
import { seeded, times } from "./random.js";

/** Which variables are integers. */
const KINDS = {
  none: (): boolean => false,
  "every other": (j: number): boolean => j % 2 === 1,
  all: (): boolean => true,
};

export interface Chain {
  readonly integers: keyof typeof KINDS;
  readonly rows: number;
  /** From the text of an LP file. */
  readonly milliseconds: number;
  /** The process's peak resident memory, less what it had before the solve. */
  readonly mebibytes: number;
}

async function measure(integers: Chain["integers"], rows: number): Promise<Chain> {
  const random = seeded(1);
  const text = [
    "Minimize",
    ...times(rows + 1, (j) => `+ ${random(1, 100)} x${j}`),
    "Subject To",
    ...times(rows, (i) => `x${i} + x${i + 1} >= 1`),
    "General",
    ...times(rows + 1, (j) => (KINDS[integers](j) ? `x${j}` : "")),
    "End",
  ].join("\n");
  const before = process.resourceUsage().maxRSS;
  const { milliseconds, result } = await bestOf(1, () => solveSync(text));
  if (result.status !== "optimal") throw new Error(`A chain of ${rows} rows came out ${result.status}`);
  return { integers, rows, milliseconds, mebibytes: (process.resourceUsage().maxRSS - before) / 1024 };
}

const self = fileURLToPath(import.meta.url);

export const measureChains = (full: boolean): Chain[] =>
  Object.keys(KINDS).flatMap((integers) =>
    (full ? [1e4, 1e5] : [1e4]).map((rows) =>
      JSON.parse(
        execFileSync(process.execPath, [...process.execArgv, self, integers, String(rows)], { encoding: "utf8" }),
      ),
    ),
  );

if (process.argv[1] === self)
  console.log(JSON.stringify(await measure(process.argv[2] as Chain["integers"], Number(process.argv[3]))));
