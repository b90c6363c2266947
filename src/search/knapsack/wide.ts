/** A list of states in bigints, for sums beyond the kernels' 62 bits. It is some twenty times slower. */
import { type Budget, spend } from "../../core/budget.js";
import { ascending, max } from "../../core/integer.js";
import type { Limits, Load, StateList } from "./kernels/states.js";

type Trail<Move> = { readonly move: Move; readonly earlier?: Trail<Move> };
type State<Move> = Load & { readonly trail?: Trail<Move> };

/** More than enough for a state of a few words, with its share of the trails. */
export const BYTES_PER_WIDE_STATE = 1024;

const inOrder = (a: Load, b: Load): number =>
  a.tally - b.tally || ascending(a.weight, b.weight) || ascending(b.profit, a.profit);

export function openWideList<Move extends Load>(limits: Limits, capacity: number, budget: Budget): StateList<Move> {
  const { room, fewest, most } = limits;
  let states: State<Move>[] = [];
  let target = 0n;
  let best: State<Move> | undefined;
  const after = ({ weight, profit, tally, trail }: State<Move>, move: Move): State<Move> => ({
    weight: weight + move.weight,
    profit: profit + move.profit,
    tally: tally + move.tally,
    trail: { move, earlier: trail },
  });
  const consider = (state: State<Move>): void => {
    const { weight, profit, tally } = state;
    if (profit >= target && weight <= room && tally >= fewest && tally <= most) [best, target] = [state, profit + 1n];
  };
  /** Binary search for the first state from `from` on that fails the test. All the states after that one must fail too. */
  const firstNot = (from: number, holds: (state: Load) => boolean): number => {
    let [low, high] = [from, states.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      [low, high] = holds(states[middle]) ? [middle + 1, high] : [low, middle];
    }
    return low;
  };

  return {
    size: () => states.length,
    target: () => target,
    restart(least) {
      [states, target, best] = [[{ weight: 0n, profit: 0n, tally: 0 }], least, undefined];
      consider(states[0]);
    },
    require(least) {
      target = max(target, least);
    },
    extend(moves, { under, over, tallyPrice, reserve }) {
      let kept = states;
      for (const move of moves) {
        if (kept.length + states.length > capacity) return false;
        const merged: State<Move>[] = [];
        let last: State<Move> | undefined;
        const take = (state: State<Move>): void => {
          spend(budget, 100);
          if (last?.tally === state.tally && last.profit >= state.profit) return;
          last = state;
          consider(state);
          const left = Number(room - state.weight);
          const promise = Number(state.profit - target) + (left >= 0 ? under : over) * left - tallyPrice * state.tally;
          if (!(promise + reserve < 0)) merged.push(state);
        };
        let at = 0;
        for (const state of states) {
          const moved = after(state, move);
          while (at < kept.length && inOrder(kept[at], moved) <= 0) take(kept[at++]);
          take(moved);
        }
        while (at < kept.length) take(kept[at++]);
        kept = merged;
      }
      states = kept;
      return true;
    },
    pair(move) {
      const left = room - move.weight;
      for (let from = 0; from < states.length; ) {
        const { tally } = states[from];
        const end = firstNot(from, (state) => state.tally === tally && state.weight <= left);
        if (end > from) consider(after(states[end - 1], move));
        from = firstNot(end, (state) => state.tally === tally);
      }
    },
    takeBest() {
      if (!best) return undefined;
      const moves: Move[] = [];
      for (let trail = best.trail; trail; trail = trail.earlier) moves.push(trail.move);
      best = undefined;
      return moves;
    },
  };
}
