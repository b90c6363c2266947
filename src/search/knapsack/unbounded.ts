/**
 * The unbounded knapsack of small capacity, by a table of every capacity up to its own. Where the right side is too small
 * for Gomory's route to fit, this is the supergroup that is exact, less the routes that would wrap round it.
 *
 * With a price p of weight that no item beats, label x is the least of p x less the profit that fits in x. So an item is an
 * arc of cost p w less its profit, and the slack is an arc of 1 at cost p.
 */
import { type Budget, spend } from "../../core/budget.js";
import { ascending, ceilDiv } from "../../core/integer.js";
import { openWorkspace } from "../../core/wasm/workspace.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { labelReader, widthFor } from "../../supergroup/2-route/kernels/labels.js";
import { LINE_ARCS, type LineKernels, lineBytes, openLine } from "../../supergroup/2-route/kernels/line.js";
import { openSweeper, type SweepKernels, sweeperBytes } from "../../supergroup/2-route/kernels/sweeper.js";
import { type Knapsack, NOTHING, type Option } from "./knapsack.js";

/** The items that are worth taking. Undefined unless the knapsack is unbounded: only the capacity limits the copies of an item. */
export function unboundedItems({ choices, room, fewest, most }: Knapsack): Option[] | undefined {
  const items: Option[] = [];
  for (const { options, copies } of choices) {
    const [none, item, other] = options;
    if (none !== NOTHING || other || item.tally !== 0 || item.weight <= 0n || (copies + 1n) * item.weight <= room)
      return undefined;
    if (item.profit > 0n && item.weight <= room) items.push(item);
  }
  return items.length > 0 && fewest <= 0 && most >= 0 ? items : undefined;
}

export const bestItem = (items: readonly Option[]): Option =>
  items.reduce((a, b) => (b.profit * a.weight > a.profit * b.weight ? b : a));

/** The incumbent in terms of the items' profits. */
export interface ItemIncumbent {
  /** The least profit that is wanted. Each offer raises it. */
  target(): bigint;
  offer(counts: ReadonlyMap<Option, bigint>): void;
}

type Arc = { readonly item: Option; readonly step: number; readonly cost: bigint; readonly loss: bigint };

/** A better solution leaves fewer items to sweep, so one is sought after this many items, and whenever their number quadruples. */
const FIRST_BATCH = 8;

/** Returns true, once no solution reaches the target. The capacity must be less than a table's greatest order. */
export function* searchUnbounded(
  items: readonly Option[],
  room: bigint,
  incumbent: ItemIncumbent,
  budget: Budget,
): Steps<boolean> {
  spend(budget, 500 * items.length);
  const best = bestItem(items);
  const price = ceilDiv(best.profit, best.weight);
  // A loss is the profit that is forgone against the best item's ratio, times the best item's weight to keep it whole.
  const lossOf = (weight: bigint, profit: bigint): bigint => best.profit * weight - best.weight * profit;
  const arcs = items.map((item): Arc => {
    const { weight, profit } = item;
    return { item, step: Number(weight), cost: price * weight - profit, loss: lossOf(weight, profit) };
  });
  arcs.sort((a, b) => ascending(a.loss, b.loss));

  const [side, width] = [Number(room), widthFor(price * room)];
  const space = openWorkspace<SweepKernels & LineKernels>(sweeperBytes(side + 1, width, 1) + lineBytes(width), budget);
  try {
    const sweeper = openSweeper(space, [side + 1], width, budget);
    const table = sweeper.create();
    const label = labelReader(table);
    const sweep = openLine(space, table, budget);
    sweep([{ step: 1, cost: price }]);

    const swept: Arc[] = [];
    const { target } = incumbent;
    const isCheap = ({ loss }: Arc): boolean => 2n * loss <= lossOf(room, target());
    /** Offers the best solution that is made of the swept arcs and at most one of the arcs from `first` on. */
    const complete = (first: number): void => {
      const gap = lossOf(room, target());
      let [last, least]: [Arc | undefined, bigint] = [undefined, label(side)];
      for (let k = first; k < arcs.length && arcs[k].loss <= gap; k++) {
        spend(budget, 100);
        const cost = arcs[k].cost + label(side - arcs[k].step);
        if (cost < least) [last, least] = [arcs[k], cost];
      }
      if (price * room - least < target()) return;
      const counts = new Map(last ? [[last.item, 1n]] : []);
      let at = side - (last?.step ?? 0);
      for (const { item, step, cost } of swept) {
        for (let lot = 2 ** (31 - Math.clz32(at / step)); lot >= 1; lot /= 2) {
          if (lot * step > at || label(at - lot * step) + BigInt(lot) * cost !== label(at)) continue;
          at -= lot * step;
          counts.set(item, (counts.get(item) ?? 0n) + BigInt(lot));
        }
      }
      incumbent.offer(counts);
    };

    // A wanted solution has at most one item that loses over half the gap, so those need no sweep.
    let next = 0;
    for (let due = FIRST_BATCH; next < arcs.length && isCheap(arcs[next]); ) {
      const batch = arcs.slice(next, Math.min(due, next + LINE_ARCS)).filter(isCheap);
      const needed = batch.filter(({ step, cost }) => label(step) > cost);
      sweep(needed);
      swept.push(...needed);
      next += batch.length;
      if (next === due) {
        complete(next);
        due *= 4;
      }
      yield MILLISECOND;
    }
    complete(next);
    return true;
  } finally {
    space.release();
  }
}
