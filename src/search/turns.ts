/**
 * Shares one thread among computations that race for the same answer: the searches of a solve, or those of a list.
 *
 * The next step goes to the contender that will have had the least work for its weight once the step is over, by its own
 * estimate. So one that promises a quick end runs first, and a false promise costs no more than its share. Work is counted and
 * never timed, so every run takes the same steps. The caller sets the weights and the leads, and says when the race is over.
 */
import { type Budget, spend } from "../core/budget.js";
import { unlessOutOfMemory } from "../core/errors.js";
import { MICROSECOND } from "../core/work.js";

export interface Contender<Yield = number, Result = boolean, Reply = void> {
  /** Each `next` is one step. A step that yields a number thereby estimates the work of the following step. */
  readonly steps: Generator<Yield, Result, Reply>;
  /** The work that its steps have taken, since it was last settled. */
  spent: number;
  /** The work that its next step is expected to take. */
  estimate: number;
  /** The work by which it may run ahead of a rival of weight 1: its head start and credits, less the work that has been settled. */
  lead: number;
  /** Whether it has ended, run out of memory or been dropped. */
  isOut: boolean;
}

type AnyContender = Contender<unknown, unknown, never>;

/** Resuming a contender costs this much, so that a step which counts no work of its own still uses up its turn. */
const RESUME_WORK = 3 * MICROSECOND;

/** An estimate that has overflowed to NaN would compare as neither early nor late. */
const orEndless = (estimate: number): number => (estimate >= 0 ? estimate : Number.POSITIVE_INFINITY);

export function contenderOf<Y, R, N>(steps: Generator<Y, R, N>, { estimate = 0, lead = 0 } = {}): Contender<Y, R, N> {
  return { steps, spent: 0, estimate: orEndless(estimate), lead, isOut: false };
}

/** Charges the work so far at this weight, less a credit. Unsettled work is charged afresh whenever the weight changes. */
export function settle(contender: AnyContender, weight: number, credit: number): void {
  contender.lead += credit - contender.spent / weight;
  contender.spent = 0;
}

/** Takes a contender out of the race, and lets it free its memory. */
export function drop(contender: AnyContender): void {
  contender.isOut = true;
  contender.steps.return(undefined);
}

/**
 * Yields the contender whose turn it is, until all are out. A tie goes to the earliest in the array, to which the caller may add
 * between turns. However the caller's loop ends, every contender is dropped.
 */
export function* turnsOf<C extends AnyContender>(contenders: readonly C[], weightOf: (own: C) => number): Generator<C> {
  try {
    for (;;) {
      let chosen: C | undefined;
      let earliest = 0;
      for (const contender of contenders) {
        if (contender.isOut) continue;
        const due = (contender.spent + contender.estimate) / weightOf(contender) - contender.lead;
        if (!chosen || due < earliest) [chosen, earliest] = [contender, due];
      }
      if (!chosen) return;
      yield chosen;
    }
  } finally {
    for (const contender of contenders) drop(contender);
  }
}

/** Runs one step, and charges the contender for its work. Undefined if the step runs out of memory. */
export function takeStep<Y, R, N>(contender: Contender<Y, R, N>, budget: Budget, reply?: N) {
  const before = budget.meter.work;
  spend(budget, RESUME_WORK);
  const step = unlessOutOfMemory(() => contender.steps.next(reply as N));
  contender.spent += budget.meter.work - before;
  if (!step || step.done) contender.isOut = true;
  else if (typeof step.value === "number") contender.estimate = orEndless(step.value);
  return step;
}
