/** A basis of a linear program, in exact arithmetic: its point, its prices, and what prices prove. */

import { type Budget, spend } from "../core/budget.js";
import { log2, zeros } from "../core/integer.js";
import { activity, type Program, type Side } from "../core/program.js";
import type { Fractions, Rational } from "../core/rational.js";
import { type Factored, factorExactly, solveExactly } from "./exact/lifting.js";
import type { Basis } from "./kernels/simplex.js";

/** A basis with its square matrix factored: the basic `columns`, in the `rows` whose activities are not basic. */
interface ExactBasis {
  readonly program: Program;
  readonly basis: Basis;
  readonly columns: readonly number[];
  readonly rows: readonly number[];
  readonly factored: Factored;
}

/** Variable j is column j, or beyond the columns, a row's activity. */
export const lowerOf = ({ lower, rows }: Program, j: number): Side =>
  j < lower.length ? lower[j] : rows[j - lower.length].lower;
export const upperOf = ({ upper, rows }: Program, j: number): Side =>
  j < upper.length ? upper[j] : rows[j - upper.length].upper;

/** The value of a nonbasic variable: the bound that the basis names, or else its other bound, or 0 if it is free. */
function restingValue(program: Program, basis: Basis, j: number): bigint {
  const [lower, upper] = [lowerOf(program, j), upperOf(program, j)];
  return (basis[j] < 0 ? (upper ?? lower) : (lower ?? upper)) ?? 0n;
}

/** Factors the basis for exact solves. Returns undefined if it seems singular. */
export function exactBasis(program: Program, basis: Basis, budget: Budget): ExactBasis | undefined {
  const { length } = program.cost;
  const columns: number[] = [];
  const position = Int32Array.from(program.cost, (_, j) => (basis[j] === 0 ? columns.push(j) - 1 : -1));
  const rows = [...program.rows.keys()].filter((i) => basis[length + i] !== 0);
  if (rows.length !== columns.length) return undefined;
  const matrix = rows.map((i) => {
    const row = program.rows[i];
    const own = { columns: [] as number[], entries: [] as bigint[] };
    row.columns.forEach((j, k) => {
      if (position[j] < 0) return;
      own.columns.push(position[j]);
      own.entries.push(row.coefficients[k]);
    });
    budget.meter.work += 100 + 8 * row.columns.length;
    return own;
  });
  const factored = factorExactly(matrix, budget);
  return factored && { program, basis, columns, rows, factored };
}

const productWork = ({ denominator }: Fractions): number => 30 + log2(denominator) / 16;

/** The value of every column, and then of every row's activity. */
export function basicPoint({ program, basis, columns, rows, factored }: ExactBasis, budget: Budget): Fractions {
  const { length } = program.cost;
  const resting = Array.from(basis, (place, j) => (place === 0 ? 0n : restingValue(program, basis, j)));
  const side = rows.map((i) => resting[length + i] - activity(program.rows[i], resting));
  const solved = solveExactly(factored, false, side, budget);
  const numerators = resting.map((value) =>
    value === 0n || solved.denominator === 1n ? value : value * solved.denominator,
  );
  for (let k = 0; k < columns.length; k++) numerators[columns[k]] = solved.numerators[k];
  const work = productWork(solved);
  program.rows.forEach((row, i) => {
    spend(budget, work * row.columns.length);
    if (basis[length + i] === 0) numerators[length + i] = activity(row, numerators);
  });
  return { numerators, denominator: (program.unit ?? 1n) * solved.denominator };
}

/** The rows' prices that make each basic variable's reduced cost 0. `cost` may have further entries, for the rows' activities. */
export function basicPrices(exact: ExactBasis, cost: readonly bigint[], budget: Budget): Fractions {
  const { program, basis, columns, rows, factored } = exact;
  const { length } = program.cost;
  const given = program.rows.map((_, i) => (basis[length + i] === 0 ? -(cost[length + i] ?? 0n) : 0n));
  const rest = reducedCosts(program, cost, { numerators: given, denominator: 1n }, budget).numerators;
  const side = columns.map((j) => rest[j]);
  const solved = solveExactly(factored, true, side, budget);
  const numerators = given.map((price) => price * solved.denominator);
  for (let k = 0; k < rows.length; k++) numerators[rows[k]] = solved.numerators[k];
  return { numerators, denominator: solved.denominator };
}

/** c - yA for the columns, and then y itself, which is the reduced cost of the rows' activities. */
export function reducedCosts(
  program: Pick<Program, "cost" | "rows">,
  cost: readonly bigint[],
  prices: Fractions,
  budget: Budget,
): Fractions {
  const { denominator } = prices;
  const numerators = program.cost.map((_, j) => cost[j] && cost[j] * denominator);
  const work = productWork(prices);
  program.rows.forEach(({ columns, coefficients }, i) => {
    const price = prices.numerators[i];
    if (price === 0n) return;
    spend(budget, work * columns.length);
    for (let k = 0; k < columns.length; k++) numerators[columns[k]] -= price * coefficients[k];
  });
  return { numerators: numerators.concat(prices.numerators), denominator };
}

/**
 * Every feasible point has c . x = d . x + y . s, which is at least the sum of each term's least value between its bounds.
 * This is that sum, perhaps not in lowest terms; undefined if it is infinite.
 */
export function dualBound(program: Program, reduced: Fractions): Rational | undefined {
  const priced = [...reduced.numerators.keys()].filter((j) => reduced.numerators[j] !== 0n);
  const ends = priced.map((j) => (reduced.numerators[j] > 0n ? lowerOf : upperOf)(program, j));
  if (ends.includes(undefined)) return undefined;
  const sum = priced.reduce((total, j, k) => total + reduced.numerators[j] * (ends[k] as bigint), 0n);
  return { numerator: sum, denominator: (program.unit ?? 1n) * reduced.denominator };
}

/**
 * Farkas's proof from the tableau row of `blocked`, a basic variable that cannot reach its bounds; undefined if that row proves
 * nothing.
 */
export function farkasPrices(exact: ExactBasis, blocked: number, budget: Budget): Fractions | undefined {
  const { program, basis } = exact;
  const none = zeros(basis.length);
  const prices = basicPrices(exact, none.with(blocked, 1n), budget);
  const opposite = { numerators: prices.numerators.map((price) => -price), denominator: prices.denominator };
  return [prices, opposite].find(
    (y) => (dualBound(program, reducedCosts(program, none, y, budget))?.numerator ?? 0n) > 0n,
  );
}
