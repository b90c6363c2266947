/**
 * A knapsack measured from its break solution, which is the LP's solution rounded. Any other solution is some moves away from that.
 * At the LP's prices each move has a loss, its reduced cost. The losses of a solution that reaches a target profit add up to at
 * most the gap between the bound and the target.
 */
import { type Budget, spend } from "../../core/budget.js";
import { floorDiv, max, min } from "../../core/integer.js";
import type { Point } from "../../core/program.js";
import { type Load, MAX_SUM } from "./kernels/states.js";
import { type Choice, type Knapsack, NOTHING, type Option, type Packing } from "./knapsack.js";
import { gainOf, type KnapsackLp, lagrangian, magnitudeOf, type Prices, ROUNDING, solveKnapsackLp } from "./relax.js";

/** Takes one option in place of another, `copies` times. */
export interface Move extends Load {
  readonly from: Option;
  readonly to: Option;
  readonly copies: bigint;
  /** The move's reduced cost, rounded down. */
  readonly loss: number;
}

/** A knapsack whose profits, weights and tallies count from the break solution's. The first option of each choice is to stay. */
export interface CentredKnapsack extends Packing<Move> {
  readonly prices: Prices;
  /** The LP's bound: no solution has a greater profit. */
  readonly bound: number;
  /** The most that all the moves can gain at these prices. It would be 0 if the LP had been solved exactly. */
  readonly excess: number;
  /** No sum of moves has a smaller profit. */
  readonly leastProfit: bigint;
  /** The size that a sum of the room and of moves can have: in weight, profit and tally. */
  readonly extent: Readonly<Record<keyof Load, number>>;
  /** The break solution, which need not be feasible, and its cost. */
  readonly point: Point;
  readonly cost: bigint;
}

/** The incumbent in terms of moves. */
export interface MoveIncumbent {
  /** The least profit that is wanted, and the greatest that has not been ruled out. */
  target(): bigint;
  ceiling(): bigint;
  offer(moves: readonly Move[]): void;
  /** Records that no wanted solution has this profit or more. */
  exclude(profit: bigint): void;
}

export const STAY: Move = { weight: 0n, profit: 0n, tally: 0, from: NOTHING, to: NOTHING, copies: 0n, loss: 0 };

function moveOf(from: Option, to: Option, prices: Prices): Move {
  const [weight, profit, tally] = [to.weight - from.weight, to.profit - from.profit, to.tally - from.tally];
  const move = { weight, profit, tally, from, to, copies: 1n, loss: 0 };
  move.loss = Math.max(0, -gainOf(move, prices) - 2 * ROUNDING * magnitudeOf(move, prices));
  return move;
}

const loadOf = ({ choices }: Knapsack, picks: Int32Array, part: "weight" | "profit"): bigint =>
  choices.reduce((sum, { options, copies }, k) => sum + copies * options[picks[k]][part], 0n);

const tallyOf = ({ choices }: Knapsack, picks: Int32Array): number =>
  choices.reduce((sum, { options, copies }, k) => sum + Number(copies) * options[picks[k]].tally, 0);

/**
 * The option of each choice in the break solution. Where many choices tie, a vertex may be far from the tally's limit. The vertex
 * beyond the limit is as good at these prices, so this goes towards it: by a heavier option when there is room, and by a lighter
 * one when there is none.
 */
function crossOver(knapsack: Knapsack, { vertex, beyond }: KnapsackLp): Int32Array {
  if (!beyond) return vertex.picks;
  const { choices, room, fewest, most } = knapsack;
  const picks = vertex.picks.slice();
  const differences = choices
    .map(({ options }, k) => ({ k, move: moveOf(options[picks[k]], options[beyond.picks[k]], vertex.prices) }))
    .filter(({ k, move }) => picks[k] !== beyond.picks[k] && move.loss <= 2 ** -40 * magnitudeOf(move, vertex.prices));
  const [heavier, lighter] = [true, false].map((up) => differences.filter(({ move }) => move.weight > 0n === up));
  let left = room - loadOf(knapsack, picks, "weight");
  let distance = (vertex.prices.tally > 0 ? most : fewest) - tallyOf(knapsack, picks);
  for (const side = Math.sign(distance); distance * side > 0; ) {
    const next = (left > 0n ? heavier : lighter).pop();
    if (!next) break;
    picks[next.k] = beyond.picks[next.k];
    left -= choices[next.k].copies * next.move.weight;
    distance -= Number(choices[next.k].copies) * next.move.tally;
  }
  return picks;
}

/** Solves the LP, and measures the knapsack from its break solution. Undefined if the LP's prices give no finite bound. */
export function centreKnapsack(knapsack: Knapsack, budget: Budget): CentredKnapsack | undefined {
  const relaxation = solveKnapsackLp(knapsack, budget);
  const { prices, split } = relaxation.vertex;
  const picks = crossOver(knapsack, relaxation);
  const point = knapsack.origin.slice();
  const choices: Choice<Move>[] = [];
  const extent = { weight: 0, profit: 0, tally: 0 };
  let [profit, tally, leastProfit] = [0n, 0, 0n];
  const settle = (options: readonly Option[], pick: number, copies: bigint): void => {
    if (copies === 0n) return;
    spend(budget, 200 * options.length);
    const from = options[pick];
    if (from !== NOTHING) {
      point[from.column] += copies * from.change;
      profit += copies * from.profit;
      tally += Number(copies) * from.tally;
    }
    const moves = [STAY];
    const count = Number(copies);
    let least = 0n;
    for (const to of options) {
      if (to === from) continue;
      const move = moveOf(from, to, prices);
      moves.push(move);
      least = min(least, move.profit);
      extent.weight += count * Math.abs(Number(move.weight));
      extent.profit += count * Math.abs(Number(move.profit));
      extent.tally += count * Math.abs(move.tally);
    }
    if (least < 0n) leastProfit += copies * least;
    choices.push({ options: moves, copies });
  };

  let room = knapsack.room - loadOf(knapsack, picks, "weight");
  knapsack.choices.forEach(({ options, copies }, k) => {
    // As many copies of the split choice as fit take its heavier option.
    const step = k === split?.choice ? options[split.to].weight - options[picks[k]].weight : 0n;
    const taken = step > 0n ? max(0n, min(copies, floorDiv(room, step))) : 0n;
    if (split && taken > 0n) settle(options, split.to, taken);
    room -= taken * step;
    settle(options, picks[k], copies - taken);
  });
  extent.weight += Math.abs(Number(room));

  const packing = { choices, room, fewest: knapsack.fewest - tally, most: knapsack.most - tally };
  const excess = lagrangian({ choices, room: 0n, fewest: 0, most: 0 }, prices);
  const bound = lagrangian(packing, prices);
  if (!Number.isFinite(bound + excess)) return undefined;
  return { ...packing, prices, bound, excess, leastProfit, extent, point, cost: knapsack.cost - profit };
}

export const fitsKernels = ({ extent }: CentredKnapsack): boolean =>
  Math.max(extent.weight, extent.profit) < MAX_SUM / 2;

/** What the losses of a solution with this profit or more can add up to, rounded up. */
export const gapAt = ({ bound }: CentredKnapsack, target: bigint): number =>
  bound - Number(target) + ROUNDING * (Math.abs(bound) + Math.abs(Number(target)));

/** Whether a solution within the gap can make this move. It is false only on a proof, and so is true for NaN. */
export const isAffordable = (move: Move, gap: number): boolean => move !== STAY && !(move.loss > gap);

const timesOver = (move: Move, copies: bigint): Move => ({
  ...move,
  weight: copies * move.weight,
  profit: copies * move.profit,
  tally: Number(copies) * move.tally,
  copies,
  loss: Number(copies) * move.loss,
});

/**
 * A choice as stages, at each of which at most one move is made, less the moves that lose more than `gap`. An item's copies
 * come in lots of 1, 2, 4 and so on, which can make up any number.
 */
export function stagesOf({ options, copies }: Choice<Move>, gap: number): Move[][] {
  const moves = options.filter((move) => isAffordable(move, gap));
  if (moves.length === 0) return [];
  const stages = [moves];
  for (let [lot, left] = [2n, copies - 1n]; left > 0n; [lot, left] = [2n * lot, left - lot]) {
    const move = timesOver(moves[0], min(lot, left));
    if (move.loss > gap) break;
    stages.push([move]);
  }
  return stages;
}

export function pointAfter({ point }: CentredKnapsack, moves: readonly Move[]): Point {
  const moved = point.slice();
  for (const { from, to, copies } of moves) {
    moved[from.column] -= copies * from.change;
    moved[to.column] += copies * to.change;
  }
  return moved;
}
