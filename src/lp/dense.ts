/** The form of every exact LP's answer, and the way to it by the dense simplex in bigints, for small LPs and as a last resort. */
import type { Budget } from "../core/budget.js";
import type { Program } from "../core/program.js";
import type { Fractions } from "../core/rational.js";
import { solveLp } from "./exact/simplex.js";
import type { Basis } from "./kernels/simplex.js";

/** The point has a value for each column, and the prices one for each row: at least 0 on a lower side, at most 0 on an upper. */
export type LinearSolution =
  | { readonly status: "optimal"; readonly point: Fractions; readonly prices: Fractions; readonly basis: Basis }
  /** The prices are Farkas's proof, unless some range is empty by itself. */
  | { readonly status: "infeasible"; readonly prices: Fractions }
  /** From the point, the cost falls for ever along the ray. */
  | { readonly status: "unbounded"; readonly point: Fractions; readonly ray: readonly bigint[] };

/** Solves the program's linear relaxation in bigints alone. `start` is a guess at the optimal basis. */
export function solveDensely(program: Program, budget: Budget, start: Basis = new Int8Array()): LinearSolution {
  const placed = (place: number): number[] => [...start.keys()].filter((j) => start[j] === place);
  const { status, tableau, point, duals, ray } = solveLp(program, budget, { basis: placed(0), atUpper: placed(-1) });
  const { determinant, isBasic, resting, upper } = tableau;
  const prices = { numerators: duals, denominator: determinant };
  if (status === "infeasible") return { status, prices };
  // The exact simplex takes the bounds and sides for integers, so its point is too large by the factor of the unit.
  const vertex = { numerators: point, denominator: determinant * (program.unit ?? 1n) };
  if (status === "unbounded") return { status, point: vertex, ray: ray ?? [] };
  const basis = Int8Array.from(resting, (value, j) => (isBasic[j] ? 0 : value === upper[j] ? -1 : 1));
  return { status, point: vertex, prices, basis };
}
