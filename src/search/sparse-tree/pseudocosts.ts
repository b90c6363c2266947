/** Pseudo-costs: what branching on each column has gained. Index 2j is down, 2j + 1 is up, and the last pair sums over all columns. */
export class PseudoCosts {
  /** The objective's rise for each unit that the column was pushed, summed, and how often it was seen. */
  readonly #gains: Float64Array;
  readonly #counts: Float64Array;
  /** How often the branch was tried, how often it was empty, and how many bounds it has moved. */
  readonly #tries: Float64Array;
  readonly #empties: Float64Array;
  readonly #inferences: Float64Array;
  readonly #all: number;

  constructor(columns: number) {
    const arrays = Array.from({ length: 5 }, () => new Float64Array(2 * columns + 2));
    [this.#gains, this.#counts, this.#tries, this.#empties, this.#inferences] = arrays;
    this.#all = 2 * columns;
  }

  /** The column was pushed by `distance`, which is negative for down. An infinite gain means that the branch was empty. */
  learn(column: number, distance: number, gain: number, inferences = 0): void {
    const side = distance > 0 ? 1 : 0;
    for (const at of [2 * column + side, this.#all + side]) {
      this.#tries[at]++;
      this.#inferences[at] += inferences;
      if (gain === Infinity) this.#empties[at]++;
      else {
        this.#gains[at] += gain > 0 ? gain / Math.abs(distance) : 0;
        this.#counts[at]++;
      }
    }
  }

  /** How often the column has been branched on, in the direction that has been tried less. */
  observations(column: number): number {
    return Math.min(this.#tries[2 * column], this.#tries[2 * column + 1]);
  }

  /** The rise of the objective that is expected from pushing the column by `distance`. */
  gain(column: number, distance: number): number {
    const side = distance > 0 ? 1 : 0;
    const at = this.#counts[2 * column + side] > 0 ? 2 * column + side : this.#all + side;
    return Math.abs(distance) * (this.#counts[at] > 0 ? this.#gains[at] / this.#counts[at] : 1);
  }

  /**
   * The product rule on the two gains, relative to the mean gain. Ties go to columns with more empty branches, and then more
   * inferences.
   */
  score(column: number, down: number, up: number): number {
    const all = this.#all;
    const usual = (this.#gains[all] + this.#gains[all + 1]) / (1 + this.#counts[all] + this.#counts[all + 1]) + 1e-12;
    const relative = (sums: Float64Array): number => {
      const mean = (sums[all] + sums[all + 1] + 1e-3) / (1 + this.#tries[all] + this.#tries[all + 1]);
      const own = (at: number): number => (sums[at] + mean) / (1 + this.#tries[at]) / mean;
      return saturated(own(2 * column) * own(2 * column + 1));
    };
    const gains = saturated((down / usual + 1e-4) * (up / usual + 1e-4));
    return gains + 1e-2 * relative(this.#empties) + 1e-3 * relative(this.#inferences);
  }
}

/** Maps 0..Infinity onto 0..1, keeping the order. */
const saturated = (value: number): number => 1 - 1 / (1 + value);
