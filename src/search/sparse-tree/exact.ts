/** Two things that doubles cannot settle: the continuous part of a point, and a bound that ties with the best point. */

import { spend } from "../../core/budget.js";
import type { Program, Row, Side } from "../../core/program.js";
import { isInteger, plus } from "../../core/program.js";
import type { Basis } from "../../lp/kernels/simplex.js";
import { solveLinear } from "../../lp/solve.js";
import { basicPrices, dualBound, exactBasis, farkasPrices, reducedCosts } from "../../lp/vertex.js";
import { LARGEST_INTEGER } from "../../presolve/domain.js";
import { excludes } from "../problem.js";
import { offer, type Run } from "./run.js";

/** The program with its integer columns confined to the domain. */
export function withinDomain(program: Program, { domain }: Run): Program {
  const { unit = 1n } = program;
  const confined = (ends: readonly Side[], bounds: Float64Array): Side[] =>
    ends.map((end, j) =>
      isInteger(program, j) && Math.abs(bounds[j]) <= LARGEST_INTEGER ? BigInt(bounds[j]) * unit : end,
    );
  return { ...program, lower: confined(program.lower, domain.lower), upper: confined(program.upper, domain.upper) };
}

/**
 * Rounds the integer columns, finds the best values for the others exactly, and offers that. `basis` is a guess at where
 * the relaxation stands. Says whether the point is the best so far.
 */
export function offerRounded(run: Run, values: Float64Array, basis?: Basis): boolean {
  const { program, budget } = run;
  const { cost, lower, upper, rows, integer = cost.map(() => true), unit = 1n } = program;
  if (!run.relaxation.integers.every((j) => Number.isFinite(values[j]))) return false;
  const whole = integer.map((isInteger, j) => (isInteger ? BigInt(Math.round(values[j])) : 0n));
  const real = [...cost.keys()].filter((j) => !integer[j]);
  if (real.length === 0) return offer(run, { numerators: whole, denominator: 1n });

  const position = new Int32Array(cost.length);
  real.forEach((j, k) => {
    position[j] = k;
  });
  const places = basis ? real.map((j) => basis[j]) : [];
  const left: Row[] = [];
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
    const less = (side: Side): Side => (fixed === 0n ? side : plus(side, -fixed * unit));
    left.push({ columns: own.columns, coefficients: own.coefficients, lower: less(row.lower), upper: less(row.upper) });
    if (basis) places.push(basis[cost.length + i]);
  });
  const pick = <T>(all: readonly T[]): T[] => real.map((j) => all[j]);
  const rest = solveLinear(
    { cost: pick(cost), lower: pick(lower), upper: pick(upper), rows: left, unit },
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
