/**
 * Every point of a boxed program, once each and in no particular order. Four searches take turns, and the first to finish ends the
 * list. The descent needs no record of its points, so it alone can go on for ever. The points of the others must be remembered.
 */
import { type Budget, requireMemory } from "../../core/budget.js";
import { LimitError } from "../../core/errors.js";
import { zeros } from "../../core/integer.js";
import { isFeasible, type Point } from "../../core/program.js";
import { rational } from "../../core/rational.js";
import { MICROSECOND, MILLISECOND, type Steps } from "../../core/work.js";
import { branchAndBound } from "../../search/dense-tree/solve.js";
import { regionOf, suitsEnumeration } from "../../search/lattice/region.js";
import { searchRegion } from "../../search/lattice/search.js";
import { listByRoutes } from "../../search/portfolio.js";
import { contenderOf, drop, settle, takeStep, turnsOf } from "../../search/turns.js";
import { countsOf, type Descent, descentOf } from "./descent.js";
import type { Boxed } from "./enclose.js";
import { guideOf, type Pricing } from "./guide.js";
import { bytesOf, type Moves, moved, movesBetween } from "./moves.js";

/** A list in pages, each after a short step of work. A page may be empty. */
export type Pages<Entry> = Generator<readonly Entry[], void, unknown>;

/** The depth-first descent, the group's searches for routes, lattice enumeration, and the dense tree. */
export const LISTERS = ["descent", "routes", "lattice", "branch"] as const;
export type Lister = (typeof LISTERS)[number];

/** The searches that a list may use, and the one that finished its last box, which gets a head start on the next. */
export type Team = { readonly listers: readonly Lister[]; winner?: Lister };

/** The work that the last winner, and the descent, may do before the others start. */
const HEAD_START = { descent: 3 * MILLISECOND, winner: 15 * MILLISECOND };
/** Each new point lets the search that found it do this much more work ahead of the others. */
const POINT_CREDIT = 10 * MICROSECOND;
/** A search's weight is this, plus its share of the points so far. */
const LEAST_WEIGHT = 1 / 24;
const MOST_REMEMBERED = 2 ** 22;

/** Each of these searches offers every point of the program, perhaps more than once, and returns whether it could finish. */
type Offering = (program: Boxed, pricing: Pricing | undefined, offer: Offer, budget: Budget) => Steps<boolean>;
type Offer = (point: Point) => void;

const costless = (program: Boxed): Boxed => ({ ...program, cost: zeros(program.cost.length) });

const OFFERING: Record<Exclude<Lister, "descent">, Offering> = {
  *routes(boxed, pricing, offer, budget) {
    // The row that bounds the cost is left out, since the group has the costs as the lengths of its routes.
    const program = pricing ? { ...boxed, rows: boxed.rows.slice(0, -1) } : costless(boxed);
    const costs = pricing ? ([pricing.least, pricing.most] as const) : ([0n, 0n] as const);
    return yield* listByRoutes({ program, budget, without: [] }, costs, offer);
  },
  *lattice(program, _, offer, budget) {
    const placed = regionOf(costless(program), budget);
    if (!placed) return true;
    const { region, pointOf } = placed;
    if (!suitsEnumeration(region.spans, region.rows.length)) return false;
    const every = { least: () => 0n, most: () => 0n, isEvery: true, offer: (point: Point) => offer(pointOf(point)) };
    return yield* searchRegion(region, every, Number.POSITIVE_INFINITY, budget);
  },
  *branch(program, pricing, offer, budget) {
    const cutoff = pricing && rational(pricing.most + 1n);
    // Each point is reported as rejected, so that the tree goes on searching its node.
    const reject = (point: Point): boolean => {
      offer(point);
      return false;
    };
    const incumbent = { cutoff: () => cutoff, offer: reject, raise: () => {} };
    return yield* branchAndBound(pricing ? program : costless(program), incumbent, budget, { heuristics: false });
  },
};

/** Gathers the searches' points into pages, and leaves out those that have been listed before. */
function openCollector(program: Boxed, centre: Point, descent: Descent | undefined, budget: Budget) {
  const remembered = new Set<string>();
  let page: Moves[] = [];
  let bytes = 0;
  return {
    /** Takes a point of the descent, which is feasible, and which the descent never repeats. */
    take(moves: Moves): void {
      if (remembered.size === 0 || !remembered.has(moved(centre, moves).join())) page.push(moves);
    },
    /** Takes a point of any other search, which must be checked and remembered. */
    offer(point: Point): void {
      const key = point.join();
      budget.meter.work += 100 * point.length;
      if (remembered.has(key) || !isFeasible(program, point) || descent?.hasPassed(point)) return;
      remembered.add(key);
      bytes += 64 + key.length;
      const moves = movesBetween(centre, point);
      requireMemory(budget, page.length * bytesOf(moves));
      page.push(moves);
    },
    turnPage(): Moves[] {
      const full = page;
      page = [];
      return full;
    },
    outgrows: (memory: number): boolean => bytes > memory || remembered.size > MOST_REMEMBERED,
  };
}

/** Each point comes as its moves from `centre`, which need not be in the box. */
export function* listBox(
  given: Boxed,
  centre: Point,
  pricing: Pricing | undefined,
  budget: Budget,
  team: Team = { listers: LISTERS },
): Pages<Moves> {
  const guide = guideOf(given, centre, pricing, budget);
  if (!guide) return;
  // The guide has tightened the bounds. It may also have added a slack, which only the descent uses.
  const [lower, upper] = [guide.program.lower, guide.program.upper].map((side) => side.slice(0, given.cost.length));
  const program = { ...given, lower, upper };
  if (lower.every((least, j) => least === upper[j])) {
    yield isFeasible(program, lower) ? [movesBetween(centre, lower)] : [];
    return;
  }

  const counts = team.listers.includes("descent") ? countsOf(guide) : undefined;
  const descent = counts && descentOf(guide, counts, budget);
  const { take, offer, turnPage, outgrows } = openCollector(program, centre, descent, budget);
  const share = { ...budget, memory: budget.memory / 8 };
  const searches = team.listers.flatMap((name) => {
    const steps = name === "descent" ? descent?.steps(take) : OFFERING[name](program, pricing, offer, share);
    const lead = name === team.winner ? HEAD_START.winner : name === "descent" ? HEAD_START.descent : 0;
    return steps ? [Object.assign(contenderOf(steps, { lead }), { name, found: 0, weight: 1 })] : [];
  });

  let listed = 0;
  try {
    for (const search of turnsOf(searches, ({ weight }) => weight)) {
      const step = takeStep(search, budget);
      const page = turnPage();
      listed += page.length;
      search.found += page.length;
      search.weight = LEAST_WEIGHT + (1 + search.found) / (1 + listed);
      settle(search, search.weight, POINT_CREDIT * page.length);
      yield page;
      if (step?.done && step.value) {
        team.winner = search.name;
        return;
      }
      if (outgrows(share.memory)) for (const other of searches) if (other.name !== "descent") drop(other);
    }
  } finally {
    descent?.release();
  }
  throw new LimitError("memory");
}
