/** The last resort: the exact simplex, which needs no doubles, and whose time is cubic in the rows. */
import type { Budget } from "../core/budget.js";
import type { End, LinearProgram } from "../core/mixed.js";
import type { Side } from "../core/program.js";
import { type Fractions, overCommonDenominator } from "../core/rational.js";
import { solveLp } from "./exact/simplex.js";
import type { Basis } from "./kernels/simplex.js";

/** The point has a value for each column, and the prices one for each row: at least 0 on a lower side, at most 0 on an upper. */
export type LinearSolution =
  | { readonly status: "optimal"; readonly point: Fractions; readonly prices: Fractions }
  /** The prices are Farkas's proof, unless some range is empty by itself. */
  | { readonly status: "infeasible"; readonly prices: Fractions }
  /** From the point, the cost falls for ever along the ray. */
  | { readonly status: "unbounded"; readonly point: Fractions; readonly ray: readonly bigint[] };

export function solveDensely(
  { cost, lower, upper, rows }: LinearProgram,
  budget: Budget,
  basis?: Basis,
): LinearSolution {
  // In units that make every bound and side an integer.
  const ends = [...lower, ...upper, ...rows.flatMap((row) => [row.lower, row.upper])];
  const unit = overCommonDenominator(ends.filter((end) => end !== undefined)).denominator;
  const whole = (end: End): Side => end && end.numerator * (unit / end.denominator);
  const variables = [...(basis ?? []).keys()];
  const {
    status,
    tableau,
    point,
    duals,
    ray = [],
  } = solveLp(
    {
      cost,
      lower: lower.map(whole),
      upper: upper.map(whole),
      rows: rows.map((row) => ({ ...row, lower: whole(row.lower), upper: whole(row.upper) })),
    },
    budget,
    { basis: variables.filter((j) => basis?.[j] === 0), atUpper: variables.filter((j) => basis?.[j] === -1) },
  );
  const prices = { numerators: duals, denominator: tableau.determinant };
  if (status === "infeasible") return { status, prices };
  const vertex = { numerators: point, denominator: tableau.determinant * unit };
  return status === "optimal" ? { status, point: vertex, prices } : { status, point: vertex, ray };
}
