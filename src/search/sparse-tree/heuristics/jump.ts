/**
 * Feasibility jump (after Luteberget and Sartor), a local search that needs no LP. Each step takes a violated row, and makes the move
 * that mends it with the least weighted harm to the others. Where no move helps, the violated rows' weights rise. The objective is one
 * more row, which is violated until the point beats the best. It proves nothing.
 */

import { isInteger } from "../../../core/program.js";
import type { Steps } from "../../../core/work.js";
import { transposed, withCostRow } from "../../../lp/float.js";
import type { Matrix } from "../../../lp/kernels/simplex.js";
import { offerRounded } from "../exact.js";
import type { SparseMip } from "../mip.js";
import { STEP_WORK } from "../relaxation.js";

/** How many broken rows a step looks at, and how many columns of each. */
const ROWS_SAMPLED = 3;
const COLUMNS_SAMPLED = 25;
/** A column may not move back for this many steps, and up to as many again. */
const TABU = 4;

export class FeasibilityJump {
  readonly #mip: SparseMip;
  readonly #rows: Matrix;
  readonly #columns: Matrix;
  /** For each row: its sides with a tolerance, the mean size of its entries (the unit of its violation), its weight and its activity. */
  readonly #lower: Float64Array;
  readonly #upper: Float64Array;
  readonly #unit: Float64Array;
  readonly #weight: Float64Array;
  readonly #activity: Float64Array;
  /** The violated rows, and each row's index in that list, or -1. */
  readonly #broken: number[] = [];
  readonly #place: Int32Array;
  readonly #point: Float64Array;
  /** For each column and direction: the step until which it may not move that way. */
  readonly #tabu: Float64Array;
  #step = 0;

  constructor(mip: SparseMip) {
    const { lp } = mip;
    const { length } = lp.cost;
    this.#mip = mip;
    this.#rows = withCostRow(lp);
    this.#columns = transposed(this.#rows, length);
    const { start, value } = this.#rows;
    const count = start.length - 1;
    this.#unit = Float64Array.from({ length: count }, (_, i) => {
      const entries = value.subarray(start[i], start[i + 1]);
      return entries.reduce((sum, a) => sum + Math.abs(a), 0) / entries.length || 1;
    });
    this.#lower = this.#unit.map((unit, i) => (lp.lower[length + i] ?? -Infinity) - 1e-7 * unit);
    this.#upper = this.#unit.map((unit, i) => (lp.upper[length + i] ?? Infinity) + 1e-7 * unit);
    this.#weight = new Float64Array(count).fill(1);
    this.#activity = new Float64Array(count);
    this.#place = new Int32Array(count).fill(-1);
    this.#point = new Float64Array(length);
    this.#tabu = new Float64Array(2 * length);
    mip.budget.meter.work += 30 * value.length;
  }

  /** Starts again from these values, rounded, or from as near 0 as the bounds allow. */
  restart(values?: Float64Array): void {
    const { lp, program, budget } = this.#mip;
    const { start, index, value } = this.#rows;
    const point = this.#point;
    for (let j = 0; j < point.length; j++) {
      const wanted = values && Number.isFinite(values[j]) ? values[j] : 0;
      point[j] = Math.max(lp.lower[j], Math.min(lp.upper[j], isInteger(program, j) ? Math.round(wanted) : wanted));
    }
    for (let i = 0; i < this.#activity.length; i++) {
      let sum = 0;
      for (let k = start[i]; k < start[i + 1]; k++) sum += value[k] * point[index[k]];
      this.#setActivity(i, sum);
    }
    this.#weight.fill(1);
    budget.meter.work += 3 * value.length;
  }

  /** Goes on for about this much work, from one better point to the next. Says whether it found any. */
  *search(work: number): Steps<boolean> {
    const mip = this.#mip;
    const { meter } = mip.budget;
    const [before, end] = [mip.cutoff, meter.work + work];
    this.#aimBelowLimit();
    for (let pause = meter.work; meter.work < end; ) {
      if (this.#broken.length > 0) this.#takeStep();
      else if (offerRounded(mip, this.#point)) this.#aimBelowLimit();
      else break;
      if (meter.work < pause + STEP_WORK / 4) continue;
      mip.budget.check();
      yield STEP_WORK;
      pause = meter.work;
    }
    return mip.cutoff !== before;
  }

  #aimBelowLimit(): void {
    const { grid, limit } = this.#mip;
    const last = this.#activity.length - 1;
    if (limit === Infinity) return;
    this.#upper[last] = limit + 1e-7 * this.#unit[last] - (grid ? 0 : 1e-4 * (Math.abs(limit) + this.#unit[last]));
    this.#setActivity(last, this.#activity[last]);
  }

  #setActivity(i: number, activity: number): void {
    const broken = this.#broken;
    const place = this.#place;
    this.#activity[i] = activity;
    if (activity < this.#lower[i] || activity > this.#upper[i]) {
      if (place[i] < 0) place[i] = broken.push(i) - 1;
    } else if (place[i] >= 0) {
      const other = broken.pop() as number;
      if (other !== i) [broken[place[i]], place[other]] = [other, place[i]];
      place[i] = -1;
    }
  }

  /** How much the move lowers the weighted violations. A row counts for being broken at all, and a little for how much. */
  #score(j: number, change: number): number {
    const { start, index, value } = this.#columns;
    const [lower, upper, activity, unit, weight] = [this.#lower, this.#upper, this.#activity, this.#unit, this.#weight];
    let score = 0;
    for (let k = start[j], end = start[j + 1]; k < end; k++) {
      const i = index[k];
      const next = activity[i] + change * value[k];
      const before = activity[i] > upper[i] ? activity[i] - upper[i] : lower[i] - activity[i];
      const after = next > upper[i] ? next - upper[i] : lower[i] - next;
      if (before > 0) score += weight[i] * (0.5 + before / (unit[i] + 0.25 * before));
      if (after > 0) score -= weight[i] * (0.5 + after / (unit[i] + 0.25 * after));
    }
    this.#mip.budget.meter.work += 25 + 4 * (start[j + 1] - start[j]);
    return score;
  }

  #takeStep(): void {
    const { lp, program, random, budget } = this.#mip;
    const { start, index, value } = this.#rows;
    const [broken, point] = [this.#broken, this.#point];
    let [bestColumn, bestChange, bestScore] = [-1, 0, -Infinity];
    for (let sample = 0; sample < Math.min(ROWS_SAMPLED, broken.length); sample++) {
      const i = broken[Math.floor(random() * broken.length)];
      const length = start[i + 1] - start[i];
      const isHigh = this.#activity[i] > this.#upper[i];
      const needed =
        (isHigh ? this.#upper[i] - 1e-7 * this.#unit[i] : this.#lower[i] + 1e-7 * this.#unit[i]) - this.#activity[i];
      const offset = Math.floor(random() * length);
      for (let step = 0, scored = 0; step < length && scored < COLUMNS_SAMPLED; step++) {
        const k = start[i] + ((offset + step) % length);
        const j = index[k];
        const exact = needed / value[k];
        const wanted = isInteger(program, j) ? Math.sign(exact) * Math.ceil(Math.abs(exact) - 1e-7) : exact;
        const change = Math.max(lp.lower[j], Math.min(lp.upper[j], point[j] + wanted)) - point[j];
        budget.meter.work += 10;
        if (change === 0 || this.#tabu[2 * j + Number(change > 0)] > this.#step) continue;
        const score = this.#score(j, change);
        scored++;
        if (score > bestScore) [bestColumn, bestChange, bestScore] = [j, change, score];
      }
    }
    this.#step++;
    budget.meter.work += 100 + 2 * broken.length;
    if (bestScore <= 0) for (const i of broken) this.#weight[i]++;
    if (bestColumn < 0) return;
    point[bestColumn] += bestChange;
    this.#tabu[2 * bestColumn + Number(bestChange < 0)] = this.#step + TABU * (1 + random()) - TABU / 2;
    const columns = this.#columns;
    for (let k = columns.start[bestColumn]; k < columns.start[bestColumn + 1]; k++) {
      this.#setActivity(columns.index[k], this.#activity[columns.index[k]] + bestChange * columns.value[k]);
    }
  }
}
