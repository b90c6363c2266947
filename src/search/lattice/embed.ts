/**
 * A region as a cube about 0 and a lattice. Each column and each row is a coordinate, measured from the middle of its range
 * in halves of that range. An equation has no range, so its coordinate is magnified until short vectors keep to it.
 *
 * Doubles cannot reduce a lattice whose entries are hundreds of bits apart. So the rows are magnified by degrees: each round
 * reduces the last one's basis under a few more bits of them, computed afresh from its exact columns.
 */
import { type Budget, spend } from "../../core/budget.js";
import { areIndependent } from "../../core/hermite.js";
import { approximate, bitLength, largest, max } from "../../core/integer.js";
import { denseRow, isEquation } from "../../core/program.js";
import { bigintWork, MICROSECOND, type Steps } from "../../core/work.js";
import { type LatticeBasis, withLattice } from "./kernels/lattice.js";
import type { RangedRow, Region } from "./region.js";

/** A basis, with what its rows' coordinates were made from. */
export type Embedding = Scaling & { readonly basis: LatticeBasis };

/** The rows that have a coordinate, and for each, how many of its units make a unit there, times 2^FINE_BITS. */
type Scaling = { readonly rows: readonly RangedRow[]; readonly scales: readonly bigint[] };

/** An equation is magnified at most this many bits beyond its own unit. */
const FINE_BITS = 10n;
const BITS_PER_ROUND = 12n;
/** Once an entry is this long, its vector is far outside the cube, and more magnification would only cost precision. */
const LONG = { column: 2 ** 16, row: 2 ** 50 };

/** The point at these offsets from the middle of the box, which is how the kernel holds a point. */
export const pointAt = ({ spans }: Region, offsets: ArrayLike<number>): bigint[] =>
  spans.map((span, j) => (BigInt(2 * offsets[j]) + span) / 2n);

/** Twice the row's value on each vector, less twice the middle of its range on the target. In doubles where they are exact. */
function doubledValues(row: RangedRow, { spans }: Region, vectors: readonly Float64Array[], budget: Budget): bigint[] {
  const { columns, coefficients } = row;
  const entries = coefficients.map(Number);
  const values = vectors.map((vector) => {
    let [sum, size] = [0, 0];
    for (let k = 0; k < columns.length; k++) {
      const term = entries[k] * 2 * vector[columns[k]];
      sum += term;
      size += Math.abs(term);
    }
    if (size < 2 ** 52) return BigInt(sum);
    spend(budget, 2 * columns.length * bigintWork(coefficients[0]));
    return columns.reduce((total, j, k) => total + coefficients[k] * BigInt(2 * vector[j]), 0n);
  });
  spend(budget, vectors.length * (40 + 3 * columns.length));
  values[values.length - 1] += columns.reduce((sum, j, k) => sum + coefficients[k] * spans[j], -row.lower - row.upper);
  return values;
}

const columnsOf = ({ count, width, exact, vectors }: LatticeBasis): Float64Array[] =>
  Array.from({ length: count + 1 }, (_, k) => vectors.subarray(k * width, k * width + exact));

/** The basis with these exact columns. Each row's coordinate is within a few roundings of the truth. */
function embed(region: Region, vectors: readonly Float64Array[], { rows, scales }: Scaling, budget: Budget): Embedding {
  const { spans } = region;
  const exact = spans.length;
  const width = exact + rows.length;
  const matrix = new Float64Array(vectors.length * width);
  for (const [k, vector] of vectors.entries()) matrix.set(vector, k * width);
  rows.forEach((row, i) => {
    for (const [k, value] of doubledValues(row, region, vectors, budget).entries()) {
      if (value !== 0n) matrix[k * width + exact + i] = approximate(value << FINE_BITS, scales[i]);
    }
  });
  const weights = new Float64Array(width).fill(1);
  weights.set(spans.map((span) => 2 / Number(span)));
  const ranged = exact + rows.filter((row) => !isEquation(row)).length;
  return { basis: { count: vectors.length - 1, width, exact, ranged, vectors: matrix, weights }, rows, scales };
}

/** The embedding with another basis of its lattice, of which only the exact columns are trusted. */
export const withVectors = (region: Region, embedding: Embedding, vectors: Float64Array, budget: Budget): Embedding =>
  embed(region, columnsOf({ ...embedding.basis, vectors }), embedding, budget);

/**
 * Drops the equations' coordinates, and the vectors that break an equation. That is done only if the target meets the equations,
 * and no combination of the dropped vectors does.
 */
function withoutEquations(region: Region, embedding: Embedding, budget: Budget): Embedding {
  const vectors = columnsOf(embedding.basis);
  const values = embedding.rows.filter(isEquation).map((row) => doubledValues(row, region, vectors, budget));
  const residuals = vectors.map((_, k) => values.map((row) => row[k]));
  const keeps = residuals.map((residual) => residual.every((value) => value === 0n));
  const others = residuals
    .filter((_, k) => !keeps[k])
    .map((residual) => denseRow(residual, undefined, undefined))
    .map(({ columns, coefficients }) => ({ indices: columns, entries: coefficients }));
  if (!keeps.at(-1) || !areIndependent(others, budget)) return embedding;
  const kept = vectors.filter((_, k) => keeps[k]);
  const rows = embedding.rows.filter((row) => !isEquation(row));
  return embed(region, kept, { rows, scales: embedding.scales.slice(0, rows.length) }, budget);
}

const hasLongEntry = ({ vectors, width, exact, count }: LatticeBasis): boolean =>
  vectors.some((entry, at) => at < count * width && Math.abs(entry) > (at % width < exact ? LONG.column : LONG.row));

/** The least work of one round of `reducedEmbedding`. */
export const reductionWork = (columns: number, rows: number): number =>
  100 * MICROSECOND + 6 * columns ** 2 * (columns + rows);

/** An LLL-reduced embedding. Where doubles fail, the rows stay less magnified: the cube then holds more than the region. */
export function* reducedEmbedding(region: Region, budget: Budget): Steps<Embedding> {
  const { spans, rows } = region;
  const finest = rows.map(({ lower, upper }) => max(1n, (upper - lower) << FINE_BITS));
  const units = spans.map((_, j) => new Float64Array(spans.length).fill(1, j, j + 1));
  const target = new Float64Array(spans.map((span) => -Number(span) / 2));
  // At first no row's entry is longer than a column's.
  let scales = rows.map(({ coefficients }, i) =>
    max(finest[i], 1n << (BigInt(bitLength(largest(coefficients))) + FINE_BITS)),
  );
  let vectors: Float64Array[] = [...units, target];
  for (let work = reductionWork(spans.length, rows.length), isLast = false; !isLast; ) {
    yield work;
    const started = budget.meter.work;
    const finer = scales.map((scale, i) => max(finest[i], scale >> BITS_PER_ROUND));
    const { basis } = embed(region, vectors, { rows, scales: finer }, budget);
    const shorter = withLattice(basis, budget, (lattice) => lattice.reduce() && lattice.vectors.slice());
    if (!shorter) break;
    const reduced = { ...basis, vectors: shorter };
    [vectors, scales] = [columnsOf(reduced), finer];
    isLast = hasLongEntry(reduced) || scales.every((scale, i) => scale === finest[i]);
    work = budget.meter.work - started;
  }
  return withoutEquations(region, embed(region, vectors, { rows, scales }, budget), budget);
}
