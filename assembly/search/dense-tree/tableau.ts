// A condensed dense tableau: one row for each basic variable, one slot for each nonbasic one. When the variable in slot k rises by 1,
// the basic variable of row i rises by row[i][k], and the objective by reducedCost[k].
//
// Tableaux are stacked in memory. A fork shares its parent's rows until it writes to them, and a pivot rewrites a row anyway, so
// keeping a node's tableau for its other child costs next to nothing.
//
// Rounding: no error is bounded, and an entry may even be NaN. The tableau only guides, and proof.ts checks what it claims.

import { Arena, clear, copy, take, Vector, vector } from "../../core/memory";
import { NodeBox } from "./box";
import { Problem, spend, spendAndTick } from "./problem";

/** Entries below this are taken for zeros that rounding has blurred. */
const NEGLIGIBLE: f64 = 1e-13;

/** A tableau is the arena for its own arrays and rows, and its forks start at its `top`. */
@unmanaged
export class Tableau extends Arena {
  problem: Problem;
  height: i32;
  width: i32;
  objective: f64;

  basic: Vector<i32>;
  row: Vector<Vector<f64>>;
  value: Vector<f64>;
  /** 1 + the squared length of the row: the exact weight for steepest-edge pricing. */
  weight: Vector<f64>;

  nonbasic: Vector<i32>;
  reducedCost: Vector<f64>;
  /** Where the variable rests, and the way it may move from there: 1 up, -1 down, 0 if it is fixed. */
  rest: Vector<f64>;
  direction: Vector<f64>;
}

/** Rows are padded with zeros to a multiple of four slots. */
export function padded(width: i32): i32 {
  return (width + 3) & ~3;
}

/** The most memory that a tableau of this shape takes. */
export function tableauBytes(height: i32, width: i32): f64 {
  return 256 + (height as f64) * 24 + ((height + 4) as f64) * (padded(width) as f64) * 8;
}

/** An empty tableau at `address`, with room for `capacity` rows. */
export function newTableau(address: usize, problem: Problem, capacity: i32, width: i32): Tableau {
  const tableau = changetype<Tableau>(address);
  tableau.top = address;
  take(tableau, offsetof<Tableau>());
  tableau.problem = problem;
  tableau.height = 0;
  tableau.width = width;
  tableau.basic = vector<i32>(tableau, capacity);
  tableau.row = vector<Vector<f64>>(tableau, capacity);
  tableau.value = vector<f64>(tableau, capacity);
  tableau.weight = vector<f64>(tableau, capacity);
  tableau.nonbasic = vector<i32>(tableau, width);
  tableau.reducedCost = vector<f64>(tableau, padded(width));
  tableau.rest = vector<f64>(tableau, width);
  tableau.direction = vector<f64>(tableau, width);
  return tableau;
}

/** A copy of `parent`, which must not change while the copy is in use. It replaces the parent's earlier forks. */
export function fork(parent: Tableau): Tableau {
  const height = parent.height;
  const width = parent.width;
  const child = newTableau(parent.top, parent.problem, height, width);
  child.height = height;
  child.objective = parent.objective;
  copy(child.basic, parent.basic, height);
  copy(child.row, parent.row, height);
  copy(child.value, parent.value, height);
  copy(child.weight, parent.weight, height);
  copy(child.nonbasic, parent.nonbasic, width);
  copy(child.reducedCost, parent.reducedCost, padded(width));
  copy(child.rest, parent.rest, width);
  copy(child.direction, parent.direction, width);
  spend(parent.problem, 30 + height + width);
  return child;
}

/** Where the next contents of row i go: in place if the row is this tableau's own. */
export function writableRow(tableau: Tableau, i: i32): Vector<f64> {
  if (changetype<usize>(tableau.row[i]) < changetype<usize>(tableau)) {
    tableau.row[i] = vector<f64>(tableau, padded(tableau.width));
  }
  return tableau.row[i];
}

/** Adds a row of zeros for `variable`. */
export function appendRow(tableau: Tableau, variable: i32, value: f64): Vector<f64> {
  const i = tableau.height++;
  tableau.basic[i] = variable;
  tableau.value[i] = value;
  tableau.row[i] = vector<f64>(tableau, padded(tableau.width));
  clear(tableau.row[i], padded(tableau.width));
  return tableau.row[i];
}

/** Removes row i. The last row takes its place. */
export function dropRow(tableau: Tableau, i: i32): void {
  const last = --tableau.height;
  tableau.basic[i] = tableau.basic[last];
  tableau.row[i] = tableau.row[last];
  tableau.value[i] = tableau.value[last];
  tableau.weight[i] = tableau.weight[last];
}

/** target = source + factor * other, over `length` slots, a multiple of four. Returns the target's squared length. */
export function combine(target: Vector<f64>, source: Vector<f64>, factor: f64, other: Vector<f64>, length: i32): f64 {
  const factors = f64x2.splat(factor);
  let even = f64x2.splat(0);
  let odd = f64x2.splat(0);
  for (let at: usize = 0, end = (length as usize) << 3; at < end; at += 32) {
    const from = changetype<usize>(source) + at;
    const by = changetype<usize>(other) + at;
    const first = f64x2.add(v128.load(from), f64x2.mul(factors, v128.load(by)));
    const second = f64x2.add(v128.load(from, 16), f64x2.mul(factors, v128.load(by, 16)));
    v128.store(changetype<usize>(target) + at, first);
    v128.store(changetype<usize>(target) + at, second, 16);
    even = f64x2.add(even, f64x2.mul(first, first));
    odd = f64x2.add(odd, f64x2.mul(second, second));
  }
  const squares = f64x2.add(even, odd);
  return f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1);
}

/** Lets the variable in `slot` rest at `value` instead. */
export function moveNonbasic(tableau: Tableau, slot: i32, value: f64): void {
  const step = value - tableau.rest[slot];
  const values = tableau.value;
  const rows = tableau.row;
  tableau.rest[slot] = value;
  tableau.objective += step * tableau.reducedCost[slot];
  for (let i = 0, height = tableau.height; i < height; i++) values[i] += step * rows[i][slot];
  spend(tableau.problem, tableau.height);
}

/** Moves the nonbasic variables to their bounds in `box`. Boxes only shrink, so the basis stays dual feasible. */
export function follow(tableau: Tableau, box: NodeBox): void {
  const direction = tableau.direction;
  for (let k = 0, width = tableau.width; k < width; k++) {
    const j = tableau.nonbasic[k];
    const bound = select(box.upper, box.lower, direction[k] < 0)[j];
    if (bound !== tableau.rest[k]) moveNonbasic(tableau, k, bound);
    if (box.lower[j] === box.upper[j]) direction[k] = 0;
  }
  spend(tableau.problem, 2 * tableau.width);
}

/** Exchanges the variable in `slot` with that of row r, which comes to rest at `bound` with the given direction. */
export function pivot(tableau: Tableau, r: i32, slot: i32, bound: f64, direction: f64): void {
  const problem = tableau.problem;
  const length = padded(tableau.width);
  const rows = tableau.row;
  const old = rows[r];
  const inverse = 1 / old[slot];
  const step = (bound - tableau.value[r]) * inverse;
  const solved = writableRow(tableau, r);
  for (let k = 0; k < length; k += 2) {
    v128.store(solved.address(k), f64x2.mul(v128.load(old.address(k)), f64x2.splat(-inverse)));
  }
  // With -1 here, the pivot's slot cancels to 0 in every other row, and is then written exactly.
  solved[slot] = -1;
  for (let i = 0, height = tableau.height; i < height; i++) {
    const source = rows[i];
    const factor = source[slot];
    if (abs(factor) < NEGLIGIBLE || i === r) continue;
    const target = inline.always(writableRow(tableau, i));
    const squares = inline.always(combine(target, source, factor, solved, length));
    const entry = factor * inverse;
    target[slot] = entry;
    tableau.weight[i] = 1 + squares + entry * entry;
    tableau.value[i] += step * factor;
    inline.always(spendAndTick(problem, 5 + (length >> 2)));
  }
  const price = tableau.reducedCost[slot];
  combine(tableau.reducedCost, tableau.reducedCost, price, solved, length);
  tableau.reducedCost[slot] = price * inverse;
  tableau.objective += step * price;
  solved[slot] = inverse;
  tableau.weight[r] *= inverse * inverse;
  tableau.value[r] = tableau.rest[slot] + step;

  const entering = tableau.nonbasic[slot];
  tableau.nonbasic[slot] = tableau.basic[r];
  tableau.basic[r] = entering;
  tableau.rest[slot] = bound;
  tableau.direction[slot] = direction;
  spendAndTick(problem, 30 + length + tableau.height);
}

/** Writes the value of every column: from the tableau, or from `box` if it was fixed and dropped. */
export function readPoint(tableau: Tableau, box: NodeBox, point: Vector<f64>): void {
  const columns = tableau.problem.columns;
  copy(point, box.lower, columns);
  for (let k = 0; k < tableau.width; k++)
    if (tableau.nonbasic[k] < columns) point[tableau.nonbasic[k]] = tableau.rest[k];
  for (let i = 0; i < tableau.height; i++) if (tableau.basic[i] < columns) point[tableau.basic[i]] = tableau.value[i];
  spend(tableau.problem, columns + tableau.height);
}
