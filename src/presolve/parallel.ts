/** Parallel rows and columns. Two vectors are called twins here if they are equal or opposite. */

import type { Budget } from "../core/budget.js";
import type { SparseVector } from "../core/hermite.js";
import { abs, ascending, ceilDiv, floorDiv } from "../core/integer.js";
import { higher, isInteger, lesser, negated, plus, type Row, type Side } from "../core/program.js";
import { extreme } from "./bounds.js";
import { columnsOf, fix, mirrored, type PresolveState, vectorOf } from "./state.js";

/** The classes of two or more twins. One whose hash an unlike vector took first is missed, which does no harm. */
function twinClasses(vectors: readonly SparseVector[], budget: Budget): Iterable<number[]> {
  const firstWith = new Map<number, number>();
  const classes = new Map<number, number[]>();
  vectors.forEach((vector, v) => {
    if (v % 256 === 0) budget.check();
    if (vector.indices.length === 0) return;
    const key = hash(vector);
    const first = firstWith.get(key);
    if (first === undefined) firstWith.set(key, v);
    else if (areTwins(vectors[first], vector)) {
      if (!classes.has(first)) classes.set(first, [first]);
      classes.get(first)?.push(v);
    }
  });
  return classes.values();
}

function hash({ indices, entries }: SparseVector): number {
  const sign = entries[0] > 0n ? 1 : -1;
  let mixed = 0;
  for (let k = 0; k < indices.length; k++) {
    mixed = Math.imul(mixed ^ (mixed >>> 15) ^ (sign * Number(entries[k])), 0x2c1b3c6d);
    mixed = Math.imul(mixed ^ (mixed >>> 13) ^ indices[k], 0x297a2d39);
  }
  return mixed >> 1;
}

function areTwins(a: SparseVector, b: SparseVector): boolean {
  const isOpposite = a.entries[0] !== b.entries[0];
  return (
    a.indices.length === b.indices.length &&
    a.indices.every(
      (index, k) => index === b.indices[k] && a.entries[k] === (isOpposite ? -b.entries[k] : b.entries[k]),
    )
  );
}

/** Twin rows become one with the tighter sides. Since each row is divided by its gcd, this covers parallel rows too. */
export function mergeParallelRows(state: PresolveState): boolean {
  const { rows: given, budget } = state;
  if (given.length < 2) return false;
  const rows: (Row | undefined)[] = [...given];
  for (const [first, ...others] of twinClasses(given.map(vectorOf), budget)) {
    let row = given[first];
    for (const i of others) {
      const twin = given[i].coefficients[0] === row.coefficients[0] ? given[i] : mirrored(given[i]);
      row = { ...row, lower: higher(row.lower, twin.lower), upper: lesser(row.upper, twin.upper) };
      rows[i] = undefined;
    }
    rows[first] = row;
  }
  state.rows = rows.filter((row) => row !== undefined);
  return state.rows.length < given.length;
}

/** A variable times the sign that makes its column equal to the first of its class. */
interface Twin {
  readonly column: number;
  readonly sign: bigint;
  readonly cost: bigint;
}

const rangeOf = ({ lower, upper }: PresolveState, { column, sign }: Twin): [Side, Side] =>
  sign > 0n ? [lower[column], upper[column]] : [negated(upper[column]), negated(lower[column])];

/** Twin columns of equal cost become their sum. A dearer one is fixed if a cheaper one has room for all of it. */
export function mergeParallelColumns(state: PresolveState): boolean {
  const columns = columnsOf(state.rows, state.cost.length, state.budget);
  let slacks: readonly Slack[] | undefined;
  let changed = false;
  for (const members of twinClasses(columns, state.budget)) {
    state.budget.check();
    slacks ??= state.rows.map((row) => slackOf(state, row));
    const vector = columns[members[0]];
    // An integer and a continuous column cannot stand in for each other.
    const isWhole = isInteger(state, members[0]);
    const reach = reachOf(vector, slacks, isWhole);
    const twins = members
      .filter((column) => isInteger(state, column) === isWhole)
      .map((column) => {
        const sign = columns[column].entries[0] === vector.entries[0] ? 1n : -1n;
        return { column, sign, cost: sign * state.cost[column] };
      });
    let [keeper] = twins.sort((a, b) => ascending(a.cost, b.cost));
    for (const twin of twins.slice(1)) {
      const [low, high] = rangeOf(state, keeper);
      const [twinLow] = rangeOf(state, twin);
      const hasRoom = high === undefined || (low !== undefined && reach !== undefined && reach <= high - low);
      if (hasRoom && twinLow !== undefined) fix(state, twin.column, twin.sign * twinLow);
      else if (twin.cost === keeper.cost) absorb(state, keeper, twin);
      else keeper = twin;
      changed ||= keeper !== twin;
    }
  }
  return changed;
}

/** How far a row's sum can rise from its least value, and fall from its greatest, before it meets a side. */
type Slack = { readonly rise: Side; readonly fall: Side };

function slackOf({ lower, upper }: PresolveState, row: Row): Slack {
  const least = extreme(row, lower, upper);
  const greatest = extreme(row, upper, lower);
  return {
    rise: least.infinite === 0 ? plus(row.upper, -least.sum) : undefined,
    fall: greatest.infinite === 0 ? plus(negated(row.lower), greatest.sum) : undefined,
  };
}

/** The most by which all the variables with this column can together exceed their lower bounds. */
function reachOf({ indices, entries }: SparseVector, slacks: readonly Slack[], isWhole: boolean): Side {
  return entries.reduce<Side>((reach, entry, k) => {
    const slack = entry > 0n ? slacks[indices[k]].rise : slacks[indices[k]].fall;
    return slack === undefined ? reach : lesser(reach, (isWhole ? floorDiv : ceilDiv)(slack, abs(entry)));
  }, undefined);
}

function absorb(state: PresolveState, keeper: Twin, twin: Twin): void {
  const [low, high] = rangeOf(state, keeper);
  const [twinLow, twinHigh] = rangeOf(state, twin);
  const [least, greatest] = [plus(low, twinLow), plus(high, twinHigh)];
  state.lower[keeper.column] = keeper.sign > 0n ? least : negated(greatest);
  state.upper[keeper.column] = keeper.sign > 0n ? greatest : negated(least);
  fix(state, twin.column, 0n);
  state.undo.push({
    kind: "merger",
    keeper: { column: keeper.column, sign: keeper.sign, lower: low, upper: high },
    absorbed: { column: twin.column, sign: twin.sign, lower: twinLow, upper: twinHigh },
  });
}
