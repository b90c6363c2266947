/**
 * The primal simplex method with bounded variables, in exact arithmetic. While a basic variable is out of bounds it
 * minimises the sum of the violations. Doubles propose the entering variable; only an exact pass declares the end.
 */
import { type Budget, spend } from "../../core/budget.js";
import { abs, approximate, dot, zeros } from "../../core/integer.js";
import type { Program } from "../../core/program.js";
import { bigintWork } from "../../core/work.js";
import {
  basicValues,
  dotColumn,
  pivot,
  prices,
  type Tableau,
  type TableauStart,
  tableauAt,
  transformed,
} from "./tableau.js";

/** The numbers here are integers over `tableau.determinant`. */
export interface LpSolution {
  readonly status: "optimal" | "infeasible" | "unbounded";
  readonly tableau: Tableau;
  /** The last vertex, one value for each column of the program, and its cost. */
  readonly point: readonly bigint[];
  readonly objective: bigint;
  /** A price for each row: at least 0 on a lower side, at most 0 on an upper. If infeasible, these are Farkas's proof. */
  readonly duals: readonly bigint[];
  /** If unbounded, a feasible direction of falling cost. */
  readonly ray?: readonly bigint[];
}

/** The entering variable, and whether it rises (1) or falls (-1). */
type Entering = { readonly entering: number; readonly direction: bigint };

/** After this many pivots without progress, Bland's rule takes over, which cannot cycle. */
const PATIENCE = 40;

export function solveLp(program: Program, budget: Budget, start: TableauStart = { basis: [] }): LpSolution {
  const tableau = tableauAt(program, start, budget);
  const { basis, lower, upper, cost, resting } = tableau;
  const n = program.cost.length;
  const propose = floatPricing(tableau, budget);
  let values = basicValues(tableau);
  const solution = (status: LpSolution["status"], duals: bigint[], ray?: bigint[]): LpSolution => {
    const all = resting.map((value) => (value === 0n ? 0n : value * tableau.determinant));
    for (let i = 0; i < basis.length; i++) all[basis[i]] = values[i];
    const point = all.slice(0, n);
    return { status, tableau, point, objective: dot(program.cost, point), duals, ray };
  };
  if (lower.some((side, j) => side !== undefined && side > (upper[j] ?? side))) {
    return solution("infeasible", zeros(basis.length));
  }

  const entries = program.rows.reduce((sum, row) => sum + row.columns.length, cost.length);
  for (let stalled = 0; ; ) {
    const { determinant } = tableau;
    const operation = bigintWork(determinant);
    spend(budget, 1000 + (10 + basis.length / 2) * (basis.length + 2) * operation);
    const violations = basis.map((j, i) => violation(values[i], determinant, lower[j], upper[j]));
    const feasible = violations.every((sign) => sign === 0n);
    const duals = prices(tableau, feasible ? basis.map((j) => cost[j]) : violations);
    const moveOf = (j: number): Entering | undefined => improvingMove(tableau, j, duals, feasible);
    let move = stalled < PATIENCE ? moveOf(propose(duals, feasible)) : undefined;
    for (let j = 0; !move && j < cost.length; j++) {
      move = moveOf(j);
      if (j % 64 === 0) spend(budget, (Math.min(64, cost.length) * entries * operation) / cost.length);
    }
    if (!move) return solution(feasible ? "optimal" : "infeasible", duals);

    const { entering, direction } = move;
    const column = transformed(tableau, entering);
    const block = ratioTest(tableau, move, column, values, violations);
    if (!block) {
      const ray = zeros(cost.length);
      ray[entering] = direction * determinant;
      for (let i = 0; i < basis.length; i++) ray[basis[i]] = -direction * column[i];
      return solution("unbounded", duals, ray.slice(0, n));
    }
    stalled = block.room === 0n ? stalled + 1 : 0;
    const { position, rest, room, rate } = block;
    // The entering variable moves by room / rate, and the new determinant is the old one, or the rate of a pivot.
    if (position < 0) {
      values = values.map((value, i) => value - direction * room * column[i]);
      resting[entering] = rest;
    } else {
      values = values.map((value, i) => (value * rate - direction * room * column[i]) / determinant);
      values[position] = resting[entering] * rate + direction * room;
      pivot(tableau, position, entering, column, rest, budget);
    }
  }
}

/** -1 below the lower bound, 1 above the upper, 0 between. */
function violation(value: bigint, determinant: bigint, lower?: bigint, upper?: bigint): bigint {
  if (lower !== undefined && value < lower * determinant) return -1n;
  return upper !== undefined && value > upper * determinant ? 1n : 0n;
}

function improvingMove(tableau: Tableau, j: number, duals: readonly bigint[], feasible: boolean): Entering | undefined {
  const { isBasic, cost, determinant, columns, resting, lower, upper } = tableau;
  if (j < 0 || isBasic[j]) return undefined;
  const reducedCost = (feasible ? cost[j] * determinant : 0n) - dotColumn(duals, columns[j]);
  if (reducedCost < 0n && resting[j] !== upper[j]) return { entering: j, direction: 1n };
  return reducedCost > 0n && resting[j] !== lower[j] ? { entering: j, direction: -1n } : undefined;
}

/** Returns a function that guesses the entering variable: the one whose reduced cost is steepest for its column's length, or -1. */
function floatPricing(tableau: Tableau, budget: Budget): (duals: readonly bigint[], feasible: boolean) => number {
  const { columns, isBasic, resting, lower, upper } = tableau;
  const cost = tableau.cost.map(Number);
  const entries = columns.map((column) => column.entries.map(Number));
  const lengths = entries.map((column) => column.reduce((sum, entry) => sum + Math.abs(entry), 1e-9));
  const costWeight = 0.5 / cost.reduce((most, c, j) => Math.max(most, Math.abs(c) / lengths[j]), 1e-300);
  const work = entries.reduce((sum, column) => sum + 20 + 3 * column.length, 0);
  spend(budget, 15 * work);
  const steepness = new Float64Array(columns.length);
  let priced: readonly bigint[] = [];
  let wasFeasible = false;
  let queue: number[] | undefined;
  return (duals, feasible) => {
    // A move from bound to bound leaves the prices as they were, so the next best is already known.
    if (feasible === wasFeasible && duals.length > 0 && duals.every((price, i) => price === priced[i])) {
      queue ??= [...steepness.keys()].filter((j) => steepness[j] > 0).sort((a, b) => steepness[a] - steepness[b]);
      const next = queue.pop();
      if (next !== undefined) return next;
    }
    [priced, wasFeasible, queue] = [duals, feasible, undefined];
    spend(budget, work);
    const y = duals.map((price) => approximate(price, tableau.determinant));
    let best = -1;
    for (let j = 0; j < columns.length; j++) {
      const { rows } = columns[j];
      let slope = feasible ? cost[j] : 0;
      for (let k = 0; k < rows.length; k++) slope -= y[rows[k]] * entries[j][k];
      // On the way to feasibility, cheap columns are preferred: they tend to be the optimal ones.
      const bias = feasible ? 1 : 1 + (Math.sign(slope) * costWeight * cost[j]) / lengths[j];
      const canMove = !isBasic[j] && resting[j] !== (slope < 0 ? upper[j] : lower[j]);
      steepness[j] = canMove ? (Math.abs(slope) / lengths[j]) * bias : 0;
      if (steepness[j] > (best < 0 ? 0 : steepness[best])) best = j;
    }
    if (best >= 0) steepness[best] = 0;
    return best;
  };
}

/** The variable in `position` (-1 for the entering one) meets its bound `rest` after a step of room / rate. */
type Blocking = { readonly position: number; readonly rest: bigint; readonly room: bigint; readonly rate: bigint };

function ratioTest(
  { basis, lower, upper, resting, determinant }: Tableau,
  { entering, direction }: Entering,
  column: readonly bigint[],
  values: readonly bigint[],
  violations: readonly bigint[],
): Blocking | undefined {
  const far = direction > 0n ? upper[entering] : lower[entering];
  let first: Blocking | undefined =
    far === undefined ? undefined : { position: -1, rest: far, room: abs(far - resting[entering]), rate: 1n };
  basis.forEach((j, position) => {
    if (column[position] === 0n) return;
    const rises = column[position] < 0n === direction > 0n;
    if (violations[position] === (rises ? 1n : -1n)) return;
    const rest = rises === (violations[position] === 0n) ? upper[j] : lower[j];
    if (rest === undefined) return;
    const room = abs(rest * determinant - values[position]);
    const rate = abs(column[position]);
    const excess = first ? room * first.rate - first.room * rate : -1n;
    const winsTie = excess === 0n && first !== undefined && first.position >= 0 && j < basis[first.position];
    if (excess < 0n || winsTie) first = { position, rest, room, rate };
  });
  return first;
}
