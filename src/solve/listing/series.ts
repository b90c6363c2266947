/**
 * Counting with no list. The rows are packed into one equation, sum a x = N, whose solutions number the coefficient of z^N in
 *
 *     P(z) / prod (1 - z^a),    P(z) = prod (1 - z^((span + 1) a)).
 *
 * Multiplying above and below by 1 + z^a, for each odd a, makes the denominator a function of z^2. Only the terms of P with N's
 * parity then matter, so N can be halved (Bostan and Mori). The work goes by the sum of the entries, and by N's digits alone.
 *
 * Overflow: coefficients are doubles, modulo numbers below 2^52, of which there are enough for their product to pass the count.
 */
import { type Budget, spend } from "../../core/budget.js";
import { abs, bitLength, extendedGcd, gcd, gcdOf, max, min, mod, product, zeros } from "../../core/integer.js";
import { extreme } from "../../presolve/bounds.js";
import type { Region } from "../../search/lattice/region.js";

type Term = { readonly entry: bigint; readonly span: bigint };

/** One equation with positive entries. Each of its solutions stands for `times` of the region's points. */
type Equation = { readonly terms: readonly Term[]; readonly side: bigint; readonly times: bigint };

/** Makes the rows one equation. Each, with its slack, is a digit in a radix greater than the most by which it can miss its side. */
function packed({ spans, rows }: Region): Equation {
  const corner = zeros(spans.length);
  const signed = spans.map((span) => ({ entry: 0n, span }));
  let [place, side] = [1n, 0n];
  for (const row of rows) {
    for (const [k, j] of row.columns.entries()) signed[j].entry += place * row.coefficients[k];
    signed.push({ entry: place, span: row.upper - row.lower });
    side += place * row.upper;
    place *= 1n + max(row.upper - extreme(row, corner, spans).sum, extreme(row, spans, corner).sum - row.lower);
  }
  for (const { entry, span } of signed) if (entry < 0n) side -= entry * span;
  const terms = signed.filter(({ entry, span }) => entry !== 0n && span > 0n);
  const total = terms.reduce((sum, { entry, span }) => sum + abs(entry) * span, 0n);
  const divisor = gcdOf(terms.map(({ entry }) => entry)) || 1n;
  // Counting every variable down from its span turns the side N into the total less N.
  side = min(side, total - side);
  if (side < 0n || side % divisor !== 0n) return { terms: [], side: 0n, times: 0n };
  return {
    terms: terms
      .filter(({ entry }) => abs(entry) <= side)
      .map(({ entry, span }) => ({ entry: abs(entry) / divisor, span })),
    side: side / divisor,
    times: product(signed.filter(({ entry }) => entry === 0n).map(({ span }) => span + 1n)),
  };
}

/** The exponents of P's factors, less those past N. */
const cutsOf = ({ terms, side }: Equation): bigint[] =>
  terms.map(({ entry, span }) => entry * (span + 1n)).filter((power) => power <= side);

const TERM_WORK = 2;
const CHUNK = 2 ** 19;

/** Adds z^power times the polynomial to it, or subtracts that. The result has `length` terms. */
function shiftIn(terms: Float64Array, length: number, power: number, sign: number, modulus: number, budget: Budget) {
  const offset = sign < 0 ? modulus : 0;
  for (let top = length; top > power; top -= CHUNK) {
    const bottom = Math.max(power, top - CHUNK);
    for (let k = top - 1; k >= bottom; k--) {
      const sum = terms[k] + (offset + sign * terms[k - power]);
      terms[k] = sum - modulus * +(sum >= modulus);
    }
    spend(budget, TERM_WORK * (top - bottom));
  }
}

function countModulo(equation: Equation, modulus: number, terms: Float64Array, budget: Budget): bigint {
  let { side } = equation;
  let length = 1;
  const multiply = (power: number, sign: number): void => {
    const longer = Math.min(length + power, Number(side) + 1);
    terms.fill(0, length, longer);
    length = longer;
    shiftIn(terms, length, power, sign, modulus, budget);
  };
  terms[0] = 1;
  for (const power of cutsOf(equation)) multiply(Number(power), -1);
  let entries = equation.terms.map(({ entry }) => Number(entry)).sort((a, b) => a - b);
  for (; side > 0n && length > 0; side >>= 1n) {
    for (const entry of entries) if (entry % 2 === 1 && entry <= side) multiply(entry, 1);
    entries = entries.map((entry) => (entry % 2 === 1 ? entry : entry / 2));
    const parity = Number(side & 1n);
    length = Math.floor((length + 1 - parity) / 2);
    for (let k = 0; k < length; k++) terms[k] = terms[2 * k + parity];
    spend(budget, 100 + TERM_WORK * length);
  }
  return length > 0 ? BigInt(terms[0]) : 0n;
}

const MODULUS_BITS = 52;
const LONGEST = 2 ** 29;

/** The work that counting by the series would take, and a function to do it. Undefined if the polynomial is too long for the memory. */
export function planSeries(region: Region, budget: Budget): { readonly work: number; count(): bigint } | undefined {
  const equation = packed(region);
  const { terms, side, times } = equation;
  const sum = (values: readonly bigint[]): bigint => values.reduce((total, value) => total + value, 0n);
  const entries = sum(terms.map(({ entry }) => entry));
  const length = Number(1n + min(side, sum(cutsOf(equation)) + 2n * entries));
  if (length > LONGEST || 8 * length > budget.memory) return undefined;
  // The other variables determine the widest one, so the count is at most the product of their ranges.
  const choices = terms.map(({ entry, span }) => min(span, side / entry) + 1n);
  const most = product(choices) / choices.reduce(max, 1n);
  const passes = (bitLength(most) / MODULUS_BITS + 1) * terms.length;
  return {
    work: TERM_WORK * passes * (length + Number(min(side, entries)) * bitLength(side / (entries + 1n))),
    count() {
      const polynomial = new Float64Array(length);
      let [count, known] = [0n, 1n];
      for (let modulus = 2n ** BigInt(MODULUS_BITS) - 1n; known <= most; modulus--) {
        if (gcd(known % modulus, modulus) !== 1n) continue;
        const residue = countModulo(equation, Number(modulus), polynomial, budget);
        count += known * mod((residue - count) * extendedGcd(known % modulus, modulus)[1], modulus);
        known *= modulus;
      }
      return times * count;
    },
  };
}
