/** A program in the shape that lattice enumeration takes: every column and every row has a finite range. */
import { type Budget, spend } from "../../core/budget.js";
import { abs, approximate, dot, log2, max, min, zeros } from "../../core/integer.js";
import type { ColumnBounds, Point, Program, Row, Side } from "../../core/program.js";
import { activity, isEquation, isWithin } from "../../core/program.js";
import { extreme } from "../../presolve/bounds.js";

export type RangedRow = Row & { readonly lower: bigint; readonly upper: bigint };

/** The points 0 <= x <= spans that meet the rows. No span is 0, and the equations come last. It is plain data, for other threads. */
export interface Region {
  readonly spans: readonly bigint[];
  readonly rows: readonly RangedRow[];
  /** A point costs base + cost . x. */
  readonly cost: readonly bigint[];
  readonly base: bigint;
}

/** A region, and the map from its points back to those of the program that it was made from. */
type PlacedRegion = { readonly region: Region; pointOf(point: Point): Point };

export const isInside = ({ spans, rows }: Region, point: Point): boolean =>
  point.every((value, j) => isWithin(value, 0n, spans[j])) &&
  rows.every((row) => isWithin(activity(row, point), row.lower, row.upper));

export const costOf = ({ base, cost }: Region, point: Point): bigint => base + dot(cost, point);

/** The work of reading a point from the kernel, and of checking it. */
export const pointCheckWork = ({ spans, rows }: Region): number => 50 * spans.length * (3 + rows.length);

/** Beyond this many columns or rows, basis reduction in doubles is slow and often fails. */
const MOST_COLUMNS = 400;
const MOST_ROWS = 400;
/** With more bits than this in a column's range, on average, the region is no cube but a simplex in one corner of it. */
const MOST_MEAN_BITS = 4;
const WIDEST_RANGE = 2n ** 30n;

/** Whether columns of these spans are few and narrow enough. An undefined span is infinite. */
export function suitsEnumeration(spans: readonly Side[], rows: number): boolean {
  if (spans.length > MOST_COLUMNS || rows > MOST_ROWS) return false;
  if (!spans.every((span): span is bigint => span !== undefined && span < WIDEST_RANGE)) return false;
  return spans.reduce((bits, span) => bits + log2(span + 1n), 0) <= MOST_MEAN_BITS * spans.length;
}

/** Shifts the finite bounds to start at 0, and drops fixed columns and redundant rows. Undefined if a range is empty. */
export function regionOf({ cost, lower, upper, rows }: Program, budget: Budget): PlacedRegion | undefined {
  const origin = lower as Point;
  const widths = origin.map((least, j) => (upper[j] as bigint) - least);
  if (widths.some((width) => width < 0n)) return undefined;
  const kept = [...cost.keys()].filter((j) => widths[j] > 0n);
  const place = new Map(kept.map((j, k) => [j, k]));
  const spans = kept.map((j) => widths[j]);
  const corner = zeros(kept.length);
  const ranged: RangedRow[] = [];
  for (const given of rows) {
    spend(budget, 200 * given.columns.length);
    const columns = given.columns.filter((j) => place.has(j)).map((j) => place.get(j) as number);
    const row = { ...given, columns, coefficients: given.coefficients.filter((_, k) => place.has(given.columns[k])) };
    const [least, most] = [extreme(row, corner, spans).sum, extreme(row, spans, corner).sum];
    const shift = activity(given, origin);
    const from = given.lower === undefined ? least : max(least, given.lower - shift);
    const to = given.upper === undefined ? most : min(most, given.upper - shift);
    if (from > to) return undefined;
    if (from > least || to < most) ranged.push({ ...row, lower: from, upper: to });
  }
  const sorted = [...ranged.filter((row) => !isEquation(row)), ...ranged.filter(isEquation)];
  return {
    region: { spans, rows: sorted, cost: kept.map((j) => cost[j]), base: dot(cost, origin) },
    pointOf: (point) => origin.map((least, j) => (place.has(j) ? least + point[place.get(j) as number] : least)),
  };
}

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
 * The bounds of a core: the region with its last columns fixed, each at the value that keeps the rows' middles nearest to their
 * ranges. A region of a great many points has some in its core, whose tree is far smaller. Undefined if there are too few to spare.
 */
export function coreOf(region: Region): ColumnBounds | undefined {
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
    const nearest = Math.round(Math.max(-1e15, Math.min(1e15, Number(spans[j]) - shift)) / 2);
    const value = min(spans[j], max(0n, BigInt(nearest)));
    for (const [i, row] of entries.entries()) misses[i] += (row.get(j) ?? 0n) * (2n * value - spans[j]);
    lower[j] = upper[j] = value;
    surplus -= log2(spans[j] + 1n);
  }
  return upper.some((side, j) => side !== spans[j] || lower[j] > 0n) ? { lower, upper } : undefined;
}
