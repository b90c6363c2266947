/**
 * Lenstra-Lenstra-Lovasz reduction in integers alone (de Weger's form): for lattices too large for the kernel's doubles.
 * d[k] is the Gram determinant of the first k vectors, and lambda[k][j] is d[j + 1] times the Gram-Schmidt coefficient.
 */
import { type Budget, spend } from "./budget.js";
import type { Vector } from "./congruence.js";
import { abs, dot, floorDiv } from "./integer.js";
import { bigintWork } from "./work.js";

/**
 * Reduces independent vectors under the inner product of their images under `embed`, a linear, injective map. Returns the
 * new basis, and `point` less the lattice vector that Babai's nearest plane finds for it.
 */
export function reduceExactly(
  vectors: readonly Vector[],
  point: Vector,
  embed: (vector: Vector) => Vector,
  budget: Budget,
): { basis: Vector[]; point: Vector } {
  const n = vectors.length;
  const basis = [...vectors, point];
  const d = [1n];
  const lambda: bigint[][] = [];

  const orthogonalise = (k: number): void => {
    const image = embed(basis[k]);
    lambda[k] = [];
    for (let j = 0; j <= k; j++) {
      spend(budget, (3 * j + image.length) * bigintWork(d[j]));
      let value = dot(image, embed(basis[j]));
      for (let i = 0; i < j; i++) value = (d[i + 1] * value - lambda[k][i] * lambda[j][i]) / d[i];
      if (j < k) lambda[k][j] = value;
      else d[k + 1] = value;
    }
  };
  const shorten = (k: number, j: number): void => {
    if (2n * abs(lambda[k][j]) <= d[j + 1]) return;
    spend(budget, (j + 4) * bigintWork(d[j + 1]) + 40 * n);
    const factor = floorDiv(2n * lambda[k][j] + d[j + 1], 2n * d[j + 1]);
    basis[k] = basis[k].map((entry, i) => entry - factor * basis[j][i]);
    lambda[k][j] -= factor * d[j + 1];
    for (let i = 0; i < j; i++) lambda[k][i] -= factor * lambda[j][i];
  };
  const swap = (k: number): void => {
    const mu = lambda[k][k - 1];
    [basis[k - 1], basis[k]] = [basis[k], basis[k - 1]];
    [lambda[k - 1], lambda[k]] = [lambda[k].slice(0, k - 1), [...lambda[k - 1], mu]];
    const next = (d[k - 1] * d[k + 1] + mu * mu) / d[k];
    for (const row of lambda.slice(k + 1)) {
      const old = row[k];
      row[k] = (d[k + 1] * row[k - 1] - mu * old) / d[k];
      row[k - 1] = (next * old + mu * row[k]) / d[k + 1];
    }
    d[k] = next;
  };

  for (let k = 0; k <= n; ) {
    spend(budget, 4 * (lambda.length - k + 2) * bigintWork(d[k]));
    if (k === lambda.length) orthogonalise(k);
    if (k > 0) shorten(k, k - 1);
    if (k > 0 && k < n && 10n * (d[k - 1] * d[k + 1] + lambda[k][k - 1] ** 2n) < 9n * d[k] ** 2n) {
      swap(k--);
      continue;
    }
    for (let j = k - 2; j >= 0; j--) shorten(k, j);
    k++;
  }
  return { basis: basis.slice(0, n), point: basis[n] };
}
