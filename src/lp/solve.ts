/** Solves an LP exactly. The sparse simplex proposes a basis in doubles, exact arithmetic judges it, and iterative refinement mends it. */

import type { Budget } from "../core/budget.js";
import { dot, largest, max, zeros } from "../core/integer.js";
import { hasEmptyRange, type Program, type Row, type Side, times } from "../core/program.js";
import type { Fractions } from "../core/rational.js";
import { type LinearSolution, solveDensely } from "./dense.js";
import { floatLpOf } from "./float.js";
import { type Basis, Simplex, type SimplexStatus } from "./kernels/simplex.js";
import { magnify, violationsOf } from "./refine.js";
import { basicPoint, basicPrices, exactBasis, farkasPrices, reducedCosts } from "./vertex.js";

export type { LinearSolution } from "./dense.js";

/** Each round of refinement gains some eight digits, or mends a handful of violations. */
const MOST_ROUNDS = 24;
/** Refinement gives up after this many rounds that end in a claim, such as "infeasible", that cannot be proved. */
const MOST_DOUBTS = 3;

/** What doubles last claimed, and at what basis, when nothing could be proved. */
type Doubt = { readonly claim: SimplexStatus; readonly basis?: Basis };

/** The point without its entries beyond the program's columns. */
const columnsOf = ({ cost }: Program, point: Fractions): Fractions => ({
  ...point,
  numerators: point.numerators.slice(0, cost.length),
});

function refine(program: Program, simplex: Simplex, budget: Budget): LinearSolution | Doubt {
  const { cost } = program;
  const pivots = 1000 + 50 * simplex.scale.length;
  for (let [round, doubts] = [0, 0]; ; round++) {
    const claim = simplex.solve({ pivots });
    const basis = simplex.basis();
    const exact = exactBasis(program, basis, budget);
    if (!exact || (claim === "unbounded" && round === 0)) return { claim, basis };
    const proof = claim === "infeasible" ? farkasPrices(exact, simplex.ray().blocked, budget) : undefined;
    if (proof) return { status: "infeasible", prices: proof };

    const point = basicPoint(exact, budget);
    const prices = basicPrices(exact, cost, budget);
    const vertex = { point, reduced: reducedCosts(program, cost, prices, budget) };
    const violations = violationsOf(program, vertex, simplex);
    if (!violations.exist) return { status: "optimal", point: columnsOf(program, point), prices, basis };
    if (round === MOST_ROUNDS || (claim !== "optimal" && ++doubts === MOST_DOUBTS)) return { claim, basis };
    magnify(program, vertex, violations, simplex);
  }
}

function solveByDoubles(program: Program, budget: Budget, start?: Basis): LinearSolution | Doubt {
  const lp = floatLpOf(program, budget);
  if (!lp) return { claim: "unfinished", basis: start };
  const simplex = new Simplex(lp, budget);
  try {
    if (start) simplex.setBasis(start);
    return refine(program, simplex, budget);
  } finally {
    simplex.release();
  }
}

/** The optimum of a program that has one. */
function optimumOf(program: Program, budget: Budget): { point: Fractions; prices: Fractions } {
  const found = solveByDoubles(program, budget);
  const solution = "status" in found ? found : solveDensely(program, budget, found.basis);
  if (solution.status !== "optimal") throw new Error(`An auxiliary program is ${solution.status}`);
  return solution;
}

/** The elastic (phase one) LP, in which each side may be broken at a price. Its optimum is 0, or else its prices are Farkas's proof. */
function elastic({ cost, lower, upper, rows, unit }: Program): Program {
  let count = cost.length;
  const stretched = rows.map((row): Row => {
    const size = max(1n, largest(row.coefficients));
    const more = [...(row.lower === undefined ? [] : [size]), ...(row.upper === undefined ? [] : [-size])];
    const columns = [...row.columns, ...more.map(() => count++)];
    return { ...row, columns, coefficients: [...row.coefficients, ...more] };
  });
  const extended = <T>(values: readonly T[], more: T): T[] =>
    Array.from({ length: count }, (_, j) => (j < cost.length ? values[j] : more));
  return {
    cost: extended(zeros(cost.length), 1n),
    unit,
    lower: extended(lower, 0n),
    upper: extended(upper, undefined),
    rows: stretched,
  };
}

/** The recession cone, which holds the directions in which the region is unbounded, cut down to the cube -1..1. */
function recessionCone({ cost, lower, upper, rows }: Program): Program {
  const homogeneous = (side: Side): Side => times(side, 0n);
  return {
    cost,
    lower: lower.map((end) => homogeneous(end) ?? -1n),
    upper: upper.map((end) => homogeneous(end) ?? 1n),
    rows: rows.map((row) => ({ ...row, lower: homogeneous(row.lower), upper: homogeneous(row.upper) })),
  };
}

/** A direction in which the region goes on for ever and the cost falls, if there is one. */
function descendingRay(program: Program, budget: Budget): readonly bigint[] | undefined {
  const { numerators } = optimumOf(recessionCone(program), budget).point;
  return dot(program.cost, numerators) < 0n ? numerators : undefined;
}

/** Solves the program's linear relaxation exactly. `start` is a guess at the optimal basis. */
export function solveLinear(program: Program, budget: Budget, start?: Basis): LinearSolution {
  const { cost, rows } = program;
  if (hasEmptyRange(program))
    return { status: "infeasible", prices: { numerators: zeros(rows.length), denominator: 1n } };
  const found = solveByDoubles(program, budget, start);
  if ("status" in found) return found;
  if (found.claim === "infeasible" || found.claim === "unbounded") {
    const { point, prices } = optimumOf(elastic(program), budget);
    if (point.numerators.some((value, j) => j >= cost.length && value !== 0n)) return { status: "infeasible", prices };
    const ray = descendingRay(program, budget);
    if (ray) return { status: "unbounded", point: columnsOf(program, point), ray };
  }
  return solveDensely(program, budget, found.basis);
}

/** Beyond this many cells, the sparse simplex is quicker than a tableau of bigints. */
const DENSE_CELLS = 5000;

/** The same solution as `solveLinear` gives, by whichever simplex is the quicker for the program's size. */
export const solveBySize = (program: Program, budget: Budget, start?: Basis): LinearSolution =>
  (program.rows.length * program.cost.length <= DENSE_CELLS ? solveDensely : solveLinear)(program, budget, start);
