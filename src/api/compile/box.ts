/**
 * The exact table for small right sides, by dynamic programming. If each row's coefficients have one sign, every partial sum on
 * the way to a side stays in a box, so one table over that box has the optimum for every side in it. Each column is split into
 * lots of 1, 2, 4, ... units. Only a bit is kept for each lot and entry, which says whether the lot improved that entry.
 */

import { type Budget, requireMemory } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { abs, ceilDiv, largest, max, min, product, unit, zeros } from "../../core/integer.js";
import { lotSizes } from "../../core/lots.js";
import { activity, lesser, type Point, type Program, type Row, type Side, type Sides } from "../../core/program.js";
import { openWorkspace } from "../../core/wasm/workspace.js";
import { isMarked, marksBytes } from "../../supergroup/2-route/bounded.js";
import { widthFor } from "../../supergroup/2-route/kernels/labels.js";
import { MAX_DENSE_ORDER, positionOf, sizeOf } from "../../supergroup/2-route/kernels/layout.js";
import { openSweeper, type SweepKernels, sweeperBytes, sweepWork } from "../../supergroup/2-route/kernels/sweeper.js";

/** A row as an axis of the table. The row times `sign` has no negative coefficient, and the coordinate is that sum less `start`. */
interface Axis {
  readonly sign: bigint;
  readonly start: bigint;
  /** How far below its upper side a row may be; undefined if it has only one side. */
  readonly width: Side;
  /** Whether the row has only a lower side. */
  readonly covers: boolean;
  /** The greatest side that the table answers. */
  readonly reach: bigint;
}

/** `count` units of a column, taken all or not at all. With no `column`, they are units of a row's slack. */
type Lot = {
  readonly column?: number;
  readonly count: bigint;
  readonly step: readonly number[];
  readonly cost: bigint;
};

/** The layout of a table, with the work and the memory that building it would take. Plain data. */
interface BoxPlan {
  readonly axes: readonly Axis[];
  readonly origin: Point;
  readonly shape: readonly number[];
  readonly lots: readonly Lot[];
  readonly labelWidth: number;
  readonly work: number;
  readonly bytes: number;
}

export type BoxTable = BoxPlan & { readonly marks: Uint8Array };

/** A row's sides as coordinates on its axis. */
function sidesOn({ sign, start }: Pick<Axis, "sign" | "start">, { lower, upper }: Sides): Sides {
  const place = (side: Side): Side => (side === undefined ? undefined : sign * side - start);
  return sign > 0n ? { lower: place(lower), upper: place(upper) } : { lower: place(upper), upper: place(lower) };
}

function axisOf(row: Row, origin: Point): Axis {
  const sign = row.coefficients.some((a) => a < 0n) ? -1n : 1n;
  const start = sign * activity(row, origin);
  const { lower, upper } = sidesOn({ sign, start }, row);
  const width = lower === undefined || upper === undefined ? undefined : max(0n, upper - lower);
  return { sign, start, width, covers: upper === undefined, reach: max(0n, upper ?? lower ?? 0n) };
}

const hasMixedSigns = ({ coefficients }: Row): boolean =>
  coefficients.some((a) => a < 0n) && coefficients.some((a) => a > 0n);

/** The most of a column that an optimum needs, for any sides within reach. */
function countOf(entries: Vector, cost: bigint, span: Side, axes: readonly Axis[]): Side {
  let count = span;
  let covering = 0n;
  for (const [i, { covers, reach, width }] of axes.entries()) {
    if (entries[i] === 0n) continue;
    if (!covers) count = lesser(count, reach / entries[i]);
    if (covers || width !== undefined) covering = max(covering, ceilDiv(reach, entries[i]));
  }
  return cost < 0n ? count : lesser(count, covering);
}

/** A table for the program's sides and all smaller ones, or the reason why there can be none. */
export function planBox({ cost, lower, upper, rows }: Program): BoxPlan | string {
  if (rows.length === 0) return "it has no constraint";
  if (lower.includes(undefined)) return "a variable has no lower bound";
  if (rows.some(hasMixedSigns)) return "a constraint has coefficients of both signs";
  const origin = lower.slice() as bigint[];
  if (upper.some((most, j) => most !== undefined && most < origin[j])) return "a variable's bounds leave it no value";
  const columns = cost.map(() => zeros(rows.length));
  rows.forEach((row, i) => {
    for (const [k, j] of row.columns.entries()) columns[j][i] = abs(row.coefficients[k]);
  });

  // A column with a negative cost, and in no row with an upper side, is at its upper bound in some optimum.
  const covering = rows.map((row) => axisOf(row, origin).covers);
  const loads = columns.map((entries) => entries.reduce((sum, a, i) => (covering[i] ? sum : sum + a), 0n));
  for (const [j, price] of cost.entries()) {
    if (price >= 0n || loads[j] > 0n) continue;
    if (upper[j] === undefined) return "its objective has no limit";
    origin[j] = upper[j];
  }
  const axes = rows.map((row) => axisOf(row, origin));
  const counts = columns.map((entries, j) => {
    const most = upper[j];
    return countOf(entries, cost[j], most === undefined ? undefined : most - origin[j], axes) as bigint;
  });
  const extents = axes.map(({ covers, reach }, i) => {
    if (!covers) return reach;
    // With one row, an optimum need cover its side by less than one column more.
    const most = columns.reduce((sum, entries, j) => sum + entries[i] * counts[j], 0n);
    return max(reach, rows.length === 1 ? min(most, reach + largest(rows[0].coefficients)) : most);
  });
  const order = product(extents.map((extent) => extent + 1n));
  if (order > MAX_DENSE_ORDER) return `its table would have ${order} entries, and the most is ${MAX_DENSE_ORDER}`;

  // The sweeps need costs of at least 0. The rows with an upper side, slacks included, add up to a constant, so adding `price`
  // times that sum to the objective changes no optimum.
  const price = largest(cost.map((own, j) => (own < 0n && loads[j] > 0n ? ceilDiv(-own, loads[j]) : 0n)));
  const lotsOf = (entries: Vector, each: bigint, span: bigint, column?: number): Lot[] =>
    lotSizes(Number(span))
      .map((size) => ({
        column,
        count: BigInt(size),
        step: entries.map((a) => size * Number(a)),
        cost: BigInt(size) * each,
      }))
      .filter(({ step }) => step.every((a, i) => Math.abs(a) <= extents[i]));
  const lots = [
    ...columns.flatMap((entries, j) => lotsOf(entries, cost[j] + price * loads[j], counts[j], j)),
    ...axes.flatMap(({ covers, width }, i) =>
      lotsOf(unit(axes.length, i, covers ? -1n : 1n), covers ? 0n : price, min(width ?? extents[i], extents[i])),
    ),
  ];
  const [size, labelWidth] = [Number(order), widthFor(lots.reduce((sum, lot) => sum + lot.cost, 0n))];
  const work = 3 * lots.length * sweepWork(size, labelWidth);
  const bytes = sweeperBytes(size, labelWidth, 2) + (lots.length + 1) * marksBytes(size);
  return { axes, origin, shape: extents.map((extent) => Number(extent) + 1), lots, labelWidth, work, bytes };
}

export function buildBox(plan: BoxPlan, budget: Budget): BoxTable {
  const { shape, lots, labelWidth, bytes } = plan;
  requireMemory(budget, bytes);
  const row = marksBytes(sizeOf(shape));
  const space = openWorkspace<SweepKernels>(bytes - lots.length * row, budget);
  try {
    const sweeper = openSweeper(space, shape, labelWidth, budget);
    let [table, spare] = [sweeper.create(), sweeper.create()];
    const changes = new Uint8Array(space.memory.buffer, space.allocate(row), row);
    const marks = new Uint8Array(lots.length * row);
    lots.forEach(({ step, cost }, k) => {
      sweeper.sweepBox(spare, step, cost, table);
      sweeper.markChanges(changes.byteOffset, table, spare);
      marks.set(changes, k * row);
      [table, spare] = [spare, table];
    });
    return { ...plan, marks };
  } finally {
    space.release();
  }
}

/** Returns a function from the rows' new sides to an optimal point; or to undefined, if they are beyond the table. */
export function boxReader(table: BoxTable): (sides: readonly Sides[]) => Point | "infeasible" | undefined {
  const { axes, origin, shape, lots, marks } = table;
  const size = sizeOf(shape);
  const strides = lots.map(({ step }) => step.reduce((index, a, i) => index * shape[i] + a, 0));
  return (sides) => {
    const coordinates: bigint[] = [];
    for (const [i, axis] of axes.entries()) {
      const { lower, upper } = sidesOn(axis, sides[i]);
      if (upper !== undefined && upper < max(0n, lower ?? 0n)) return "infeasible";
      const side = upper ?? max(0n, lower ?? 0n);
      if (side > axis.reach || (axis.width !== undefined && side - (lower as bigint) !== axis.width)) return undefined;
      coordinates.push(side);
    }
    const point = origin.slice();
    let at = positionOf(shape, coordinates);
    for (let k = lots.length - 1; k >= 0; k--) {
      if (!isMarked(marks, size, k, at)) continue;
      const { column, count } = lots[k];
      if (column !== undefined) point[column] += count;
      at -= strides[k];
    }
    return at === 0 ? point : "infeasible";
  };
}
