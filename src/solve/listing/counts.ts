/**
 * Converts a guide's program to doubles for the descent's kernel. A count is how far an open column is above its lower bound.
 *
 * Overflow: the spans add up to less than 2^40. A row whose terms could add up to 2^50 loses its last bits, and its lower side is
 * widened to make up for that. So every sum is an exact integer, and no point is lost.
 */
import { abs, bitLength, max, min } from "../../core/integer.js";
import { activity } from "../../core/program.js";
import type { Guide } from "./guide.js";
import type { Levels, LevelTerm } from "./kernels/descent.js";

/** The kernel's input, with one level for each open column. */
export interface Counts extends Levels {
  /** For each row, whether it has lost bits. */
  readonly isCoarse: readonly boolean[];
}

const MOST_SPANS = 2n ** 40n;
const ROW_BITS = 50;

/** Undefined if the spans are too wide. */
export function countsOf({ program: { lower, upper, rows }, centre, order, tables }: Guide): Counts | undefined {
  const spans = order.map((j) => upper[j] - lower[j]);
  const allSpans = spans.reduce((sum, span) => sum + span, 0n);
  if (allSpans >= MOST_SPANS) return undefined;
  const levelOf = lower.map(() => -1);
  for (const [level, j] of order.entries()) levelOf[j] = level;
  const levels = spans.map((): LevelTerm[] => []);
  const [uppers, isCoarse]: [number[], boolean[]] = [[], []];
  rows.forEach((row, i) => {
    const terms = row.columns
      .map((j, k) => ({ level: levelOf[j], entry: row.coefficients[k] }))
      .filter(({ level }) => level >= 0)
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
  const entryIn = (row: number | undefined, level: number): number =>
    levels[level].find((term) => term.row === row)?.entry ?? 0;
  return {
    levels: levels.map((terms, k) => ({
      span: Number(spans[k]),
      step: entryIn(tables?.equation, k),
      weight: entryIn(tables?.weight, k),
      usual: Number(centre[order[k]] - lower[order[k]]),
      terms,
    })),
    target: tables ? uppers[tables.equation] : 0,
    room: tables ? uppers[tables.weight] : 0,
    isCoarse,
  };
}
