/**
 * Makes two lists of the same solutions by turns, both best first, and merges them. The bands (bands.ts) are far quicker where
 * solutions are many. The parts (partition.ts) are whole solves, and so go on where each solution is as hard to find as the first.
 */
import type { Budget } from "../../core/budget.js";
import { LimitError } from "../../core/errors.js";
import { compare } from "../../core/rational.js";
import { MICROSECOND, MILLISECOND } from "../../core/work.js";
import type { Model } from "../../model/model.js";
import { contenderOf, drop, settle, takeStep, turnsOf } from "../../search/turns.js";
import type { Outcome } from "../outcome.js";
import type { Pages } from "./box.js";
import type { Found, Listing } from "./queries.js";

/** The bands have this much work before the parts start, and this much more for each solution. */
const HEAD_START = 30 * MILLISECOND;
const SOLUTION_CREDIT = 200 * MICROSECOND;
/** The parts' weight against the bands' is the ratio of the solutions that each has given, within these limits. */
const PARTS_WEIGHT = { least: 1 / 16, most: 6 };
/** A solve that passes its allowance is tried again later, with this many times as much. */
const ALLOWANCE = { first: 50 * MILLISECOND, growth: 4 };
/** What a solve costs besides the work that it counts. */
const SOLVE_WORK = 200 * MICROSECOND;
/** Ties are compared in pairs, so past this many solutions of one objective, the parts are dropped. */
const MOST_TIES = 500;

const isSame = (a: Found, b: Found): boolean =>
  a.values.every(({ numerator }, j) => numerator === b.values[j].numerator);

/** Passes on only the solutions that neither list has given before. Both are in order, so only the latest ties are remembered. */
function openFilter({ sense }: Model, best: Found) {
  let { objective } = best;
  let ties = { bands: [] as Found[], parts: [best] };
  const given = { bands: 1, parts: 1 };
  function isNew(found: Found, from: "bands" | "parts"): boolean {
    const sign = sense === "minimize" ? 1 : -1;
    const order = found.objective === objective ? 0 : sign * compare(found.objective, objective);
    if (order > 0) [objective, ties] = [found.objective, { bands: [], parts: [] }];
    if (order < 0 || ties[from === "bands" ? "parts" : "bands"].some((other) => isSame(found, other))) return false;
    if (from === "parts" || ties.bands.length <= MOST_TIES) ties[from].push(found);
    given[from]++;
    return true;
  }
  return { isNew, given, hasTooManyTies: () => ties.bands.length > MOST_TIES };
}

/** The same listing, except that while it has a rival, each solve has an allowance of work, and is asked again if that runs out. */
function* withAllowances(parts: Listing, hasRival: () => boolean): Listing {
  let allowance = ALLOWANCE.first;
  try {
    for (let step = parts.next(); !step.done; ) {
      const isLimited = "source" in step.value && hasRival();
      const outcome = yield isLimited ? { ...step.value, parameters: { allowance } } : step.value;
      if (isLimited && outcome?.limit === "time") allowance *= ALLOWANCE.growth;
      else step = parts.next(outcome);
    }
  } finally {
    parts.return();
  }
}

/** Every solution of a pure integer model but `best`, which has been listed. The first list to end ends the merged one. */
export function* merged(model: Model, best: Found, bands: Pages<Found>, parts: Listing, budget: Budget): Listing {
  const { isNew, given, hasTooManyTies } = openFilter(model, best);
  const byBands = contenderOf(bands as Listing, { lead: HEAD_START });
  const byParts = contenderOf(withAllowances(parts, () => !byBands.isOut));
  let outcome: Outcome | undefined;
  for (const list of turnsOf([byBands, byParts], () => 1)) {
    const step = takeStep(list, budget, outcome);
    if (!step) continue;
    if (step.done) return;
    if ("source" in step.value) {
      // The solve may run on another thread, so its work is read from its outcome, which the parts get on their next turn.
      outcome = (yield step.value) as Outcome;
      list.spent += SOLVE_WORK + outcome.work;
      settle(list, Math.max(PARTS_WEIGHT.least, Math.min(PARTS_WEIGHT.most, given.parts / given.bands)), 0);
    } else {
      const page = step.value.filter((found) => isNew(found, list === byBands ? "bands" : "parts"));
      if (list === byBands) settle(list, 1, SOLUTION_CREDIT * page.length);
      if (hasTooManyTies()) drop(byParts);
      yield page;
    }
  }
  throw new LimitError("memory");
}
