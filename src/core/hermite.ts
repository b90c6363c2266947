/**
 * Echelon forms of sparse integer vectors. Hermite's uses only steps that add an integer multiple of one vector to
 * another, so the vectors span the same lattice afterwards. Gauss's also scales them, and keeps only their span.
 */
import { type Budget, requireMemory } from "./budget.js";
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

/** What an entry takes on the heap, with room for the collector. */
const ENTRY_BYTES = 128;

/** Is told that vector `to` has taken on `factor` times vector `from`. */
export type OnStep = (to: number, factor: bigint, from: number) => void;

interface Changing {
  readonly basis: SparseVector[];
  /** Takes from vector v the multiple of vector p that leaves the least in its entry number k, which is where p begins. */
  reduce(v: number, k: number, p: number): void;
}

/** A basis that changes by unimodular steps, within the budget's time and memory. */
function changing(vectors: readonly SparseVector[], budget: Budget, onStep: OnStep): Changing {
  const basis = [...vectors];
  let fill = 0;
  const reduce = (v: number, k: number, p: number): void => {
    const [{ indices, entries }, pivot] = [basis[v], basis[p]];
    const quotient = floorDiv(2n * entries[k] + pivot.entries[0], 2n * pivot.entries[0]);
    if (quotient === 0n) return;
    budget.check();
    basis[v] = combine(1n, basis[v], -quotient, pivot);
    onStep(v, -quotient, p);
    fill += 1 + basis[v].indices.length - indices.length;
    requireMemory(budget, fill * ENTRY_BYTES);
  };
  return { basis, reduce };
}

/** A basis of the same lattice in which no two vectors begin at the same index below `width`. */
export function hermiteEchelon(
  vectors: readonly SparseVector[],
  width: number,
  budget: Budget,
  onStep: OnStep,
): SparseVector[] {
  const { basis, reduce } = changing(vectors, budget, onStep);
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
      beginningAt[index] = [least];
      for (const v of rivals) {
        if (v === least) continue;
        reduce(v, 0, least);
        file(v);
      }
    }
  }
  return basis;
}

/** The Hermite normal form of an echelon: at each vector's leading index below `width`, the others are at most half as large. */
export function hermiteNormal(
  echelon: readonly SparseVector[],
  width: number,
  budget: Budget,
  onStep: OnStep,
): SparseVector[] {
  const { basis, reduce } = changing(echelon, budget, onStep);
  const pivots = new Map<number, number>();
  const leading = [...basis.keys()].filter((v) => basis[v].indices[0] < width);
  for (const v of leading.sort((a, b) => basis[b].indices[0] - basis[a].indices[0])) {
    for (let k = 1; basis[v].indices[k] < width; ) {
      const index = basis[v].indices[k];
      const pivot = pivots.get(index);
      if (pivot !== undefined) reduce(v, k, pivot);
      if (basis[v].indices[k] === index) k++;
    }
    pivots.set(basis[v].indices[0], v);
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
