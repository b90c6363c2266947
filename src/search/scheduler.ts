/**
 * Runs several searches of one program by turns. The next step goes to the search that will have had the least work for
 * its weight once the step is over, by its own estimate. So one that promises a quick end runs first, and a false promise
 * costs no more than its share. Work is counted and never timed, so every run takes the same steps.
 */

import { type Budget, spend } from "../core/budget.js";
import { unlessOutOfMemory } from "../core/errors.js";
import type { Steps } from "../core/work.js";
import type { Stage } from "./log.js";
import { SCHEDULER } from "./parameters.js";
import { integerCutoff } from "./problem.js";
import { type Gap, progressOf } from "./progress.js";
import type { Plan, Search, SharedState } from "./search.js";

interface Running {
  readonly stage: Stage;
  readonly plan: Plan;
  spent: number;
  /** The estimate for its next step. */
  next: number;
  /** The shares of the gap that it has closed, each times the work of all the searches at that moment. */
  credit: number;
}

/** The search whose turn it is, after `total` work. The weights move from the plans' guesses to what has been earned. */
function choose(running: readonly Running[], total: number): Running {
  const { learningWork, leastWeight, reward, fullProgress } = SCHEDULER;
  const learnt = Math.min(1, total / learningWork);
  const greatest = running.reduce((most, { plan }) => Math.max(most, plan.weight), 0);
  const due = ({ plan, spent, next, credit }: Running): number => {
    const earned = credit > 0 ? reward * Math.min(1, credit / total / fullProgress) : 0;
    return (spent + next) / (Math.max(plan.weight, learnt * leastWeight * greatest) + learnt * earned * greatest);
  };
  return running.reduce((best, other) => (due(other) < due(best) ? other : best));
}

/** An estimate that has overflowed to NaN would compare as neither early nor late. */
const orEndless = (estimate: number): number => (estimate >= 0 ? estimate : Number.POSITIVE_INFINITY);

/** Ends in true once no point costs less than the cutoff, and in false if every search has done all it can. */
export function* schedule(searches: readonly Search[], state: SharedState): Steps<boolean> {
  const { budget, incumbent, log } = state;
  const waiting = new Set(searches);
  const running: Running[] = [];
  let total = 0;
  const admit = (): void => {
    const before = budget.meter.work;
    for (const search of waiting) {
      const plan = search.plan(state);
      if (!plan) continue;
      waiting.delete(search);
      running.push({ stage: search.stage, plan, spent: 0, next: orEndless(plan.estimate), credit: 0 });
    }
    total += budget.meter.work - before;
  };
  let gap: Gap = { bound: state.bound(), cutoff: integerCutoff(incumbent) };
  let firstBound = gap.bound;
  try {
    admit();
    while (gap.bound === undefined || gap.cutoff === undefined || gap.bound < gap.cutoff) {
      if (running.length === 0) return false;
      const chosen = choose(running, total);
      yield chosen.next;
      const [before, earlier] = [budget.meter.work, gap];
      spend(budget, SCHEDULER.stepWork);
      const step = log.during(chosen.stage, () => stepOf(chosen.plan.steps));
      if (step.done && step.value) return true;

      gap = { bound: state.bound(), cutoff: integerCutoff(incumbent) };
      firstBound ??= gap.bound;
      chosen.spent += budget.meter.work - before;
      total += budget.meter.work - before;
      chosen.credit += progressOf(earlier, gap, firstBound) * total;
      if (step.done) {
        running.splice(running.indexOf(chosen), 1);
        admit();
      } else chosen.next = orEndless(step.value);
    }
    return true;
  } finally {
    for (const { plan } of running) plan.steps.return(false);
  }
}

/** A search that needs more memory than there is has done all it can. */
export const stepOf = (steps: Steps<boolean>): IteratorResult<number, boolean> =>
  unlessOutOfMemory(() => steps.next()) ?? { done: true, value: false };

/** Runs one search with no rival. */
export function runToEnd(steps: Steps<boolean>, budget: Budget): boolean {
  try {
    for (let step = stepOf(steps); ; step = stepOf(steps)) {
      if (step.done) return step.value;
      budget.check();
    }
  } finally {
    steps.return(false);
  }
}
