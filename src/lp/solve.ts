/** A linear program, exactly. The simplex in doubles proposes a basis, exact arithmetic judges it, and refinement mends it. */

import type { Budget } from "../core/budget.js";
import { dot, largest, max, zeros } from "../core/integer.js";
import type { Program, Row, Side } from "../core/program.js";
import { hasEmptyRange, times } from "../core/program.js";
import type { Fractions } from "../core/rational.js";
import { type LinearSolution, solveDensely } from "./dense.js";
import { floatLpOf } from "./float.js";
import { type Basis, Simplex, type SimplexStatus } from "./kernels/simplex.js";
import { faultsOf, magnify } from "./refine.js";
import { basicPoint, basicPrices, exactBasis, farkasPrices, reducedCosts } from "./vertex.js";

export type { LinearSolution } from "./dense.js";

/** Each round gains some eight digits, or mends a handful of faults. */
const MOST_ROUNDS = 24;
/** Rounds that end in a claim that cannot be proved. */
const MOST_DOUBTS = 3;

/** What doubles last claimed, and at what basis, when nothing could be proved. */
type Doubt = { readonly claim: SimplexStatus; readonly basis?: Basis };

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
    const reduced = reducedCosts(program, cost, prices, budget);
    const faults = faultsOf(program, point, reduced, simplex);
    if (!faults.exist) {
      return {
        status: "optimal",
        point: { ...point, numerators: point.numerators.slice(0, cost.length) },
        prices,
        basis,
      };
    }
    if (round === MOST_ROUNDS || (claim !== "optimal" && ++doubts === MOST_DOUBTS)) return { claim, basis };
    magnify(program, point, reduced, faults, simplex);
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

/** Each side may be broken at a price. The least that this costs is 0 at a point, or else its prices are Farkas's proof. */
function elastic({ cost, lower, upper, rows, unit }: Program): Program {
  let count = cost.length;
  const stretched = rows.map((row): Row => {
    const size = max(1n, largest(row.coefficients));
    const more = [...(row.lower === undefined ? [] : [size]), ...(row.upper === undefined ? [] : [-size])];
    return {
      ...row,
      columns: [...row.columns, ...more.map(() => count++)],
      coefficients: [...row.coefficients, ...more],
    };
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

/** The directions in which the region goes on for ever, cut down to a cube. */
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

/** `start` is a guess at the optimal basis. */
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
    if (ray)
      return { status: "unbounded", point: { ...point, numerators: point.numerators.slice(0, cost.length) }, ray };
  }
  return solveDensely(program, budget, found.basis);
}

/** Beyond this many cells, the sparse simplex is quicker than a tableau of bigints. */
const DENSE_CELLS = 5000;

/** The same solution as `solveLinear` gives, by whichever simplex is the quicker for the program's size. */
export const solveBySize = (program: Program, budget: Budget, start?: Basis): LinearSolution =>
  (program.rows.length * program.cost.length <= DENSE_CELLS ? solveDensely : solveLinear)(program, budget, start);
