// One pivot, as both simplex methods take it, and when to factor the basis again.
import { MOST_TRIAL_PIVOTS, spend, update } from "./factor";
import { Lp } from "./lp";
import { addEta } from "./triangle";

/** A factor is kept for at least this many updates, and then until the pivots since have cost this many renewals. */
const LEAST_UPDATES = 40;
const RENEWALS: f64 = 6;

/** Whether the pivot's entry, as the row and the column have it, shows that the factor has lost its accuracy. */
export function isInconsistent(lp: Lp, r: i32, entering: i32): bool {
  const entry = lp.column.value[r];
  return !(abs(entry - lp.tableauRow.value[entering]) <= 1e-7 * abs(entry));
}

/**
 * Makes `entering` basic in position r, once its column and that row are solved, and the values are moved. The variable
 * there comes to rest with this direction.
 */
export function exchange(lp: Lp, r: i32, entering: i32, direction: i8): void {
  const factor = lp.factor;
  const row = lp.tableauRow;
  const leaving = lp.basic[r];
  const reducedCost = lp.reducedCost;
  const step = reducedCost[entering] / row.value[entering];
  for (let k = 0, end = step === 0 ? 0 : row.count; k < end; k++) {
    const j = row.index[k];
    reducedCost[j] = select<f64>(reducedCost[j] - step * row.value[j], 0, lp.position[j] < 0);
  }
  reducedCost[entering] = 0;
  reducedCost[leaving] = -step;
  lp.direction[entering] = 0;
  lp.direction[leaving] = lp.lower[leaving] === lp.upper[leaving] ? 0 : direction;
  lp.position[entering] = r;
  lp.position[leaving] = -1;
  lp.basic[r] = entering;
  lp.pivots++;

  const entry = lp.column.value[r];
  if (lp.isTrial) {
    lp.isFactored = addEta(factor.trialEtas, r, entry, lp.column, 1) && factor.trialEtas.count < MOST_TRIAL_PIVOTS;
  } else {
    const isStale = factor.updates >= LEAST_UPDATES && factor.work - lp.renewedAt > RENEWALS * lp.renewalWork;
    lp.isFactored = !isStale && update(factor, r, entry);
  }
  spend(factor, 100 + 2 * row.count);
}
