/** What keeps one search from taking more than its share: of the memory, and of the work. */
import { attempt, type Budget } from "../exact/budget.js";
import type { Steps } from "../exact/work.js";
import { MEMORY, PATIENCE } from "./parameters.js";
import type { SharedState } from "./search.js";

/** The budget, with `share` of the memory that is set aside for the group's searches. */
export const groupBudget = ({ budget, groupOdds }: Pick<SharedState, "budget" | "groupOdds">, share = 1): Budget => ({
  ...budget,
  memory: budget.memory * MEMORY.group(groupOdds) * share,
});

/** A step that cannot be set aside. Each time it takes more than its allowance, it is announced again with a larger one. */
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
