/** Removes a dense problem's fixed columns. Points, bounds and nodes of the smaller problem are translated back for the caller. */

import { spend } from "../../core/budget.js";
import { dot } from "../../core/integer.js";
import { activity, plus, type Row } from "../../core/program.js";
import { rational, subtract } from "../../core/rational.js";
import type { DenseMip, DenseProblem } from "./mip.js";

/** Whether it pays to remove the fixed columns. The tableau drops them by itself, but proofs and propagation still pass over them. */
export const isMostlyFixed = ({ program, tree }: DenseMip): boolean =>
  program.cost.length > 3 * tree.freeColumns() + 200;

export function withoutFixedColumns({ program, incumbent, budget, options }: DenseProblem): DenseProblem {
  const { cost, lower, upper, rows } = program;
  const kept = [...cost.keys()].filter((j) => lower[j] < upper[j]);
  const place = new Int32Array(cost.length).fill(-1);
  for (const [k, j] of kept.entries()) place[j] = k;
  const fixed = lower.map((side, j) => (place[j] < 0 ? side : 0n));
  const offset = dot(cost, fixed);
  const select = <T>(values: readonly T[]): T[] => kept.map((j) => values[j]);
  const restore = <T>(values: readonly T[]): (T | bigint)[] =>
    fixed.map((value, j) => (place[j] < 0 ? value : values[place[j]]));

  const shrinkRow = (row: Row): Row => {
    spend(budget, 60 * row.columns.length);
    const used = activity(row, fixed);
    return {
      columns: row.columns.filter((j) => place[j] >= 0).map((j) => place[j]),
      coefficients: row.coefficients.filter((_, k) => place[row.columns[k]] >= 0),
      lower: plus(row.lower, -used),
      upper: plus(row.upper, -used),
    };
  };
  const { priority, closeNode } = options;
  return {
    program: { cost: select(cost), lower: select(lower), upper: select(upper), rows: rows.map(shrinkRow) },
    incumbent: {
      cutoff() {
        const cutoff = incumbent.cutoff();
        return cutoff && subtract(cutoff, rational(offset));
      },
      offer: (point) => incumbent.offer(restore(point)),
      raise: (bound) => incumbent.raise(bound + offset),
    },
    budget,
    options: {
      ...options,
      priority: priority && kept.map((j) => priority[j] ?? 0),
      closeNode: closeNode && ((least, most) => closeNode(restore(least), restore(most))),
    },
  };
}
