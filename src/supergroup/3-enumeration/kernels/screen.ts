/** The host's side of assembly/supergroup/3-enumeration/screen.ts. */
import { float64s, struct } from "../../../core/wasm/struct.js";
import type { Workspace } from "../../../core/wasm/workspace.js";

/** A problem's rows and bounds in doubles, over the columns that a search uses. */
export interface ScreenData {
  /** For each column, one entry for each row. */
  readonly entries: readonly number[];
  /** For each row: its right side, and the least and the greatest value of its basic variable. */
  readonly sides: readonly number[];
  readonly spans: readonly number[];
}

/** So many times a column of the screen. */
export type Term = { readonly column: number; readonly count: bigint };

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
export function reportedTerms({ buffer }: WebAssembly.Memory, screen: number): Term[] {
  const [columnsAt, countsAt, length] = new Uint32Array(buffer, screen + 20, 3);
  const counts = new Float64Array(buffer, countsAt, length);
  return Array.from(new Int32Array(buffer, columnsAt, length), (column, k) => ({ column, count: BigInt(counts[k]) }));
}

/** The searches weigh routes in integers up to this. */
export const FULL_WEIGHT = 2 ** 30 - 1;

/** `cost` on a scale where `limit` is the full weight, rounded down, so a route within the limit stays within it. */
export function weightOf(cost: bigint, limit: bigint): number {
  if (cost < 0n) return -1;
  if (cost > limit) return FULL_WEIGHT + 1;
  return limit === 0n ? 0 : Number((cost * BigInt(FULL_WEIGHT)) / limit);
}
