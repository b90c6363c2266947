/**
 * Linear congruences: the subgroup that some vectors generate in Z_m1 x ... x Z_mr.
 *
 * The subgroup is kept in Hermite form: row i of a triangular matrix has its first entry in place i, and that entry
 * divides m_i. A vector may carry further coordinates, which record how it was made from the generators.
 */
import { type Budget, spend } from "./budget.js";
import { extendedGcd, gcd, lcm, mod, unit, zeros } from "./integer.js";
import { bigintWork, gcdWork } from "./work.js";

export type Vector = readonly bigint[];

export interface Span {
  readonly echelon: readonly Vector[];
  readonly order: bigint;
  /** The generators that were not in the span of earlier ones, and by what factor each raised the order. */
  readonly growth: ReadonlyMap<number, bigint>;
}

/** The least positive k with k * vector = 0. */
export const orderOf = (moduli: Vector, vector: Vector): bigint =>
  moduli.reduce((order, modulus, i) => lcm(order, modulus / gcd(modulus, vector[i])), 1n);

/** Adds `vector` to the echelon, in place. Returns its order modulo the old span, and leaves that multiple reduced. */
function absorb(echelon: bigint[][], moduli: Vector, vector: bigint[], budget: Budget): bigint {
  let order = 1n;
  echelon.forEach((row, i) => {
    if (vector[i] === 0n) return;
    const divides = vector[i] % row[i] === 0n;
    spend(budget, (divides ? 2 : 6) * (vector.length - i) * bigintWork(moduli[i]) + (divides ? 0 : gcdWork(row[i])));
    const [divisor, s, t] = divides ? [row[i], 1n, 0n] : extendedGcd(row[i], vector[i]);
    const rowShare = row[i] / divisor;
    const vectorShare = vector[i] / divisor;
    for (let k = i + 1; k < vector.length; k++) {
      const entry = row[k];
      if (entry === 0n && divides) continue;
      if (!divides) row[k] = mod(s * entry + t * vector[k], moduli[k]);
      vector[k] = mod(rowShare * vector[k] - vectorShare * entry, moduli[k]);
    }
    row[i] = divisor;
    vector[i] = 0n;
    order *= rowShare;
  });
  return order;
}

const reduced = (moduli: Vector, vector: Vector): bigint[] => vector.map((entry, i) => mod(entry, moduli[i]));

/** The subgroup that `generators` span. If its order is known to be at most `ceiling`, it stops on getting there. */
export function span(moduli: Vector, generators: readonly Vector[], budget: Budget, ceiling?: bigint): Span {
  const echelon = moduli.map((modulus, i) => unit(moduli.length, i, modulus));
  const growth = new Map<number, bigint>();
  let order = 1n;
  for (let j = 0; j < generators.length && order !== ceiling; j++) {
    const factor = absorb(echelon, moduli, reduced(moduli, generators[j]), budget);
    if (factor > 1n) growth.set(j, factor);
    order *= factor;
  }
  return { echelon, order, growth };
}

/** All the integer solutions of sum x_j generators_j = target: the origin, plus the lattice with this triangular basis. */
export interface Solutions {
  /** Nonnegative. */
  readonly origin: Vector;
  readonly basis: readonly Vector[];
}

/** Solves the congruence for any target, giving undefined where there is no solution. Takes space quadratic in n. */
export function congruenceSolver(
  moduli: Vector,
  generators: readonly Vector[],
  budget: Budget,
): (target: Vector) => Solutions | undefined {
  const rank = moduli.length;
  const n = generators.length;
  const exponent = moduli.reduce(lcm, 1n);
  const all = [...moduli, ...generators.map(() => exponent)];
  const echelon = moduli.map((modulus, i) => unit(rank + n, i, modulus));
  const basis = generators.map((generator, j) => {
    const vector = reduced(all, [...generator, ...unit(n, j)]);
    const order = absorb(echelon, all, vector, budget);
    vector[rank + j] = order;
    return vector.slice(rank);
  });
  return (target) => {
    spend(budget, n * n * bigintWork(exponent));
    const rest = [...target, ...zeros(n)];
    for (const [i, row] of echelon.entries()) {
      if (rest[i] % row[i] !== 0n) return undefined;
      const multiple = rest[i] / row[i];
      for (let k = i; k < rest.length; k++) rest[k] = (rest[k] - multiple * row[k]) % all[k];
    }
    const origin = rest.slice(rank).map((count) => -count);
    for (let j = n - 1; j >= 0; j--) {
      const multiple = (origin[j] - mod(origin[j], basis[j][j])) / basis[j][j];
      if (multiple !== 0n) for (let k = 0; k <= j; k++) origin[k] -= multiple * basis[j][k];
    }
    return { origin, basis };
  };
}
