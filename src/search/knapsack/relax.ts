/** A knapsack's LP, in doubles. It only proposes prices. Any prices give a Lagrangian bound, which is rounded upwards. */
import { type Budget, spend } from "../../core/budget.js";
import type { Load } from "./kernels/states.js";
import type { Packing } from "./knapsack.js";

/** The price of weight is at least 0. A positive price of the tally stands for its upper limit. */
export type Prices = { readonly weight: number; readonly tally: number };

/** The LP's optimum with the tally priced, and its limits dropped. */
interface Vertex {
  readonly prices: Prices;
  /** The option taken in each choice. In the choice that is split, it is the lighter of two. */
  readonly picks: Int32Array;
  readonly split?: Segment;
  readonly profit: number;
  readonly tally: number;
}

/** The step from one option on a choice's upper hull to the next, for all the choice's copies. */
type Segment = { readonly choice: number; readonly to: number; readonly weight: number; readonly slope: number };

/** More than the error of a few operations on doubles, as a share of the terms' sizes. */
export const ROUNDING = 2 ** -49;

/** The reduced profit: the profit less the weight and the tally at their prices. */
export const gainOf = ({ weight, profit, tally }: Load, prices: Prices): number =>
  Number(profit) - prices.weight * Number(weight) - prices.tally * tally;

/** The size of the terms of `gainOf`. */
export const magnitudeOf = ({ weight, profit, tally }: Load, prices: Prices): number =>
  Math.abs(Number(profit)) + prices.weight * Math.abs(Number(weight)) + Math.abs(prices.tally * tally);

/** The tally's term in the Lagrangian: its price times the limit that the price's sign stands for. */
export const tallyWorth = ({ fewest, most }: Packing, price: number): number => price * (price > 0 ? most : fewest);

/** The Lagrangian bound at these prices, rounded up. No solution has a greater profit. */
export function lagrangian(packing: Packing, prices: Prices): number {
  const terms = [prices.weight * Number(packing.room), tallyWorth(packing, prices.tally)];
  let [sum, size] = [terms[0] + terms[1], Math.abs(terms[0]) + Math.abs(terms[1])];
  for (const { options, copies } of packing.choices) {
    let best = Number.NEGATIVE_INFINITY;
    for (const option of options)
      best = Math.max(best, gainOf(option, prices) + ROUNDING * magnitudeOf(option, prices));
    sum += Number(copies) * best;
    size += Number(copies) * Math.abs(best);
  }
  return sum + (packing.choices.length + 4) * 2 ** -52 * size;
}

/** The options on the rising part of the upper hull, from the lightest. */
function upperHull(options: readonly Load[], tallyPrice: number): { option: number; x: number; y: number }[] {
  const points = options.map(({ weight, profit, tally }, option) => ({
    option,
    x: Number(weight),
    y: Number(profit) - tallyPrice * tally,
  }));
  if (points.length > 2 || points[0].x >= points[points.length - 1].x) points.sort((a, b) => a.x - b.x || b.y - a.y);
  let top = 0;
  for (const point of points) {
    if (point.y <= points[top].y) continue;
    for (; top > 0; top--) {
      const [before, last] = [points[top - 1], points[top]];
      if ((last.y - before.y) * (point.x - last.x) > (point.y - last.y) * (last.x - before.x)) break;
    }
    points[++top] = point;
  }
  points.length = top + 1;
  return points;
}

/** Dantzig's greedy solution: the steepest segments first, while they fit. */
function vertexAt({ choices, room }: Packing, tallyPrice: number, budget: Budget): Vertex {
  const picks = new Int32Array(choices.length);
  const segments: Segment[] = [];
  let left = Number(room);
  choices.forEach(({ options, copies }, choice) => {
    spend(budget, 250 * options.length);
    const hull = upperHull(options, tallyPrice);
    picks[choice] = hull[0].option;
    left -= Number(copies) * hull[0].x;
    for (let k = 1; k < hull.length; k++) {
      const [run, rise] = [hull[k].x - hull[k - 1].x, hull[k].y - hull[k - 1].y];
      segments.push({ choice, to: hull[k].option, weight: Number(copies) * run, slope: rise / run });
    }
  });
  let split: Segment | undefined;
  for (const segment of segments.sort((a, b) => b.slope - a.slope)) {
    if (segment.weight > left) {
      split = segment;
      break;
    }
    left -= segment.weight;
    picks[segment.choice] = segment.to;
  }
  let [profit, tally] = [0, 0];
  const take = (choice: number, option: number, share: number): void => {
    const { options, copies } = choices[choice];
    profit += share * Number(copies) * Number(options[option].profit);
    tally += share * Number(copies) * options[option].tally;
  };
  for (let choice = 0; choice < picks.length; choice++) take(choice, picks[choice], 1);
  if (split) {
    take(split.choice, picks[split.choice], -left / split.weight);
    take(split.choice, split.to, left / split.weight);
  }
  return { prices: { weight: split?.slope ?? 0, tally: tallyPrice }, picks, split, profit, tally };
}

/** The LP's optimum is at `vertex`, or if that breaks the tally's limits, between it and `beyond`, at the same prices. */
export type KnapsackLp = { readonly vertex: Vertex; readonly beyond?: Vertex };

const MOST_ROUNDS = 40;

/** The bound is convex in the tally's price, and each vertex gives a tangent. So the next price is where two tangents cross. */
export function solveKnapsackLp(packing: Packing, budget: Budget): KnapsackLp {
  const { choices, fewest, most } = packing;
  let near = vertexAt(packing, 0, budget);
  if (near.tally >= fewest && near.tally <= most) return { vertex: near };
  const [sign, limit] = near.tally > most ? [1, most] : [-1, fewest];
  const isNear = ({ tally }: Vertex): boolean => sign * (tally - limit) > 0;
  const tangentAt = ({ profit, tally }: Vertex, price: number): number => profit + price * (limit - tally);

  let price = 1;
  for (const { options } of choices)
    for (const { profit } of options) price = Math.max(price, Math.abs(Number(profit)));
  let far = vertexAt(packing, sign * price, budget);
  // If no price meets the limit, the LP has no solution, and the bound falls without end.
  for (let round = 0; isNear(far); round++) {
    if (round === 3) return { vertex: far };
    price *= 2 ** 10;
    [near, far] = [far, vertexAt(packing, sign * price, budget)];
  }
  for (let round = 0; ; round++) {
    const crossing = sign * Math.max(0, (sign * (near.profit - far.profit)) / (near.tally - far.tally));
    const vertex = vertexAt(packing, crossing, budget);
    const tolerance = 2 ** -42 * (Math.abs(near.profit) + Math.abs(far.profit));
    if (round === MOST_ROUNDS) return { vertex };
    if (tangentAt(vertex, crossing) <= tangentAt(near, crossing) + tolerance)
      return { vertex, beyond: isNear(vertex) ? far : near };
    if (isNear(vertex)) near = vertex;
    else far = vertex;
  }
}
