/**
 * A guided program in doubles, by the counts that its open columns are above their lower bounds.
 *
 * Overflow: the spans add up to less than 2^40. A row whose terms could add up to 2^50 loses its last bits, and its lower side
 * is widened to make up for that. So every sum is an exact integer, and no point is lost.
 */
import { abs, bitLength, max, min } from "../exact/integer.js";
import { activity } from "../exact/program.js";
import type { Guide } from "./guide.js";

/** A column's entries. With it and those before it chosen, each of those rows' sums must be from `least` to `most`. */
export interface Level {
  readonly span: number;
  readonly rows: number[];
  readonly entries: number[];
  readonly least: number[];
  readonly most: number[];
}

export interface Counts {
  readonly levels: readonly Level[];
  readonly uppers: readonly number[];
  /** For each row, whether it has lost bits. */
  readonly isCoarse: readonly boolean[];
}

const MOST_SPANS = 2n ** 40n;
const ROW_BITS = 50;

/** Undefined if the spans are too wide. */
export function countsOf({ program: { lower, upper, rows }, order }: Guide): Counts | undefined {
  const spans = order.map((j) => upper[j] - lower[j]);
  const allSpans = spans.reduce((sum, span) => sum + span, 0n);
  if (allSpans >= MOST_SPANS) return undefined;
  const levelOf = new Map(order.map((j, k) => [j, k]));
  const levels = spans.map((span): Level => ({ span: Number(span), rows: [], entries: [], least: [], most: [] }));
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
      const [level, entry] = [levels[term.level], Number(term.entry >> shift)];
      if (entry === 0) continue;
      level.rows.push(i);
      level.entries.push(entry);
      level.least.push(least);
      level.most.push(most);
      if (entry > 0) least -= entry * level.span;
      else most -= entry * level.span;
    }
  });
  return { levels, uppers, isCoarse };
}
