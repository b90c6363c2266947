/**
 * Presolve: a smaller program with the same optimum, which is feasible or bounded exactly when the given one is. It takes linear,
 * pure and mixed programs. The passes below run in turn until none changes anything, and `tidyRows` follows each that does.
 *
 * Most passes stop at a fixed amount of work. The Hermite form of the free columns is needed for a search to end at all, so only
 * the time and memory limits stop that one.
 */

import type { Budget } from "../core/budget.js";
import { gcdOf, lcm } from "../core/integer.js";
import { bitLength } from "../core/lehmer.js";
import type { Program } from "../core/program.js";
import { entriesOf, hasEmptyRange, isFixed, isInteger, isPure, withUnit } from "../core/program.js";
import { rational } from "../core/rational.js";
import type { Steps } from "../core/work.js";
import { MILLISECOND } from "../core/work.js";
import type { Tightening } from "./bounds.js";
import { fixByDuality, fixDominatedItems } from "./dominance.js";
import { dropDependentEquations, roundToParity } from "./equations.js";
import { changeFreeBasis } from "./free.js";
import { mergeParallelColumns, mergeParallelRows } from "./parallel.js";
import type { Postsolve, Reduction } from "./postsolve.js";
import { restore } from "./postsolve.js";
import { probeBinaries } from "./probing.js";
import { freeQuotients } from "./quotients.js";
import { tidyRows } from "./rows.js";
import { removeSlacks } from "./slacks.js";
import type { PresolveState } from "./state.js";
import { sorted } from "./state.js";
import { substituteColumns } from "./substitute.js";
import { translate } from "./translate.js";
import { restoreBounds } from "./unimodular.js";

interface Pass {
  /** Returns whether it changed anything. It may count on the rows holding no fixed column. */
  readonly run: (state: PresolveState) => boolean;
  /** "points": every feasible point stays one, in the same columns. "optimum": some optimal point can be restored. */
  readonly keeps: "points" | "optimum";
  /** It rests on every column being an integer. */
  readonly isForPure?: boolean;
  /** It is quick, and never takes a cut for one of the program's own rows, so a tree may run it each time that it restarts. */
  readonly suitsRestarts?: boolean;
}

const PASSES: readonly Pass[] = [
  { run: fixByDuality, keeps: "optimum", suitsRestarts: true },
  { run: fixDominatedItems, keeps: "optimum", isForPure: true },
  { run: mergeParallelRows, keeps: "points" },
  { run: removeSlacks, keeps: "optimum" },
  { run: substituteColumns, keeps: "optimum", suitsRestarts: true },
  { run: changeFreeBasis, keeps: "optimum", isForPure: true },
  { run: mergeParallelColumns, keeps: "optimum" },
  { run: dropDependentEquations, keeps: "points", isForPure: true },
  { run: roundToParity, keeps: "points", isForPure: true },
  { run: probeBinaries, keeps: "points", isForPure: true },
  { run: freeQuotients, keeps: "optimum", isForPure: true },
];

const ROUNDS = 10;
/** The work that probing may take in all. A large program has more binaries to try, and its other passes take longer too. */
const PROBING_WORK = { least: 16 * MILLISECOND, perEntry: 1000 };
/** The unit is made finer so that a row of one continuous column can become an exact bound, but only up to this many bits. */
const UNIT_BITS = 96;

function finerUnit(program: Program): bigint {
  const { rows, unit = 1n } = program;
  let factor = 1n;
  for (const { columns, coefficients } of isPure(program) ? [] : rows) {
    const k = columns.length <= 2 ? columns.findIndex((j) => !isInteger(program, j)) : -1;
    const next = k < 0 || factor % coefficients[k] === 0n ? factor : lcm(factor, coefficients[k]);
    if (next !== factor && bitLength(next * unit) <= UNIT_BITS) factor = next;
  }
  return unit * factor;
}

function stateOf(given: Program, tightening: Tightening, budget: Budget): PresolveState {
  const { cost, lower, upper, rows, integer, unit = 1n } = withUnit(given, finerUnit(given));
  return {
    cost: [...cost],
    lower: [...lower],
    upper: [...upper],
    rows: rows.map(sorted),
    integer,
    unit,
    costScale: 1n,
    offset: 0n,
    infeasible: hasEmptyRange(given),
    undo: [],
    tightening,
    tidy: { rows: new Set(), bounds: { lower, upper } },
    probingWork: Math.max(PROBING_WORK.least, PROBING_WORK.perEntry * entriesOf(given)),
    budget,
  };
}

function run(state: PresolveState, pass: Pass["run"]): boolean {
  if (state.infeasible || !pass(state)) return false;
  tidyRows(state);
  return true;
}

/** Runs the chosen passes in turn, one to a step. Returns whether they came to rest. */
function* runPasses(state: PresolveState, isChosen: (pass: Pass) => boolean): Steps<boolean> {
  const passes = PASSES.filter((pass) => isChosen(pass) && (isPure(state) || !pass.isForPure));
  const work = 100 * entriesOf(state);
  tidyRows(state);
  let idle = 0;
  for (let turn = 0; idle < passes.length && turn < ROUNDS * passes.length; turn++) {
    if (work > MILLISECOND / 10) yield work;
    idle = run(state, passes[turn % passes.length].run) ? 0 : idle + 1;
  }
  return idle === passes.length;
}

export type Presolved = Reduction & { readonly postsolve: Postsolve };

/** Renumbers the columns that are not fixed, and takes the coarsest unit. A program with only integers left comes out pure. */
function compact(state: PresolveState): Presolved | undefined {
  if (state.infeasible) return undefined;
  const { cost, lower, upper, integer, unit, costScale } = state;
  const kept: number[] = [];
  const position = cost.map((_, j) => (isFixed(state, j) ? -1 : kept.push(j) - 1));
  const pick = <T>(values: readonly T[]): T[] => kept.map((j) => values[j]);
  const rows =
    kept.length === cost.length
      ? state.rows
      : state.rows.map((row) => ({ ...row, columns: row.columns.map((j) => position[j]) }));
  let program: Program = { cost: pick(cost), lower: pick(lower), upper: pick(upper), rows };
  if (integer) {
    const sides = [...program.lower, ...program.upper, ...rows.flatMap((row) => [row.lower, row.upper])];
    const coarse = withUnit({ ...program, unit }, unit / gcdOf([unit, ...sides.filter((side) => side !== undefined)]));
    program = kept.every((j) => integer[j]) ? { ...coarse, unit: undefined } : { ...coarse, integer: pick(integer) };
  }
  const offset = cost.reduce(
    (sum, price, j) => (position[j] < 0 && lower[j] ? sum + price * lower[j] : sum),
    state.offset,
  );
  const postsolve = { steps: state.undo, unit, position, fixed: lower };
  return {
    program,
    offset: rational(offset, unit),
    costScale,
    postsolve,
    restore: (point) => restore(postsolve, point),
  };
}

/**
 * Every reduction. Undefined means that the program has no point. What is left may have no rows, or no columns. In a pure program,
 * the free columns end up linearly independent, unless one is in no row and has a cost.
 */
export function* presolve(program: Program, budget: Budget): Steps<Presolved | undefined> {
  // A group must treat every declared bound as a constraint, so a pure program gains no bound where it had none.
  const state = stateOf(program, isPure(program) ? "declared" : "worthwhile", budget);
  if (!isPure(program)) {
    yield* runPasses(state, () => true);
    return compact(state);
  }
  // These come first, while the bounds are as they were written. A column's two bounds may be written as two rows.
  mergeParallelRows(state);
  if (!state.infeasible) restoreBounds(state);
  tidyRows(state);
  if (!state.infeasible) translate(state);
  if (!(yield* runPasses(state, () => true))) run(state, changeFreeBasis);
  if (!state.infeasible) translate(state);
  return compact(state);
}

/** The quick reductions, for a tree that has fixed many columns. Implied bounds help a tree, so the useful ones are written. */
export function* presolveAgain(program: Program, budget: Budget): Steps<Presolved | undefined> {
  const state = stateOf(program, "worthwhile", budget);
  yield* runPasses(state, ({ suitsRestarts = false }) => suitsRestarts);
  return compact(state);
}

/** A pure program with the same columns and exactly the same points, for lists and counts. Undefined if it has none. */
export function* presolveKeepingPoints(program: Program, budget: Budget): Steps<Program | undefined> {
  const state = stateOf(program, "declared", budget);
  yield* runPasses(state, ({ keeps }) => keeps === "points");
  const { cost, lower, upper, rows } = state;
  return state.infeasible ? undefined : { cost, lower, upper, rows };
}
