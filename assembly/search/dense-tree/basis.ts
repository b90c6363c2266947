// Builds a tableau from the problem's rows, and drops the rows and columns that a subtree no longer needs. Rounding: the tableau only
// guides (see tableau.ts), so a row that is dropped by mistake can only weaken a bound.

import { Arena, clear, record, Vector, vector } from "../../core/memory";
import { NodeBox, roundInto } from "./box";
import { activityAt, spendAndTick } from "./problem";
import { isRedundant } from "./propagate";
import { appendRow, combine, dropRow, newTableau, padded, pivot, readPoint, Tableau, writableRow } from "./tableau";

/** The most that perturbing the costs may move the objective, whose true values are integers. */
const PERTURBATION: f64 = 0.02;
const SINGULAR: f64 = 1e-9;

@unmanaged
export class Builder {
  box: NodeBox;
  /** The costs that the tableau works with: slightly perturbed, so that ties do not stall the simplex. */
  cost: Vector<f64>;
  point: Vector<f64>;
  /** By variable: its slot, or ~i if it is basic in row i, or ABSENT. */
  place: Vector<i32>;
  /** By variable: the direction that it has in the basis being built, or BASIC. */
  wanted: Vector<f64>;
  /** The columns, or the slots, that the tableau is to keep. */
  kept: Vector<i32>;
  /** Whether a tableau is half built, and if so, the next slot to make basic once all its rows are there. */
  isBuilding: bool;
  nextSlot: i32;
}

const ABSENT = i32.MAX_VALUE;
const BASIC: f64 = 2;

export function newBuilder(arena: Arena, box: NodeBox): Builder {
  const problem = box.problem;
  const builder = record<Builder>(arena);
  builder.box = box;
  builder.cost = vector<f64>(arena, problem.columns);
  builder.point = vector<f64>(arena, problem.columns);
  builder.place = vector<i32>(arena, problem.columns + problem.rowCapacity);
  builder.wanted = vector<f64>(arena, problem.columns + problem.rowCapacity);
  builder.kept = vector<i32>(arena, problem.columns);
  return builder;
}

/** Starts on the tableau in which every row's activity is basic, and every column rests at its cheaper bound. */
export function startFirstTableau(builder: Builder, address: usize): void {
  const box = builder.box;
  const problem = box.problem;
  for (let j = 0; j < problem.columns; j++) {
    const cost = problem.cost[j];
    const direction: f64 = cost < 0 ? -1 : 1;
    const share = PERTURBATION / ((problem.columns as f64) * max(1, box.upper[j] - box.lower[j]));
    const scatter = 0.5 + (((j + 1) * 0x9e3779b1) as u32 as f64) / 0x200000000;
    builder.cost[j] = cost + direction * scatter * min(share, 1e-5 * (1 + abs(cost)));
    builder.wanted[j] = direction;
    builder.point[j] = cost < 0 ? box.upper[j] : box.lower[j];
    builder.kept[j] = j;
  }
  start(builder, address, problem.rowCapacity, problem.columns);
}

/** Lays out a tableau with no rows, whose slots hold the first `width` kept columns, at the builder's point. */
function start(builder: Builder, address: usize, capacity: i32, width: i32): void {
  const problem = builder.box.problem;
  const tableau = newTableau(address, problem, capacity, width);
  clear(tableau.reducedCost, padded(width));
  for (let k = 0; k < width; k++) {
    const j = builder.kept[k];
    tableau.nonbasic[k] = j;
    tableau.reducedCost[k] = builder.cost[j];
    tableau.rest[k] = builder.point[j];
    tableau.direction[k] = builder.wanted[j];
  }
  tableau.objective = 0;
  for (let j = 0; j < problem.columns; j++) tableau.objective += problem.cost[j] * builder.point[j];
  locate(builder, tableau);
  builder.isBuilding = true;
  builder.nextSlot = 0;
}

/** Goes on building `tableau` until it is complete, or until the deadline. Says whether it is complete. */
export function finishBuilding(builder: Builder, tableau: Tableau): bool {
  const problem = tableau.problem;
  while (builder.isBuilding) {
    if (tableau.height < problem.rows) expressRow(builder, tableau, tableau.height);
    else if (builder.nextSlot === tableau.width) builder.isBuilding = false;
    else if (tableau.direction[builder.nextSlot++] === BASIC) makeBasic(builder, tableau, builder.nextSlot - 1);
    if (problem.work > problem.deadline) break;
  }
  return !builder.isBuilding;
}

function locate(builder: Builder, tableau: Tableau): void {
  const problem = tableau.problem;
  for (let j = 0; j < problem.columns + problem.rows; j++) builder.place[j] = ABSENT;
  for (let k = 0; k < tableau.width; k++) builder.place[tableau.nonbasic[k]] = k;
  for (let i = 0; i < tableau.height; i++) builder.place[tableau.basic[i]] = ~i;
}

/** Appends row i of the problem, while every column is still nonbasic. */
function expressRow(builder: Builder, tableau: Tableau, i: i32): void {
  const problem = tableau.problem;
  const length = padded(tableau.width);
  const row = appendRow(tableau, problem.columns + i, activityAt(problem, i, builder.point));
  for (let k = problem.start[i], end = problem.start[i + 1]; k < end; k++) {
    const place = builder.place[problem.column[k]];
    if (place !== ABSENT) row[place] = problem.entry[k];
  }
  tableau.weight[tableau.height - 1] = 1 + combine(row, row, 0, row, length);
  spendAndTick(problem, length);
}

/** Starts on the same basis afresh, in the same memory, which sheds the rounding errors of the pivots so far. */
export function startRebuilding(builder: Builder, old: Tableau, capacity: i32): void {
  const box = builder.box;
  const problem = box.problem;
  readPoint(old, box, builder.point);
  locate(builder, old);
  let width = 0;
  for (let j = 0; j < problem.columns + problem.rows; j++) {
    const place = builder.place[j];
    builder.wanted[j] = place < 0 || place === ABSENT ? BASIC : old.direction[place];
    if (j >= problem.columns || place === ABSENT) continue;
    builder.kept[width++] = j;
    if (place < 0) builder.point[j] = roundInto(box, j, builder.point[j]);
  }
  start(builder, changetype<usize>(old), capacity, width);
}

/** Pivots `slot` into the best row whose variable is wanted out of the basis. If there is none, it stays at a bound. */
function makeBasic(builder: Builder, tableau: Tableau, slot: i32): void {
  let best = -1;
  let largest = SINGULAR;
  for (let i = 0; i < tableau.height; i++) {
    const size = abs(tableau.row[i][slot]);
    if (size > largest && builder.wanted[tableau.basic[i]] !== BASIC) {
      best = i;
      largest = size;
    }
  }
  if (best < 0) {
    tableau.direction[slot] = tableau.reducedCost[slot] < 0 ? -1 : 1;
    return;
  }
  const j = tableau.basic[best];
  const direction = builder.wanted[j];
  pivot(tableau, best, slot, direction < 0 ? builder.box.upper[j] : builder.box.lower[j], direction);
}

/** Drops the tableau's rows and slots that no longer matter in the current box. */
export function narrow(builder: Builder, tableau: Tableau): void {
  const box = builder.box;
  for (let r = tableau.height - 1; r >= 0; r--) {
    const i = tableau.basic[r] - box.problem.columns;
    if (i >= 0 && box.seemsRedundant[i] && isRedundant(box, i)) dropRow(tableau, r);
  }
  dropFixedColumns(builder, tableau);
}

/** Drops the fixed columns' slots, once there are enough to repay the copying. Fixed activities stay, since they carry the duals. */
function dropFixedColumns(builder: Builder, tableau: Tableau): void {
  const problem = tableau.problem;
  const box = builder.box;
  const kept = builder.kept;
  let width = 0;
  for (let k = 0; k < tableau.width; k++) {
    const j = tableau.nonbasic[k];
    kept[width] = k;
    const isSettled = box.lower[j] === box.upper[j] && tableau.rest[k] === box.lower[j];
    width += i32(!isSettled || j >= problem.columns);
  }
  if (width + 8 > tableau.width - (tableau.width >> 2)) return;
  tableau.width = width;
  for (let k = 0; k < width; k++) {
    tableau.nonbasic[k] = tableau.nonbasic[kept[k]];
    tableau.rest[k] = tableau.rest[kept[k]];
    tableau.direction[k] = tableau.direction[kept[k]];
  }
  gather(tableau.reducedCost, tableau.reducedCost, kept, width);
  for (let i = 0; i < tableau.height; i++) {
    const source = tableau.row[i];
    tableau.weight[i] = 1 + gather(writableRow(tableau, i), source, kept, width);
    spendAndTick(problem, width);
  }
}

/** Fills a padded row with the kept slots of `source`, and returns its squared length. */
function gather(target: Vector<f64>, source: Vector<f64>, kept: Vector<i32>, width: i32): f64 {
  let squares: f64 = 0;
  for (let k = 0; k < width; k++) {
    const entry = source[kept[k]];
    target[k] = entry;
    squares += entry * entry;
  }
  for (let k = width; k < padded(width); k++) target[k] = 0;
  return squares;
}
