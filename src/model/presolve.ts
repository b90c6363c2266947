/**
 * Presolve: a smaller program with the same optimum, which is feasible or bounded exactly when the given one is. A bound
 * that the rows merely imply is written only where the variable had one already or is left with two values at most,
 * since a group relaxation must treat every declared bound as a constraint.
 */
import type { Budget } from "../exact/budget.js";
import type { Point, Program } from "../exact/program.js";
import { isEmptyRange } from "./bounds.js";
import { fixDominatedItems, fixUnlocked } from "./presolve/dominance.js";
import { dropDependentEquations, roundToParity } from "./presolve/equations.js";
import { changeFreeBasis } from "./presolve/free.js";
import { probeBinaries } from "./presolve/probing.js";
import { freeQuotients } from "./presolve/quotients.js";
import { tidyRows } from "./presolve/rows.js";
import { substituteUnits } from "./presolve/substitute.js";
import { mergeTwinColumns, mergeTwinRows } from "./presolve/twins.js";
import { isFixed, type Pass, sorted, type Work } from "./presolve/work.js";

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
  const work: Work = {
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
  tidyRows(work);
  let idle = 0;
  for (let turn = 0; idle < PASSES.length && turn < ROUNDS * PASSES.length; turn++) {
    idle = run(work, PASSES[turn % PASSES.length]) ? 0 : idle + 1;
  }
  if (idle < PASSES.length) run(work, changeFreeBasis);
  return work.infeasible ? undefined : compact(work);
}

function run(work: Work, pass: Pass): boolean {
  if (work.infeasible || !pass(work)) return false;
  tidyRows(work);
  return true;
}

/** Renumbers the columns that are not fixed. */
function compact(work: Work): Reduction {
  const { cost, lower, upper, rows, undo } = work;
  const kept: number[] = [];
  const position = cost.map((_, j) => (isFixed(work, j) ? -1 : kept.push(j) - 1));
  const restore = (reduced: Point): Point => {
    const point = position.map((k, j) => (k < 0 ? (lower[j] as bigint) : reduced[k]));
    for (let step = undo.length - 1; step >= 0; step--) undo[step](point);
    return point;
  };
  if (kept.length === cost.length) return { program: { cost, lower, upper, rows }, offset: work.offset, restore };
  const pick = <T>(values: readonly T[]): T[] => kept.map((j) => values[j]);
  const program: Program = {
    cost: pick(cost),
    lower: pick(lower),
    upper: pick(upper),
    rows: rows.map((row) => ({ ...row, columns: row.columns.map((j) => position[j]) })),
  };
  const offset = cost.reduce(
    (sum, price, j) => (position[j] < 0 && lower[j] ? sum + price * lower[j] : sum),
    work.offset,
  );
  return { program, offset, restore };
}
