/** The host's side of assembly/search/lattice/: LLL, BKZ and enumeration. */
import type { Budget } from "../../../core/budget.js";
import { float64s, struct } from "../../../core/wasm/struct.js";
import { openWorkspace } from "../../../core/wasm/workspace.js";

interface Kernels {
  reduceLattice(basis: number): void;
  tourBlocks(search: number, blockSize: number): void;
  enumeratePoints(search: number): void;
  enumerateAll(search: number): void;
}

/** A box about 0, and the lattice points target + sum z[k] * vector[k]. It is plain data, for other threads. */
export interface LatticeBasis {
  readonly count: number;
  readonly width: number;
  /** The first `exact` coordinates are multiples of a half. The first `ranged` are within 1 once weighted; the others are 0. */
  readonly exact: number;
  readonly ranged: number;
  /** The vectors and then the target, one to a row. */
  readonly vectors: Float64Array;
  readonly weights: Float64Array;
}

/** The Gram-Schmidt data for a full enumeration. The target's row follows the vectors' in each array. */
export interface Orthogonal {
  readonly mu: Float64Array;
  readonly squares: Float64Array;
  /** The weighted orthogonal vectors, in rows of `ranged` entries, padded to an even number. */
  readonly vectors: Float64Array;
  /** What the comparisons must allow for rounding. */
  readonly slack: number;
}

/** One task's share of the tree: every `parts`th node at `level`, from number `part`. */
export type Subtrees = { readonly level: number; readonly part: number; readonly parts: number };

/** Receives a point's exact coordinates, and returns true to end the search. */
export type Visitor = (point: Float64Array) => boolean;

export interface Lattice {
  /** Views of the kernel's own arrays. The weights may be changed before `reduce`. */
  readonly vectors: Float64Array;
  readonly weights: Float64Array;
  /** The squared lengths of the vectors' orthogonal parts. */
  readonly squares: Float64Array;
  /** LLL, after one tour of BKZ if a block size is given. False if the numbers grew too large, which spoils the vectors. */
  reduce(blockSize?: number): boolean;
  /** Visits the points that are within the bound at every level, and stops after about `nodes` nodes. */
  findPoints(bounds: ArrayLike<number>, nodes: number, visit: Visitor): void;
  /** Visits every point of the box in these subtrees. Returns false if a NaN came up, and then some may have been missed. */
  findAll(orthogonal: Orthogonal, subtrees: Subtrees, visit: Visitor): boolean;
}

export const latticeBytes = ({ count, width }: LatticeBasis): number =>
  8 * (count + 2) * (3 * (count + 1) + 3 * (width + 1) + 16) + 1024;

/** The places of fields in the kernel's Basis and Enumeration, in words. */
const IS_SPOILT = 8;
const [ALLOWANCE, SPLIT_LEVEL] = [7, 11];

export function withLattice<T>(given: LatticeBasis, budget: Budget, use: (lattice: Lattice) => T): T {
  const { count, width, exact, ranged } = given;
  const space = openWorkspace<Kernels>(latticeBytes(given), budget);
  try {
    const doubles = (length: number): Float64Array =>
      new Float64Array(space.memory.buffer, space.allocate(8 * length), length);
    const row = ranged + (ranged % 2);
    const vectors = float64s(space, given.vectors);
    const [mu, squares, bounds, found, slack] = [(count + 1) * count, count + 1, count, width, 1].map(doubles);
    const [orthogonal, fixed] = [row, row].map((length) => doubles((count + 1) * length));
    const weights = float64s(space, given.weights);
    const scratch = doubles(width + count);
    const basis = struct(space, { count, width, exact, vectors, weights, mu, squares, scratch, isSpoilt: 0, work: 0 });
    const [levels, columns, sums] = [8, count + 1, count + 1].map((each) => doubles(each * count));
    const forProofs = { orthogonal, fixed, slack, splitLevel: 0, part: 0, parts: 1 };
    const search = struct(space, { basis, bounds, levels, columns, sums, found, ranged, allowance: 0, ...forProofs });
    const { kernels, onReport } = space;
    const listen = (visit: Visitor) => onReport(() => Number(visit(found.subarray(0, exact))));
    return use({
      vectors,
      weights,
      squares,
      reduce(blockSize) {
        if (blockSize) kernels.tourBlocks(search.byteOffset, blockSize);
        kernels.reduceLattice(basis.byteOffset);
        return basis[IS_SPOILT] === 0;
      },
      findPoints(limits, nodes, visit) {
        bounds.set(limits);
        search[ALLOWANCE] = Math.min(2 ** 30, Math.ceil(nodes / 1024));
        listen(visit);
        kernels.enumeratePoints(search.byteOffset);
      },
      findAll(proof, { level, part, parts }, visit) {
        mu.set(proof.mu);
        squares.set(proof.squares);
        orthogonal.set(proof.vectors);
        fixed.set(proof.vectors.subarray(count * row), count * row);
        bounds.fill(ranged + proof.slack);
        slack[0] = proof.slack;
        search.set([level, part, parts], SPLIT_LEVEL);
        listen(visit);
        kernels.enumerateAll(search.byteOffset);
        return basis[IS_SPOILT] === 0;
      },
    });
  } finally {
    space.release();
  }
}
