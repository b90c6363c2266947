/**
 * Presolve: a smaller program with the same optimum, which is feasible or bounded exactly when the given one is. A bound
 * that the rows merely imply is written only where the variable had one already or is left with two values at most,
 * since a group relaxation must treat every declared bound as a constraint.
 */

import type { Budget } from "../core/budget.js";
import type { Point, Program } from "../core/program.js";
import { isEmptyRange, isFixed } from "../core/program.js";
import { fixDominatedItems, fixUnlocked } from "./dominance.js";
import { dropDependentEquations, roundToParity } from "./equations.js";
import { changeFreeBasis } from "./free.js";
import { probeBinaries } from "./probing.js";
import { freeQuotients } from "./quotients.js";
import { tidyRows } from "./rows.js";
import { removeSlacks } from "./slacks.js";
import { type Pass, type PresolveState, sorted } from "./state.js";
import { substituteUnits } from "./substitute.js";
import { translate } from "./translate.js";
import { mergeTwinColumns, mergeTwinRows } from "./twins.js";
import { restoreBounds } from "./unimodular.js";

export interface Reduction {
  readonly program: Program;
  /** A restored point costs this much more than the reduced one. */
  readonly offset: bigint;
  /** Turns any feasible point of `program` into a feasible point of the original. */
  restore(point: Point): Point;
}

const PASSES: readonly Pass[] = [
  fixUnlocked,
  fixDominatedItems,
  mergeTwinRows,
  removeSlacks,
  substituteUnits,
  changeFreeBasis,
  mergeTwinColumns,
  dropDependentEquations,
  roundToParity,
  probeBinaries,
  freeQuotients,
];

const ROUNDS = 10;
const PROBING_STEPS = 3_000_000;

/**
 * Undefined means that the program has no integer point. The reduced program may have no rows, or no columns. Its free
 * variables have linearly independent columns, unless one is in no row and has a cost.
 */
export function presolve(program: Program, budget: Budget): Reduction | undefined {
  const state: PresolveState = {
    cost: [...program.cost],
    lower: [...program.lower],
    upper: [...program.upper],
    rows: program.rows.map(sorted),
    offset: 0n,
    infeasible: program.lower.some((lower, j) => isEmptyRange(lower, program.upper[j])),
    undo: [],
    effort: PROBING_STEPS,
    budget,
  };
  // These come first, while the bounds are as they were written. A variable's two bounds may be written as two rows.
  mergeTwinRows(state);
  if (!state.infeasible) restoreBounds(state);
  tidyRows(state);
  if (!state.infeasible) translate(state);
  let idle = 0;
  for (let turn = 0; idle < PASSES.length && turn < ROUNDS * PASSES.length; turn++) {
    idle = run(state, PASSES[turn % PASSES.length]) ? 0 : idle + 1;
  }
  if (idle < PASSES.length) run(state, changeFreeBasis);
  if (state.infeasible) return undefined;
  translate(state);
  return compact(state);
}

function run(state: PresolveState, pass: Pass): boolean {
  if (state.infeasible || !pass(state)) return false;
  tidyRows(state);
  return true;
}

/** Renumbers the columns that are not fixed. */
function compact(state: PresolveState): Reduction {
  const { cost, lower, upper, rows, undo } = state;
  const kept: number[] = [];
  const position = cost.map((_, j) => (isFixed(state, j) ? -1 : kept.push(j) - 1));
  const restore = (reduced: Point): Point => {
    const point = position.map((k, j) => (k < 0 ? (lower[j] as bigint) : reduced[k]));
    for (let step = undo.length - 1; step >= 0; step--) undo[step](point);
    return point;
  };
  if (kept.length === cost.length) return { program: { cost, lower, upper, rows }, offset: state.offset, restore };
  const pick = <T>(values: readonly T[]): T[] => kept.map((j) => values[j]);
  const program: Program = {
    cost: pick(cost),
    lower: pick(lower),
    upper: pick(upper),
    rows: rows.map((row) => ({ ...row, columns: row.columns.map((j) => position[j]) })),
  };
  const offset = cost.reduce(
    (sum, price, j) => (position[j] < 0 && lower[j] ? sum + price * lower[j] : sum),
    state.offset,
  );
  return { program, offset, restore };
}
