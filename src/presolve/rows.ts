/** Reductions that look at one row at a time. */

import { abs, ceilDiv, floorDiv, gcdOf } from "../core/integer.js";
import { isEmptyRange, isFixed, isWithin, plus, type Row } from "../core/program.js";
import { extreme, tightenByRow, withoutImpliedSides } from "./bounds.js";
import { mirrored, type PresolveState, restrict } from "./state.js";

const SWEEPS = 16;

/** Simplifies the rows and tightens the bounds by them, until little changes. Leaves no fixed column in any row. */
export function tidyRows(state: PresolveState): void {
  let changed = true;
  const onChange = (): void => {
    changed = true;
  };
  for (let sweep = 0; changed && sweep < SWEEPS; sweep++) {
    changed = false;
    mapRows(state, (row) => simplify(state, row, onChange));
  }
  if (changed) mapRows(state, (row) => normalize(state, row));
}

function mapRows(state: PresolveState, map: (row: Row) => Row | undefined): void {
  const rows: Row[] = [];
  for (const row of state.rows) {
    if (state.infeasible) return;
    state.budget.check();
    const result = map(row);
    if (result) rows.push(result);
  }
  state.rows = rows;
}

/** What is left of the row, if anything. */
function simplify(state: PresolveState, given: Row, onChange: () => void): Row | undefined {
  const row = normalize(state, given);
  if (!row) return undefined;
  if (row.columns.length === 1) {
    const { lower, upper } = row.coefficients[0] > 0n ? row : mirrored(row);
    restrict(state, row.columns[0], lower, upper);
    onChange();
    return undefined;
  }
  if (!tightenByRow(row, state, false, onChange)) state.infeasible = true;
  const needed = withoutImpliedSides(row, state);
  if (needed.lower === undefined && needed.upper === undefined) return undefined;
  // An equation stays one: its two sides are worth more to the other reductions than its coefficients could be.
  if (row.lower === row.upper) return row;
  const excess = excessOf(needed, state);
  if (excess === 0n || row.coefficients.every((entry) => abs(entry) <= excess)) return needed;
  onChange();
  return capCoefficients(state, needed, excess);
}

/** By how much the worst corner of the box breaks a row that has one side. 0 for any other row, or if there is no worst. */
function excessOf(row: Row, { lower, upper }: PresolveState): bigint {
  if (row.lower !== undefined && row.upper !== undefined) return 0n;
  const { sum, infinite } = row.lower === undefined ? extreme(row, upper, lower) : extreme(row, lower, upper);
  return infinite > 0 ? 0n : abs(sum - ((row.lower ?? row.upper) as bigint));
}

/** The row without its fixed columns and divided by its gcd; undefined if it is empty. */
function normalize(state: PresolveState, given: Row): Row | undefined {
  let row = given.columns.some((j) => isFixed(state, j)) ? withoutFixed(state, given) : given;
  const divisor = gcdOf(row.coefficients);
  if (divisor > 1n) {
    row = {
      columns: row.columns,
      coefficients: row.coefficients.map((entry) => entry / divisor),
      lower: row.lower && ceilDiv(row.lower, divisor),
      upper: row.upper && floorDiv(row.upper, divisor),
    };
  }
  if (divisor === 0n ? !isWithin(0n, row.lower, row.upper) : isEmptyRange(row.lower, row.upper))
    state.infeasible = true;
  return divisor === 0n || state.infeasible ? undefined : row;
}

function withoutFixed(state: PresolveState, row: Row): Row {
  const columns: number[] = [];
  const coefficients: bigint[] = [];
  let shift = 0n;
  row.columns.forEach((j, k) => {
    if (!isFixed(state, j)) {
      columns.push(j);
      coefficients.push(row.coefficients[k]);
    } else if (state.lower[j] !== 0n) shift -= row.coefficients[k] * (state.lower[j] as bigint);
  });
  return { columns, coefficients, lower: plus(row.lower, shift), upper: plus(row.upper, shift) };
}

/**
 * The row has one side, and the worst corner of the box breaks it by `excess`. One step from that corner along a
 * coefficient of that size already satisfies it, so no coefficient need be larger.
 */
function capCoefficients({ lower, upper }: PresolveState, row: Row, excess: bigint): Row {
  let shift = 0n;
  const coefficients = row.coefficients.map((entry, k) => {
    if (abs(entry) <= excess) return entry;
    const capped = entry > 0n ? excess : -excess;
    const corner = entry > 0n === (row.lower === undefined) ? upper : lower;
    shift += (capped - entry) * (corner[row.columns[k]] as bigint);
    return capped;
  });
  return { columns: row.columns, coefficients, lower: plus(row.lower, shift), upper: plus(row.upper, shift) };
}
