/**
 * Every point of a boxed program, once each and in no particular order. Four searches take turns, and the first to end ends the
 * list. The descent remembers nothing, so it alone can go on for ever. The points of the others must be remembered.
 */

import { type Budget, requireMemory } from "../../core/budget.js";
import { LimitError } from "../../core/errors.js";
import { zeros } from "../../core/integer.js";
import { isFeasible, type Point } from "../../core/program.js";
import type { End } from "../../core/rational.js";
import { rational } from "../../core/rational.js";
import { MICROSECOND, MILLISECOND, type Steps } from "../../core/work.js";
import { branchAndBound } from "../../search/dense-tree/solve.js";
import { regionOf, suitsEnumeration } from "../../search/lattice/region.js";
import { searchRegion } from "../../search/lattice/search.js";
import { listByRoutes } from "../../search/portfolio.js";
import { stepOf } from "../../search/scheduler.js";
import { countsOf } from "./counts.js";
import { descentOf } from "./descent.js";
import type { Boxed } from "./enclose.js";
import { guideOf, type Pricing } from "./guide.js";
import { bytesOf, type Moves, moved, movesBetween } from "./moves.js";

/** A list in pages, each after a short step of work. A page may be empty. */
export type Pages<Item> = Generator<readonly Item[], void, void>;

export type Lister = "descent" | "routes" | "lattice" | "branch";

export const LISTERS: readonly Lister[] = ["descent", "routes", "lattice", "branch"];

/** The searches that a list may use, and the one that ended its last box. */
export type Team = { readonly listers: readonly Lister[]; winner?: Lister };

/** The work that the descent has before the others start, or else the last winner. Whoever finds a point has that much more. */
const HEAD_START = { descent: 3 * MILLISECOND, winner: 15 * MILLISECOND };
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

/** The row of the band's costs is left out, since the group has them as the lengths of its routes. */
function* byRoutes(boxed: Boxed, pricing: Pricing | undefined, offer: Offer, budget: Budget): Steps<boolean> {
  const program = { ...boxed, rows: boxed.rows.slice(0, pricing?.prices.numerators.length) };
  return yield* listByRoutes(
    { program, budget, without: [] },
    pricing ? [pricing.least, pricing.most] : [0n, 0n],
    offer,
  );
}

/** The search goes on through a node whose point is rejected. */
function byBranching(program: Boxed, cutoff: End, offer: Offer, budget: Budget): Steps<boolean> {
  const reject = (point: Point): boolean => {
    offer(point);
    return false;
  };
  return branchAndBound(program, { cutoff: () => cutoff, offer: reject, raise: () => {} }, budget, {
    heuristics: false,
  });
}

/** Each point comes as its moves from `centre`, which need not be in the box. */
export function* listBox(
  given: Boxed,
  centre: Point,
  pricing: Pricing | undefined,
  budget: Budget,
  team: Team = { listers: LISTERS },
): Pages<Moves> {
  const { listers, winner } = team;
  const guide = guideOf(given, centre, pricing, budget);
  if (!guide) return;
  const { length } = given.cost;
  const [lower, upper] = [guide.program.lower.slice(0, length), guide.program.upper.slice(0, length)];
  const program = { ...given, lower, upper };
  if (lower.every((least, j) => least === upper[j]))
    return yield isFeasible(program, lower) ? [movesBetween(centre, lower)] : [];

  const counts = listers.includes("descent") ? countsOf(guide) : undefined;
  const descent = counts && descentOf(guide, counts, budget);
  const remembered = new Set<string>();
  let [page, bytes]: [Moves[], number] = [[], 0];
  const take = (moves: Moves): void => {
    if (remembered.size === 0 || !remembered.has(moved(centre, moves).join())) page.push(moves);
  };
  const offer = (point: Point): void => {
    const key = point.join();
    budget.meter.work += 100 * length;
    if (remembered.has(key) || !isFeasible(program, point) || descent?.hasPassed(point)) return;
    remembered.add(key);
    bytes += 64 + key.length;
    const moves = movesBetween(centre, point);
    requireMemory(budget, page.length * bytesOf(moves));
    page.push(moves);
  };
  const share = { ...budget, memory: budget.memory / 8 };
  const costless = { ...program, cost: zeros(length) };
  const steps = {
    descent: descent?.steps(take),
    routes: byRoutes(pricing ? program : costless, pricing, offer, share),
    lattice: byLattice(costless, offer, share),
    branch: byBranching(pricing ? program : costless, pricing && rational(pricing.most + 1n), offer, share),
  };
  const lead = (name: Lister): number =>
    name === winner ? HEAD_START.winner : name === "descent" ? HEAD_START.descent : 0;
  let turns = listers.flatMap((name) =>
    steps[name] ? [{ name, steps: steps[name], found: 0, work: -lead(name), next: 0 }] : [],
  );
  try {
    while (turns.length > 0) {
      const turn = turns.reduce((best, other) => (other.work + other.next < best.work + best.next ? other : best));
      const before = budget.meter.work;
      const step = stepOf(turn.steps);
      turn.found += page.length;
      const weight = LEAST_WEIGHT + (1 + turn.found) / turns.reduce((sum, { found }) => sum + found, 1);
      turn.work += (MICROSECOND + budget.meter.work - before) / weight - POINT_CREDIT * page.length;
      turn.next = step.done ? 0 : step.value / weight;
      yield page;
      page = [];
      if (step.done && step.value) {
        team.winner = turn.name;
        return;
      }
      const isFull = bytes > share.memory || remembered.size > MOST_REMEMBERED;
      turns = turns.filter((other) => (other !== turn || !step.done) && (other.name === "descent" || !isFull));
    }
  } finally {
    for (const own of Object.values(steps)) own?.return(false);
    descent?.release();
  }
  throw new LimitError("memory");
}
