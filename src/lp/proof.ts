/**
 * Rigorous bounds from approximate prices (Neumaier and Shcherbina). Whatever y is, a feasible x with activities s = Ax has
 * c . x = d . x + y . s, where d = c - yA. So c . x is at least the sum of the terms' least values between their bounds. With
 * c = 0, a positive sum shows that there is no feasible x.
 *
 * Rounding, with u = 2^-53. A d_j of k terms is off by less than e_j = 2 (k + 4) u times the terms' sizes, counting the rounding of
 * the data. Its term is taken for the worst d_j within e_j. The sum then errs by less than (n + m + 4) u times the size of its
 * own terms, and twice that is taken off. Prices below 10^-99 are dropped, which rules out underflow.
 */
import { type Budget, spend } from "../core/budget.js";
import type { FloatLp } from "./kernels/simplex.js";

const ROUNDING = 2 ** -52;
const SMALLEST_PRICE = 1e-99;

export type FloatBounds = { readonly lower: Float64Array; readonly upper: Float64Array };

export class Prover {
  /** Set by `bound`: the least that each column's step of 1 from its lower bound adds to the cost; or negated, from its upper bound. */
  readonly reducedCost: Float64Array;
  readonly #lp: FloatLp;
  readonly #size: Float64Array;
  readonly #error: Float64Array;
  readonly #budget: Budget;

  constructor(lp: FloatLp, budget: Budget) {
    this.#lp = lp;
    this.#budget = budget;
    this.reducedCost = new Float64Array(lp.cost.length);
    this.#size = new Float64Array(lp.cost.length);
    this.#error = new Float64Array(lp.cost.length).fill(5 * ROUNDING);
    for (const j of lp.rows.index) this.#error[j] += ROUNDING;
  }

  /** No point of the rows within the box costs less than this. */
  bound(prices: Float64Array, box: FloatBounds): number {
    const { cost } = this.#lp;
    this.reducedCost.set(cost);
    for (let j = 0; j < cost.length; j++) this.#size[j] = Math.abs(cost[j]);
    return this.#sum(prices, box);
  }

  provesInfeasible(prices: Float64Array, box: FloatBounds): boolean {
    this.reducedCost.fill(0);
    this.#size.fill(0);
    return this.#sum(prices, box) > 0;
  }

  #sum(prices: Float64Array, { lower, upper }: FloatBounds): number {
    const { rows, lower: rowLower, upper: rowUpper } = this.#lp;
    const { start, index, value } = rows;
    const [d, size, error] = [this.reducedCost, this.#size, this.#error];
    let sum = 0;
    let magnitude = 0;
    let entries = 0;
    for (let i = 0; i < prices.length; i++) {
      const price = prices[i];
      const term = price * (price > 0 ? rowLower[d.length + i] : rowUpper[d.length + i]);
      if (!(Math.abs(price) > SMALLEST_PRICE && Math.abs(term) < Infinity)) continue;
      sum += term;
      magnitude += Math.abs(term);
      entries += start[i + 1] - start[i];
      for (let k = start[i], end = start[i + 1]; k < end; k++) {
        const product = price * value[k];
        d[index[k]] -= product;
        size[index[k]] += Math.abs(product);
      }
    }
    for (let j = 0; j < d.length; j++) {
      if (size[j] === 0) continue;
      const least = d[j] - error[j] * size[j];
      const most = d[j] + error[j] * size[j];
      const atLower = lower[j] * (lower[j] >= 0 ? least : most);
      const atUpper = upper[j] * (upper[j] >= 0 ? least : most);
      // A product of 0 and an infinite bound is NaN, and then the bound is too.
      const term = Math.min(atLower, atUpper);
      sum += term;
      magnitude += Math.abs(term);
      d[j] = least > 0 ? least : most < 0 ? most : 0;
    }
    spend(this.#budget, 3 * entries + 6 * d.length + 3 * prices.length);
    const bound = sum - (d.length + prices.length + 4) * ROUNDING * magnitude;
    return bound < Infinity ? bound : -Infinity;
  }
}
