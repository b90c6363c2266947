/** Typed calls to assembly/search/knapsack/states.ts. */
import { type Budget, spend } from "../../../core/budget.js";
import type { Workspace } from "../../../core/wasm/workspace.js";

/** What a knapsack's two rows and its objective count. */
export type Load = { readonly weight: bigint; readonly profit: bigint; readonly tally: number };

/** A solution weighs at most `room`, and has a tally from `fewest` to `most`. */
export type Limits = { readonly room: bigint; readonly fewest: number; readonly most: number };

/**
 * No state can be completed to more than profit + (left >= 0 ? under : over) * left - tallyPrice * tally + reserve, where `left` is
 * the room that the state leaves. `reserve` also covers the rounding of that sum.
 */
export interface Outlook {
  readonly under: number;
  readonly over: number;
  readonly tallyPrice: number;
  readonly reserve: number;
}

/** The undominated sums of the moves made so far, and the best solution among them. */
export interface StateList<Move extends Load> {
  size(): number;
  /** Starts again from the sum of no moves. */
  restart(target: bigint): void;
  /** Wants no profit below `target` from now on. */
  require(target: bigint): void;
  /** The least profit that is wanted. Each solution raises it. */
  target(): bigint;
  /** Lets each state make one of the moves, and drops those whose outlook is short of the target. False if it is full. */
  extend(moves: readonly Move[], outlook: Outlook): boolean;
  /** Finds the best solution that is a state and this move, and leaves the list as it is. */
  pair(move: Move): void;
  /** The moves of the best solution, if it is new since the last call. */
  takeBest(): Move[] | undefined;
}

export interface StateKernels {
  closeList(list: number, count: number): void;
  mergeStates(...args: (number | bigint)[]): number;
  pairStates(...args: (number | bigint)[]): void;
  collectTrails(...args: number[]): void;
}

/** A list that another kernel can thin out. */
export interface KernelList<Move extends Load> extends StateList<Move> {
  thin(kernel: (goal: number, list: number, count: number) => number): void;
}

/** The kernels need every sum of weights or of profits to be below MAX_SUM in size, and every sum of tallies below MAX_TALLY. */
export const MAX_SUM = 2 ** 62;
export const MAX_TALLY = 2 ** 28;

const STATE = 24;
const TRAILS_PER_STATE = 4;
export const BYTES_PER_STATE = 3 * STATE + 12 * TRAILS_PER_STATE;
export const stateListBytes = (capacity: number): number => (capacity + 8) * BYTES_PER_STATE;

/** The places of the Goal's fields, among its 64-bit and its 32-bit words. */
const [ROOM, TARGET] = [0, 1];
const [FEWEST, TRAIL_COUNT, BEST] = [4, 7, 8];
/** A trail is the chain of a state's moves, and the empty one is -1. This value says that the best one has been read already. */
const TAKEN = -2;

/** A list of up to `capacity` states, at least 2, before the dominated ones are dropped. */
export function openStateList<Move extends Load>(
  space: Workspace<StateKernels>,
  { room, fewest, most }: Limits,
  capacity: number,
  budget: Budget,
): KernelList<Move> {
  const { kernels, memory } = space;
  const lists = [0, 1, 2].map(() => space.allocate((capacity + 1) * STATE));
  const trailLimit = TRAILS_PER_STATE * capacity;
  const trails = new Int32Array(memory.buffer, space.allocate(8 * trailLimit), 2 * trailLimit);
  const places = space.allocate(4 * trailLimit);
  const longs = space.array(BigInt64Array, 5);
  const goal = longs.byteOffset;
  const words = new Int32Array(memory.buffer, goal, 10);
  longs[ROOM] = room;
  words.set([fewest, most, trails.byteOffset], FEWEST);
  const outlook = space.array(Float64Array, 4);
  let due = Math.min(trailLimit, 2 ** 15);
  let made: Move[] = [];
  let [list, count] = [lists[0], 0];

  /** Makes room for more trails, and says whether there is enough. They are collected early, to keep to memory in use. */
  const reserveTrails = (more: number, other: number, others: number): boolean => {
    if (words[TRAIL_COUNT] + more < due) return true;
    spend(budget, 6 * words[TRAIL_COUNT]);
    kernels.collectTrails(goal, places, list, count, other, other === list ? 0 : others);
    const needed = words[TRAIL_COUNT] + more;
    due = Math.min(trailLimit, Math.max(due, TRAILS_PER_STATE * needed));
    return needed < 0.9 * trailLimit;
  };

  return {
    size: () => count,
    target: () => longs[TARGET],
    restart(target) {
      [made, count] = [[], 1];
      new Int32Array(memory.buffer, list, STATE / 4).set([0, 0, 0, 0, 0, -1]);
      kernels.closeList(list, count);
      const isSolution = target <= 0n && room >= 0n && fewest <= 0 && most >= 0;
      longs[TARGET] = isSolution ? 1n : target;
      words.set([0, isSolution ? -1 : TAKEN], TRAIL_COUNT);
    },
    require(target) {
      if (target > longs[TARGET]) longs[TARGET] = target;
    },
    extend(moves, { under, over, tallyPrice, reserve }) {
      outlook.set([under, over, tallyPrice, reserve]);
      let [merged, size] = [list, count];
      for (const move of moves) {
        if (size + count > capacity || !reserveTrails(count + 1, merged, size)) return false;
        const out = lists.find((other) => other !== list && other !== merged) as number;
        const { weight, profit, tally } = move;
        const number = made.push(move) - 1;
        size = kernels.mergeStates(goal, outlook.byteOffset, merged, list, count, out, weight, profit, tally, number);
        merged = out;
      }
      [list, count] = [merged, size];
      return true;
    },
    pair(move) {
      // Each solution replaces the last, so a collection always frees that one's trail.
      reserveTrails(1, list, 0);
      const before = words[TRAIL_COUNT];
      kernels.pairStates(goal, list, count, move.weight, move.profit, move.tally, made.length);
      if (words[TRAIL_COUNT] > before) made.push(move);
    },
    takeBest() {
      if (words[BEST] === TAKEN) return undefined;
      const moves: Move[] = [];
      for (let at = words[BEST]; at >= 0; at = trails[2 * at]) moves.push(made[trails[2 * at + 1]]);
      words[BEST] = TAKEN;
      return moves;
    },
    thin(kernel) {
      count = kernel(goal, list, count);
    },
  };
}
