/**
 * Lattice enumeration, for narrow variables under rows that are equations or nearly so: market split, subset sum, designs.
 *
 * For binaries under equations the LP tells almost nothing, so this search prunes by none. An objective becomes one more row: first
 * any point is sought, then better ones while they come easily, and then ranges of cost from the bound upwards.
 */
import type { Budget } from "../../core/budget.js";
import { ascending, floorDiv, log2, max, min } from "../../core/integer.js";
import type { Point, Program, Side } from "../../core/program.js";
import { denseRow, higher, leastCost, lesser, mostCost, negated, plus } from "../../core/program.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { affordableCount } from "../../supergroup/1-group/problem.js";
import { roundLimit, routeCounter } from "../../supergroup/2-route/count.js";
import { GROUP_ODDS, MEMORY, WEIGHT } from "../parameters.js";
import { integerCutoff } from "../problem.js";
import type { GroupRelaxation } from "../routes/relaxation.js";
import type { Search, SharedState } from "../search.js";
import { groupBudget } from "../shares.js";
import { reductionWork } from "./embed.js";
import type { RegionIncumbent } from "./exhaust.js";
import { coreOf, regionOf, suitsEnumeration } from "./region.js";
import { searchRegion } from "./search.js";

/**
 * The program's points that cost from `least` to `most`. If the LP is solved, the reduced costs say how far each nonbasic column
 * and slack can leave its bound, and the ranges are narrowed to that.
 */
function levelSet({ program, box, relaxation }: SharedState, least: Side, most: bigint): Program {
  const { cost } = program;
  const lower = [...box.lower, ...program.rows.map((row) => row.lower)];
  const upper = [...box.upper, ...program.rows.map((row) => row.upper)];
  const corner = relaxation?.corner;
  const limit = corner ? most * corner.determinant - corner.value : -1n;
  if (corner && limit >= 0n) {
    corner.nonbasic.forEach(({ variable, origin, sign }, j) => {
      const count = affordableCount(corner, j, limit);
      if (count === undefined) return;
      if (sign > 0n) upper[variable] = lesser(upper[variable], origin + count);
      else lower[variable] = higher(lower[variable], origin - count);
    });
  }
  const n = cost.length;
  const rows = program.rows.map((row, i) => ({ ...row, lower: lower[n + i], upper: upper[n + i] }));
  return { cost, lower: lower.slice(0, n), upper: upper.slice(0, n), rows: [...rows, denseRow(cost, least, most)] };
}

/** The shares of the columns, the cheapest ones, that may be 2 above their lower bounds. The rest may be 1 above. */
const WIDER_SHARES = [1 / 4, 1 / 8, 1 / 2];

/**
 * Small boxes at the lower bounds. Where the right sides are small, every point is far from the middle of the whole box, which is
 * where the trials look. A program in binaries has no such boxes.
 */
function lowCorners(program: Program): Program[] {
  const { cost, lower, upper } = program;
  const ranked = [...cost.keys()].sort((i, j) => ascending(cost[i], cost[j]));
  return WIDER_SHARES.flatMap((share) => {
    const wider = new Set(ranked.slice(0, share * cost.length));
    const near = upper.map((side, j) => lesser(side, (lower[j] as bigint) + (wider.has(j) ? 2n : 1n)));
    return near.some((side, j) => side !== upper[j]) ? [{ ...program, upper: near }] : [];
  });
}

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
function* improve(box: Program, open: RegionIncumbent, limit: bigint, work: number, budget: Budget): Steps<boolean> {
  const before = open.most();
  const hasImproved = (): boolean => open.most() !== before;
  const first = { ...upTo(open, limit), least: () => (hasImproved() ? limit + 1n : open.least()) };
  yield* searchBox(box, first, work, budget);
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
function* raiseBound(state: SharedState, open: RegionIncumbent, budget: Budget): Steps<boolean> {
  const { corner, network, incumbent } = state.relaxation as GroupRelaxation;
  const { least, most } = open;
  const counter = routeCounter(corner.costs, corner.spans, budget);
  for (let bits = log2(network.group.order) + GROWTH_BITS; least() <= most(); bits += GROWTH_BITS) {
    const cost = roundLimit(corner, incumbent, counter, bits);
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
  return yield* raiseBound(state, open, budget);
}

export const latticeEnumeration: Search = {
  stage: "bkz",
  suitsNodes: false,
  plan(state) {
    const { cost, rows } = state.program;
    const hasObjective = cost.some((price) => price !== 0n);
    const { lower, upper } = state.box;
    const spans = lower.map((least, j) => plus(upper[j], negated(least)));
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
