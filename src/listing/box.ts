/**
 * Every point of a boxed program, once each and in no particular order. Three searches take turns, and the first to end ends the
 * list. The descent remembers nothing, so it alone can go on for ever. The points of the other two must be remembered.
 */
import type { Budget } from "../exact/budget.js";
import { LimitError } from "../exact/errors.js";
import { zeros } from "../exact/integer.js";
import { isFeasible, type Point } from "../exact/program.js";
import { MICROSECOND, MILLISECOND, type Steps } from "../exact/work.js";
import { regionOf, suitsEnumeration } from "../lattice/region.js";
import { searchRegion } from "../lattice/search.js";
import { branchAndBound } from "../search/branch/solve.js";
import { stepOf } from "../search/scheduler.js";
import { countsOf } from "./counts.js";
import { Descent } from "./descent.js";
import { guideOf, type Pricing } from "./guide.js";
import type { Boxed } from "./simplify.js";

/** A list in pages, each after a short step of work. A page may be empty. */
export type Pages<Item> = Generator<readonly Item[], void, void>;

export type Lister = "descent" | "lattice" | "branch";

export const LISTERS: readonly Lister[] = ["descent", "lattice", "branch"];

/** The descent has this much work before the others start, and whoever finds a point has that much more. */
const HEAD_START = 15 * MILLISECOND;
const POINT_CREDIT = 10 * MICROSECOND;
/** A search that has found nothing gets this much, beside 1 for a search that has found every point so far. */
const LEAST_WEIGHT = 1 / 24;
const MOST_REMEMBERED = 2 ** 22;

type Offer = (point: Point) => void;

function* byLattice(program: Boxed, offer: Offer, budget: Budget): Steps<boolean> {
  const placed = regionOf(program, budget);
  if (!placed) return true;
  const { spans, rows } = placed.region;
  if (!suitsEnumeration(spans, rows.length)) return false;
  const wanted = {
    least: () => 0n,
    most: () => 0n,
    isEvery: true,
    offer: (point: Point) => offer(placed.pointOf(point)),
  };
  return yield* searchRegion(placed.region, wanted, Number.POSITIVE_INFINITY, budget);
}

/** The search goes on through a node whose point is rejected. */
function byBranching(program: Boxed, cutoff: bigint | undefined, offer: Offer, budget: Budget): Steps<boolean> {
  const reject = (point: Point): boolean => {
    offer(point);
    return false;
  };
  return branchAndBound(program, { cutoff: () => cutoff, offer: reject, raise: () => {} }, budget, {
    heuristics: false,
  });
}

export function* listBox(given: Boxed, pricing: Pricing | undefined, budget: Budget, listers = LISTERS): Pages<Point> {
  const guide = guideOf(given, pricing, budget);
  if (!guide) return;
  const { length } = given.cost;
  const [lower, upper] = [guide.program.lower.slice(0, length), guide.program.upper.slice(0, length)];
  const program = { ...given, lower, upper };
  if (lower.every((least, j) => least === upper[j])) return yield [lower].filter((point) => isFeasible(program, point));

  const counts = listers.includes("descent") ? countsOf(guide) : undefined;
  const descent = counts && new Descent(guide, counts, budget);
  const remembered = new Set<string>();
  let [page, bytes]: [Point[], number] = [[], 0];
  const take = (point: bigint[]): void => {
    point.length = length;
    if (remembered.size === 0 || !remembered.has(point.join())) page.push(point);
  };
  const offer = (point: Point): void => {
    const key = point.join();
    budget.meter.work += 100 * length;
    if (remembered.has(key) || !isFeasible(program, point) || descent?.hasPassed(point)) return;
    remembered.add(key);
    bytes += 64 + key.length;
    page.push(point);
  };
  const share = { ...budget, memory: budget.memory / 8 };
  const costless = { ...program, cost: zeros(length) };
  const steps = {
    descent: descent?.steps(take),
    lattice: byLattice(costless, offer, share),
    branch: byBranching(pricing ? program : costless, pricing && pricing.most + 1n, offer, share),
  };
  let turns = listers.flatMap((name) =>
    steps[name] ? [{ name, steps: steps[name], found: 0, work: name === "descent" ? -HEAD_START : 0 }] : [],
  );
  try {
    while (turns.length > 0) {
      const turn = turns.reduce((best, other) => (other.work < best.work ? other : best));
      const before = budget.meter.work;
      const step = stepOf(turn.steps);
      turn.found += page.length;
      const weight = LEAST_WEIGHT + (1 + turn.found) / turns.reduce((sum, { found }) => sum + found, 1);
      turn.work += (MICROSECOND + budget.meter.work - before) / weight - POINT_CREDIT * page.length;
      yield page;
      page = [];
      if (step.done && step.value) return;
      const isFull = bytes > share.memory || remembered.size > MOST_REMEMBERED;
      turns = turns.filter((other) => (other !== turn || !step.done) && (other.name === "descent" || !isFull));
    }
  } finally {
    for (const own of Object.values(steps)) own?.return(false);
  }
  throw new LimitError("memory");
}
