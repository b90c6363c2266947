/**
 * Exact solutions of a square system of integers, by Dixon's lifting. One elimination modulo a prime p gives the solution's
 * digits in base p, one after another, and enough digits determine the fractions. What comes back has been checked.
 */
import { type Budget, requireMemory, spend } from "../../core/budget.js";
import { fractionModulo } from "../../core/euclid.js";
import { abs, bitLength, largest, log2, max, zeros } from "../../core/integer.js";
import type { Fractions } from "../../core/rational.js";
import { bigintWork } from "../../core/work.js";
import {
  factorModulo,
  type ModularFactor,
  primeBelow,
  type SparseRows,
  solveModulo,
  symmetricResidue,
} from "./modular.js";

/** The matrix is the sum of p^t times plane t. A plane is a list of entries, each a single digit. */
type Plane = { readonly row: number[]; readonly column: number[]; readonly digit: number[] };

export interface Factored {
  readonly matrix: SparseRows<bigint>;
  readonly factor: ModularFactor;
  readonly planes: readonly Plane[];
}

/** Ax = side, or with `isTransposed`, xA = side. */
type System = { readonly factored: Factored; readonly isTransposed: boolean; readonly side: readonly bigint[] };

/** The residue nearest to 0. */
function nearestResidue(value: bigint, modulus: bigint): bigint {
  const residue = value % modulus;
  return 2n * abs(residue) <= modulus ? residue : residue < 0n ? residue + modulus : residue - modulus;
}

function digitsOf(value: bigint, prime: number): number[] {
  const digits: number[] = [];
  const base = BigInt(prime);
  for (let rest = value; rest !== 0n; ) {
    const small = Number(rest);
    if (2 * Math.abs(small) < prime) return [...digits, small];
    const digit = nearestResidue(rest, base);
    digits.push(Number(digit));
    rest = (rest - digit) / base;
  }
  return digits;
}

/** A prime may divide a determinant that is not 0, but three in a row as good as never do. */
const PRIMES_TRIED = 3;

/** Factors the matrix modulo a prime, for `solveExactly`. Returns undefined if it seems singular. */
export function factorExactly(matrix: SparseRows<bigint>, budget: Budget): Factored | undefined {
  const bits = bitLength(matrix.reduce((most, { entries }) => max(most, largest(entries)), 1n));
  // A remainder takes in a line's products from every digit of the matrix, and must stay exact in a double.
  let prime = Math.min(2 ** 24, Math.sqrt(2 ** 53 / ((matrix.length + 2) * (2 + bits / 8))));
  for (let tries = 0; tries < PRIMES_TRIED; tries++) {
    prime = primeBelow(prime);
    const planes: Plane[] = [];
    const residues = matrix.map(({ columns, entries }, i) => {
      spend(budget, entries.length * (60 + (bits * bits) / 100));
      const lowest = entries.map((entry, k) => {
        const digits = digitsOf(entry, prime);
        digits.forEach((digit, t) => {
          planes[t] ??= { row: [], column: [], digit: [] };
          planes[t].row.push(i);
          planes[t].column.push(columns[k]);
          planes[t].digit.push(digit);
        });
        return digits[0];
      });
      return { columns, entries: lowest };
    });
    const factor = factorModulo(residues, prime, budget);
    if (factor) return { matrix, factor, planes };
  }
  return undefined;
}

/** Yields the solution's digits in base p, lowest first, one vector at a time. It ends only if the solution is in integers. */
function* liftDigits({ factored, isTransposed, side }: System, budget: Budget): Generator<Float64Array> {
  const { factor, planes } = factored;
  const { prime } = factor;
  const size = side.length;
  const sideDigits = side.map((value) => digitsOf(value, prime));
  const sideLength = sideDigits.reduce((most, digits) => Math.max(most, digits.length), 0);
  // What is left of the side, over p to the number of digits so far, is the sum of p^t remainders[t] and of its later digits.
  const remainders = Array.from({ length: planes.length + 1 }, () => new Float64Array(size));
  const residues = new Float64Array(size);
  const hasRemainder = (): boolean => remainders.some((remainder) => remainder.some((value) => value !== 0));
  for (let step = 0; step < sideLength || hasRemainder(); step++) {
    const [lowest, next] = remainders;
    for (let i = 0; i < size; i++) {
      if (step < sideLength) lowest[i] += sideDigits[i][step] ?? 0;
      residues[i] = symmetricResidue(lowest[i], prime);
    }
    const digits = new Float64Array(size);
    solveModulo(factor, isTransposed, residues, digits, budget);
    planes.forEach(({ row, column, digit }, t) => {
      const [to, from, remainder] = isTransposed ? [column, row, remainders[t]] : [row, column, remainders[t]];
      for (let k = 0; k < digit.length; k++) remainder[to[k]] -= digit[k] * digits[from[k]];
      budget.meter.work += 2 * digit.length;
    });
    for (let i = 0; i < size; i++) next[i] += lowest[i] / prime;
    remainders.push(...remainders.splice(0, 1).map((used) => used.fill(0)));
    yield digits;
  }
}

/** Returns a function from digits in base p to their value, by halves. */
function evaluator(prime: number): (digits: readonly number[]) => bigint {
  const powers = [BigInt(prime)];
  return (digits) => {
    let parts = digits.map(BigInt);
    for (let level = 0; parts.length > 1; level++) {
      powers[level] ??= powers[level - 1] ** 2n;
      const pairs: bigint[] = [];
      for (let k = 0; k < parts.length; k += 2)
        pairs.push(k + 1 < parts.length ? parts[k] + powers[level] * parts[k + 1] : parts[k]);
      parts = pairs;
    }
    return parts[0] ?? 0n;
  };
}

/** A residue that is this many bits short of its modulus is taken for the number itself. */
const SPARE_BITS = 20;

/** Rational reconstruction from the digits, given guesses at the common denominator and at the numerators' bits. It may fail. */
function fractionsOf(
  digits: readonly Float64Array[],
  prime: number,
  guess: bigint,
  bits: number,
  budget: Budget,
): Fractions | undefined {
  const value = evaluator(prime);
  const short = digits.slice(0, Math.ceil((bits + 3 * SPARE_BITS) / Math.log2(prime)));
  const [modulus, whole] = [short, digits].map(({ length }) => BigInt(prime) ** BigInt(length));
  const [enough, work] = [modulus >> BigInt(SPARE_BITS), 3 * bigintWork(modulus) + 60 * short.length];
  let numerators: bigint[] = [];
  let denominator = guess;
  for (let i = 0; i < digits[0].length; i++) {
    spend(budget, work);
    const residueIn = (some: readonly Float64Array[], power: bigint): bigint =>
      nearestResidue(denominator * value(some.map((vector) => vector[i])), power);
    let numerator = residueIn(short, modulus);
    if (abs(numerator) > enough) {
      const fraction = fractionModulo(residueIn(digits, whole), whole, SPARE_BITS, budget);
      if (!fraction) return undefined;
      if (fraction.denominator > 1n) numerators = numerators.map((earlier) => earlier * fraction.denominator);
      [numerator, denominator] = [fraction.numerator, denominator * fraction.denominator];
    }
    numerators.push(numerator);
  }
  return { numerators, denominator };
}

function isSolution({ factored: { matrix }, isTransposed, side }: System, x: Fractions, budget: Budget): boolean {
  const sums = zeros(side.length);
  const work = 40 + log2(x.denominator) / 16;
  matrix.forEach(({ columns, entries }, i) => {
    spend(budget, work * columns.length);
    columns.forEach((j, k) => {
      const [to, value] = isTransposed ? [j, x.numerators[i]] : [i, x.numerators[j]];
      if (value !== 0n) sums[to] += entries[k] * value;
    });
  });
  return sums.every((sum, i) => sum === side[i] * x.denominator);
}

/** Solves Ax = side, or with `isTransposed`, xA = side. */
export function solveExactly(
  factored: Factored,
  isTransposed: boolean,
  side: readonly bigint[],
  budget: Budget,
): Fractions {
  const system = { factored, isTransposed, side };
  const { prime } = factored.factor;
  const value = evaluator(prime);
  const digits: Float64Array[] = [];
  // A fixed linear combination of the entries nearly always has their common denominator, so only that is reconstructed at first.
  const mixture: number[] = [];
  let due = 3;
  for (const vector of liftDigits(system, budget)) {
    digits.push(vector);
    mixture.push(vector.reduce((sum, digit, i) => sum + digit * (1 + ((i * 37) % 101)), 0));
    if (digits.length < due) continue;
    due = Math.ceil(1.25 * due) + 1;
    requireMemory(budget, 8 * due * side.length);
    const mixed = fractionModulo(value(mixture), BigInt(prime) ** BigInt(digits.length), SPARE_BITS, budget);
    const bits = mixed ? bitLength(max(abs(mixed.numerator), mixed.denominator)) : 0;
    const x = mixed && fractionsOf(digits, prime, mixed.denominator, bits, budget);
    if (x && isSolution(system, x, budget)) return x;
  }
  // Nothing is left of the side, so the digits are those of integers.
  return { numerators: side.map((_, i) => value(digits.map((vector) => vector[i]))), denominator: 1n };
}
