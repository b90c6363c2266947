/** Twins are rows, or columns, that are equal or opposite. */

import type { Budget } from "../core/budget.js";
import type { SparseVector } from "../core/hermite.js";
import { abs, ascending } from "../core/integer.js";
import { higher, lesser, negated, plus, type Row, type Side } from "../core/program.js";
import { extreme } from "./bounds.js";
import { columnsOf, fix, mirrored, nearestZero, type PresolveState, vectorOf } from "./state.js";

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

/** Twin rows become one with the tighter sides. The columns of each row must rise. */
export function withoutTwins(given: readonly Row[], budget: Budget): Row[] {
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
  return rows.filter((row) => row !== undefined);
}

/** Since each row is divided by its gcd, this covers all parallel rows. */
export function mergeTwinRows(state: PresolveState): boolean {
  const { length } = state.rows;
  if (length > 1) state.rows = withoutTwins(state.rows, state.budget);
  return state.rows.length < length;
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
export function mergeTwinColumns(state: PresolveState): boolean {
  const columns = columnsOf(state.rows, state.cost.length, state.budget);
  let slacks: readonly Slack[] | undefined;
  let changed = false;
  for (const members of twinClasses(columns, state.budget)) {
    state.budget.check();
    slacks ??= state.rows.map((row) => slackOf(state, row));
    const vector = columns[members[0]];
    const reach = reachOf(vector, slacks);
    const twins = members.map((column) => {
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
function reachOf({ indices, entries }: SparseVector, slacks: readonly Slack[]): Side {
  return entries.reduce<Side>((reach, entry, k) => {
    const slack = entry > 0n ? slacks[indices[k]].rise : slacks[indices[k]].fall;
    return slack === undefined ? reach : lesser(reach, slack / abs(entry));
  }, undefined);
}

function absorb(state: PresolveState, keeper: Twin, twin: Twin): void {
  const [low, high] = rangeOf(state, keeper);
  const [twinLow, twinHigh] = rangeOf(state, twin);
  const [least, greatest] = [plus(low, twinLow), plus(high, twinHigh)];
  state.lower[keeper.column] = keeper.sign > 0n ? least : negated(greatest);
  state.upper[keeper.column] = keeper.sign > 0n ? greatest : negated(least);
  fix(state, twin.column, 0n);
  state.undo.push((point) => {
    const sum = keeper.sign * point[keeper.column];
    const share = nearestZero(higher(twinLow, plus(sum, negated(high))), lesser(twinHigh, plus(sum, negated(low))));
    point[twin.column] = twin.sign * share;
    point[keeper.column] = keeper.sign * (sum - share);
  });
}
