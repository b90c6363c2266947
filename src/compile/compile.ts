/**
 * A model kept ready for new right sides. Reduced costs do not depend on the right side, so one table of Gomory's group
 * gives a bound for every side, with a route that attains it. Whenever that route is a feasible point, it is optimal.
 */
import { type Budget, unlimited } from "../exact/budget.js";
import type { Vector } from "../exact/congruence.js";
import { InputError, LimitError } from "../exact/errors.js";
import { dot } from "../exact/integer.js";
import type { Point, Program, Row, Side } from "../exact/program.js";
import { add, type Rational, subtract } from "../exact/rational.js";
import { solveLp } from "../exact/simplex.js";
import { type Numeric, toRational } from "../formats/index.js";
import { type Corner, cornerNetwork, cornerOf, normalizeBasis, pointOf } from "../group/corner.js";
import { evaluate, violation } from "../model/check.js";
import { lower, scaleSides } from "../model/lower.js";
import type { Constraint, Model } from "../model/model.js";
import { quote } from "../model/quote.js";
import { routeFinder, type Tabulation, tabulate } from "../tables/tabulate.js";

/** Plain data. */
export interface Tables {
  /** The program's rows, with the sides that the corner was made for. */
  readonly rows: readonly Row[];
  readonly corner: Corner;
  /** What moving each row's sides by 1 adds to the corner's target: one vector for each basic variable. */
  readonly response: readonly Vector[];
  readonly tabulation: Tabulation;
}

/** The exact simplex takes time cubic in the rows, and such models' groups are rarely small. */
const MOST_ROWS = 64;

function tablesAt(program: Program, budget: Budget): Tables | undefined {
  const { status, tableau } = solveLp(program, budget);
  if (status !== "optimal") return undefined;
  normalizeBasis(tableau, budget);
  const corner = cornerOf(tableau, budget);
  if (!corner) return undefined;
  const { group, arc } = cornerNetwork(corner, budget);
  const arcs = { moduli: group.invariantFactors, steps: corner.steps.map((_, j) => arc(j)), costs: corner.costs };
  const response = tableau.inverse.map((row, i) => row.map((entry) => entry * corner.basic[i].sign));
  return { rows: program.rows, corner, response, tabulation: tabulate(arcs, budget) };
}

/** Undefined if the model has no table that fits. Throws an InputError if it is not a pure integer program. */
export function compileTables(model: Model, budget: Budget): Tables | undefined {
  const { program, integral } = lower(model);
  if (!integral || program.rows.length > MOST_ROWS) return undefined;
  const cleared = (side: Side): Side => side && 0n;
  try {
    // The model's own sides may be placeholders that no point meets.
    const rows = program.rows.map((row) => ({ ...row, lower: cleared(row.lower), upper: cleared(row.upper) }));
    return tablesAt(program, budget) ?? tablesAt({ ...program, rows }, budget);
  } catch (error) {
    if (error instanceof LimitError && error.limit === "memory") return undefined;
    throw error;
  }
}

/** A constraint with two sides keeps its width, and the new side is its upper one. */
function moved({ name, columns, coefficients, lower, upper }: Constraint, side: Rational): Constraint {
  if (!lower || !upper) return { name, columns, coefficients, lower: lower && side, upper: upper && side };
  const isEquation = lower.numerator === upper.numerator && lower.denominator === upper.denominator;
  return { name, columns, coefficients, lower: isEquation ? side : add(side, subtract(lower, upper)), upper: side };
}

/** The model with one new right side for each constraint, in order. */
export function withSides(model: Model, sides: readonly Numeric[]): Model {
  const { constraints } = model;
  if (!Array.isArray(sides) || sides.length !== constraints.length) {
    throw new InputError(`Give an array of ${constraints.length} right sides, one for each constraint`);
  }
  const read = ({ name }: Constraint, i: number): Rational => {
    try {
      return toRational(sides[i]);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`The right side of ${quote(name)}: ${error.message}`) : error;
    }
  };
  return { ...model, constraints: constraints.map((constraint, i) => moved(constraint, read(constraint, i))) };
}

/** How far the row has moved, if its sides have moved together. */
function shiftOf(from: Row, to: Pick<Row, "lower" | "upper">): bigint | undefined {
  const low = from.lower === undefined ? undefined : (to.lower as bigint) - from.lower;
  const high = from.upper === undefined ? undefined : (to.upper as bigint) - from.upper;
  return low !== undefined && high !== undefined && low !== high ? undefined : (low ?? high ?? 0n);
}

export type Optimum = { readonly point: Point; readonly objective: Rational };

/** Returns a function from `withSides(model, ...)` to its optimum, or to undefined where the table cannot tell. */
export function tableSolver(model: Model, tables: Tables): (changed: Model) => Optimum | undefined {
  const { rows, corner, response, tabulation } = tables;
  const lowered = lower(model);
  const { group } = cornerNetwork(corner, unlimited);
  const finder = routeFinder(tabulation);
  return (changed) => {
    const shifts = changed.constraints.map((row, i) => shiftOf(rows[i], scaleSides(row, lowered.rowScale[i])));
    if (shifts.includes(undefined)) return undefined;
    const target = corner.target.map((side, i) => side + dot(response[i], shifts as bigint[]));
    const element = group.coordinates(target);
    const route = element && finder.route(element);
    if (!route) return undefined;
    const point = pointOf(corner, route, target);
    const values = lowered.values(point);
    return violation(changed, values) ? undefined : { point, objective: evaluate(changed, values) };
  };
}
