/**
 * Lattice enumeration, for narrow variables under rows that are equations or nearly so: market split, subset sum, designs.
 *
 * For binaries under equations the LP tells almost nothing, so this search prunes by none. An objective becomes one more row: first
 * any point is sought, then better ones while they come easily, and then ranges of cost from the bound upwards.
 */

import type { Budget } from "../../core/budget.js";
import { floorDiv, log2, max, min } from "../../core/integer.js";
import { leastCost, mostCost, type Point, type Program } from "../../core/program.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { roundLimit, routeCounter } from "../../supergroup/2-route/count.js";
import { GROUP_ODDS, MEMORY, WEIGHT } from "../parameters.js";
import { integerCutoff } from "../problem.js";
import type { GroupRelaxation } from "../routes/relaxation.js";
import type { Search, SharedState } from "../search.js";
import { groupBudget } from "../shares.js";
import { coreOf } from "./core.js";
import { reductionWork } from "./embed.js";
import type { RegionIncumbent } from "./exhaust.js";
import { levelSet, lowCorners } from "./levels.js";
import { regionOf, suitsEnumeration } from "./region.js";
import { searchRegion } from "./search.js";

/** The work that a core of a region may take before the whole region has its turn. */
const CORE_WORK = 60_000 * MILLISECOND;
/** The work that the search for one better point may take, and into how many parts it cuts the gap, to aim one part lower. */
const IMPROVEMENT = { work: 40 * MILLISECOND, parts: 6n };
/** The work that the trials in a band of costs may take. If the band's proof is not in sight by then, the search gives up. */
const BAND_WORK = 300 * MILLISECOND;
/** Each band of costs has this many bits more routes than the last. */
const GROWTH_BITS = 3;

/** Searches a boxed program, in a core first if it has one. True if it has no point that is still wanted. */
function* searchBox(program: Program, wanted: RegionIncumbent, allowance: number, budget: Budget): Steps<boolean> {
  const placed = regionOf(program, budget);
  if (!placed) return true;
  const { region } = placed;
  const offer = (point: Point): void => wanted.offer(placed.pointOf(point));
  const bounds = coreOf(region);
  const core = bounds && regionOf({ cost: region.cost, rows: region.rows, ...bounds }, budget);
  if (core) {
    const inCore = { ...wanted, offer: (point: Point) => offer(core.pointOf(point)) };
    const base = core.region.base + region.base;
    yield* searchRegion({ ...core.region, base }, inCore, Math.min(allowance, CORE_WORK), budget);
  }
  return wanted.least() > wanted.most() || (yield* searchRegion(region, { ...wanted, offer }, allowance, budget));
}

/** Of the open costs, only those up to `limit` are wanted. */
const upTo = (open: RegionIncumbent, limit: bigint): RegionIncumbent => ({
  ...open,
  most: () => min(limit, open.most()),
});

/** Looks for one point that costs at most `limit`. It stops, and returns true, as soon as any search improves the incumbent. */
function* improve(
  program: Program,
  open: RegionIncumbent,
  limit: bigint,
  allowance: number,
  budget: Budget,
): Steps<boolean> {
  const before = open.most();
  const hasImproved = (): boolean => open.most() !== before;
  const first = { ...upTo(open, limit), least: () => (hasImproved() ? limit + 1n : open.least()) };
  yield* searchBox(program, first, allowance, budget);
  return hasImproved();
}

/** Finds any point, and then ever better ones, each in a narrow band of costs, for as long as they come easily. */
function* findGoodPoints(state: SharedState, open: RegionIncumbent, budget: Budget): Steps<void> {
  const hasPoint = (): boolean => integerCutoff(state.incumbent) !== undefined;
  const partBelow = (cost: bigint): bigint => cost - (cost - open.least()) / IMPROVEMENT.parts;
  for (let limit = open.most(); open.least() <= open.most(); limit = partBelow(open.most())) {
    const band = levelSet(state, hasPoint() ? partBelow(limit) : undefined, limit);
    if (!(yield* improve(band, open, limit, IMPROVEMENT.work, budget))) break;
  }
  for (const box of lowCorners({ ...state.program, ...state.box })) {
    if (!hasPoint()) yield* improve(box, open, open.most(), BAND_WORK, budget);
  }
}

/** Exhausts ever wider bands of cost, from the bound upwards, and raises the bound past each. False if one is too hard. */
function* raiseBound(
  state: SharedState,
  relaxation: GroupRelaxation,
  open: RegionIncumbent,
  budget: Budget,
): Steps<boolean> {
  const { corner, network } = relaxation;
  const { least, most } = open;
  const counter = routeCounter(corner.costs, corner.spans, budget);
  for (let bits = log2(network.group.order) + GROWTH_BITS; least() <= most(); bits += GROWTH_BITS) {
    const cost = roundLimit(corner, relaxation.incumbent, counter, bits);
    const limit = cost === undefined ? most() : min(most(), floorDiv(corner.value + cost, corner.determinant));
    // A point at the bound ends the solve, so trials there may go on. In a wider band only the proof matters.
    const allowance = limit === least() ? Number.POSITIVE_INFINITY : BAND_WORK;
    if (!(yield* searchBox(levelSet(state, least(), limit), upTo(open, limit), allowance, budget))) return false;
    state.incumbent.raise(limit + 1n);
  }
  return true;
}

function* steps(state: SharedState, budget: Budget): Steps<boolean> {
  const { program, box, incumbent, relaxation } = state;
  const cheapest = leastCost({ ...program, ...box }) as bigint;
  const dearest = mostCost({ ...program, ...box }) as bigint;
  // The costs that are still open: those between the bound and the cutoff, which other searches move too.
  const open: RegionIncumbent = {
    least: () => max(cheapest, state.bound() ?? cheapest),
    most: () => min(dearest, (integerCutoff(incumbent) ?? dearest + 1n) - 1n),
    offer: incumbent.offer,
  };
  if (!relaxation || cheapest === dearest) {
    return yield* searchBox(levelSet(state, open.least(), dearest), open, Number.POSITIVE_INFINITY, budget);
  }
  yield* findGoodPoints(state, open, budget);
  return yield* raiseBound(state, relaxation, open, budget);
}

export const latticeEnumeration: Search = {
  stage: "bkz",
  suitsNodes: false,
  plan(state) {
    const { cost, rows } = state.program;
    const hasObjective = cost.some((price) => price !== 0n);
    const { lower, upper } = state.box;
    const spans = lower.map((least, j) =>
      least === undefined || upper[j] === undefined ? undefined : upper[j] - least,
    );
    if (!suitsEnumeration(spans, rows.length)) return undefined;
    // An objective needs the reduced costs, and suits this search only where the rows are tight.
    if (hasObjective && (!state.relaxation || state.groupOdds < GROUP_ODDS.mostlyEquations)) return undefined;
    return {
      estimate: 4 * reductionWork(cost.length, rows.length),
      weight: WEIGHT.latticeEnumeration(state.groupOdds, hasObjective),
      steps: steps(state, groupBudget(state, MEMORY.lattice)),
    };
  },
};
