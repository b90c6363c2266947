// Choosing the variable to branch on. A pseudo-cost is the average rise of the objective for each unit that a variable
// was pushed down, or up. Until it is reliable, both branches are tried for a few pivots (strong branching).
// Rounding: the scores only guide, and may overflow. A bound moves only when relaxation.ts has proved the other branch empty.

import { Arena, record, Vector, vector, zeroVector } from "../../core/memory";
import { backtrackTo, hold, infer, letGo, tighten } from "./box";
import { isFractional } from "./points";
import { spend } from "./problem";
import { deduce, LpResult, Relaxation, solveNodeLp } from "./relaxation";
import { fork, Tableau } from "./tableau";

export enum Choice {
  /** `column`, `value` and `downFirst` are set. */
  Branch,
  /** No variable is fractional. */
  Integral,
  /** Strong branching proved one branch empty, and the box is now the other branch. */
  Tightened,
  /** The deadline passed before a column was chosen. */
  Interrupted,
}

/** How many observations make a pseudo-cost reliable. */
const RELIABLE: f64 = 2;
/** A branch that is infeasible counts as this many times the usual gain. */
const INFEASIBLE_GAIN: f64 = 4;
const STRONG_PIVOTS = 16;
/** The choice ends when this many candidates in a row have not beaten the best. */
const LOOKAHEAD = 6;

@unmanaged
export class Brancher {
  relaxation: Relaxation;
  /** The host fills this in. Only the fractional variables of highest priority are considered. */
  priority: Vector<f64>;
  /** Sums and counts of unit gains, at 2j for down and 2j + 1 for up. The last pair covers all columns. */
  gains: Vector<f64>;
  counts: Vector<f64>;
  /** The share of all work that strong branching may take, and the work that it has taken. */
  strongShare: f64;
  strongWork: f64;

  /** The tableau rows of the fractional variables. */
  candidates: Vector<i32>;
  scores: Vector<f64>;
  column: i32;
  value: f64;
  downFirst: bool;
}

export function newBrancher(arena: Arena, relaxation: Relaxation): Brancher {
  const problem = relaxation.problem;
  const brancher = record<Brancher>(arena);
  brancher.relaxation = relaxation;
  brancher.priority = zeroVector<f64>(arena, problem.columns);
  brancher.gains = zeroVector<f64>(arena, 2 * problem.columns + 2);
  brancher.counts = zeroVector<f64>(arena, 2 * problem.columns + 2);
  brancher.candidates = vector<i32>(arena, problem.rowCapacity);
  brancher.scores = vector<f64>(arena, problem.rowCapacity);
  return brancher;
}

/** Records what came of pushing `column` by `distance`, which is negative for down: the objective rose by `gain`. */
export function learn(brancher: Brancher, column: i32, distance: f64, result: LpResult, gain: f64): void {
  const gains = brancher.gains;
  const counts = brancher.counts;
  const own = 2 * column + i32(distance > 0);
  const all = 2 * brancher.relaxation.problem.columns + i32(distance > 0);
  counts[own] += 1;
  if (result === LpResult.Infeasible) {
    gains[own] += (INFEASIBLE_GAIN * (gains[all] + 1)) / (counts[all] + 1);
    return;
  }
  const unitGain = gain > 0 && gain < Infinity ? gain / abs(distance) : 0;
  gains[own] += unitGain;
  gains[all] += unitGain;
  counts[all] += 1;
}

function expectedGain(brancher: Brancher, column: i32, distance: f64): f64 {
  let at = 2 * column + i32(distance > 0);
  if (brancher.counts[at] === 0) at = 2 * brancher.relaxation.problem.columns + i32(distance > 0);
  return abs(distance) * (brancher.counts[at] === 0 ? 1 : brancher.gains[at] / brancher.counts[at]);
}

function score(downGain: f64, upGain: f64): f64 {
  return (downGain + 1e-4) * (upGain + 1e-4);
}

/** Lists the fractional variables of highest priority, and returns their number. */
export function listCandidates(brancher: Brancher, tableau: Tableau): i32 {
  const box = brancher.relaxation.box;
  let count = 0;
  let highest = -Infinity;
  for (let i = 0, columns = box.problem.columns; i < tableau.height; i++) {
    const j = tableau.basic[i];
    const value = tableau.value[i];
    if (j >= columns || brancher.priority[j] < highest) continue;
    if (!(isFractional(value) && value > box.lower[j] && value < box.upper[j])) continue;
    if (brancher.priority[j] > highest) count = 0;
    highest = brancher.priority[j];
    brancher.candidates[count++] = i;
  }
  spend(box.problem, 3 * tableau.height);
  return count;
}

/** Chooses how to branch at the optimal `tableau`. There is room above it for a fork. */
export function choose(brancher: Brancher, tableau: Tableau): Choice {
  const problem = tableau.problem;
  const count = listCandidates(brancher, tableau);
  if (count === 0) return Choice.Integral;
  for (let c = 0; c < count; c++) {
    const j = tableau.basic[brancher.candidates[c]];
    const value = tableau.value[brancher.candidates[c]];
    const downGain = expectedGain(brancher, j, floor(value) - value);
    brancher.scores[c] = score(downGain, expectedGain(brancher, j, ceil(value) - value));
  }
  spend(problem, 10 * count);

  let best: f64 = -1;
  let hasTried = false;
  for (let left = count, failures = 0; left > 0 && failures < LOOKAHEAD; left--, failures++) {
    const i = takeBest(brancher, left);
    const j = tableau.basic[i];
    const value = tableau.value[i];
    const mayTry = count > 1 && brancher.strongWork < brancher.strongShare * problem.work;
    const tries = mayTry && min(brancher.counts[2 * j], brancher.counts[2 * j + 1]) < RELIABLE;
    // The pseudo-costs keep what strong branching has learnt, so one column for each call is enough to finish in the end.
    if (tries && hasTried && problem.work > problem.deadline) return Choice.Interrupted;
    hasTried = hasTried || tries;
    const downGain = tries
      ? strongBranch(brancher, tableau, j, value, true)
      : expectedGain(brancher, j, floor(value) - value);
    // An infinite gain is a proof only if it comes from strong branching. A pseudo-cost can be infinite by overflow.
    if (tries && downGain === Infinity && infer(brancher.relaxation.box, j, false, ceil(value)))
      return Choice.Tightened;
    const upGain = tries
      ? strongBranch(brancher, tableau, j, value, false)
      : expectedGain(brancher, j, ceil(value) - value);
    if (tries && upGain === Infinity && infer(brancher.relaxation.box, j, true, floor(value))) return Choice.Tightened;
    if (best < 0 || score(downGain, upGain) > best) {
      best = score(downGain, upGain);
      failures = 0;
      brancher.column = j;
      brancher.value = value;
      brancher.downFirst = downGain < upGain;
    }
    if (!mayTry) break;
  }
  return Choice.Branch;
}

/** Removes the best of the first `count` candidates, and returns its row. */
function takeBest(brancher: Brancher, count: i32): i32 {
  let best = 0;
  for (let c = 1; c < count; c++) if (brancher.scores[c] > brancher.scores[best]) best = c;
  const row = brancher.candidates[best];
  brancher.candidates[best] = brancher.candidates[count - 1];
  brancher.scores[best] = brancher.scores[count - 1];
  return row;
}

/** The gain of one branch after a few pivots. It is infinite only if the branch is proved empty. */
function strongBranch(brancher: Brancher, tableau: Tableau, column: i32, value: f64, isDown: bool): f64 {
  const relaxation = brancher.relaxation;
  const problem = relaxation.problem;
  const box = relaxation.box;
  const started = problem.work;
  const deadline = problem.deadline;
  const before = hold(box.latest);
  const child = fork(tableau);
  const target = isDown ? floor(value) : ceil(value);
  tighten(box, column, isDown, target);
  problem.deadline = Infinity;
  const result = deduce(relaxation) ? solveNodeLp(relaxation, child, STRONG_PIVOTS) : LpResult.Infeasible;
  problem.deadline = deadline;
  backtrackTo(box, before);
  letGo(box, before);
  brancher.strongWork += problem.work - started;
  const gain = child.objective - tableau.objective;
  learn(brancher, column, target - value, result, gain);
  const isEmpty = result === LpResult.Infeasible || result === LpResult.TooCostly;
  return isEmpty ? Infinity : gain > 0 && gain < Infinity ? gain : 0;
}
