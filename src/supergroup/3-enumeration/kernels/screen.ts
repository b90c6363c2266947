/**
 * The screen: a quick test in doubles that a kernel applies to a route before it reports it for the exact check. This file lays out
 * the data for assembly/supergroup/3-enumeration/screen.ts, and reads back the routes that pass.
 */

import { approximate, zeros } from "../../../core/integer.js";
import { float64s, struct } from "../../../core/wasm/struct.js";
import type { Workspace } from "../../../core/wasm/workspace.js";
import type { GroupProblem, Route } from "../../1-group/problem.js";

/** A problem's rows and bounds in doubles, over the columns that a search uses. */
export interface ScreenData {
  /** For each column, one entry for each row. */
  readonly entries: readonly number[];
  /** For each row: its right side, and the least and the greatest value of its basic variable. */
  readonly sides: readonly number[];
  readonly spans: readonly number[];
}

/** The problem's rows in doubles, for a kernel that searches these columns. */
export function screenOf({ moduli, steps, target, spans, quotients }: GroupProblem, columns: number[]): ScreenData {
  const entries: number[] = [];
  for (const j of columns) for (let i = 0; i < moduli.length; i++) entries.push(approximate(steps[j][i], moduli[i]));
  return {
    entries,
    sides: quotients.flatMap(({ lower, upper }, i) => [
      approximate(target[i], moduli[i]),
      Number(lower ?? Number.NEGATIVE_INFINITY),
      Number(upper ?? Number.POSITIVE_INFINITY),
    ]),
    spans: columns.map((j) => Number(spans[j] ?? Number.POSITIVE_INFINITY)),
  };
}

/** Part of a reported route: one of the screen's columns, taken `count` times. A column may have several terms. */
export type RouteTerm = { readonly column: number; readonly count: bigint };

export const screenBytes = ({ entries, sides, spans }: ScreenData, terms: number): number =>
  8 * (entries.length + sides.length + 2 * spans.length) + 12 * terms + 256;

/** Lays out a screen for routes of at most `terms` terms, and returns its address. */
export function openScreen(space: Workspace<unknown>, data: ScreenData, terms: number): number {
  return struct(space, {
    rows: data.sides.length / 3,
    entries: float64s(space, data.entries),
    sides: float64s(space, data.sides),
    spans: float64s(space, data.spans),
    totals: space.array(Float64Array, data.spans.length),
    columns: space.allocate(4 * terms),
    counts: space.allocate(8 * terms),
    length: 0,
  }).byteOffset;
}

/** The route that the screen at this address has just reported. */
export function reportedTerms({ buffer }: WebAssembly.Memory, screen: number): RouteTerm[] {
  const [columnsAt, countsAt, length] = new Uint32Array(buffer, screen + 20, 3);
  const counts = new Float64Array(buffer, countsAt, length);
  return Array.from(new Int32Array(buffer, columnsAt, length), (column, k) => ({ column, count: BigInt(counts[k]) }));
}

/** The problem's route for the terms that a kernel has reported, where `columns` are the steps that the kernel searches. */
export function routeOf({ steps }: GroupProblem, columns: readonly number[], terms: readonly RouteTerm[]): Route {
  const route = zeros(steps.length);
  for (const { column, count } of terms) route[columns[column]] += count;
  return route;
}

/** The kernels measure costs as weights: integers on a scale where a round's limit is this. */
export const FULL_WEIGHT = 2 ** 30 - 1;

/** The weight of `cost`. It is rounded down, so a route within the limit stays within the full weight. */
export function weightOf(cost: bigint, limit: bigint): number {
  if (cost < 0n) return -1;
  if (cost > limit) return FULL_WEIGHT + 1;
  return limit === 0n ? 0 : Number((cost * BigInt(FULL_WEIGHT)) / limit);
}
