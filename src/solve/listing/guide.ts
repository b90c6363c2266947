/**
 * What a descent needs besides the rows: an order for the columns, and one equation and one inequality for its tables. The
 * equation is the tightest row, with a column for its slack. The inequality is that row again or, under an objective, the cost
 * less the LP's prices times the rows, in which every step away from the LP's vertex is dear.
 */
import type { Budget } from "../../core/budget.js";
import { abs, ascending, largest, zeros } from "../../core/integer.js";
import { denseRow, higher, isEmptyRange, lesser, type Point, type Row } from "../../core/program.js";
import type { Fractions } from "../../core/rational.js";
import { reducedCosts } from "../../lp/vertex.js";
import { extreme, impliedBounds } from "../../presolve/bounds.js";
import type { Boxed } from "./enclose.js";

/** A band of costs. The program's last row keeps the cost from `least` to `most`. `prices` are the other rows' dual values. */
export interface Pricing {
  readonly prices: Fractions;
  readonly least: bigint;
  readonly most: bigint;
  /** How many points cost less than `least`. */
  readonly cheaper: number;
}

export interface Guide extends Pick<Pricing, "cheaper"> {
  /** The program with tighter bounds, and perhaps one more column: the equation's slack. */
  readonly program: Boxed;
  /** The point from which moves are measured. */
  readonly centre: Point;
  /** The columns that are not fixed, in the order in which to choose them. */
  readonly order: readonly number[];
  /** The tables' two rows, if an equation is worth tables, and their first modulus: the equation's last entry before the slack. */
  readonly tables?: { readonly equation: number; readonly weight: number; readonly modulus: bigint };
}

function rangeOf(row: Row, { lower, upper }: Boxed): [bigint, bigint] {
  const [least, most] = [extreme(row, lower, upper).sum, extreme(row, upper, lower).sum];
  return [higher(row.lower, least) as bigint, lesser(row.upper, most) as bigint];
}

/** A wider slack would take the descent's sums beyond what doubles hold exactly. */
const WIDEST_SLACK = 2n ** 38n;

/** The row whose entries are greatest beside the room between its sides. A row with a price counts as having no room. */
function tightestRow(program: Boxed, pricing?: Pricing): number | undefined {
  let best: { readonly row?: number; readonly size: bigint; readonly room: bigint } = { size: 1n, room: 1n };
  for (const [i, row] of program.rows.slice(0, pricing?.prices.numerators.length).entries()) {
    const [least, most] = rangeOf(row, program);
    const [size, room] = [largest(row.coefficients), pricing?.prices.numerators[i] ? 1n : most - least + 1n];
    if (room > 0n && most - least < WIDEST_SLACK && size * best.room > best.size * room) best = { row: i, size, room };
  }
  return best.row;
}

function withSlack(program: Boxed, i: number): Boxed {
  const { cost, lower, upper, rows } = program;
  const [least, most] = rangeOf(rows[i], program);
  const { columns, coefficients } = rows[i];
  const row = { columns: [...columns, cost.length], coefficients: [...coefficients, -1n], lower: 0n, upper: 0n };
  return { cost: [...cost, 0n], lower: [...lower, least], upper: [...upper, most], rows: rows.with(i, row) };
}

/**
 * The rows, with the priced one last. (c - yA) x = c x - y Ax, and y Ax is least with each row at the side that its price points to.
 * If the rows with a price are all equations, y Ax is constant, and the priced row takes the place of the row of costs.
 */
function withPricedRow(program: Boxed, { prices, least, most }: Pricing, budget: Budget): Row[] {
  const { cost } = program;
  const rows = program.rows.slice(0, -1);
  const entries = reducedCosts({ cost, rows }, cost, prices, budget).numerators.slice(0, cost.length);
  let [side, isConstant] = [most * prices.denominator, true];
  prices.numerators.forEach((price, i) => {
    if (price === 0n) return;
    const [low, high] = rangeOf(rows[i], program);
    side -= price * (price > 0n ? low : high);
    isConstant &&= low === high;
  });
  if (!isConstant) return [...program.rows, denseRow(entries, undefined, side)];
  return [...rows, denseRow(entries, side - (most - least) * prices.denominator, side)];
}

function sizesIn(row: Row | undefined, length: number): bigint[] {
  const sizes = zeros(length);
  for (const [k, j] of row?.columns.entries() ?? []) sizes[j] = abs((row as Row).coefficients[k]);
  return sizes;
}

/** Undefined if it finds that the program has no point. */
export function guideOf(given: Boxed, from: Point, pricing: Pricing | undefined, budget: Budget): Guide | undefined {
  const equation = tightestRow(given, pricing);
  const slackened = equation === undefined ? given : withSlack(given, equation);
  const rows = pricing ? withPricedRow(slackened, pricing, budget) : slackened.rows;
  const box = impliedBounds({ ...slackened, rows }, budget);
  if (!box) return undefined;
  const program = { ...slackened, ...box, rows } as Boxed;
  // A row with no open column is never looked at again.
  if (rows.some((row) => isEmptyRange(...rangeOf(row, program)))) return undefined;

  const { length } = given.cost;
  const weight = pricing ? rows.length - 1 : equation;
  const weights = sizesIn(weight === undefined ? undefined : rows[weight], length + 1);
  const open = [...program.cost.keys()].filter((j) => box.lower[j] !== box.upper[j]);
  const order = open.filter((j) => j < length).sort((i, j) => ascending(weights[j], weights[i]));
  const cheaper = pricing?.cheaper ?? 0;
  if (equation === undefined || weight === undefined) return { program, centre: from, order, cheaper };
  const entries = sizesIn(rows[equation], length + 1);
  const modulus = entries[order.findLast((j) => entries[j] > 0n) ?? length];
  const [centre, slack] = [[...from, program.lower[length]], open.filter((j) => j === length)];
  return { program, centre, order: [...order, ...slack], cheaper, tables: { equation, weight, modulus } };
}
