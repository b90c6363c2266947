/**
 * The maximum-entropy bound on the number of routes, in doubles. If sum a x <= b for every route, then for any u >= 0 the routes number at
 * most exp(u b) times the product of the sums of exp(-p x) over each column's range, where the prices are p = u a. The
 * logarithm of that is convex in u. It only proposes prices: whatever they are, the search under them is complete.
 */
import { type Budget, spend } from "../../../core/budget.js";

/** Inequalities, each with one entry for each column, and the columns' spans. */
export interface Polytope {
  readonly rows: readonly (readonly number[])[];
  readonly sides: readonly number[];
  readonly spans: readonly number[];
}

type Moments = { readonly log: number; readonly mean: number; readonly variance: number };

/** For a count in 0..span whose chance falls by exp(-price) with each step: the log of the chances' sum, the mean and the variance. */
export function momentsOf(price: number, span: number): Moments {
  if (price < 0) {
    const { log, mean, variance } = momentsOf(-price, span);
    return { log: log - price * span, mean: span - mean, variance };
  }
  const count = span + 1;
  if (price * count < 1e-3) {
    const variance = (count * count - 1) / 12;
    return { log: Math.log(count) - (price * span) / 2, mean: span / 2 - price * variance, variance };
  }
  const [one, all] = [1 / Math.expm1(price), 1 / Math.expm1(price * count)];
  return {
    log: Math.log1p(one) - Math.log1p(all),
    mean: one - count * all,
    variance: one * (1 + one) - count * all * count * (1 + all),
  };
}

/** The logarithm of the bound, and the multipliers u that give it. */
export type Entropy = { readonly value: number; readonly multipliers: readonly number[] };

function evaluate({ rows, sides, spans }: Polytope, u: readonly number[]): Entropy & { readonly moments: Moments[] } {
  const priceOf = (j: number): number => rows.reduce((price, row, i) => price + u[i] * row[j], 0);
  const moments = spans.map((span, j) => momentsOf(priceOf(j), span));
  const pricedSides = sides.reduce((sum, side, i) => sum + u[i] * side, 0);
  const value = moments.reduce((sum, { log }) => sum + log, pricedSides);
  return { value, multipliers: u, moments };
}

/** Solves a positive semidefinite system, given with its right side as a last column. */
function solveSystem(matrix: number[][]): number[] {
  matrix.forEach((pivot, k) => {
    pivot[k] = pivot[k] * (1 + 1e-9) + 1e-30;
    for (const row of matrix) {
      const factor = row === pivot ? 0 : row[k] / pivot[k];
      for (let l = k; l < row.length; l++) row[l] -= factor * pivot[l];
    }
  });
  return matrix.map((row, k) => row[matrix.length] / row[k]);
}

const MOST_STEPS = 40;
const MOST_HALVINGS = 30;
/** A step that lowers the logarithm by less than this is the last. */
const LEAST_GAIN = 0.01;

/** The least bound, by Newton's method from `start`, with the multipliers that would turn negative held at 0. */
export function leastEntropy(polytope: Polytope, start: readonly number[], budget: Budget): Entropy {
  const { rows, sides, spans } = polytope;
  let at = evaluate(polytope, start);
  for (let step = 0; step < MOST_STEPS; step++) {
    const { moments, multipliers: u, value } = at;
    const slopes = rows.map((row, i) => moments.reduce((slope, { mean }, j) => slope - mean * row[j], sides[i]));
    const free = [...u.keys()].filter((i) => u[i] > 0 || slopes[i] < 0);
    const curvature = (a: number, b: number): number =>
      moments.reduce((sum, { variance }, j) => sum + variance * rows[a][j] * rows[b][j], 0);
    const moves = solveSystem(free.map((a) => [...free.map((b) => curvature(a, b)), -slopes[a]]));
    spend(budget, 4 * spans.length * free.length ** 2);
    for (let halvings = 0; halvings < MOST_HALVINGS && at.value === value; halvings++) {
      spend(budget, spans.length * (100 + 8 * rows.length));
      const moved = u.map((entry, i) => Math.max(0, entry + (moves[free.indexOf(i)] ?? 0) / 2 ** halvings));
      const trial = evaluate(polytope, moved);
      if (trial.value < value) at = trial;
    }
    if (!(at.value < value - LEAST_GAIN)) break;
  }
  return at;
}
