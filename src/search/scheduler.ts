/**
 * Runs the searches of one program by turns (see turns.ts) until the gap is closed. Each search starts with the weight that its
 * plan guesses, and earns more by closing the gap.
 */
import type { Budget } from "../core/budget.js";
import { unlessOutOfMemory } from "../core/errors.js";
import { approximate, min } from "../core/integer.js";
import type { Side } from "../core/program.js";
import type { Steps } from "../core/work.js";
import type { Stage } from "./log.js";
import { SCHEDULER } from "./parameters.js";
import { integerCutoff } from "./problem.js";
import type { Search, SharedState } from "./search.js";
import { type Contender, contenderOf, takeStep, turnsOf } from "./turns.js";

interface RunningSearch extends Contender {
  readonly stage: Stage;
  readonly plannedWeight: number;
  /** The shares of the gap that it has closed, each times the work of all the searches at that moment. */
  progress: number;
}

type Gap = { readonly bound: Side; readonly cutoff: Side };

const isClosed = ({ bound, cutoff }: Gap): boolean => bound !== undefined && cutoff !== undefined && bound >= cutoff;

/**
 * The share of the gap that a step has closed, from 0 to 1. With no cutoff there is no gap, so a gain is measured against all
 * that has been gained since the `first` bound. A first bound or a first point is no progress: any search could have given it.
 */
function shareClosed(before: Gap, after: Gap, first: Side): number {
  if (before.bound === undefined || after.bound === undefined || first === undefined) return 0;
  const gain = min(after.bound, before.cutoff ?? after.bound) - before.bound;
  if (before.cutoff === undefined || after.cutoff === undefined) {
    return gain > 0n ? approximate(gain, after.bound - first) : 0;
  }
  const gap = before.cutoff - before.bound;
  const saving = min(gap, before.cutoff - after.cutoff);
  if (gain === 0n && saving === 0n) return 0;
  return Math.min(1, approximate(gain, gap) + SCHEDULER.pointCredit * approximate(saving, gap));
}

/** A search's weight once all the searches have had `total` work. `greatest` is the greatest planned weight among them. */
function weightOf({ plannedWeight, progress }: RunningSearch, total: number, greatest: number): number {
  const { learningWork, leastWeight, reward, fullProgress } = SCHEDULER;
  const learnt = Math.min(1, total / learningWork);
  const earned = progress > 0 ? reward * Math.min(1, progress / total / fullProgress) : 0;
  return Math.max(plannedWeight, learnt * leastWeight * greatest) + learnt * earned * greatest;
}

/** Returns true once no point costs less than the cutoff, and false if every search has done all it can. */
export function* schedule(searches: readonly Search[], state: SharedState): Steps<boolean> {
  const { budget, incumbent, log } = state;
  const waiting = new Set(searches);
  const running: RunningSearch[] = [];
  let [total, greatest] = [0, 0];
  const startThoseThatApply = (): void => {
    const before = budget.meter.work;
    for (const search of waiting) {
      const plan = search.plan(state);
      if (!plan) continue;
      waiting.delete(search);
      const contender = contenderOf(plan.steps, plan);
      running.push(Object.assign(contender, { stage: search.stage, plannedWeight: plan.weight, progress: 0 }));
    }
    total += budget.meter.work - before;
    greatest = running.reduce((most, { isOut, plannedWeight }) => (isOut ? most : Math.max(most, plannedWeight)), 0);
  };
  let gap: Gap = { bound: state.bound(), cutoff: integerCutoff(incumbent) };
  let firstBound = gap.bound;
  startThoseThatApply();
  if (isClosed(gap)) return true;
  for (const search of turnsOf(running, (own) => weightOf(own, total, greatest))) {
    yield search.estimate;
    const [workBefore, gapBefore] = [budget.meter.work, gap];
    const step = log.during(search.stage, () => takeStep(search, budget));
    if (step?.done && step.value) return true;

    gap = { bound: state.bound(), cutoff: integerCutoff(incumbent) };
    firstBound ??= gap.bound;
    total += budget.meter.work - workBefore;
    search.progress += shareClosed(gapBefore, gap, firstBound) * total;
    if (search.isOut) startThoseThatApply();
    if (isClosed(gap)) return true;
  }
  return false;
}

/** Runs one search with no rival. A search that runs out of memory has done all it can, so the result is then false. */
export function runToEnd(steps: Steps<boolean>, budget: Budget): boolean {
  try {
    for (; ; budget.check()) {
      const step = unlessOutOfMemory(() => steps.next());
      if (!step || step.done) return step?.value ?? false;
    }
  } finally {
    steps.return(false);
  }
}
