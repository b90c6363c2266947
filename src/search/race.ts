/**
 * Runs several searches of one program by turns. The next step goes to the search that will have had the least time once
 * the step is over, by its own estimate. So a search that promises a quick end runs first, and if the promise proves false
 * it has cost no more than its share, and the others take over.
 */
import type { Budget } from "../exact/budget.js";
import { LimitError } from "../exact/errors.js";
import type { SearchLog, Stage } from "./log.js";
import type { Search } from "./search.js";

export interface Entrant {
  readonly stage: Stage;
  readonly search: Search;
  /** Milliseconds that its first step is expected to take. */
  readonly estimate: number;
  /** Its time counts this many times over, so an unlikely winner gets a small share. */
  readonly handicap: number;
  /** Those that can start once it has done all it can. */
  successors?(): Entrant[];
}

/** Returns true when a search has finished the proof or `isOver` says so, and false if every search gives up. */
export function race(entrants: readonly Entrant[], isOver: () => boolean, log: SearchLog): boolean {
  const enter = (entrant: Entrant) => ({ ...entrant, spent: 0, next: entrant.estimate });
  const running = entrants.map(enter);
  const due = ({ spent, next, handicap }: (typeof running)[number]): number => (spent + next) * handicap;
  try {
    while (!isOver()) {
      if (running.length === 0) return false;
      const runner = running.reduce((best, other) => (due(other) < due(best) ? other : best));
      const started = performance.now();
      const step = log.during(runner.stage, () => stepOf(runner.search));
      runner.spent += performance.now() - started;
      if (!step.done) runner.next = step.value;
      else if (step.value) return true;
      else running.splice(running.indexOf(runner), 1, ...(runner.successors?.() ?? []).map(enter));
    }
    return true;
  } finally {
    for (const { search } of running) search.return(false);
  }
}

/** A search that needs more memory than there is has done all it can. */
function stepOf(search: Search): IteratorResult<number, boolean> {
  try {
    return search.next();
  } catch (error) {
    if (error instanceof LimitError && error.limit === "memory") return { done: true, value: false };
    throw error;
  }
}

/** Runs one search with no rival. */
export function runToEnd(search: Search, budget: Budget): boolean {
  try {
    for (let step = stepOf(search); ; step = stepOf(search)) {
      if (step.done) return step.value;
      budget.check();
    }
  } finally {
    search.return(false);
  }
}
