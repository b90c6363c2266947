/**
 * An equation sum a x - q y = b, in which y has no cost and is in no other row, is the congruence sum a x = b (mod q), if
 * y's bounds follow from the others'. Freeing y says so: it is then always basic, and q becomes a factor of the group.
 */

import { abs, ceilDiv, floorDiv } from "../core/integer.js";
import type { Row } from "../core/program.js";
import { isEquation, isFree } from "../core/program.js";
import { extreme } from "./bounds.js";
import { heightsOf, mirrored, type PresolveState, withoutEntry } from "./state.js";

export function freeQuotients(state: PresolveState): boolean {
  const { rows, cost, lower, upper } = state;
  const heights = heightsOf(state);
  let changed = false;
  for (const row of rows.filter(isEquation)) {
    state.budget.check();
    const candidates = [...row.columns.keys()].filter((k) => {
      const j = row.columns[k];
      return heights[j] === 1 && cost[j] === 0n && abs(row.coefficients[k]) > 1n;
    });
    if (candidates.length !== 1) continue;
    const j = row.columns[candidates[0]];
    if (isFree(state, j) || !isImpliedFree(state, row, candidates[0])) continue;
    lower[j] = upper[j] = undefined;
    changed = true;
  }
  return changed;
}

/** Whether the other variables' bounds imply those of the one at `position`, and leave it more than two values. */
function isImpliedFree({ lower, upper }: PresolveState, equation: Row, position: number): boolean {
  const row = equation.coefficients[position] < 0n ? equation : mirrored(equation);
  const j = row.columns[position];
  const modulus = -row.coefficients[position];
  const rest = withoutEntry(row, position);
  const [low, high] = [extreme(rest, lower, upper), extreme(rest, upper, lower)];
  const least = low.infinite > 0 ? undefined : ceilDiv(low.sum - (row.lower as bigint), modulus);
  const most = high.infinite > 0 ? undefined : floorDiv(high.sum - (row.lower as bigint), modulus);
  return (
    (lower[j] === undefined || (least !== undefined && least >= lower[j])) &&
    (upper[j] === undefined || (most !== undefined && most <= upper[j])) &&
    (least === undefined || most === undefined || most - least > 1n)
  );
}
