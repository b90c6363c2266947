/**
 * Echelon forms of sparse integer vectors. Hermite's uses only steps that add an integer multiple of one vector to
 * another, so the vectors span the same lattice afterwards. Gauss's also scales them, and keeps only their span.
 */
import type { Budget } from "./budget.js";
import { abs, floorDiv, gcd, gcdOf } from "./integer.js";

/** The indices rise, and no entry is 0. */
export interface SparseVector {
  readonly indices: readonly number[];
  readonly entries: readonly bigint[];
}

/** ax + by. */
export function combine(a: bigint, x: SparseVector, b: bigint, y: SparseVector, modulus?: bigint): SparseVector {
  const indices: number[] = [];
  const entries: bigint[] = [];
  for (let p = 0, q = 0; p < x.indices.length || q < y.indices.length; ) {
    const inX = p < x.indices.length && (q === y.indices.length || x.indices[p] <= y.indices[q]);
    const inY = q < y.indices.length && (!inX || x.indices[p] === y.indices[q]);
    const index = inX ? x.indices[p] : y.indices[q];
    const sum = (inX ? a * x.entries[p++] : 0n) + (inY ? b * y.entries[q++] : 0n);
    const entry = modulus ? sum % modulus : sum;
    if (entry === 0n) continue;
    indices.push(index);
    entries.push(entry);
  }
  return { indices, entries };
}

/** A basis of the same lattice in which no two vectors begin at the same index below `width`. */
export function hermiteEchelon(vectors: readonly SparseVector[], width: number, budget: Budget): SparseVector[] {
  const basis = [...vectors];
  const beginningAt = Array.from({ length: width }, (): number[] => []);
  const file = (v: number): void => {
    if (basis[v].indices[0] < width) beginningAt[basis[v].indices[0]].push(v);
  };
  for (let v = 0; v < basis.length; v++) file(v);
  const size = (v: number): bigint => abs(basis[v].entries[0]);
  for (let index = 0; index < width; index++) {
    // Euclid's algorithm on all the leading entries at once. The least as divisor and nearest quotients curb growth.
    while (beginningAt[index].length > 1) {
      const rivals = beginningAt[index];
      const least = rivals.reduce((best, v) => (size(v) < size(best) ? v : best));
      const divisor = basis[least].entries[0];
      beginningAt[index] = [least];
      for (const v of rivals) {
        if (v === least) continue;
        budget.check();
        basis[v] = combine(1n, basis[v], -floorDiv(2n * basis[v].entries[0] + divisor, 2n * divisor), basis[least]);
        file(v);
      }
    }
  }
  return basis;
}

export interface Elimination {
  /** Work in the integers modulo this prime. */
  readonly modulus?: bigint;
  /** Give up after writing this many entries. */
  readonly effort?: number;
}

/** Each vector less a combination of those before it, so that no two begin at the same index. Shorter if it gave up. */
export function gaussEchelon(
  vectors: readonly SparseVector[],
  budget: Budget,
  { modulus, effort = Number.POSITIVE_INFINITY }: Elimination = {},
): SparseVector[] {
  const pivots = new Map<number, SparseVector>();
  const echelon: SparseVector[] = [];
  let spent = 0;
  for (const vector of vectors) {
    let rest = modulus ? combine(1n, vector, 0n, { indices: [], entries: [] }, modulus) : vector;
    for (let pivot = pivots.get(rest.indices[0]); pivot; pivot = pivots.get(rest.indices[0])) {
      budget.check();
      spent += rest.indices.length + pivot.indices.length;
      if (spent > effort) return echelon;
      const common = modulus ? 1n : gcd(pivot.entries[0], rest.entries[0]);
      rest = combine(pivot.entries[0] / common, rest, -rest.entries[0] / common, pivot, modulus);
      if (!modulus) rest = primitive(rest);
    }
    if (rest.indices.length > 0) pivots.set(rest.indices[0], rest);
    echelon.push(rest);
  }
  return echelon;
}

function primitive(vector: SparseVector): SparseVector {
  const divisor = gcdOf(vector.entries);
  return divisor <= 1n ? vector : { indices: vector.indices, entries: vector.entries.map((entry) => entry / divisor) };
}

/** The product of two residues fits one machine word. */
const PRIME = 2147483629n;

/** True proves the vectors linearly independent. False nearly always means that they are not, or that it gave up. */
export function areIndependent(vectors: readonly SparseVector[], budget: Budget, effort?: number): boolean {
  const echelon = gaussEchelon(vectors, budget, { modulus: PRIME, effort });
  return echelon.length === vectors.length && echelon.every(({ indices }) => indices.length > 0);
}
