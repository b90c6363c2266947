/** What doubles cannot settle: a point's continuous part, a bound that ties with the best point, and nodes where they fail. */
import { spend } from "../../core/budget.js";
import { floorDiv } from "../../core/integer.js";
import { costOf, type End, type LinearRow, type MixedProgram } from "../../core/mixed.js";
import { compare, type Fractions, type Rational, rational, subtract } from "../../core/rational.js";
import type { Steps } from "../../core/work.js";
import type { Basis } from "../../lp/kernels/simplex.js";
import { solveLinear } from "../../lp/solve.js";
import { basicPrices, dualBound, exactBasis, farkasPrices, reducedCosts } from "../../lp/vertex.js";
import { LARGEST_INTEGER } from "./domain.js";
import { type Ending, excludes, type MixedProblem } from "./problem.js";
import { offer, type Run } from "./run.js";

/** The program with its integer columns confined to the domain. */
export function withinDomain(program: MixedProgram, { domain }: Run): MixedProgram {
  const confined = (ends: readonly End[], bounds: Float64Array): End[] =>
    ends.map((end, j) =>
      program.integer[j] && Math.abs(bounds[j]) <= LARGEST_INTEGER ? rational(BigInt(bounds[j])) : end,
    );
  return { ...program, lower: confined(program.lower, domain.lower), upper: confined(program.upper, domain.upper) };
}

/**
 * Rounds the integer columns, finds the best values for the others exactly, and offers that. `basis` is a guess at where
 * the relaxation stands. Says whether the point is the best so far.
 */
export function offerRounded(run: Run, values: Float64Array, basis?: Basis): boolean {
  const { program, budget } = run;
  const { cost, lower, upper, integer, rows } = program;
  if (!run.relaxation.integers.every((j) => Number.isFinite(values[j]))) return false;
  const whole = integer.map((isInteger, j) => (isInteger ? BigInt(Math.round(values[j])) : 0n));
  const real = [...cost.keys()].filter((j) => !integer[j]);
  if (real.length === 0) return offer(run, { numerators: whole, denominator: 1n });

  const position = new Int32Array(cost.length);
  real.forEach((j, k) => {
    position[j] = k;
  });
  const places = basis ? real.map((j) => basis[j]) : [];
  const left: LinearRow[] = [];
  rows.forEach((row, i) => {
    spend(budget, 100 + 20 * row.columns.length);
    const own = { columns: [] as number[], coefficients: [] as bigint[] };
    let fixed = 0n;
    row.columns.forEach((j, k) => {
      if (whole[j] !== 0n) fixed += row.coefficients[k] * whole[j];
      if (integer[j]) return;
      own.columns.push(position[j]);
      own.coefficients.push(row.coefficients[k]);
    });
    if (own.columns.length === 0) return;
    const less = (end: End): End => (end && fixed !== 0n ? subtract(end, rational(fixed)) : end);
    left.push({ columns: own.columns, coefficients: own.coefficients, lower: less(row.lower), upper: less(row.upper) });
    if (basis) places.push(basis[cost.length + i]);
  });
  const pick = <T>(all: readonly T[]): T[] => real.map((j) => all[j]);
  const rest = solveLinear(
    { cost: pick(cost), lower: pick(lower), upper: pick(upper), rows: left },
    budget,
    basis && Int8Array.from(places),
  );
  if (rest.status === "infeasible") return false;
  const { numerators, denominator } = rest.point;
  return offer(run, {
    numerators: whole.map((value, j) => (integer[j] ? value * denominator : numerators[position[j]])),
    denominator,
  });
}

/** Whether the exact prices of the simplex's basis close the node: by its bound, or if a variable is `blocked`, as infeasible. */
export function closesExactly(run: Run, blocked?: number): boolean {
  const { relaxation, budget } = run;
  const node = withinDomain(relaxation.program, run);
  const exact = exactBasis(node, relaxation.simplex.basis(), budget);
  if (!exact) return false;
  if (blocked !== undefined) return farkasPrices(exact, blocked, budget) !== undefined;
  const bound = dualBound(node, reducedCosts(node, node.cost, basicPrices(exact, node.cost, budget), budget));
  return bound !== undefined && excludes(run, bound);
}

/** Two parts that hold every integer point of a node: x[column] <= below, and x[column] > below. */
export type Split = { readonly column: number; readonly below: bigint; readonly bound: Rational };

/** Solves a node's relaxation exactly, and closes the node or says how to split it. */
export function settle(
  problem: MixedProblem,
  node: MixedProgram,
  take: (point: Fractions) => void,
  basis?: Basis,
): Split | "closed" | "unbounded relaxation" {
  const solution = solveLinear(node, problem.budget, basis);
  if (solution.status !== "optimal") return solution.status === "infeasible" ? "closed" : "unbounded relaxation";
  const { numerators, denominator } = solution.point;
  const bound = costOf(node, solution.point);
  if (excludes(problem, bound)) return "closed";
  const column = numerators.findIndex((value, j) => node.integer[j] && value % denominator !== 0n);
  if (column >= 0) return { column, below: floorDiv(numerators[column], denominator), bound };
  take(solution.point);
  if (!excludes(problem, bound)) throw new Error("An exact point of a node fails its check");
  return "closed";
}

/** Branch and bound with no doubles in its tree, for numbers that are too large for them. The least bound goes first. */
export function* searchExactly(problem: MixedProblem, root: MixedProgram): Steps<Ending> {
  const { incumbent, budget } = problem;
  const most = budget.memory / (200 + 16 * root.cost.length);
  const open: { readonly node: MixedProgram; readonly bound?: Rational }[] = [{ node: root }];
  for (let next = open.pop(); next; next = open.pop()) {
    const { node } = next;
    if (next.bound && excludes(problem, next.bound)) continue;
    const before = budget.meter.work;
    const split = settle(problem, node, (point) => incumbent.offer(point));
    problem.onNodes?.(1);
    yield budget.meter.work - before;
    if (split === "closed") continue;
    if (split === "unbounded relaxation") return split;
    if (open.length > most) return "out of memory";
    const { column, below, bound } = split;
    const children = [
      { ...node, lower: node.lower.with(column, rational(below + 1n)) },
      { ...node, upper: node.upper.with(column, rational(below)) },
    ];
    // Among equal bounds the oldest goes first, so that no endless branch keeps the others waiting.
    const at = open.findIndex((other) => compare(other.bound as Rational, bound) <= 0);
    spend(budget, 50 * open.length);
    open.splice(at < 0 ? open.length : at, 0, ...children.map((child) => ({ node: child, bound })));
  }
  return "finished";
}
