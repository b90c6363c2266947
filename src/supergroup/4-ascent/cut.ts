/** The cut L(u, x) >= L(u) from the end of the paper's section 1. Every point of X satisfies it, provided that delta is 1. */
import { ceilDiv, gcdOf } from "../../core/integer.js";
import { denseRow, type Program } from "../../core/program.js";
import type { Rational } from "../../core/rational.js";
import type { Corner } from "../1-group/corner.js";
import type { Multipliers } from "./lagrangian.js";

/**
 * The equations with the cut added, and a last column for its slack. In the equations' own variables, L(u, x) is the
 * objective less u . x_B, so the cut has integer coefficients, and its right side may be rounded up.
 */
export function withCut(equations: Program, corner: Corner, u: Multipliers, bound: Rational): Program {
  const entries = equations.cost.map((cost) => cost * u.denominator);
  for (const [i, { variable }] of corner.basic.entries()) entries[variable] -= u.numerators[i];
  const divisor = gcdOf(entries) || 1n;
  const side = ceilDiv(bound.numerator * u.denominator, bound.denominator * divisor);
  return {
    cost: [...equations.cost, 0n],
    lower: [...equations.lower, 0n],
    upper: [...equations.upper, undefined],
    rows: [...equations.rows, denseRow([...entries.map((entry) => entry / divisor), -1n], side, side)],
  };
}
