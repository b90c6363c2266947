/**
 * Bounds in doubles, and their propagation, for probing and for the sparse tree's nodes. If a row's least activity leaves
 * some slack below its upper side, no column can move further than slack / |entry| from the bound that gave the least;
 * likewise for the lower side.
 *
 * Every bound holds for every point of the node that is still wanted. A sum of k terms is off by less than (k + 2) u times the
 * terms' sizes, with u = 2^-53, counting the rounding of the entries. The slack is widened by twice that and more.
 */

import type { Budget } from "../core/budget.js";
import { spend } from "../core/budget.js";
import { transposed, withCostRow } from "../lp/float.js";
import type { FloatLp, Matrix } from "../lp/kernels/simplex.js";

const ROUNDING = 2 ** -52;
/** Every integer below this is a double, and so is the next. */
export const LARGEST_INTEGER = 2 ** 52;
/** A bound nearer 0 than this could make a product underflow. */
const SMALLEST_BOUND = 1e-30;
/** Wide ranges can shrink by a little for ever, so a new bound must take this share off, unless few integers are left. */
const LEAST_GAIN = 0.1;
const FEW_VALUES = 64;

export class Domain {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly #isInteger: readonly boolean[];
  readonly #budget: Budget;
  /** The cost is one more row, after the others. */
  readonly #rows: Matrix;
  readonly #columns: Matrix;
  readonly #rowLower: Float64Array;
  readonly #rowUpper: Float64Array;
  /** For each change: its column, and the two bounds that it replaced. */
  readonly #trail: number[] = [];
  readonly #queue: number[] = [];
  /** For each row: 1 if its upper side is to be looked at, plus 2 if its lower is. */
  readonly #pending: Uint8Array;
  /**
   * A row can narrow nothing while its slack is at least its widest term's range. So each side is looked at only once it is passed
   * by its `alarm`: the row's least activity plus that range, or its greatest less that range. These sums are kept up to date
   * as bounds move. Their rounding can only cost a deduction, and an infinite bound leaves a NaN, which sets off the alarm.
   */
  readonly #upperAlarm: Float64Array;
  readonly #lowerAlarm: Float64Array;

  constructor(lp: FloatLp, isInteger: readonly boolean[], budget: Budget) {
    const { length } = lp.cost;
    this.lower = lp.lower.slice(0, length);
    this.upper = lp.upper.slice(0, length);
    this.#isInteger = isInteger;
    this.#budget = budget;
    this.#rows = withCostRow(lp);
    this.#columns = transposed(this.#rows, length);
    this.#rowLower = new Float64Array(lp.lower.length - length + 1).fill(Number.NEGATIVE_INFINITY);
    this.#rowUpper = new Float64Array(this.#rowLower.length).fill(Number.POSITIVE_INFINITY);
    this.#rowLower.set(lp.lower.subarray(length));
    this.#rowUpper.set(lp.upper.subarray(length));
    this.#pending = new Uint8Array(this.#rowLower.length);
    this.#upperAlarm = new Float64Array(this.#rowLower.length);
    this.#lowerAlarm = new Float64Array(this.#rowLower.length);
    for (let i = 0; i < this.#pending.length; i++) {
      this.#setAlarms(i);
      this.#enqueue(i, 3);
    }
  }

  #setAlarms(i: number): void {
    const { start, index, value } = this.#rows;
    let [least, most, widest] = [0, 0, 0];
    for (let k = start[i]; k < start[i + 1]; k++) {
      const atLower = value[k] * this.lower[index[k]];
      const atUpper = value[k] * this.upper[index[k]];
      least += Math.min(atLower, atUpper);
      most += Math.max(atLower, atUpper);
      widest = Math.max(widest, Math.abs(atUpper - atLower));
    }
    this.#upperAlarm[i] = widest < Number.POSITIVE_INFINITY ? least + widest : Number.NaN;
    this.#lowerAlarm[i] = widest < Number.POSITIVE_INFINITY ? most - widest : Number.NaN;
  }

  /** Gives column j new bounds, and moves the alarms of its rows to match. */
  #move(j: number, least: number, most: number): void {
    const { start, index, value } = this.#columns;
    const upperAlarm = this.#upperAlarm;
    const lowerAlarm = this.#lowerAlarm;
    const lowerChange = least - this.lower[j];
    const upperChange = most - this.upper[j];
    this.lower[j] = least;
    this.upper[j] = most;
    for (let k = start[j], end = start[j + 1]; k < end; k++) {
      upperAlarm[index[k]] += value[k] * (value[k] > 0 ? lowerChange : upperChange);
      lowerAlarm[index[k]] += value[k] * (value[k] > 0 ? upperChange : lowerChange);
    }
  }

  /** The number of changes so far, which `undo` can come back to. */
  mark(): number {
    return this.#trail.length / 3;
  }

  /** The column of the change that followed this mark. */
  changedAt(mark: number): number {
    return this.#trail[3 * mark];
  }

  undo(mark: number): void {
    const trail = this.#trail;
    for (let at = trail.length - 3; at >= 3 * mark; at -= 3) this.#move(trail[at], trail[at + 1], trail[at + 2]);
    trail.length = 3 * mark;
    this.#forget();
  }

  /** Only points that cost at most this are wanted from now on. */
  setLimit(limit: number): void {
    const last = this.#rowUpper.length - 1;
    this.#rowUpper[last] = limit;
    this.#enqueue(last, 1);
  }

  /** Narrows column j to these bounds. Returns false if that leaves it no value. */
  narrow(j: number, least: number, most: number): boolean {
    const { lower, upper } = this;
    const rises = least > lower[j];
    const falls = most < upper[j];
    if (!rises && !falls) return true;
    if (least > upper[j] || most < lower[j] || least > most) return false;
    this.#trail.push(j, lower[j], upper[j]);
    this.#move(j, rises ? least : lower[j], falls ? most : upper[j]);
    const { start, index, value } = this.#columns;
    const positive = (rises ? 1 : 0) | (falls ? 2 : 0);
    const negative = (rises ? 2 : 0) | (falls ? 1 : 0);
    for (let k = start[j]; k < start[j + 1]; k++) this.#enqueue(index[k], value[k] > 0 ? positive : negative);
    this.#budget.meter.work += 30 + 8 * (start[j + 1] - start[j]);
    return true;
  }

  /** Propagates the changes through their rows. False is a proof that the node has no point that is wanted. */
  propagate(): boolean {
    const queue = this.#queue;
    let isFeasible = true;
    const most = 1000 + 10 * this.#pending.length;
    for (let k = 0; k < queue.length && k < most && isFeasible; k++) {
      const i = queue[k];
      const sides = this.#pending[i];
      this.#pending[i] = 0;
      isFeasible =
        (!(sides & 1) || this.#propagateSide(i, 1, this.#rowUpper[i])) &&
        (!(sides & 2) || this.#propagateSide(i, -1, -this.#rowLower[i]));
      if (k % 256 === 255) this.#budget.check();
    }
    this.#forget();
    spend(this.#budget, 50);
    return isFeasible;
  }

  #enqueue(i: number, sides: number): void {
    const upper = this.#rowUpper[i];
    const lower = this.#rowLower[i];
    const isUpperDue = upper < Number.POSITIVE_INFINITY && !(this.#upperAlarm[i] <= upper);
    const isLowerDue = lower > Number.NEGATIVE_INFINITY && !(this.#lowerAlarm[i] >= lower);
    const due = sides & ((isUpperDue ? 1 : 0) | (isLowerDue ? 2 : 0));
    if (due !== 0 && this.#pending[i] === 0) this.#queue.push(i);
    this.#pending[i] |= due;
  }

  #forget(): void {
    for (const i of this.#queue) this.#pending[i] = 0;
    this.#queue.length = 0;
  }

  /** Propagates sign * row <= side. Returns false if no point of the domain meets it. */
  #propagateSide(i: number, sign: number, side: number): boolean {
    const { lower, upper } = this;
    const { start, index, value } = this.#rows;
    const [first, end] = [start[i], start[i + 1]];
    let least = 0;
    let size = Math.abs(side);
    let widest = 0;
    let unbounded = 0;
    for (let k = first; k < end && unbounded < 2; k++) {
      const a = sign * value[k];
      const term = a * (a > 0 ? lower[index[k]] : upper[index[k]]);
      if (term === Number.NEGATIVE_INFINITY) unbounded++;
      else {
        least += term;
        size += Math.abs(term);
      }
      const range = Math.abs(a) * (upper[index[k]] - lower[index[k]]);
      if (range > widest) widest = range;
    }
    this.#budget.meter.work += 20 + 4 * (end - first);
    const slack = side - least + (end - first + 8) * ROUNDING * size;
    if (unbounded > 1 || widest <= slack) return true;
    if (unbounded === 0 && slack < 0) return false;

    for (let k = first; k < end; k++) {
      // In terms of the column times `turn`, whose entry is positive.
      const j = index[k];
      const turn = sign * value[k] > 0 ? 1 : -1;
      const near = turn > 0 ? lower[j] : -upper[j];
      const far = turn > 0 ? upper[j] : -lower[j];
      const isOpen = near === Number.NEGATIVE_INFINITY;
      const reach = slack / Math.abs(value[k]);
      if (isOpen !== (unbounded === 1) || reach >= far - near) continue;
      const from = isOpen ? 0 : near;
      let bound = from + reach + 4 * ROUNDING * (Math.abs(from) + Math.abs(reach));
      if (this.#isInteger[j]) bound = Math.floor(bound);
      const isNarrow = this.#isInteger[j] && bound - near < FEW_VALUES;
      const gain = isOpen ? Math.abs(far) + 1 : Math.max(far - near, 1e-6 * Math.abs(far));
      if (
        !(
          Math.abs(bound) < LARGEST_INTEGER &&
          (bound === 0 || Math.abs(bound) > SMALLEST_BOUND) &&
          (isNarrow || far === Number.POSITIVE_INFINITY || far - bound > LEAST_GAIN * gain)
        )
      )
        continue;
      if (
        !(turn > 0 ? this.narrow(j, Number.NEGATIVE_INFINITY, bound) : this.narrow(j, -bound, Number.POSITIVE_INFINITY))
      )
        return false;
    }
    return true;
  }
}
