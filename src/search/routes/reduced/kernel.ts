/** The host's side of assembly/search/lattice/potential.ts. */
import type { Budget } from "../../../core/budget.js";
import type { Vector } from "../../../core/congruence.js";
import { float64s, struct } from "../../../core/wasm/struct.js";
import { openWorkspace } from "../../../core/wasm/workspace.js";

interface Kernels {
  reduceBasis(lattice: number, steps: number): number;
}

/** The norm of x is the length of (weights[j] * x[j], then forms[i] . x). */
interface Norm {
  readonly weights: readonly number[];
  readonly forms: readonly (readonly number[])[];
}

/** An LLL-reduced basis of the same full-rank lattice, or undefined if doubles cannot find one. */
export function reduceInDoubles(basis: readonly Vector[], norm: Norm, budget: Budget): Vector[] | undefined {
  const { weights, forms } = norm;
  const size = basis.length;
  const entries = basis.flatMap((vector) => vector.map(Number));
  if (entries.some((entry) => Math.abs(entry) >= 2 ** 52)) return undefined;
  const length = size + forms.length;
  const space = openWorkspace<Kernels>(8 * (size + 2) * (3 * length + 2), budget);
  try {
    const vectors = float64s(space, entries);
    const lattice = struct(space, {
      size,
      basis: vectors,
      weights: float64s(space, weights),
      forms: float64s(space, forms.flat()),
      formCount: forms.length,
      orthogonal: space.allocate(8 * size * length),
      squares: space.allocate(8 * size),
      mu: space.allocate(8 * size * size),
    });
    if (!space.kernels.reduceBasis(lattice.byteOffset, Math.min(2 ** 30, 200 * size * size + 1000))) return undefined;
    return basis.map((vector, k) => vector.map((_, j) => BigInt(vectors[k * size + j])));
  } finally {
    space.release();
  }
}
