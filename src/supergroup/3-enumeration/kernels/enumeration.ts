/** Builds the tables that prune an enumeration, and runs assembly/supergroup/3-enumeration/enumerate.ts over them. */
import type { Budget } from "../../../core/budget.js";
import { int32s, struct } from "../../../core/wasm/struct.js";
import { openWorkspace } from "../../../core/wasm/workspace.js";
import { type Labels, labelReader } from "../../2-route/kernels/labels.js";
import { doubled, type Shape, sizeOf } from "../../2-route/kernels/layout.js";
import { openSweeper, type Sweeper, type SweepKernels, sweeperBytes } from "../../2-route/kernels/sweeper.js";
import { FULL_WEIGHT, openScreen, type RouteTerm, reportedTerms, type ScreenData, screenBytes } from "./screen.js";

interface Kernels extends SweepKernels {
  enumerateRoutes(search: number, columns: number, element: number, depth: number): void;
}

interface Enumeration {
  readonly shape: Shape;
  readonly steps: readonly number[];
  readonly target: number;
  /** For each constraint (the cost, then the surrogates): the weight of each column, and the most that a route may weigh. */
  readonly weights: readonly (readonly number[])[];
  readonly limits: readonly number[];
  readonly screen: ScreenData;
}

/** Tables for prefixes of the columns are kept while they fit in this much. */
const PREFIX_BYTES = 2 ** 26;
/** The kernel recurses once for each column that a route uses. */
export const MAX_COLUMNS = 4096;

/** For each k, a table for the first k columns. Once `count` tables exist, the last serves all the longer prefixes. */
function prefixTables(sweeper: Sweeper, steps: readonly number[], weights: readonly number[], count: number): Labels[] {
  const { shape } = sweeper;
  const size = sizeOf(shape);
  const tables = [sweeper.create()];
  let made = 1;
  steps.forEach((first, j) => {
    let table = tables[j];
    let label = labelReader(table);
    // A column that earlier ones can replace at no more weight changes nothing.
    if (label(first) > weights[j]) {
      if (made++ < count) table = sweeper.copy(table);
      label = labelReader(table);
      for (let times = 1, step = first; times < size && step !== 0; times *= 2, step = doubled(shape, step)) {
        const weight = times * weights[j];
        if (weight > FULL_WEIGHT || label(step) < weight) break;
        sweeper.sweep(table, step, BigInt(weight));
      }
    }
    tables.push(table);
  });
  return tables;
}

/** Calls `visit` with each route that passes the screen. `visit` returns the limits from then on, which must not rise. */
export function runEnumeration(problem: Enumeration, visit: (terms: RouteTerm[]) => number[], budget: Budget): void {
  const { shape, steps, weights } = problem;
  const n = steps.length;
  const constraints = weights.length;
  const affordable = Math.min(PREFIX_BYTES, budget.memory / 2) / (4 * sizeOf(shape) * constraints);
  const count = Math.max(1, Math.min(n + 1, Math.floor(affordable)));
  const arrays = 4 * (n + 2) * (3 * constraints + 1) + screenBytes(problem.screen, n);
  const space = openWorkspace<Kernels>(sweeperBytes(sizeOf(shape), 4, count * constraints) + arrays, budget);
  try {
    const sweeper = openSweeper(space, shape, 4, budget);
    const tables = weights.map((row) => prefixTables(sweeper, steps, row, count));
    const screen = openScreen(space, problem.screen, n);
    const limits = int32s(space, problem.limits);
    const weightsByColumn = steps.flatMap((_, j) => weights.map((row) => row[j]));
    const tablesByPrefix = tables[0].flatMap((_, k) => tables.map((prefixes) => prefixes[k].offset));
    const search = struct(space, {
      screen,
      moduli: int32s(space, shape),
      rank: shape.length,
      constraints,
      limits,
      steps: int32s(space, steps),
      weights: int32s(space, weightsByColumn),
      tables: int32s(space, tablesByPrefix),
      spent: space.array(Int32Array, (n + 2) * constraints),
      nodes: 0,
    });
    space.onReport(() => {
      limits.set(visit(reportedTerms(space.memory, screen)));
      return 0;
    });
    space.kernels.enumerateRoutes(search.byteOffset, n, problem.target, 0);
  } finally {
    space.release();
  }
}
