/** How large a sum can be at the points of a plain model: by bounds that its rows imply, or else by a linear program. */

import type { Budget } from "../../core/budget.js";
import { spend } from "../../core/budget.js";
import { lcm, zeros } from "../../core/integer.js";
import { costAt, isPure, withUnit } from "../../core/program.js";
import type { End } from "../../core/rational.js";
import { divide, negate, overCommonDenominator, rational, ZERO } from "../../core/rational.js";
import { solveLinear } from "../../lp/solve.js";
import { lower } from "../../model/lower.js";
import type { Model, Sum } from "../../model/model.js";
import { extreme, impliedBounds } from "../../presolve/bounds.js";

/** The implied bounds of a continuous variable are rounded outwards to this many parts of 1. */
const PARTS = 2n ** 10n * 5n ** 6n;
const TERM_WORK = 800;

export const opposite = ({ columns, coefficients }: Sum): Sum => ({ columns, coefficients: coefficients.map(negate) });

/** Returns a function from a sum to a number that it exceeds at no point, if one can be found. With no point, any number will do. */
export function ceilingsIn(model: Model, budget: Budget): (sum: Sum) => End {
  const { program } = lower(model, budget);
  const unit = isPure(program) ? 1n : lcm(program.unit ?? 1n, PARTS);
  const box = impliedBounds(withUnit(program, unit), budget);
  return ({ columns, coefficients }) => {
    if (!box) return ZERO;
    spend(budget, TERM_WORK * columns.length);
    const { numerators, denominator } = overCommonDenominator(coefficients);
    const { sum, infinite } = extreme({ columns, coefficients: numerators }, box.upper, box.lower);
    if (infinite === 0) return rational(sum, denominator * unit);
    const cost = zeros(program.cost.length);
    for (const [k, j] of columns.entries()) cost[j] = -numerators[k];
    const solution = solveLinear({ ...program, cost }, budget);
    if (solution.status === "unbounded") return undefined;
    return solution.status === "optimal" ? divide(costAt({ cost }, solution.point), rational(-denominator)) : ZERO;
  };
}
