/** Columns that some optimal point has at a bound, because moving them there costs nothing and breaks no row. */

import { ascending, ceilDiv } from "../core/integer.js";
import { isFixed } from "../core/program.js";
import { nearestZero } from "./postsolve.js";
import { fix, mirrored, type PresolveState } from "./state.js";

const FALLING = 1;
const RISING = 2;

/** Dual fixing: a column that no row stops from moving the way its cost prefers is fixed at its bound on that side. */
export function fixByDuality(state: PresolveState): boolean {
  const { cost, lower, upper, rows } = state;
  const locks = new Array<number>(cost.length).fill(0);
  for (const row of rows) {
    const positive = (row.lower === undefined ? 0 : FALLING) | (row.upper === undefined ? 0 : RISING);
    const negative = (row.lower === undefined ? 0 : RISING) | (row.upper === undefined ? 0 : FALLING);
    for (let k = 0; k < row.columns.length; k++)
      locks[row.columns[k]] |= row.coefficients[k] > 0n ? positive : negative;
  }
  let changed = false;
  for (let j = 0; j < cost.length; j++) {
    if (locks[j] === (FALLING | RISING) || isFixed(state, j)) continue;
    const down = !(locks[j] & FALLING) && cost[j] >= 0n ? lower[j] : undefined;
    const up = !(locks[j] & RISING) && cost[j] <= 0n ? upper[j] : undefined;
    const value = locks[j] === 0 && cost[j] === 0n ? nearestZero(lower[j], upper[j]) : (down ?? up);
    if (value === undefined) continue;
    fix(state, j, value);
    changed = true;
  }
  return changed;
}

interface Item {
  readonly column: number;
  readonly weight: bigint;
  readonly cost: bigint;
  /** The item has no upper bound, so it can stand in for any amount of another. */
  readonly unlimited: boolean;
}

/** Under a single inequality, an item is not needed if copies of an unlimited one weigh no more and cost no more. */
export function fixDominatedItems(state: PresolveState): boolean {
  const { rows, cost, lower, upper } = state;
  if (rows.length !== 1 || (rows[0].lower !== undefined && rows[0].upper !== undefined)) return false;
  if (rows[0].columns.every((j) => upper[j] !== undefined)) return false;
  const { columns, coefficients } = rows[0].lower === undefined ? rows[0] : mirrored(rows[0]);
  const items = columns.map((column, k) => ({
    column,
    weight: coefficients[k],
    cost: cost[column],
    unlimited: upper[column] === undefined,
  }));
  let changed = false;
  const drop = ({ column }: Item): boolean => {
    const bound = lower[column];
    if (bound === undefined) return false;
    fix(state, column, bound);
    changed = true;
    return true;
  };
  const best = mostEfficient(items);
  const rest = items.filter((item) => !(best && item !== best && replaces(best, item) && drop(item)));
  state.budget.check();
  rest.sort((a, b) => ascending(a.weight, b.weight) || ascending(a.cost, b.cost));
  let cheapest: bigint | undefined;
  for (const item of rest) {
    if (cheapest !== undefined && cheapest <= item.cost) drop(item);
    else if (item.unlimited) cheapest = item.cost;
  }
  return changed;
}

/** A guess at the unlimited item with the most profit for its weight, or the most cover for its cost. */
function mostEfficient(items: readonly Item[]): Item | undefined {
  let best: Item | undefined;
  let record = 0;
  for (const item of items) {
    const ratio = item.unlimited ? -Number(item.cost) / Number(item.weight) : 0;
    const efficiency = item.weight > 0n ? ratio : 1 / ratio;
    if (ratio > 0 && efficiency > record) [best, record] = [item, efficiency];
  }
  return best;
}

function replaces(by: Item, item: Item): boolean {
  if (by.weight > 0n !== item.weight > 0n) return false;
  const copies = by.weight > 0n ? item.weight / by.weight : ceilDiv(item.weight, by.weight);
  return copies * by.cost <= item.cost;
}
