// Sorting for the cuts and heuristics. Rounding: none, since keys are only compared. With a NaN key the order is arbitrary.
import { Vector } from "../../core/memory";

/** Orders `items` by rising key[item], with Shell's method. */
export function sortByKey(items: Vector<i32>, count: i32, key: Vector<f64>): void {
  let gap = 1;
  while (3 * gap < count) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (let k = gap; k < count; k++) {
      const item = items[k];
      let at = k;
      for (; at >= gap && key[items[at - gap]] > key[item]; at -= gap) items[at] = items[at - gap];
      items[at] = item;
    }
  }
}
