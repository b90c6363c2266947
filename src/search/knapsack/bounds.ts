/** Bounds that are tighter than the LP's. They end the search where profits follow weights so closely that no state can be dropped. */
import { type Budget, spend } from "../../core/budget.js";
import { floorDiv, gcdOf } from "../../core/integer.js";
import type { Side } from "../../core/program.js";
import { MAX_TALLY } from "./kernels/states.js";
import type { Packing } from "./knapsack.js";
import { type CentredKnapsack, gapAt, isAffordable } from "./moves.js";
import { lagrangian, solveKnapsackLp } from "./relax.js";

const boundOf = (packing: Packing, budget: Budget): number =>
  lagrangian(packing, solveKnapsackLp(packing, budget).vertex.prices);

/** The number of items is whole, so it is at most the LP's rounded down, or more than that (Martello and Toth). */
function cardinalityBound({ choices, room }: Packing, budget: Budget): number {
  const counted = choices.map(({ options, copies }) => ({
    options: options.map(({ weight, profit }) => ({ weight, profit, tally: Math.sign(Number(weight)) })),
    copies,
  }));
  const all = { choices: counted, room, fewest: Number.NEGATIVE_INFINITY, most: Number.POSITIVE_INFINITY };
  const count = Math.floor(solveKnapsackLp(all, budget).vertex.tally);
  const range = choices.reduce((sum, { copies }) => sum + Number(copies), 0);
  if (range >= MAX_TALLY || !Number.isFinite(count)) return Number.POSITIVE_INFINITY;
  const fewer = boundOf({ ...all, fewest: -range, most: count }, budget);
  return Math.max(fewer, boundOf({ ...all, fewest: count + 1, most: range }, budget));
}

/**
 * An upper bound on the profit of the solutions that reach the target. It leaves out the moves that no such solution makes, and
 * rounds the room and the profit down to multiples of the other moves' common divisors.
 */
export function tighterBound(centred: CentredKnapsack, target: bigint, budget: Budget): Side {
  const gap = gapAt(centred, target);
  const choices = centred.choices
    .map(({ options, copies }) => ({ options: options.filter((move, k) => !k || isAffordable(move, gap)), copies }))
    .filter(({ options }) => options.length > 1);
  spend(budget, 200 * centred.choices.length);
  const moves = choices.flatMap(({ options }) => options);
  const weightStep = gcdOf(moves.map(({ weight }) => weight)) || 1n;
  const profitStep = gcdOf(moves.map(({ profit }) => profit)) || 1n;
  const packing = { ...centred, choices, room: floorDiv(centred.room, weightStep) * weightStep };
  const bound = Math.min(boundOf(packing, budget), cardinalityBound(packing, budget));
  return Number.isFinite(bound) ? floorDiv(BigInt(Math.floor(bound)), profitStep) * profitStep : undefined;
}
