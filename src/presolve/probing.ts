/**
 * Probing sets a column of two values to each in turn, and propagates. A contradiction fixes it, and whatever follows from both
 * values holds always. Presolve draws two more things from that: columns that the value settles, and smaller coefficients.
 */

import type { Budget } from "../core/budget.js";
import { zeros } from "../core/integer.js";
import { entriesOf, type Row } from "../core/program.js";
import { MILLISECOND } from "../core/work.js";
import { floatLpOf } from "../lp/float.js";
import { Domain } from "./domain.js";
import type { PresolveState } from "./state.js";
import { multiplied, restrict, sorted } from "./state.js";

/** The bounds that follow from a value, for each column that it narrows. */
type Implications = Map<number, readonly [number, number]>;

type Look = (value: number) => void;

/** Undefined if no point has that value. `look` sees the domain while it holds. Given `other`, only its columns are recorded. */
function suppose(
  domain: Domain,
  column: number,
  value: number,
  look?: Look,
  other?: Implications,
): Implications | undefined {
  const mark = domain.mark();
  const found: Implications | undefined =
    domain.narrow(column, value, value) && domain.propagate() ? new Map() : undefined;
  if (found) look?.(value);
  for (let at = mark; found && at < domain.mark(); at++) {
    const j = domain.changedAt(at);
    if (!other || other.has(j)) found.set(j, [domain.lower[j], domain.upper[j]]);
  }
  domain.undo(mark);
  return found;
}

/** Probes one column and narrows the domain for good. Returns what each value implies, or "empty" if no point is left. */
export function probe(
  domain: Domain,
  column: number,
  look?: Look,
): { down?: Implications; up?: Implications } | "empty" {
  const down = suppose(domain, column, domain.lower[column], look);
  const up = suppose(domain, column, domain.upper[column], look, down);
  for (const [j, own] of up ?? down ?? []) {
    const other = down?.get(j) ?? own;
    if (!domain.narrow(j, Math.min(own[0], other[0]), Math.max(own[1], other[1]))) return "empty";
  }
  return (down || up) && domain.propagate() ? { down, up } : "empty";
}

/** With fewer rows, probing finds little that the rows do not show one at a time. */
const FEWEST_ROWS = 8;
/** A pass stops after this much work without a find. */
const PATIENCE = { least: 2 * MILLISECOND, perEntry: 120 };
/** Sums of integers below this are exact in doubles. */
const EXACT = 2 ** 50;

/** A row of one side, turned to read entries . x <= side, in doubles that are all exact. */
type Knapsack = {
  readonly row: number;
  readonly sign: number;
  readonly columns: readonly number[];
  readonly entries: number[];
  side: number;
};

/** For each column, the rows whose coefficients probing may lower, with its place in each. */
function knapsacksOf({ rows }: PresolveState, { lower, upper }: Domain): { knapsack: Knapsack; position: number }[][] {
  const byColumn = Array.from(lower, (): { knapsack: Knapsack; position: number }[] => []);
  rows.forEach(({ columns, coefficients, ...sides }, row) => {
    if (sides.lower !== undefined && sides.upper !== undefined) return;
    const sign = sides.upper === undefined ? -1 : 1;
    const entries = coefficients.map((entry) => sign * Number(entry));
    const knapsack = { row, sign, columns, entries, side: sign * Number(sides.upper ?? sides.lower) };
    const size = columns.reduce(
      (sum, j, k) => sum + Math.abs(entries[k]) * Math.max(1, -lower[j], upper[j]),
      Math.abs(knapsack.side),
    );
    if (size < EXACT) for (const [position, j] of columns.entries()) byColumn[j].push({ knapsack, position });
  });
  return byColumn;
}

/** How far the row is from its side at the worst corner of the domain. */
function roomIn({ columns, entries, side }: Knapsack, { lower, upper }: Domain, budget: Budget): number {
  let room = side;
  for (let k = 0; k < columns.length; k++)
    room -= entries[k] * (entries[k] > 0 ? upper[columns[k]] : lower[columns[k]]);
  budget.meter.work += 2 * columns.length;
  return room;
}

function toRow({ columns, entries, sign, side }: Knapsack): Row {
  const coefficients = entries.filter((entry) => entry !== 0).map((entry) => BigInt(entry));
  const row = {
    columns: columns.filter((_, k) => entries[k] !== 0),
    coefficients,
    lower: undefined,
    upper: BigInt(side),
  };
  return multiplied(row, BigInt(sign));
}

/** Equations for the columns that each value of binary j fixes at a different value. `tied` has the columns that have one already. */
function tiesTo(j: number, down: Implications, up: Implications, tied: Set<number>): Row[] {
  const ties: Row[] = [];
  for (const [column, [atOne, otherMost]] of tied.has(j) ? [] : up) {
    const [atZero, most] = down.get(column) as [number, number];
    if (column === j || atZero !== most || atOne !== otherMost || atZero === atOne || tied.has(column)) continue;
    tied.add(column);
    const side = BigInt(atZero);
    ties.push(sorted({ columns: [column, j], coefficients: [1n, side - BigInt(atOne)], lower: side, upper: side }));
  }
  return ties;
}

export function probeBinaries(state: PresolveState): boolean {
  const { rows, cost, budget } = state;
  const isBinary = (j: number): boolean => state.lower[j] === 0n && state.upper[j] === 1n;
  if (rows.length < FEWEST_ROWS || state.probingWork <= 0 || !cost.some((_, j) => isBinary(j))) return false;
  const lp = floatLpOf({ ...state, cost: zeros(cost.length) }, budget);
  if (!lp) return false;
  const domain = new Domain(
    lp,
    cost.map(() => true),
    budget,
  );
  const knapsacks = knapsacksOf(state, domain);
  const [lowered, tied] = [new Set<Knapsack>(), new Set<number>()];
  const started = budget.meter.work;
  const patience = Math.max(PATIENCE.least, PATIENCE.perEntry * entriesOf(state));
  let lastFind: number | undefined;
  state.infeasible ||= !domain.propagate();

  for (let j = 0; j < cost.length && !state.infeasible; j++) {
    if (budget.meter.work > Math.min(started + state.probingWork, (lastFind ?? started) + patience)) break;
    if (!isBinary(j) || domain.lower[j] === domain.upper[j]) continue;
    // If a row has room to spare whenever x takes its cheaper value, that value can be charged so much more.
    const rooms = knapsacks[j].map(() => 0);
    const look = (value: number): void =>
      knapsacks[j].forEach(({ knapsack, position }, k) => {
        if (knapsack.entries[position] > 0 === (value === 0)) rooms[k] = roomIn(knapsack, domain, budget);
      });
    const [mark, count] = [domain.mark(), rows.length];
    const found = probe(domain, j, look);
    if (found === "empty") state.infeasible = true;
    else if (found.down && found.up) {
      rows.push(...tiesTo(j, found.down, found.up, tied));
      knapsacks[j].forEach(({ knapsack, position }, k) => {
        // A coefficient only ever shrinks, which keeps the sums exact and makes the process end.
        const entry = knapsack.entries[position];
        const room = Math.min(Math.abs(entry), rooms[k]);
        if (!(room > 0)) return;
        if (entry > 0) knapsack.side -= room;
        knapsack.entries[position] -= Math.sign(entry) * room;
        lowered.add(knapsack);
        lastFind = budget.meter.work;
      });
    }
    if (domain.mark() > mark || rows.length > count) lastFind = budget.meter.work;
  }

  // A pass that finds nothing is not repeated.
  state.probingWork = lastFind === undefined ? 0 : state.probingWork - (budget.meter.work - started);
  for (const knapsack of lowered) rows[knapsack.row] = toRow(knapsack);
  for (let at = 0; at < domain.mark(); at++) {
    const j = domain.changedAt(at);
    const [least, most] = [domain.lower[j], domain.upper[j]].map((bound) =>
      Number.isSafeInteger(bound) ? BigInt(bound) : undefined,
    );
    const isFewValues = least !== undefined && most !== undefined && most - least <= 1n;
    restrict(
      state,
      j,
      isFewValues || state.lower[j] !== undefined ? least : undefined,
      isFewValues || state.upper[j] !== undefined ? most : undefined,
    );
  }
  return lastFind !== undefined || domain.mark() > 0;
}
