/**
 * The expanding core (Pisinger; Martello, Pisinger and Toth). The choices join one list of states, heavier and lighter by turns,
 * from those nearest the LP's slope outwards. The farther out the remaining choices are, the less they can improve a state, so the
 * list dies out. A state is also dropped if another beats it in both weight and profit, so the list's length does not depend on the
 * capacity.
 */
import { type Budget, spend } from "../../core/budget.js";
import { MAX_WORKSPACE, openWorkspace } from "../../core/wasm/workspace.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { tighterBound } from "./bounds.js";
import { BYTES_PER_STATE, openStateList, type StateKernels, type StateList, stateListBytes } from "./kernels/states.js";
import type { CentredKnapsack, Move, MoveIncumbent } from "./moves.js";
import { fitsKernels, gapAt, isAffordable, stagesOf } from "./moves.js";
import { bestSlopes, coreOrder, NO_SLOPES, outlookOf, slopesOf } from "./outlook.js";
import { BYTES_PER_WIDE_STATE, openWideList } from "./wide.js";

/** The work of pairing the list with one move, and of the tighter bound for each choice. */
const PAIRING_WORK = 200;
const BOUNDING_WORK = 2000;

/** Adds the choices to the list until no state is left that could beat the incumbent. Returns false if the list runs out of room. */
function* expand(
  centred: CentredKnapsack,
  list: StateList<Move>,
  incumbent: MoveIncumbent,
  budget: Budget,
): Steps<boolean> {
  list.restart(incumbent.target());
  const gap = (): number => gapAt(centred, list.target());
  const order = coreOrder(centred, gap());
  spend(budget, 300 * centred.choices.length);
  const share = (): void => {
    const best = list.takeBest();
    if (best) incumbent.offer(best);
    list.require(incumbent.target());
  };
  const pair = (moves: readonly Move[]): void => {
    const limit = gap();
    spend(budget, PAIRING_WORK * moves.length);
    for (const move of moves) if (isAffordable(move, limit)) list.pair(move);
  };

  // No solution makes two moves that each lose over half the gap, so those wait to be paired with the last list.
  const dear: Move[] = [];
  let dearSlopes = NO_SLOPES;
  let [worked, paused, paired, bounded] = [0, 0, 0, 0];
  for (const [index, { choice, later }] of order.entries()) {
    const stages = stagesOf(choice, gap());
    for (const [k, moves] of stages.entries()) {
      const before = budget.meter.work;
      spend(budget, 500);
      const half = gap() / 2;
      if (moves.every(({ loss }) => loss > half)) {
        dear.push(...moves);
        dearSlopes = bestSlopes(dearSlopes, slopesOf(centred, moves));
        continue;
      }
      const own = k + 1 < stages.length ? slopesOf(centred, moves) : NO_SLOPES;
      const hasRoom = list.extend(moves, outlookOf(centred, bestSlopes(own, bestSlopes(later, dearSlopes))));
      worked += budget.meter.work - before;
      if (!hasRoom) {
        share();
        return false;
      }
      if (worked < paused + MILLISECOND) continue;
      paused = worked;
      share();
      yield Math.max(MILLISECOND, 10 * list.size());
      list.require(incumbent.target());
    }
    if (list.size() === 0 || list.target() > incumbent.ceiling()) break;
    // A state and one move from outside the core is often the optimum, long before the core would reach that move.
    if (worked > 2 * paired + PAIRING_WORK * order.length) {
      for (let k = index + 1; k < order.length; k++) pair(order[k].choice.options);
      paired = worked;
    }
    if (worked > 8 * bounded + BOUNDING_WORK * order.length) {
      share();
      const bound = tighterBound(centred, list.target(), budget);
      if (bound !== undefined) incumbent.exclude(bound + 1n);
      bounded = worked;
    }
  }
  pair(dear);
  share();
  return true;
}

/** Most lists stay within this, and a workspace of this size is kept for the next solve. */
const FIRST_CAPACITY = 2 ** 17;
/** The work of first touching a state's memory. */
const FRESH_STATE_WORK = 30;

/** Returns true once no solution reaches the target, and false if the list outgrows the memory. */
export function* searchCore(centred: CentredKnapsack, incumbent: MoveIncumbent, budget: Budget): Steps<boolean> {
  const isNarrow = fitsKernels(centred);
  const stateBytes = isNarrow ? BYTES_PER_STATE : BYTES_PER_WIDE_STATE;
  const most = Math.floor(Math.min(budget.memory, MAX_WORKSPACE) / stateBytes) - 8;
  let capacity = Math.min(FIRST_CAPACITY, most);
  while (incumbent.target() <= incumbent.ceiling()) {
    if (capacity < 2) return false;
    const space = isNarrow ? openWorkspace<StateKernels>(stateListBytes(capacity), budget) : undefined;
    try {
      const list = space
        ? openStateList<Move>(space, centred, capacity, budget)
        : openWideList<Move>(centred, capacity, budget);
      if (yield* expand(centred, list, incumbent, budget)) return true;
    } finally {
      space?.release();
    }
    if (capacity === most) return false;
    capacity = Math.min(16 * capacity, most);
    yield capacity * FRESH_STATE_WORK;
    spend(budget, capacity * FRESH_STATE_WORK);
  }
  return true;
}
