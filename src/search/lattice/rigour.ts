/**
 * Gram-Schmidt vectors in doubles, with a bound on all that rounding can do to an enumeration by them.
 *
 * The doubles q and mu are taken as exact, and so define a nearby lattice, with vectors q[k] + sum mu[k][j] q[j]. Vector k
 * is within errors[k] of the true one, so a point v with coordinates |z[k]| <= Z[k] has a neighbour within `drift`, the sum
 * of Z[k] errors[k]. The q are orthogonal to within `skew`. So each of the two tests, |w|^2 <= M and |w|^2 <= sum |w| for a
 * cube of M coordinates, is off by less than 8R(drift + the kernel's own errors) + 4 skew R^2, where R = sqrt(M) + 1.
 *
 * Z follows by back-substitution from |neighbour| <= 2R. That is not circular: a neighbour s times as far would make Z and
 * the drift at most s times as large, and so be within sqrt(M) + s * drift, which is less.
 */
import { type Budget, spend } from "../../core/budget.js";
import type { LatticeBasis, Orthogonal } from "./kernels/lattice.js";

/** More than the relative error of an entry as given, and of one rounding. */
const EPSILON = 2 ** -50;
/** A target that is this close to the span of the basis counts as in it, with an error. */
const NEGLIGIBLE = 2 ** -20;
const MOST = { drift: 2 ** -6, skew: 2 ** -10 };

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let l = 0; l < a.length; l++) sum += a[l] * b[l];
  return sum;
}

function subtractMultiple(a: Float64Array, factor: number, b: Float64Array): void {
  for (let l = 0; l < a.length; l++) a[l] -= factor * b[l];
}

const lengthOf = (vector: Float64Array): number => Math.sqrt(dot(vector, vector));

/** Undefined if the errors are too large for a proof. */
export function orthogonalise(basis: LatticeBasis, budget: Budget): Orthogonal | undefined {
  const { count, width, ranged, vectors, weights } = basis;
  const mu = new Float64Array((count + 1) * count);
  const q: Float64Array[] = [];
  const squares = new Float64Array(count + 1);
  const errors: number[] = [];
  let skew = 0;
  for (let k = 0; k <= count; k++) {
    spend(budget, 8 * k * width);
    const given = weights.map((weight, l) => weight * vectors[k * width + l]);
    const vector = given.slice();
    // A second pass makes it orthogonal to the precision of doubles, however much the first cancelled.
    for (let pass = 0; pass < 2; pass++) {
      for (let j = 0; j < k; j++) {
        const factor = dot(vector, q[j]) / squares[j];
        subtractMultiple(vector, factor, q[j]);
        mu[k * count + j] += factor;
      }
    }
    if (k === count && lengthOf(vector) < NEGLIGIBLE) vector.fill(0);
    q.push(vector);
    squares[k] = dot(vector, vector);
    let size = lengthOf(given) + lengthOf(vector);
    subtractMultiple(given, 1, vector);
    for (let j = 0; j < k; j++) {
      subtractMultiple(given, mu[k * count + j], q[j]);
      size += Math.abs(mu[k * count + j]) * Math.sqrt(squares[j]);
      if (squares[k] !== 0) skew += (2 * Math.abs(dot(vector, q[j]))) / Math.sqrt(squares[k] * squares[j]);
    }
    errors.push(2 * lengthOf(given) + (k + 4) * EPSILON * size);
  }
  skew += (count + 2) * (width + count) * EPSILON;

  const reach = Math.sqrt(ranged) + 1;
  const most = new Float64Array(count + 1).fill(1);
  let drift = errors[count];
  for (let k = count - 1; k >= 0; k--) {
    most[k] = (2 * reach) / Math.sqrt(squares[k]);
    for (let i = k + 1; i <= count; i++) most[k] += Math.abs(mu[i * count + k]) * most[i];
    // The kernel's centre is a sum of terms that are no larger in all than most[k].
    drift += most[k] * (errors[k] + 2 * (count + 4) * EPSILON * Math.sqrt(squares[k]));
  }
  if (!(drift < MOST.drift && skew < MOST.skew)) return undefined;
  const row = ranged + (ranged % 2);
  const cut = new Float64Array((count + 1) * row);
  for (const [k, vector] of q.entries()) cut.set(vector.subarray(0, ranged), k * row);
  return { mu, squares, vectors: cut, slack: 8 * reach * drift + 4 * skew * reach ** 2 };
}
