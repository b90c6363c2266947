/**
 * Bound propagation that can be undone, for probing. It holds each side of a row as sum a x <= b in doubles, and takes only
 * the sides whose terms are all bounded and together below 2^50, so that every sum and product is exact.
 */
import type { PresolveState } from "./state.js";

export interface Inequality {
  readonly row: number;
  /** 1 for the row's upper side, and -1 for its lower. */
  readonly sign: number;
  readonly terms: Term[];
  side: number;
  /** The least and the greatest value of the sum over the current bounds. */
  least: number;
  greatest: number;
  /** No term varies by more than this. */
  span: number;
  queued: boolean;
}

export interface Term {
  readonly inequality: Inequality;
  readonly column: number;
  coefficient: number;
}

/** The bounds that a column had before a change. */
type Change = { readonly column: number; readonly lower: number; readonly upper: number };

const EXACT = 2 ** 50;

export class Propagator {
  readonly lower: number[];
  readonly upper: number[];
  readonly termsOf: Term[][];
  readonly trail: Change[] = [];
  /** Terms visited so far. */
  steps = 0;
  private readonly queue: Inequality[] = [];

  constructor({ lower, upper, rows, budget }: PresolveState) {
    this.lower = lower.map((bound) => Number(bound ?? Number.NEGATIVE_INFINITY));
    this.upper = upper.map((bound) => Number(bound ?? Number.POSITIVE_INFINITY));
    this.termsOf = lower.map(() => []);
    rows.forEach((row, i) => {
      budget.check();
      const coefficients = row.coefficients.map(Number);
      if (row.upper !== undefined) this.add(i, 1, row.columns, coefficients, Number(row.upper));
      if (row.lower !== undefined) this.add(i, -1, row.columns, coefficients, Number(row.lower));
    });
  }

  private add(
    row: number,
    sign: number,
    columns: readonly number[],
    coefficients: readonly number[],
    side: number,
  ): void {
    const { lower, upper } = this;
    const inequality: Inequality = {
      row,
      sign,
      terms: [],
      side: sign * side,
      least: 0,
      greatest: 0,
      span: 0,
      queued: false,
    };
    const magnitude = (j: number): number => Math.max(1, -lower[j], upper[j]);
    if (!(columns.reduce((sum, j, k) => sum + Math.abs(coefficients[k]) * magnitude(j), Math.abs(side)) < EXACT))
      return;
    columns.forEach((column, k) => {
      const term = { inequality, column, coefficient: 0 };
      inequality.terms.push(term);
      this.termsOf[column].push(term);
      this.setCoefficient(term, sign * coefficients[k]);
    });
  }

  setCoefficient(term: Term, coefficient: number): void {
    const { inequality, column, coefficient: old } = term;
    const [low, high] = [this.lower[column], this.upper[column]];
    inequality.least += Math.min(coefficient * low, coefficient * high) - Math.min(old * low, old * high);
    inequality.greatest += Math.max(coefficient * low, coefficient * high) - Math.max(old * low, old * high);
    inequality.span = Math.max(inequality.span, Math.abs(coefficient) * (high - low));
    term.coefficient = coefficient;
  }

  /** Narrows a column and follows the consequences, for at most `effort` steps. False means a contradiction. */
  assume(column: number, lower: number, upper: number, effort: number): boolean {
    const { queue } = this;
    const limit = this.steps + effort;
    let holds = true;
    this.narrow(column, lower, upper);
    for (const inequality of queue) {
      inequality.queued = false;
      if (inequality.least > inequality.side) holds = false;
      if (holds && this.steps < limit) this.propagate(inequality);
    }
    queue.length = 0;
    return holds;
  }

  /** Takes back every change on the trail. */
  retract(): void {
    for (let change = this.trail.pop(); change; change = this.trail.pop())
      this.move(change.column, change.lower, change.upper);
  }

  private propagate({ terms, side, least }: Inequality): void {
    const slack = side - least;
    this.steps += terms.length;
    for (const { column, coefficient } of terms) {
      const lower = this.lower[column];
      const upper = this.upper[column];
      const size = Math.abs(coefficient);
      if (!(size * (upper - lower) > slack)) continue;
      const reach = (slack - (slack % size)) / size;
      if (coefficient > 0) this.narrow(column, lower, lower + reach);
      else this.narrow(column, upper - reach, upper);
    }
  }

  private narrow(column: number, lower: number, upper: number): void {
    const before = { column, lower: this.lower[column], upper: this.upper[column] };
    this.trail.push(before);
    this.move(column, lower, upper);
    for (const { inequality, coefficient } of this.termsOf[column]) {
      const { queued, side, least, span } = inequality;
      const hasRisen = coefficient > 0 ? lower > before.lower : upper < before.upper;
      if (queued || !hasRisen || side - least >= span) continue;
      inequality.queued = true;
      this.queue.push(inequality);
    }
  }

  private move(column: number, lower: number, upper: number): void {
    const rise = lower - this.lower[column];
    const fall = upper - this.upper[column];
    this.lower[column] = lower;
    this.upper[column] = upper;
    this.steps += this.termsOf[column].length;
    for (const { inequality, coefficient } of this.termsOf[column]) {
      inequality.least += coefficient * (coefficient > 0 ? rise : fall);
      inequality.greatest += coefficient * (coefficient > 0 ? fall : rise);
    }
  }
}
