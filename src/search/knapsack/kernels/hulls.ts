/** Typed calls to assembly/search/knapsack/hulls.ts, and the margins that cover its rounding. */
import { type Budget, spend } from "../../../core/budget.js";
import { float64s } from "../../../core/wasm/struct.js";
import type { Workspace } from "../../../core/wasm/workspace.js";
import type { KernelList, Load } from "./states.js";

export type HullKernels = Record<"mergeHulls" | "storeHulls" | "keepCompletable", (...args: number[]) => number>;

type HullSpace = Workspace<HullKernels>;

/** A knapsack of single moves, none of weight 0, in the order in which the hulls take them. */
interface HullProblem {
  readonly moves: readonly Load[];
  readonly room: bigint;
  /** Hulls that cannot reach this profit are dropped. */
  readonly target: bigint;
  /** The LP's price of weight, which is positive, and the most that the moves together gain at that price. */
  readonly slope: number;
  readonly excess: number;
}

/** A stored list: it covers every promising sum of the moves up to some point. */
export type StoredHulls = { readonly address: number; readonly count: number; readonly cell: number };

export interface HullList {
  size(): number;
  /** Lets each hull make the next move. Neighbours are united, in ever wider cells, to keep the list near its width. */
  advance(): void;
  store(): StoredHulls;
  /** No sum of the moves so far that fits the room and reaches the target has a greater profit than this. */
  bound(): number;
  /** Drops the states that no sum in `stored` completes to the list's target, which is at least the hulls' own. */
  thin(states: KernelList<Load>, stored: StoredHulls): void;
}

/** The lanes' slopes, as multiples of the LP's. A seventh lane counts the weight alone. */
const SLOPES = [0, 0.3, 0.7, 1, 1.4, 3];
const [CENTRE, LIGHTNESS, KEY, LANES] = [3, 6, 7, 8];
const HULL = 8 * LANES;
const STORED_HULL = HULL + 16;
const WIDENING = 1.5;

export const storedBytes = (width: number): number => 2 * width * STORED_HULL;
export const hullListBytes = (width: number, moves: number): number => width * (8 * HULL + 8) + 24 * moves + 80 * HULL;

export function openHullList(space: HullSpace, problem: HullProblem, width: number, budget: Budget): HullList {
  const { moves, room, target, slope, excess } = problem;
  const { kernels, memory } = space;
  const [weights, profits] = [moves.map(({ weight }) => Number(weight)), moves.map(({ profit }) => Number(profit))];
  const a = [...SLOPES.map(() => 1), 0, 0];
  const b = [...SLOPES.map((share) => share * slope), 1, -1];
  const lane = (k: number, j: number): number => a[k] * profits[j] - b[k] * weights[j];

  // A lane is a sum of up to n terms, and a test adds a few such sums, each of which is off by n roundings at most.
  const sizeOf = (values: number[], more: bigint): number =>
    values.reduce((sum, value) => sum + Math.abs(value), Math.abs(Number(more)));
  const [allProfit, allWeight] = [sizeOf(profits, target), sizeOf(weights, room)];
  const margins = a.map((_, k) => (moves.length + 8) * 2 ** -51 * (a[k] * allProfit + Math.abs(b[k]) * allWeight));
  const lanes = float64s(space, [...a, ...b, ...margins]);
  const supportIn = (k: number): number => {
    const start = b[k] * Number(room) - a[k] * Number(target) + margins[k];
    return moves.reduce((sum, _, j) => sum + Math.max(0, lane(k, j)), start);
  };
  const support = float64s(space, [...a.keys()].map(supportIn));

  const ratio = (j: number): number => profits[j] / weights[j];
  const byRatio = [...moves.keys()];
  byRatio.sort((i, j) => Math.sign(weights[i]) - Math.sign(weights[j]) || ratio(j) - ratio(i));
  const segments = space.array(Float64Array, 3 * moves.length);
  const places = new Int32Array(moves.length);
  byRatio.forEach((j, place) => {
    segments.set([Math.abs(weights[j]), Math.sign(weights[j]) * profits[j], ratio(j)], 3 * place);
    places[j] = 3 * place;
  });
  const rest = float64s(space, [Number(room), 2 * margins[CENTRE + 1] + excess - Number(target), 0, 0, 0]);
  const middle = weights.filter((weight) => weight < 0).length;
  const fields = [lanes.byteOffset + HULL, support.byteOffset, segments.byteOffset, moves.length, middle];
  new Uint32Array(memory.buffer, rest.byteOffset + 16, fields.length).set(fields);
  spend(budget, 3000 * moves.length);

  const step = space.array(Float64Array, LANES);
  const scratch = space.allocate(65 * HULL + 8 * width);
  let [list, spare] = [0, 1].map(() => space.allocate(4 * width * HULL));
  new Float64Array(memory.buffer, list, LANES).fill(0);
  let [count, cell, next] = [1, 1, 0];
  const merge = (added: number): void => {
    count = kernels.mergeHulls(rest.byteOffset, list, count, spare, added, cell);
    [list, spare] = [spare, list];
    if (count > width) cell *= WIDENING;
  };

  return {
    size: () => count,
    advance() {
      for (let k = 0; k <= KEY; k++) {
        step[k] = lane(k, next);
        support[k] -= Math.max(0, step[k]);
      }
      segments.fill(0, places[next], places[next] + 2);
      next++;
      merge(step.byteOffset);
      while (count > 2 * width) merge(0);
    },
    store() {
      const address = space.allocate(count * STORED_HULL);
      spend(budget, 30 * count);
      kernels.storeHulls(list, count, address);
      return { address, count, cell };
    },
    bound() {
      const hulls = new Float64Array(memory.buffer, list, LANES * count);
      const side = Number(room);
      let best = Number.NEGATIVE_INFINITY;
      for (let at = 0; at < hulls.length; at += LANES) {
        const valueIn = (k: number): number => hulls[at + k] + b[k] * side + margins[k];
        if (!(valueIn(LIGHTNESS) < 0)) best = Math.max(best, Math.min(...SLOPES.map((_, k) => valueIn(k))));
      }
      spend(budget, 100 * count);
      return best;
    },
    thin(states, stored) {
      states.thin((...own) =>
        kernels.keepCompletable(...own, stored.address, stored.count, lanes.byteOffset, stored.cell, scratch),
      );
    },
  };
}
