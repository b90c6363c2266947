/**
 * A core is a region with its last columns fixed. Where a region has a great many points, a core still has some, in a far smaller
 * tree.
 */
import { abs, approximate, log2, max, min } from "../../core/integer.js";
import type { Bounds } from "../../core/program.js";
import type { Region } from "./region.js";

/** A core keeps about this many bits of points, and at least this many columns. More points do not pay for their columns. */
const SURPLUS_BITS = 8;
const FEWEST_COLUMNS = 64;

/** By how many bits the rows divide the number of points, if the rows' sums are normal and independent. */
function rowBits({ rows, spans }: Region): number {
  return rows.reduce((bits, { columns, coefficients, lower, upper }) => {
    const variance = columns.reduce((sum, j, k) => sum + coefficients[k] ** 2n * spans[j] * (spans[j] + 2n), 0n) / 2n;
    return bits + Math.max(0, log2(variance + 1n) / 2 - log2(upper - lower + 1n));
  }, 0);
}

/**
 * Bounds that fix the last columns, each at the value that keeps the rows' middles nearest to their ranges. Undefined if
 * the region has too few points to spare any.
 */
export function coreOf(region: Region): Bounds | undefined {
  const { spans, rows } = region;
  let surplus = spans.reduce((bits, span) => bits + log2(span + 1n), -rowBits(region));
  const lower = spans.map(() => 0n);
  const upper = [...spans];
  const entries = rows.map(({ columns, coefficients }) => new Map(columns.map((j, k) => [j, coefficients[k]])));
  const sizes = rows.map(({ coefficients }) => coefficients.map(abs).reduce(max, 1n));
  // Twice the distance from the middle of each row's range to its value at the middle of the box.
  const misses = rows.map((row) =>
    row.columns.reduce((sum, j, k) => sum + row.coefficients[k] * spans[j], -row.lower - row.upper),
  );
  for (let j = spans.length - 1; j >= FEWEST_COLUMNS && surplus > SURPLUS_BITS; j--) {
    const column = entries.map((row, i) => approximate(row.get(j) ?? 0n, sizes[i]));
    const pull = column.reduce((sum, entry, i) => sum + entry * approximate(misses[i], sizes[i]), 0);
    const shift = pull / (1e-9 + column.reduce((sum, entry) => sum + entry * entry, 0));
    const value = min(
      spans[j],
      max(0n, BigInt(Math.round(Math.max(-1e15, Math.min(1e15, Number(spans[j]) - shift)) / 2))),
    );
    for (const [i, row] of entries.entries()) misses[i] += (row.get(j) ?? 0n) * (2n * value - spans[j]);
    lower[j] = upper[j] = value;
    surplus -= log2(spans[j] + 1n);
  }
  return upper.some((side, j) => side !== spans[j] || lower[j] > 0n) ? { lower, upper } : undefined;
}
