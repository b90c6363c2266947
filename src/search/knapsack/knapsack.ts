/**
 * The knapsack, and how a program is recognised as one. It has one inequality, on the weight. It may also have multiple-choice rows
 * that share no column, and one more row of small coefficients, such as a count, which is called the tally.
 */
import { abs, ceilDiv, dot, largest, max, min, zeros } from "../../core/integer.js";
import { activity, type ColumnBounds, type Point, type Program, type Row, type Side } from "../../core/program.js";
import { type Limits, type Load, MAX_TALLY } from "./kernels/states.js";

/** Exactly one of the options is taken, `copies` times over. An item's options are to leave it and to take it. */
export interface Choice<Kind extends Load = Option> {
  readonly options: readonly Kind[];
  readonly copies: bigint;
}

/** Maximise the profit of the choices within the limits. */
export interface Packing<Kind extends Load = Load> extends Limits {
  readonly choices: readonly Choice<Kind>[];
}

/** Taking the option adds `change` to a column of the program. */
export interface Option extends Load {
  readonly column: number;
  readonly change: bigint;
}

/** A program as a packing. Its points are the origin plus the options, and cost the origin's cost less their profit. */
export interface Knapsack extends Packing<Option> {
  readonly origin: Point;
  readonly cost: bigint;
}

export const NOTHING: Option = { weight: 0n, profit: 0n, tally: 0, column: 0, change: 0n };

/** A multiple-choice row, such as x + y + z <= 1: at most one column moves, by its change. If `isExact`, one must. */
type Class = { readonly columns: readonly number[]; readonly changes: readonly bigint[]; readonly isExact: boolean };

/** States of different tallies never dominate each other, so a row of larger coefficients leaves too many. */
const LARGEST_TALLY = 64n;
/** Bounds are taken in doubles, and products of three such numbers must stay finite. */
const LARGEST_NUMBER = 2n ** 300n;

function classOf({ columns, coefficients, lower, upper }: Row, box: ColumnBounds): Class | undefined {
  let least = 0n;
  for (const [k, j] of columns.entries()) {
    const [from, to] = [box.lower[j], box.upper[j]];
    if (abs(coefficients[k]) !== 1n || from === undefined || to !== from + 1n) return undefined;
    least += coefficients[k] * (coefficients[k] > 0n ? from : to);
  }
  const most = least + BigInt(columns.length);
  const [low, high] = [max(lower ?? least, least), min(upper ?? most, most)];
  if (low > high) return undefined;
  if (high === least + 1n) return { columns, changes: coefficients, isExact: low === high };
  return low === most - 1n ? { columns, changes: coefficients.map((a) => -a), isExact: low === high } : undefined;
}

/** The classes, and the other rows with the one of the largest coefficients first. Undefined if there are too many of those. */
function sortRows(rows: readonly Row[], box: ColumnBounds): { classes: Class[]; others: Row[] } | undefined {
  const classes: Class[] = [];
  const others: Row[] = [];
  const taken = new Set<number>();
  for (const row of rows) {
    const found = row.columns.some((j) => taken.has(j)) ? undefined : classOf(row, box);
    if (!found && others.push(row) > 2) return undefined;
    if (!found) continue;
    classes.push(found);
    for (const j of row.columns) taken.add(j);
  }
  if (others.length === 2 && largest(others[0].coefficients) < largest(others[1].coefficients)) others.reverse();
  return { classes, others };
}

function denseEntries(row: Row | undefined, length: number, sign = 1n): bigint[] {
  const entries = zeros(length);
  row?.columns.forEach((j, k) => {
    entries[j] = sign > 0n ? row.coefficients[k] : -row.coefficients[k];
  });
  return entries;
}

/**
 * Fills in the missing upper bounds where it can. A column that only helps to meet the row, at a cost, is never needed beyond what
 * would meet the row with every other column at its worst.
 */
function closedUppers(cost: Point, box: ColumnBounds, weights: Point, tallies: Point, side: bigint): readonly Side[] {
  if (!box.upper.includes(undefined)) return box.upper;
  let excess = -side;
  for (const [j, weight] of weights.entries()) {
    const worst = weight > 0n ? box.upper[j] : box.lower[j];
    if (worst === undefined) return box.upper;
    excess += weight * worst;
  }
  return box.upper.map((upper, j) => {
    if (upper !== undefined || weights[j] >= 0n || cost[j] < 0n || tallies[j] !== 0n) return upper;
    return (box.lower[j] as bigint) + max(0n, ceilDiv(excess, -weights[j]));
  });
}

/** `box` holds every point of the program, and lies within its bounds. */
export function knapsackOf(program: Program, box: ColumnBounds): Knapsack | undefined {
  const { cost } = program;
  const sorted = box.lower.includes(undefined) ? undefined : sortRows(program.rows, box);
  const [row, tallyRow] = sorted?.others ?? [];
  if (!sorted || !row || (row.lower === undefined) === (row.upper === undefined)) return undefined;
  if (tallyRow && largest(tallyRow.coefficients) > LARGEST_TALLY) return undefined;
  const weights = denseEntries(row, cost.length, row.upper === undefined ? -1n : 1n);
  const tallies = denseEntries(tallyRow, cost.length);
  const side = row.upper ?? -(row.lower as bigint);
  const upper = closedUppers(cost, box, weights, tallies, side) as readonly bigint[];
  if ((upper as readonly Side[]).includes(undefined)) return undefined;

  const origin = box.lower.slice() as bigint[];
  const spans = upper.map((most, j) => most - origin[j]);
  const tallyRange = tallyRow ? dot(tallies.map(abs), spans) : 0n;
  if (tallyRange >= MAX_TALLY / 2) return undefined;
  if ([cost, weights, spans].some((values) => largest(values) > LARGEST_NUMBER)) return undefined;
  const optionOf = (column: number, change: bigint): Option => {
    const [weight, price, tally] = [weights[column], cost[column], Number(tallies[column])];
    return change > 0n
      ? { weight, profit: -price, tally, column, change }
      : { weight: -weight, profit: price, tally: -tally, column, change };
  };
  const choices: Choice[] = sorted.classes.map(({ columns, changes, isExact }) => {
    for (const [k, j] of columns.entries()) [origin[j], spans[j]] = [changes[k] > 0n ? origin[j] : upper[j], 0n];
    const options = columns.map((j, k) => optionOf(j, changes[k]));
    return { options: isExact ? options : [NOTHING, ...options], copies: 1n };
  });
  spans.forEach((copies, j) => {
    if (copies > 0n) choices.push({ options: [NOTHING, optionOf(j, 1n)], copies });
  });

  const room = side - dot(weights, origin);
  if (abs(room) > LARGEST_NUMBER) return undefined;
  const tally = tallyRow ? activity(tallyRow, origin) : 0n;
  const tallySide = (limit: Side, none: bigint): number =>
    Number(limit === undefined ? none : max(-tallyRange - 1n, min(tallyRange + 1n, limit - tally)));
  const [fewest, most] = [tallySide(tallyRow?.lower, -tallyRange), tallySide(tallyRow?.upper, tallyRange)];
  return { choices, room, fewest, most, origin, cost: dot(cost, origin) };
}
