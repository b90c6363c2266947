/** How large a sum can be at the points of a plain model: by bounds that its rows imply, or else by a linear program. */
import { type Budget, pacer, spend } from "../../core/budget.js";
import { costOf, type End, isEmpty } from "../../core/mixed.js";
import {
  add,
  ceil,
  compare,
  divide,
  floor,
  multiply,
  negate,
  type Rational,
  rational,
  subtract,
  ZERO,
} from "../../core/rational.js";
import { solveLinear } from "../../lp/solve.js";
import { lowerMixed, lowerObjective, type MixedLowered } from "../../model/lower.js";
import type { Model, Sum } from "../../model/model.js";
import { withObjective } from "../../model/objectives.js";

type Box = { readonly lower: End[]; readonly upper: End[] };

/** The rows are passed over this often, forwards and backwards by turns. */
const PASSES = 4;
/** An implied bound is rounded outwards to this many parts of 1, so that its digits do not grow from row to row. */
const PARTS = rational(2n ** 10n * 5n ** 6n);
const TERM_WORK = 800;

export const opposite = ({ columns, coefficients }: Sum): Sum => ({ columns, coefficients: coefficients.map(negate) });

function leastTerms({ columns, coefficients }: Sum, { lower, upper }: Box): End[] {
  return columns.map((j, k) => {
    const end = coefficients[k].numerator > 0n ? lower[j] : upper[j];
    return end && (end.numerator === 0n ? ZERO : multiply(end, coefficients[k]));
  });
}

const totalOf = (terms: readonly End[]): Rational => terms.filter((term) => term !== undefined).reduce(add, ZERO);

/** Narrows the box by sum <= side. */
function tighten(box: Box, { variables }: Model, sum: Sum, side: Rational): void {
  const terms = leastTerms(sum, box);
  const endless = terms.filter((term) => !term).length;
  if (endless > 1) return;
  const room = subtract(side, totalOf(terms));
  sum.columns.forEach((j, k) => {
    if (endless === 1 && terms[k]) return;
    const exact = divide(add(room, terms[k] ?? ZERO), sum.coefficients[k]);
    const [ends, sign, inwards, outwards] =
      sum.coefficients[k].numerator > 0n ? [box.upper, 1, floor, ceil] : [box.lower, -1, ceil, floor];
    const end = variables[j].integer
      ? rational(inwards(exact))
      : divide(rational(outwards(multiply(exact, PARTS))), PARTS);
    if (!ends[j] || sign * compare(end, ends[j]) < 0) ends[j] = end;
  });
}

function impliedBox(model: Model, budget: Budget): Box {
  const box = { lower: model.variables.map(({ lower }) => lower), upper: model.variables.map(({ upper }) => upper) };
  const rows = [...model.constraints];
  for (let pass = 0; pass < PASSES; pass++, rows.reverse()) {
    for (const row of rows) {
      spend(budget, TERM_WORK * row.columns.length);
      if (row.upper) tighten(box, model, row, row.upper);
      if (row.lower) tighten(box, model, opposite(row), negate(row.lower));
      // There is no point. Bounds that have crossed would only grow from here.
      if (row.columns.some((j) => isEmpty(box.lower[j], box.upper[j]))) return box;
    }
  }
  return box;
}

/** Returns a function from a sum to a number that it exceeds at no point, if one can be found. */
export function ceilingsIn(model: Model, budget: Budget): (sum: Sum) => End {
  const box = impliedBox(model, budget);
  let lowered: MixedLowered | undefined;
  return (sum) => {
    spend(budget, TERM_WORK * sum.columns.length);
    const terms = leastTerms(opposite(sum), box);
    if (!terms.includes(undefined)) return negate(totalOf(terms));
    lowered ??= lowerMixed(model, budget);
    const { cost, objective } = lowerObjective(
      withObjective(model, { ...sum, sense: "maximize", constant: ZERO }),
      pacer(budget),
    );
    const solution = solveLinear({ ...lowered.program, cost }, budget);
    if (solution.status === "unbounded") return undefined;
    return solution.status === "optimal" ? objective(costOf({ cost }, solution.point)) : ZERO;
  };
}
