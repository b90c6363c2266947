/**
 * Knapsacks whose LP says little, because their weights come in clusters. A relaxed list takes the moves from the heaviest down,
 * and unites neighbouring states in convex hulls, so it stays short and yet sees which totals can be reached. An exact list then
 * takes the moves in the other order, and keeps only the states that some hull may complete.
 *
 * The LP fills such a knapsack and no set of items can, so its bound prunes nothing. Jooken, Leyman and De Causmaecker's hard
 * instances are of this kind.
 */
import { type Budget, paced } from "../../core/budget.js";
import { abs, ascending, max } from "../../core/integer.js";
import { openWorkspace } from "../../core/wasm/workspace.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import type { HullKernels, HullList, StoredHulls } from "./kernels/hulls.js";
import { hullListBytes, openHullList, storedBytes } from "./kernels/hulls.js";
import { type KernelList, openStateList, type StateKernels, stateListBytes } from "./kernels/states.js";
import { type CentredKnapsack, gapAt, type Move, type MoveIncumbent, stagesOf } from "./moves.js";
import { outlookOf } from "./outlook.js";

/** The width is about how many hulls the relaxed list keeps. It grows after each round that it was too small for. */
const FIRST_WIDTH = 600;
/** For each hull of the width: the states that the exact list may hold, and the work that it may take for each move. */
const STATES_PER_HULL = 24;
const EXACT_WORK = 25;
/** Only every few relaxed lists are stored, since fresh memory costs more than the states that grow in between. */
const LEAST_STRIDE = 4;
const MOST_STORED_BYTES = 2 ** 29;
const STEP_WORK = 2 * MILLISECOND;

/** The relaxed list, after all the moves. `stored[k]`, where it was kept, is the list after the first k moves. */
type Relaxed = {
  readonly moves: readonly Move[];
  readonly hulls: HullList;
  readonly stored: readonly (StoredHulls | undefined)[];
};

/** Finds the best solution of profit `target` or more. Says whether it kept within its allowance of work. */
function* exactPass(
  centred: CentredKnapsack,
  { moves, hulls, stored }: Relaxed,
  list: KernelList<Move>,
  allowance: { left: number },
  budget: Budget,
): Steps<boolean> {
  const outlook = outlookOf(centred, { rise: centred.prices.weight, fall: centred.prices.weight });
  for (let k = moves.length - 1; k >= 0 && list.size() > 0; k--) {
    const before = budget.meter.work;
    if (!list.extend([moves[k]], outlook)) return false;
    const rest = stored[k];
    if (rest) hulls.thin(list, rest);
    allowance.left -= budget.meter.work - before;
    if (allowance.left < 0) return false;
    yield STEP_WORK;
  }
  return true;
}

/** Finds the best solution of profit `floor` or more, or proves that there is none. Returns false if `width` hulls were too few. */
export function* hullRound(
  centred: CentredKnapsack,
  incumbent: MoveIncumbent,
  floor: bigint,
  width: number,
  budget: Budget,
): Steps<boolean> {
  const { choices, room, prices, excess } = centred;
  const gap = gapAt(centred, floor);
  const moves = choices
    .flatMap((choice) => stagesOf(choice, gap).flat())
    .filter(({ weight }) => weight !== 0n)
    .sort((a, b) => ascending(abs(b.weight), abs(a.weight)));
  const capacity = STATES_PER_HULL * width;
  const working = hullListBytes(width, moves.length) + stateListBytes(capacity);
  const stores = Math.max(1, Math.floor(Math.min(budget.memory - working, MOST_STORED_BYTES) / storedBytes(width)));
  const stride = Math.max(LEAST_STRIDE, Math.ceil(moves.length / stores));
  const bytes = working + Math.ceil(moves.length / stride) * storedBytes(width);
  const space = openWorkspace<HullKernels & StateKernels>(bytes, budget);
  try {
    const hulls = openHullList(space, { moves, room, target: floor, slope: prices.weight, excess }, width, budget);
    const stored: (StoredHulls | undefined)[] = [];
    while (stored.length < moves.length && hulls.size() > 0) {
      stored.push(stored.length % stride === 0 ? hulls.store() : undefined);
      hulls.advance();
      yield STEP_WORK;
    }
    const bound = hulls.bound();
    if (bound === Number.NEGATIVE_INFINITY) incumbent.exclude(floor);
    else if (Number.isFinite(bound)) incumbent.exclude(max(floor, BigInt(Math.floor(bound)) + 1n));

    // A list grows steeply with the distance from the bound to its target, so that distance doubles from nothing.
    const list = openStateList<Move>(space, centred, capacity, budget);
    const allowance = { left: EXACT_WORK * width * moves.length };
    for (let depth = 0n; incumbent.ceiling() >= max(floor, incumbent.target()); depth = 2n * depth + 4n) {
      list.restart(max(max(floor, incumbent.target()), incumbent.ceiling() - depth));
      const isComplete = yield* exactPass(centred, { moves, hulls, stored }, list, allowance, budget);
      const best = list.takeBest();
      if (best) incumbent.offer(best);
      if (!isComplete) return false;
      incumbent.exclude(list.target());
    }
    return true;
  } finally {
    space.release();
  }
}

/** Runs rounds until the gap is closed. It needs plain items, no tally, sums that fit the kernels, and a positive price of weight. */
export function* searchHulls(centred: CentredKnapsack, incumbent: MoveIncumbent, budget: Budget): Steps<boolean> {
  const top = BigInt(Math.floor(centred.bound));
  let [width, growth, lastWork] = [FIRST_WIDTH, undefined as bigint | undefined, 0];
  while (incumbent.ceiling() >= incumbent.target()) {
    // The first round tries for everything. But a low floor prunes little, so each of the others goes only a few times as
    // far below the LP's bound as has been ruled out.
    const target = incumbent.target();
    const floor = growth ? max(target, top - growth * (top - incumbent.ceiling()) - 16n) : target;
    const round = yield* paced(hullRound(centred, incumbent, floor, width, budget), STEP_WORK, budget);
    // Once a lower floor has stopped costing more, go down faster.
    growth = growth && round.result && round.work < 1.5 * lastWork ? 4n * growth : 3n;
    lastWork = round.work;
    if (!round.result) width = Math.ceil(2.5 * width);
  }
  return true;
}
