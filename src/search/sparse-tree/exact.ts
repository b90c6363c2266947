/** Exact arithmetic for the two things that doubles cannot settle: a point's continuous part, and a bound that ties with the cutoff. */

import { spend } from "../../core/budget.js";
import { isInteger, type Program, plus, type Row, type Side } from "../../core/program.js";
import type { Basis } from "../../lp/kernels/simplex.js";
import { solveLinear } from "../../lp/solve.js";
import { basicPrices, dualBound, exactBasis, farkasPrices, reducedCosts } from "../../lp/vertex.js";
import { LARGEST_INTEGER } from "../../presolve/domain.js";
import { excludes } from "../problem.js";
import { offerPoint, type SparseMip } from "./mip.js";

/** The program with its integer columns confined to the domain. */
export function withinDomain(program: Program, { domain }: SparseMip): Program {
  const { unit = 1n } = program;
  const confined = (ends: readonly Side[], bounds: Float64Array): Side[] =>
    ends.map((end, j) =>
      isInteger(program, j) && Math.abs(bounds[j]) <= LARGEST_INTEGER ? BigInt(bounds[j]) * unit : end,
    );
  return { ...program, lower: confined(program.lower, domain.lower), upper: confined(program.upper, domain.upper) };
}

/**
 * Rounds the integer columns, solves the LP in the other columns exactly, and offers the point. `basis` is the relaxation's, as a warm
 * start. Returns whether the point is the best so far.
 */
export function offerRounded(mip: SparseMip, values: Float64Array, basis?: Basis): boolean {
  const { program, budget } = mip;
  const { cost, lower, upper, rows, integer = cost.map(() => true), unit = 1n } = program;
  if (!mip.relaxation.integers.every((j) => Number.isFinite(values[j]))) return false;
  const whole = integer.map((isInteger, j) => (isInteger ? BigInt(Math.round(values[j])) : 0n));
  const real = [...cost.keys()].filter((j) => !integer[j]);
  if (real.length === 0) return offerPoint(mip, { numerators: whole, denominator: 1n });

  const position = new Int32Array(cost.length);
  for (let k = 0; k < real.length; k++) position[real[k]] = k;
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
  const continuous = { cost: pick(cost), lower: pick(lower), upper: pick(upper), rows: left, unit };
  const rest = solveLinear(continuous, budget, basis && Int8Array.from(places));
  if (rest.status === "infeasible") return false;
  const { numerators, denominator } = rest.point;
  const point = whole.map((value, j) => (integer[j] ? value * denominator : numerators[position[j]]));
  return offerPoint(mip, { numerators: point, denominator });
}

/** Whether the exact prices of the current basis close the node: by its bound, or by Farkas's proof from a `blocked` variable's row. */
export function closesExactly(mip: SparseMip, blocked?: number): boolean {
  const { relaxation, budget } = mip;
  const node = withinDomain(relaxation.program, mip);
  const exact = exactBasis(node, relaxation.simplex.basis(), budget);
  if (!exact) return false;
  if (blocked !== undefined) return farkasPrices(exact, blocked, budget) !== undefined;
  const bound = dualBound(node, reducedCosts(node, node.cost, basicPrices(exact, node.cost, budget), budget));
  return bound !== undefined && excludes(mip, bound);
}
