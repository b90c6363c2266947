/** The LP point to be cut off, and each variable's distance from its bounds there. Variable `columns + i` is the activity of row i. */
import type { Budget } from "../../../core/budget.js";
import type { Program } from "../../../core/program.js";
import type { FloatLp } from "../../../lp/kernels/simplex.js";
import { withinDomain } from "../exact.js";
import type { SparseMip } from "../mip.js";

export interface CutPoint {
  /** The relaxation, within the root's domain: exactly, and in doubles. */
  readonly program: Program;
  readonly lp: FloatLp;
  readonly values: Float64Array;
  /** What each variable is divided by to compare distances: 1 for a column, and the length of its row for an activity. */
  readonly units: Float64Array;
  readonly isWhole: Uint8Array;
  /** For each column: its distance from its nearest bound; and if that is a variable bound such as x <= 9y, its row, or else -1. */
  readonly distance: Float64Array;
  readonly boundRow: Int32Array;
  readonly budget: Budget;
}

export const isNearUpper = ({ lp, values }: CutPoint, j: number): boolean =>
  lp.upper[j] - values[j] < values[j] - lp.lower[j];

export const slackOf = ({ lp, values }: Pick<CutPoint, "lp" | "values">, j: number): number =>
  Math.max(0, Math.min(lp.upper[j] - values[j], values[j] - lp.lower[j]));

export function cutPointOf(mip: SparseMip): CutPoint {
  const { relaxation, domain, budget } = mip;
  const { cost, integer = cost.map(() => true) } = mip.program;
  const { start, index, value } = relaxation.lp.rows;
  const columns = integer.length;
  const lp = { ...relaxation.lp, lower: relaxation.lp.lower.slice(), upper: relaxation.lp.upper.slice() };
  for (const j of relaxation.integers) [lp.lower[j], lp.upper[j]] = [domain.lower[j], domain.upper[j]];
  const values = relaxation.simplex.values().slice();
  const units = new Float64Array(values.length).fill(1);
  const isWhole = Uint8Array.from(values, (_, j) => Number(j >= columns || integer[j]));
  const distance = Float64Array.from(integer, (_, j) => slackOf({ lp, values }, j));
  const rowDistance = new Float64Array(columns).fill(Infinity);
  const boundRow = new Int32Array(columns).fill(-1);
  for (let i = 0; i + 1 < start.length; i++) {
    let [squares, real, reals] = [0, -1, 0];
    for (let k = start[i]; k < start[i + 1]; k++) {
      squares += value[k] ** 2;
      if (!integer[index[k]]) [real, reals] = [k, reals + 1];
    }
    units[columns + i] = Math.sqrt(squares) || 1;
    if (reals > 0) isWhole[columns + i] = 0;
    // A row of one continuous column and one integer is a variable bound.
    if (reals !== 1 || start[i + 1] - start[i] !== 2) continue;
    units[columns + i] = Math.abs(value[real]);
    const [j, own] = [index[real], slackOf({ lp, values }, columns + i) / Math.abs(value[real])];
    if (own < rowDistance[j] - 1e-9) [rowDistance[j], boundRow[j]] = [own, i];
  }
  rowDistance.forEach((own, j) => {
    if (own > distance[j] + 1e-9) boundRow[j] = -1;
    distance[j] = Math.min(distance[j], own);
  });
  budget.meter.work += 5 * index.length + 150 * values.length;
  return { program: withinDomain(relaxation.program, mip), lp, values, units, isWhole, distance, boundRow, budget };
}
