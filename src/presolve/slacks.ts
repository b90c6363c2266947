/**
 * Singleton columns. A column in one row alone, with coefficient 1 or -1, is that row's slack written out, or the objective written as a
 * variable. It goes, and its bounds pass to the row's sides.
 */

import { isEquation, isInteger, negated, plus, type Row } from "../core/program.js";
import { type Box, extreme, impliedBounds, withoutImpliedSides } from "./bounds.js";
import { heightsOf, isIntegral, mirrored, type PresolveState, withoutEntry } from "./state.js";
import { eliminate } from "./substitute.js";

/**
 * In `row` the column at `position` has coefficient 1. Its cost pushes it against one of the row's sides, and if its own
 * bound can never stop it sooner, the row holds as an equation at some optimum.
 */
function asEquation({ cost, lower, upper }: PresolveState, row: Row, position: number, box: Box): Row | undefined {
  const j = row.columns[position];
  const falls = cost[j] > 0n;
  const [side, bound] = falls ? [row.lower, lower[j]] : [row.upper, upper[j]];
  if (side === undefined) return undefined;
  if (bound !== undefined) {
    const rest = withoutEntry(row, position);
    const { sum, infinite } = falls ? extreme(rest, box.upper, box.lower) : extreme(rest, box.lower, box.upper);
    if (infinite > 0 || (falls ? side - sum < bound : side - sum > bound)) return undefined;
  }
  return { ...row, lower: side, upper: side };
}

const isObjective = ({ cost }: PresolveState, j: number): boolean =>
  cost[j] !== 0n && cost.every((price, k) => price === 0n || k === j);

/** The objective's variable is often given a generous bound, which only the other rows show to be idle. */
function boundsWithout(state: PresolveState, i: number): Box {
  return impliedBounds({ ...state, rows: state.rows.toSpliced(i, 1) }, state.budget) ?? state;
}

/** Of several such columns in one row, the widest is the likeliest to be its slack. No more than this many are tried. */
const MOST_TRIED = 2;

export function removeSlacks(state: PresolveState): boolean {
  const { rows, cost, lower, upper, budget } = state;
  const heights = heightsOf(state);
  const width = (j: number): number => Number(plus(upper[j], negated(lower[j])) ?? Number.MAX_VALUE);
  let changed = false;
  rows.forEach((given, i) => {
    budget.check();
    const { columns, coefficients } = given;
    const positions: number[] = [];
    for (let k = 0; k < columns.length; k++) {
      if (heights[columns[k]] === 1 && (coefficients[k] === 1n || coefficients[k] === -1n)) positions.push(k);
    }
    // An integer column takes up the slack only of a sum of integers.
    const usable =
      positions.length === 0 || isIntegral(state, given)
        ? positions
        : positions.filter((k) => !isInteger(state, columns[k]));
    usable.sort(
      (a, b) =>
        width(columns[b]) - width(columns[a]) || Number(cost[columns[a]] !== 0n) - Number(cost[columns[b]] !== 0n),
    );
    for (const position of usable.slice(0, MOST_TRIED)) {
      const signed = coefficients[position] > 0n ? given : mirrored(given);
      const j = columns[position];
      const box = isObjective(state, j) ? boundsWithout(state, i) : state;
      const row = isEquation(signed) || cost[j] === 0n ? signed : asEquation(state, signed, position, box);
      if (!row) continue;
      const rest = withoutImpliedSides(eliminate(state, row, position), box);
      rows[i] = signed === given ? rest : mirrored(rest);
      changed = true;
      return;
    }
  });
  return changed;
}
