/**
 * The table for large right sides. Reduced costs do not depend on the right side, so one table of Gomory's group gives a bound
 * for every side, with a route that attains it. Whenever that route is a feasible point, it is optimal.
 */
import { type Budget, unlimited } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { unlessOutOfMemory } from "../../core/errors.js";
import { dot } from "../../core/integer.js";
import type { Point, Program, Row, Side, Sides } from "../../core/program.js";
import { solveLp } from "../../lp/exact/simplex.js";
import { type Corner, cornerNetwork, cornerOf, normalizeBasis, pointOf } from "../../supergroup/1-group/corner.js";
import { routeFinder, type Tabulation, tabulate } from "../tables/tabulate.js";

/** The shortest routes in the group of one optimal basis. Plain data. */
export interface CornerTable {
  /** The program's rows, with the sides that the corner was made for. */
  readonly rows: readonly Row[];
  readonly corner: Corner;
  /** What moving each row's sides by 1 adds to the corner's target: one vector for each basic variable. */
  readonly response: readonly Vector[];
  readonly tabulation: Tabulation;
}

/** The exact simplex takes time cubic in the rows, and such models' groups are rarely small. */
const MOST_ROWS = 64;

function tableAt(program: Program, budget: Budget): CornerTable | undefined {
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

/** Undefined if the program has no table that fits. */
export function cornerTable(program: Program, budget: Budget): CornerTable | undefined {
  if (program.rows.length > MOST_ROWS) return undefined;
  const cleared = (side: Side): Side => side && 0n;
  // The model's own sides may be placeholders that no point meets.
  const rows = program.rows.map((row) => ({ ...row, lower: cleared(row.lower), upper: cleared(row.upper) }));
  return unlessOutOfMemory(() => tableAt(program, budget) ?? tableAt({ ...program, rows }, budget));
}

/** How far the row has moved, if its sides have moved together. */
function shiftOf(from: Row, to: Sides): bigint | undefined {
  const low = from.lower === undefined ? undefined : (to.lower as bigint) - from.lower;
  const high = from.upper === undefined ? undefined : (to.upper as bigint) - from.upper;
  return low !== undefined && high !== undefined && low !== high ? undefined : (low ?? high ?? 0n);
}

/** Returns a function from the rows' new sides to a point that is optimal if it is feasible. */
export function cornerReader(table: CornerTable): (sides: readonly Sides[]) => Point | undefined {
  const { rows, corner, response, tabulation } = table;
  const { group } = cornerNetwork(corner, unlimited);
  const finder = routeFinder(tabulation);
  return (sides) => {
    const shifts = sides.map((own, i) => shiftOf(rows[i], own));
    if (shifts.includes(undefined)) return undefined;
    const target = corner.target.map((side, i) => side + dot(response[i], shifts as bigint[]));
    const element = group.coordinates(target);
    const route = element && finder.route(element);
    return route && pointOf(corner, route, target);
  };
}
