/**
 * A guided program in doubles, by the counts that its open columns are above their lower bounds.
 *
 * Overflow: the spans add up to less than 2^40. A row whose terms could add up to 2^50 loses its last bits, and its lower side
 * is widened to make up for that. So every sum is an exact integer, and no point is lost.
 */
import { abs, bitLength, max, min } from "../exact/integer.js";
import { activity } from "../exact/program.js";
import type { Guide } from "./guide.js";

/** A level is an open column. Its entries are those from starts[level] up to the next level's. */
export interface Counts {
  readonly spans: Float64Array;
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  readonly entries: Float64Array;
  /** With an entry's column and those before it chosen, its row's sum must be from `least` to `most`. */
  readonly least: Float64Array;
  readonly most: Float64Array;
  readonly uppers: readonly number[];
  /** For each row, whether it has lost bits. */
  readonly isCoarse: readonly boolean[];
}

type Term = { readonly row: number; readonly entry: number; readonly least: number; readonly most: number };

const MOST_SPANS = 2n ** 40n;
const ROW_BITS = 50;

/** Undefined if the spans are too wide. */
export function countsOf({ program: { lower, upper, rows }, order }: Guide): Counts | undefined {
  const spans = order.map((j) => upper[j] - lower[j]);
  const allSpans = spans.reduce((sum, span) => sum + span, 0n);
  if (allSpans >= MOST_SPANS) return undefined;
  const levelOf = new Map(order.map((j, k) => [j, k]));
  const levels = spans.map((): Term[] => []);
  const [uppers, isCoarse]: [number[], boolean[]] = [[], []];
  rows.forEach((row, i) => {
    const terms = row.columns
      .flatMap((j, k) => (levelOf.has(j) ? [{ level: levelOf.get(j) as number, entry: row.coefficients[k] }] : []))
      .sort((a, b) => b.level - a.level);
    const size = terms.reduce((sum, { level, entry }) => sum + abs(entry) * spans[level], 0n);
    const shift = BigInt(Math.max(0, bitLength(size) - ROW_BITS));
    const origin = activity(row, lower);
    const within = (side: bigint): bigint => max(-size - 1n, min(size + 1n, side - origin)) >> shift;
    let least = row.lower === undefined ? Number.NEGATIVE_INFINITY : Number(within(row.lower) - (shift && allSpans));
    let most = row.upper === undefined ? Number.POSITIVE_INFINITY : Number(within(row.upper));
    uppers.push(most);
    isCoarse.push(shift > 0n);
    for (const term of terms) {
      const [span, entry] = [Number(spans[term.level]), Number(term.entry >> shift)];
      if (entry === 0) continue;
      levels[term.level].push({ row: i, entry, least, most });
      if (entry > 0) least -= entry * span;
      else most -= entry * span;
    }
  });
  const starts = new Int32Array(levels.length + 1);
  const all: Term[] = [];
  levels.forEach((terms, level) => {
    for (const term of terms) all.push(term);
    starts[level + 1] = all.length;
  });
  return {
    spans: new Float64Array(spans.map(Number)),
    starts,
    rows: new Int32Array(all.map(({ row }) => row)),
    entries: new Float64Array(all.map(({ entry }) => entry)),
    least: new Float64Array(all.map(({ least }) => least)),
    most: new Float64Array(all.map(({ most }) => most)),
    uppers,
    isCoarse,
  };
}
