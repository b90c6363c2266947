/**
 * Two lists of the same solutions, both best first, made by turns and merged. Bands are far quicker where solutions are many. Parts
 * have every search of a solve behind them, and so go on where the next solution is as hard to find as the first.
 */
import type { Budget } from "../../core/budget.js";
import { LimitError, unlessOutOfMemory } from "../../core/errors.js";
import { compare } from "../../core/rational.js";
import { MICROSECOND, MILLISECOND } from "../../core/work.js";
import type { Model } from "../../model/model.js";
import type { Outcome } from "../outcome.js";
import type { Pages } from "./box.js";
import type { Found, Listing } from "./queries.js";

/** The bands have this much work before the parts start, and this much more for each solution. */
const HEAD_START = 30 * MILLISECOND;
const SOLUTION_CREDIT = 200 * MICROSECOND;
/** The work is shared in the ratio of the solutions that each has given, within these limits. */
const PARTS_WEIGHT = { least: 1 / 16, most: 6 };
/** A solve that passes its allowance is tried again later, with this many times as much. */
const ALLOWANCE = { first: 50 * MILLISECOND, growth: 4 };
/** What a solve costs besides the work that it counts. */
const SOLVE_WORK = 200 * MICROSECOND;
/** Past this many solutions of one objective, the bands go on alone. */
const MOST_TIES = 500;

const isSame = (a: Found, b: Found): boolean =>
  a.values.every(({ numerator }, j) => numerator === b.values[j].numerator);

/** For a pure integer program. `best` has been listed. */
export function* merged({ sense }: Model, best: Found, bands: Pages<Found>, parts: Listing, budget: Budget): Listing {
  // The solutions of the last objective that was listed, by who gave them.
  let { objective } = best;
  let ties = { bands: [] as Found[], parts: [best] };
  const given = { bands: 1, parts: 1 };
  const isNew = (found: Found, from: keyof typeof ties): boolean => {
    const order =
      found.objective === objective ? 0 : compare(found.objective, objective) * (sense === "minimize" ? 1 : -1);
    if (order > 0) [objective, ties] = [found.objective, { bands: [], parts: [] }];
    if (order < 0 || ties[from === "bands" ? "parts" : "bands"].some((other) => isSame(found, other))) return false;
    if (from === "parts" || ties.bands.length <= MOST_TIES) ties[from].push(found);
    given[from]++;
    return true;
  };

  let lead = HEAD_START;
  let allowance = ALLOWANCE.first;
  let [hasBands, hasParts] = [true, true];
  let asked: ReturnType<Listing["next"]> | undefined;
  try {
    while (hasBands || hasParts) {
      if (hasBands && (lead > 0 || !hasParts)) {
        const before = budget.meter.work;
        const step = unlessOutOfMemory(() => bands.next());
        if (step?.done) return;
        const page = step?.value.filter((found) => isNew(found, "bands")) ?? [];
        lead += SOLUTION_CREDIT * page.length - (budget.meter.work - before) - MICROSECOND;
        [hasBands, hasParts] = [!!step, hasParts && ties.bands.length <= MOST_TIES];
        yield page;
        continue;
      }
      asked ??= unlessOutOfMemory(() => parts.next());
      if (asked?.done) return;
      if (!asked) hasParts = false;
      else if ("source" in asked.value) {
        const outcome = (yield {
          ...asked.value,
          parameters: { allowance: hasBands ? allowance : undefined },
        }) as Outcome;
        budget.check();
        const weight = Math.max(PARTS_WEIGHT.least, Math.min(PARTS_WEIGHT.most, given.parts / given.bands));
        lead += (SOLVE_WORK + outcome.work) / weight;
        if (outcome.limit === "time" && hasBands) allowance *= ALLOWANCE.growth;
        else asked = unlessOutOfMemory(() => parts.next(outcome));
        hasParts = !!asked;
      } else {
        yield asked.value.filter((found) => isNew(found, "parts"));
        asked = undefined;
      }
    }
  } finally {
    bands.return();
    parts.return();
  }
  throw new LimitError("memory");
}
