/** The three searches of a knapsack: when each applies, and how it reports to the program's incumbent. */
import { paced } from "../../core/budget.js";
import { max } from "../../core/integer.js";
import { MICROSECOND, MILLISECOND, type Steps } from "../../core/work.js";
import { sweepWork } from "../../supergroup/2-route/kernels/sweeper.js";
import { LARGEST_CAPACITY, MEMORY, STATES_FIRST_WORK, WEIGHT } from "../parameters.js";
import { integerCutoff } from "../problem.js";
import type { Search, SharedState } from "../search.js";
import { hasUpperBounds } from "../shape.js";
import { knapsackBudget } from "../shares.js";
import { searchCore } from "./core.js";
import { searchHulls } from "./hulls.js";
import { MAX_SUM } from "./kernels/states.js";
import type { Knapsack, Option } from "./knapsack.js";
import { type CentredKnapsack, centreKnapsack, fitsKernels, type MoveIncumbent, pointAfter } from "./moves.js";
import { bestItem, type ItemIncumbent, searchUnbounded, unboundedItems } from "./unbounded.js";

/** The work of measuring a knapsack from its break solution, and of putting its choices in order. */
const preparingWork = ({ choices }: Knapsack): number => (20 + 2 * choices.length) * MICROSECOND;

/** The incumbent in terms of profit over the break solution, which is that much less cost. Also raises the bound to the LP's. */
export function moveIncumbent(centred: CentredKnapsack, { incumbent, bound }: SharedState): MoveIncumbent {
  const { cost, leastProfit } = centred;
  incumbent.raise(cost - BigInt(Math.floor(centred.bound)));
  return {
    target() {
      const cutoff = integerCutoff(incumbent);
      return cutoff === undefined ? leastProfit : max(leastProfit, cost - cutoff + 1n);
    },
    ceiling: () => cost - (bound() as bigint),
    offer(moves) {
      if (!incumbent.offer(pointAfter(centred, moves))) throw new Error("A knapsack's solution fails its check");
    },
    exclude: (profit) => incumbent.raise(cost - profit + 1n),
  };
}

function* stateSteps(state: SharedState, knapsack: Knapsack): Steps<boolean> {
  const budget = knapsackBudget(state, MEMORY.knapsackStates);
  const centred = centreKnapsack(knapsack, budget);
  return centred !== undefined && (yield* searchCore(centred, moveIncumbent(centred, state), budget));
}

/** Dynamic programming over lists of undominated states, for a knapsack of any capacity. */
export const knapsackStates: Search = {
  stage: "states",
  suitsNodes: false,
  plan(state) {
    const { knapsack, program } = state;
    if (!knapsack) return undefined;
    const weight = WEIGHT.knapsackStates(hasUpperBounds(program));
    return { estimate: preparingWork(knapsack), weight, steps: stateSteps(state, knapsack) };
  },
};

function* hullSteps(state: SharedState, knapsack: Knapsack): Steps<boolean> {
  const budget = knapsackBudget(state, MEMORY.knapsackHulls);
  const centred = centreKnapsack(knapsack, budget);
  if (!centred || !fitsKernels(centred) || !(centred.prices.weight > 0 && centred.prices.weight < MAX_SUM))
    return false;
  return yield* searchHulls(centred, moveIncumbent(centred, state), budget);
}

const hasItemsAlone = ({ choices, fewest, most }: Knapsack): boolean =>
  fewest === 0 &&
  most === 0 &&
  choices.every(({ options }) => options.length <= 2 && options.every(({ tally }) => tally === 0));

/** Lists of states pruned by convex hulls, for a knapsack whose plain lists grow too long. */
export const knapsackHulls: Search = {
  stage: "hulls",
  suitsNodes: false,
  plan(state) {
    const { knapsack, program } = state;
    if (!knapsack || !hasItemsAlone(knapsack)) return undefined;
    const weight = WEIGHT.knapsackHulls(hasUpperBounds(program));
    const statesWeight = WEIGHT.knapsackStates(hasUpperBounds(program));
    // This estimate holds the hulls back until the plain lists have had their first work.
    const estimate = ((preparingWork(knapsack) + STATES_FIRST_WORK) * weight) / statesWeight;
    return { estimate, weight, steps: hullSteps(state, knapsack) };
  },
};

function* tableSteps(state: SharedState, { origin, cost, room }: Knapsack, items: readonly Option[]): Steps<boolean> {
  const [{ incumbent }, budget] = [state, knapsackBudget(state, MEMORY.knapsackTable)];
  const inProfits: ItemIncumbent = {
    target: () => cost - (integerCutoff(incumbent) ?? cost + 1n) + 1n,
    offer(counts) {
      const point = origin.slice();
      for (const [{ column, change }, count] of counts) point[column] += count * change;
      if (!incumbent.offer(point)) throw new Error("A knapsack's solution fails its check");
    },
  };
  return (yield* paced(searchUnbounded(items, room, inProfits, budget), MILLISECOND, budget)).result;
}

/** A table of every capacity, for an unbounded knapsack of small capacity. */
export const knapsackTable: Search = {
  stage: "table",
  suitsNodes: false,
  plan(state) {
    const { knapsack } = state;
    const items = knapsack && knapsack.room <= LARGEST_CAPACITY ? unboundedItems(knapsack) : undefined;
    if (!knapsack || !items) return undefined;
    const estimate = 500 * items.length + 16 * sweepWork(Number(knapsack.room), 4);
    const weight = WEIGHT.knapsackTable(knapsack.room / bestItem(items).weight);
    return { estimate, weight, steps: tableSteps(state, knapsack, items) };
  },
};
