/** Other ways to write a program, with the same optimum. */
import { dot, unit, zeros } from "../src/core/integer.js";
import { activity, denseRow, type Program, type Row, type Side } from "../src/core/program.js";
import { rational } from "../src/core/rational.js";
import type { Model } from "../src/model/model.js";
import { type Random, times } from "./random.js";

/** A program, and the constant that gives it the plain form's optimum. */
export type Rewritten = Program & { readonly constant?: bigint };

const entriesOf = ({ columns, coefficients }: Row, n: number): bigint[] => {
  const entries = zeros(n);
  for (const [k, j] of columns.entries()) entries[j] = coefficients[k];
  return entries;
};

function withSlacks({ cost, lower, upper, rows }: Program): Program {
  const loose = rows.filter((row) => row.lower !== row.upper);
  return {
    cost: [...cost, ...zeros(loose.length)],
    lower: [...lower, ...zeros(loose.length)],
    upper: [...upper, ...loose.map(() => undefined)],
    rows: rows.map((row) => {
      if (!loose.includes(row)) return row;
      const side = row.upper ?? row.lower;
      const columns = [...row.columns, cost.length + loose.indexOf(row)];
      return {
        columns,
        coefficients: [...row.coefficients, row.upper === undefined ? -1n : 1n],
        lower: side,
        upper: side,
      };
    }),
  };
}

/** Minimise z, with z at least the objective, and within `bound` of 0. */
const withObjectiveRow = ({ cost, lower, upper, rows }: Program, bound?: bigint): Program => ({
  cost: unit(cost.length + 1, cost.length),
  lower: [...lower, bound && -bound],
  upper: [...upper, bound],
  rows: [...rows, denseRow([...cost, -1n], undefined, 0n)],
});

function shifted({ cost, lower, upper, rows }: Program, shifts: readonly bigint[]): Rewritten {
  const plus = (side: Side, shift: bigint): Side => (side === undefined ? side : side + shift);
  return {
    cost,
    constant: -dot(cost, shifts),
    lower: lower.map((side, j) => plus(side, shifts[j])),
    upper: upper.map((side, j) => plus(side, shifts[j])),
    rows: rows.map((row) => ({
      ...row,
      lower: plus(row.lower, activity(row, shifts)),
      upper: plus(row.upper, activity(row, shifts)),
    })),
  };
}

/** In x = Uz. Each move adds a multiple of one column to another. The bounds on x become rows, and `least` bounds z. */
function mixed({ cost, lower, upper, rows }: Program, moves: readonly (readonly number[])[], least?: bigint): Program {
  const n = cost.length;
  const all = [...rows, ...cost.map((_, j) => denseRow(unit(n, j), lower[j], upper[j]))];
  const matrix = [[...cost], ...all.map((row) => entriesOf(row, n))];
  for (const [to, factor, from] of moves) for (const entries of matrix) entries[to] += BigInt(factor) * entries[from];
  return {
    cost: matrix[0],
    lower: cost.map(() => least),
    upper: cost.map(() => undefined),
    rows: all.map((row, i) => denseRow(matrix[i + 1], row.lower, row.upper)),
  };
}

const randomMoves = (random: Random, n: number, count: number): number[][] =>
  times(count, () => {
    const from = random(0, n - 1);
    return [(from + random(1, n - 1)) % n, random(1, 3) * (2 * random(0, 1) - 1), from];
  });

const FAR = 10n ** 15n;

/** Each takes a program whose variables are nonnegative, and whose rows are equations or have one side. */
export const REWRITINGS: Readonly<Record<string, (program: Program, random: Random) => Rewritten>> = {
  "explicit slacks": withSlacks,
  "objective as a row": (program) => withObjectiveRow(program),
  "objective as a row, bounded": (program) => withObjectiveRow(program, FAR ** 2n),
  "shifted by 10^15": (program) =>
    shifted(
      program,
      program.cost.map(() => FAR),
    ),
  "shifted either way": (program, random) =>
    shifted(
      program,
      program.cost.map(() => BigInt(random(-1e15, 1e15))),
    ),
  "a few columns mixed": (program, random) => mixed(program, randomMoves(random, program.cost.length, 4)),
  "all columns mixed": (program, random) =>
    mixed(program, randomMoves(random, program.cost.length, 2 * program.cost.length)),
  "running totals": (program) =>
    mixed(
      program,
      times(program.cost.length - 1, (j) => [j, -1, j + 1]),
      0n,
    ),
  "all at once": (program, random) => {
    const plain = withObjectiveRow(withSlacks(program));
    const { length: n } = plain.cost;
    return shifted(
      mixed(plain, randomMoves(random, n, n)),
      times(n, () => BigInt(random(-1e15, 1e15))),
    );
  },
};

export function modelOf({ cost, lower, upper, rows, constant = 0n }: Rewritten): Model {
  const range = (least: Side, most: Side): Pick<Model["variables"][number], "lower" | "upper"> => ({
    lower: least === undefined ? undefined : rational(least),
    upper: most === undefined ? undefined : rational(most),
  });
  return {
    sense: "minimize",
    constant: rational(constant),
    warnings: [],
    variables: cost.map((price, j) => ({
      name: `x${j}`,
      cost: rational(price),
      integer: true,
      ...range(lower[j], upper[j]),
    })),
    constraints: rows.map((row, i) => ({
      name: `r${i}`,
      columns: row.columns,
      coefficients: row.coefficients.map((entry) => rational(entry)),
      ...range(row.lower, row.upper),
    })),
  };
}
