/**
 * Implied integers by total unimodularity: flows, start times, shortfalls and the like. Once the other variables are fixed, these
 * are in a linear program of their own. If its matrix is totally unimodular, every vertex is on the grid of its sides and bounds.
 */
import type { Pace } from "../core/budget.js";
import { abs } from "../core/integer.js";
import { divide, type Rational, ZERO } from "../core/rational.js";
import { commonStep, type GridSteps, orOne, reported, rowStep, stepWithSides } from "./continuous.js";
import type { Model } from "./model.js";

/** A row or a column of the matrix of the variables that have no step yet, with the sign of each entry. */
type Line = { readonly isRow: boolean; readonly index: number; readonly entries: Map<Line, boolean> };

function componentOf(first: Line, seen: Set<Line>): Line[] {
  const lines = [first];
  seen.add(first);
  for (const line of lines)
    for (const other of line.entries.keys()) if (!seen.has(other) && seen.add(other)) lines.push(other);
  return lines;
}

/** Removes the rows and columns with one entry, which have no effect on whether the matrix is totally unimodular. */
function dropSingletons(lines: readonly Line[]): void {
  const singletons = lines.filter(({ entries }) => entries.size === 1);
  for (const line of singletons) {
    for (const other of line.entries.keys())
      if (other.entries.delete(line) && other.entries.size === 1) singletons.push(other);
    line.entries.clear();
  }
}

/** Whether the matrix is a graph's incidence matrix, once some nodes are negated: each edge has at most one 1 and one -1. */
function isNetwork(lines: readonly Line[], areRowsEdges: boolean): boolean {
  if (lines.some(({ isRow, entries }) => isRow === areRowsEdges && entries.size > 2)) return false;
  const isNegated = new Map<Line, boolean>();
  for (const start of lines) {
    if (start.isRow === areRowsEdges || isNegated.has(start)) continue;
    isNegated.set(start, false);
    for (const stack = [start]; stack.length > 0; ) {
      const node = stack.pop() as Line;
      for (const [edge, sign] of node.entries) {
        for (const [other, otherSign] of edge.entries) {
          const wanted = (sign !== isNegated.get(node)) === otherSign;
          if (other === node) continue;
          if (!isNegated.has(other) && isNegated.set(other, wanted)) stack.push(other);
          if (isNegated.get(other) !== wanted) return false;
        }
      }
    }
  }
  return true;
}

const haveOneSize = ([first, ...others]: readonly Rational[]): boolean =>
  others.every((value) => abs(value.numerator) === abs(first.numerator) && value.denominator === first.denominator);

/** `steps`, and those of the variables whose matrix is a network's, or the transpose of one. */
export function withNetworks({ variables, constraints }: Model, steps: GridSteps, pace: Pace): GridSteps {
  const columns = steps.map((step, index): Line | undefined =>
    step ? undefined : { isRow: false, index, entries: new Map() },
  );
  constraints.forEach(({ columns: own, coefficients, lower, upper }, index) => {
    let row: Line | undefined;
    pace(200 * own.length);
    own.forEach((j, k) => {
      const column = lower || upper ? columns[j] : undefined;
      if (!column) return;
      row ??= { isRow: true, index, entries: new Map() };
      row.entries.set(column, coefficients[k].numerator > 0n);
      column.entries.set(row, coefficients[k].numerator > 0n);
    });
  });
  const extended = steps.slice();
  const seen = new Set<Line>();
  for (const column of columns) {
    const lines = column && !seen.has(column) ? componentOf(column, seen) : [];
    const rows = lines.filter(({ isRow }) => isRow).map(({ index }) => constraints[index]);
    const entries = rows.map(({ columns: own, coefficients }) => coefficients.filter((_, k) => !steps[own[k]]));
    if (!entries.every(haveOneSize)) continue;
    dropSingletons(lines);
    if (!isNetwork(lines, false) && !isNetwork(lines, true)) continue;
    const own = lines.filter(({ isRow }) => !isRow).map(({ index }) => index);
    let ofRows = ZERO;
    for (const [k, row] of rows.entries())
      ofRows = commonStep(ofRows, divide(rowStep(row, steps, pace), entries[k][0]));
    const step = orOne(own.reduce((common, j) => reported(stepWithSides(common, variables[j]), pace), ofRows));
    for (const j of own) extended[j] = step;
  }
  return extended;
}
