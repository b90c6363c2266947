/** A smaller mixed program with the same optimum, which is feasible or bounded exactly when the given one is. */

import { lowestTerms } from "../../../core/euclid.js";
import { type End, hasEmptyRange, type MixedProgram, satisfies } from "../../../core/mixed.js";
import type { Side } from "../../../core/program.js";
import { isFixed } from "../../../core/program.js";
import {
  add,
  divide,
  type Fractions,
  multiply,
  overCommonDenominator,
  type Rational,
  rational,
  subtract,
} from "../../../core/rational.js";
import { integerGrid, type MixedProblem } from "../problem.js";
import { fixUnlocked, substituteColumns } from "./columns.js";
import { dropFixed, tidyRows } from "./rows.js";
import { type Pass, type State, stateOf } from "./state.js";

const PASSES: readonly Pass[] = [tidyRows, fixUnlocked, tidyRows, substituteColumns];
const ROUNDS = 16;

function programOf(state: State, kept: readonly number[]): MixedProgram {
  const { unit, cost, lower, upper, integer, rows } = state;
  const position = new Int32Array(cost.length);
  kept.forEach((j, k) => {
    position[j] = k;
  });
  const endOf = (side: Side): End => (side === undefined ? undefined : rational(side, unit));
  const left = rows.filter((row) => !row.isGone);
  for (const row of left) dropFixed(state, row);
  return {
    cost: kept.map((j) => cost[j]),
    lower: kept.map((j) => endOf(lower[j])),
    upper: kept.map((j) => endOf(upper[j])),
    integer: kept.map((j) => integer[j]),
    rows: left.map((row) => ({
      columns: row.columns.map((j) => position[j]),
      coefficients: row.coefficients,
      lower: endOf(row.lower),
      upper: endOf(row.upper),
    })),
  };
}

/** The problem in a reduced program's terms: whatever is found for it is passed back. Undefined if it has no point. */
export function presolved(problem: MixedProblem): MixedProblem | undefined {
  const { incumbent, grid, budget } = problem;
  if (hasEmptyRange(problem.program)) return undefined;
  const state = stateOf({ ...problem.program, rows: [...problem.program.rows, ...(problem.cuts ?? [])] }, budget);
  for (let [round, changed] = [0, true]; changed && round < ROUNDS; round++) {
    changed = PASSES.filter((pass) => !state.isInfeasible && pass(state)).length > 0;
  }
  if (state.isInfeasible) return undefined;

  const { unit, cost, lower, undo } = state;
  const kept = [...cost.keys()].filter((j) => !isFixed(state, j));
  const { rows, ...columns } = programOf(state, kept);
  const ownRows = state.rows.slice(0, problem.program.rows.length).filter(({ isGone }) => !isGone).length;
  const program = { ...columns, rows: rows.slice(0, ownRows) };
  const offset = rational(
    cost.reduce((sum, price, j) => (isFixed(state, j) ? sum + price * (lower[j] as bigint) : sum), state.offset),
    unit,
  );
  const scale = rational(state.costScale);
  const reduced = (given: Rational): Rational => subtract(multiply(given, scale), offset);
  const restore = (point: Fractions): Fractions => {
    const values = lower.map((least) => rational(least ?? 0n, least ? unit : 1n));
    lowestTerms(point, budget).forEach((value, k) => {
      values[kept[k]] = value;
    });
    for (const step of undo.toReversed()) step(values);
    return overCommonDenominator(values);
  };
  let known: { readonly given: End; readonly own: End } = { given: undefined, own: undefined };
  return {
    ...problem,
    program,
    cuts: rows.slice(ownRows),
    grid: integerGrid(program) ?? (grid && { origin: reduced(grid.origin), step: multiply(grid.step, scale) }),
    incumbent: {
      cutoff() {
        const given = incumbent.cutoff();
        if (given !== known.given) known = { given, own: given && reduced(given) };
        return known.own;
      },
      offer: (point) => satisfies(program, point) && incumbent.offer(restore(point)),
      raise: (bound) => incumbent.raise(divide(add(bound, offset), scale)),
    },
  };
}
