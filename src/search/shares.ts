/** Keeps each search to its share of the memory and of the work. */
import { attempt, type Budget } from "../core/budget.js";
import type { Steps } from "../core/work.js";
import { MEMORY, PATIENCE } from "./parameters.js";
import type { SharedState } from "./search.js";

type Shares = Pick<SharedState, "budget" | "groupOdds" | "knapsack">;

const withShare = ({ budget }: Shares, share: number): Budget => ({ ...budget, memory: budget.memory * share });

/** The budget, with `share` of the memory that is set aside for a knapsack's own searches. */
export const knapsackBudget = (state: Shares, share: number): Budget => withShare(state, MEMORY.knapsack * share);

const restOf = ({ knapsack }: Shares): number => (knapsack ? 1 - MEMORY.knapsack : 1);

/** The budget, with `share` of the memory that is set aside for the group's searches. */
export const groupBudget = (state: Shares, share = 1): Budget =>
  withShare(state, restOf(state) * MEMORY.group(state.groupOdds) * share);

/** The budget for one of the two trees. */
export const branchBudget = (state: Shares): Budget =>
  withShare(state, (restOf(state) * (1 - MEMORY.group(state.groupOdds))) / 2);

/** Runs a computation that cannot pause. Each time it passes its allowance, it yields, and then starts again with a larger one. */
export function* retried<Result>(budget: Budget, allowance: number, run: (budget: Budget) => Result): Steps<Result> {
  for (let allowed = allowance; ; allowed *= PATIENCE) {
    let result: Result | undefined;
    const finished = attempt(budget, allowed, (limited) => {
      result = run(limited);
    });
    if (finished) return result as Result;
    yield allowed;
  }
}
