import type { Addend, Recipe } from "./derive.js";
import { type CutPoint, isNearUpper, slackOf } from "./point.js";

/** A sum of rows as an equation with side 0, over the columns and the rows' activities. */
export class RowSum {
  readonly coefficient: Float64Array;
  readonly support: number[] = [];
  readonly addends: Addend[] = [];
  readonly #isListed: Uint8Array;
  readonly point: CutPoint;

  constructor(point: CutPoint) {
    this.coefficient = new Float64Array(point.values.length);
    this.#isListed = new Uint8Array(point.values.length);
    this.point = point;
  }

  clear(): void {
    for (const j of this.support) this.coefficient[j] = this.#isListed[j] = 0;
    this.support.length = this.addends.length = 0;
  }

  copy(other: RowSum): void {
    this.clear();
    for (const j of other.support) if (other.coefficient[j] !== 0) this.#addTerm(j, other.coefficient[j]);
    for (const addend of other.addends) this.addends.push(addend);
  }

  add(addend: Addend, times: number): void {
    const { rows, cost } = this.point.lp;
    for (let k = rows.start[addend.row]; k < rows.start[addend.row + 1]; k++)
      this.#addTerm(rows.index[k], times * rows.value[k]);
    this.#addTerm(cost.length + addend.row, -times);
    this.addends.push(addend);
  }

  cancel(column: number, row: number): void {
    const { start, index, value } = this.point.lp.rows;
    this.add({ row, cancels: column }, -this.coefficient[column] / value[index.indexOf(column, start[row])]);
  }

  #addTerm(j: number, amount: number): void {
    const sum = this.coefficient[j] + amount;
    this.coefficient[j] = Math.abs(sum) < 1e-11 * Math.abs(amount) ? 0 : sum;
    if (!this.#isListed[j]) this.support.push(j);
    this.#isListed[j] = 1;
  }
}

/** A cut's estimated efficacy (the point's distance beyond it) and its recipe. Equal cuts tend to have equal signatures. */
export type CutCandidate = { readonly efficacy: number; readonly recipe: Recipe; readonly signature: number };

const LEAST_EFFICACY = 1e-4;
/** A side this near a multiple of the divisor gives a cut with coefficients of very different sizes. */
const LEAST_FRACTION = 1e-5;
const DIVISORS_TRIED = 8;
const COMPLEMENTS_TRIED = 12;

/** The base equation sum g t = side: each integer term with its t's value and range, and totals for the continuous terms. */
interface Base {
  readonly variable: number[];
  readonly g: number[];
  readonly t: number[];
  readonly range: number[];
  readonly unit: number[];
  side: number;
  /** For the negative terms and the positive: the sum of |g| t, and of the squares of g. */
  readonly sums: [number, number];
  readonly squares: [number, number];
}

function baseOf({ point, support, coefficient }: RowSum, fromUpper: Set<number>): Base | undefined {
  const { lp, values, units, isWhole } = point;
  const base: Base = { variable: [], g: [], t: [], range: [], unit: [], side: 0, sums: [0, 0], squares: [0, 0] };
  for (const j of support) {
    const isUpper = isNearUpper(point, j);
    if (isUpper) fromUpper.add(j);
    if (coefficient[j] === 0) continue;
    const bound = isUpper ? lp.upper[j] : lp.lower[j];
    if (!Number.isFinite(bound)) return undefined;
    base.side -= coefficient[j] * bound;
    if (lp.lower[j] === lp.upper[j]) continue;
    const g = isUpper ? -coefficient[j] : coefficient[j];
    const t = Math.abs(values[j] - bound);
    if (isWhole[j] && Number.isInteger(bound)) {
      base.variable.push(j);
      base.g.push(g);
      base.t.push(t);
      base.range.push(lp.upper[j] - lp.lower[j]);
      base.unit.push(units[j]);
    } else {
      base.sums[g < 0 ? 0 : 1] += Math.abs(g) * t;
      base.squares[g < 0 ? 0 : 1] += (g * units[j]) ** 2;
    }
  }
  return base;
}

/** The efficacy of the base equation's rounding by this divisor, or 0. A negative divisor stands for the negated equation. */
function efficacyOf({ g, t, unit, side, sums, squares }: Base, divisor: number): number {
  const quotient = Math.floor(side / divisor);
  const fraction = side / divisor - quotient;
  if (!(fraction > LEAST_FRACTION && fraction < 1 - LEAST_FRACTION && Math.abs(quotient) < 1e9)) return 0;
  const scale = 1 / (Math.abs(divisor) * (1 - fraction));
  let violation = -quotient - scale * sums[divisor > 0 ? 0 : 1];
  let norm = scale * scale * squares[divisor > 0 ? 0 : 1];
  for (let k = 0; k < g.length; k++) {
    const ratio = g[k] / divisor;
    const whole = Math.floor(ratio + 1e-9);
    const rounded = ratio - whole > fraction ? whole + (ratio - whole - fraction) / (1 - fraction) : whole;
    violation += rounded * t[k];
    norm += (rounded * unit[k]) ** 2;
  }
  return violation > 1e-4 ? violation / Math.sqrt(norm + 1e-9) : 0;
}

/** Measures term k's variable from its other bound. */
function complement(base: Base, k: number): void {
  base.side -= base.g[k] * base.range[k];
  base.g[k] = -base.g[k];
  base.t[k] = base.range[k] - base.t[k];
}

/** Tries divisors, their halves, and complemented columns. For a row of the tableau, `given` is the one divisor to start from. */
function bestRounding(sum: RowSum, signs: readonly number[], given?: bigint): CutCandidate | undefined {
  const { point } = sum;
  const { budget } = point;
  const fromUpper = new Set<number>();
  const base = baseOf(sum, fromUpper);
  budget.meter.work += 200 + 40 * sum.support.length;
  if (!base) return undefined;
  const { variable, g, t, range } = base;
  const inside = [...g.keys()].filter((k) => t[k] > 1e-6 && variable[k] < point.lp.cost.length);
  let best = { efficacy: LEAST_EFFICACY, size: 0, parts: 0, k: -1 };
  const attempt = (size: number, parts: number, k: number): boolean => {
    budget.meter.work += 20 + 5 * g.length;
    const efficacy = efficacyOf(base, size / parts);
    if (efficacy > 1.001 * best.efficacy) best = { efficacy, size, parts, k };
    return best.efficacy === efficacy;
  };
  const tried = new Set<number>();
  for (const k of given ? [-1] : inside.sort((a, b) => t[b] - t[a])) {
    const size = given ? Number(given) : Math.abs(g[k]);
    if (tried.size === DIVISORS_TRIED || tried.has(size)) continue;
    tried.add(size);
    for (const sign of signs) attempt(size, sign, k);
  }
  if (best.parts === 0) return undefined;

  const { size, parts, k: chosen } = best;
  for (const factor of [2, 4, 8]) attempt(size, factor * parts, chosen);
  for (const k of inside.filter((own) => Number.isFinite(range[own])).slice(0, COMPLEMENTS_TRIED)) {
    complement(base, k);
    if (!attempt(size, best.parts, chosen)) complement(base, k);
    else if (!fromUpper.delete(variable[k])) fromUpper.add(variable[k]);
  }
  const divisor = given ? { value: given } : { variable: variable[chosen] };
  const signature = inside.reduce((total, k) => total + Math.sqrt(variable[k] + 2), 0) * Math.fround(best.efficacy);
  const recipe = { addends: [...sum.addends], fromUpper, divisor, parts: best.parts };
  return { efficacy: best.efficacy, signature: Math.fround(signature), recipe };
}

/**
 * Bound substitution, and then the better rounding of the sum and of its negation. A continuous column that is nearest to a variable
 * bound is measured from it. If its simple bound is as near, it takes the one at which its term drops out. `scratch` is overwritten.
 */
export function roundWithBounds(sum: RowSum, scratch: RowSum, given?: bigint): CutCandidate | undefined {
  const { point } = sum;
  const { boundRow, distance } = point;
  const canSubstitute = (j: number): boolean =>
    boundRow[j] >= 0 && sum.coefficient[boundRow.length + boundRow[j]] === 0;
  const bounded = sum.support.filter((j) => j < boundRow.length && sum.coefficient[j] !== 0 && canSubstitute(j));
  const isTied = (j: number): boolean => slackOf(point, j) < distance[j] + 1e-9;
  let best: CutCandidate | undefined;
  for (const signs of bounded.some(isTied) ? [[1], [-1]] : [[1, -1]]) {
    scratch.copy(sum);
    for (const j of bounded)
      if (!isTied(j) || signs[0] * sum.coefficient[j] < 0 !== isNearUpper(point, j)) scratch.cancel(j, boundRow[j]);
    const candidate = bestRounding(scratch, signs, given);
    if (candidate && candidate.efficacy > (best?.efficacy ?? 0)) best = candidate;
  }
  return best;
}
