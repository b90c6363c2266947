// What is computed afresh from a basis: its factor, its values and its reduced costs. Rounding is not bounded (see index.ts).
import { factorize, solveColumn, solveRow, spend } from "./factor";
import { DUAL_TOLERANCE, FREE, Lp } from "./lp";
import { addColumn, price } from "./pivot";
import { empty } from "./sparse";

/** The basic variables, and the objective, from the nonbasic ones. */
export function computeValues(lp: Lp): void {
  const x = lp.change;
  const density = x.density;
  empty(x);
  let objective: f64 = 0;
  for (let j = 0, all = lp.columns + lp.rows; j < all; j++) {
    if (lp.value[j] === 0 || lp.position[j] >= 0) continue;
    addColumn(lp, x, j, -lp.value[j]);
    objective += lp.cost[j] * lp.value[j];
  }
  x.density = 1;
  solveColumn(lp.factor, x, false);
  x.density = density;
  for (let r = 0; r < lp.rows; r++) {
    lp.value[lp.basic[r]] = x.value[r];
    objective += lp.cost[lp.basic[r]] * x.value[r];
  }
  lp.objective = objective;
  spend(lp.factor, lp.columns + 4 * lp.rows);
}

export function computeReducedCosts(lp: Lp): void {
  const y = lp.change;
  const density = y.density;
  empty(y);
  for (let r = 0; r < lp.rows; r++) if (lp.cost[lp.basic[r]] !== 0) y.put(r, lp.cost[lp.basic[r]]);
  y.density = 1;
  solveRow(lp.factor, y, false);
  y.density = density;
  price(lp, y);
  for (let j = 0, all = lp.columns + lp.rows; j < all; j++) {
    lp.reducedCost[j] = select<f64>(lp.cost[j] - lp.tableauRow.value[j], 0, lp.position[j] < 0);
  }
  spend(lp.factor, 2 * (lp.columns + lp.rows));
}

/** Factors the basis afresh. A variable that has to leave it keeps its value, until it is put to rest. */
export function refactor(lp: Lp): bool {
  lp.isFactored = factorize(lp.factor, lp.byColumn, lp.columns, lp.basic);
  memory.fill(lp.position.address(0), 0xff, 4 * (lp.columns + lp.rows));
  for (let r = 0; r < lp.rows; r++) {
    lp.position[lp.basic[r]] = r;
    lp.direction[lp.basic[r]] = 0;
  }
  return lp.isFactored;
}

/**
 * Puts each nonbasic variable at a bound. One that has two takes the one that its reduced cost asks for, if `mayFlip`. Returns
 * the greatest dual violation that is left.
 */
export function putToRest(lp: Lp, mayFlip: bool): f64 {
  let worst: f64 = 0;
  for (let j = 0, all = lp.columns + lp.rows; j < all; j++) {
    if (lp.position[j] >= 0) continue;
    const lower = lp.lower[j];
    const upper = lp.upper[j];
    const price = lp.reducedCost[j];
    let direction: i8 = lp.direction[j] < 0 ? -1 : 1;
    if (lower === upper) direction = 0;
    else if (lower === -Infinity) direction = upper === Infinity ? FREE : -1;
    else if (upper === Infinity) direction = 1;
    else if (mayFlip && abs(price) > DUAL_TOLERANCE) direction = price > 0 ? 1 : -1;
    lp.direction[j] = direction;
    lp.value[j] = direction === FREE ? 0 : direction < 0 ? upper : lower;
    const violation = direction === FREE ? abs(price) : -price * direction;
    if (violation > worst) worst = violation;
  }
  spend(lp.factor, 3 * (lp.columns + lp.rows));
  return worst;
}
