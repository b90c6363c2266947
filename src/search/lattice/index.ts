/** Lattice enumeration, for narrow variables under rows that are equations or nearly so: market split, subset sum, designs. */

import type { Budget } from "../../core/budget.js";
import { floorDiv, log2, max, min } from "../../core/integer.js";
import { leastCost, mostCost, type Program } from "../../core/program.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { roundLimit, routeCounter } from "../../supergroup/2-route/count.js";
import { GROUP_ODDS, MEMORY, WEIGHT } from "../parameters.js";
import { integerCutoff } from "../problem.js";
import type { Search, SharedState } from "../search.js";
import { groupBudget } from "../shares.js";
import { coreOf } from "./core.js";
import { reductionWork } from "./embed.js";
import type { Wanted } from "./exhaust.js";
import { levelSet, lowCorners } from "./levels.js";
import { type Region, regionOf, suitsEnumeration } from "./region.js";
import { searchRegion } from "./search.js";

/** What a core may take before the whole region has its turn. */
const CORE_WORK = 60_000 * MILLISECOND;
/** What the search for one better point may take, and the share of the gap that it aims to close. */
const DESCENT = { work: 40 * MILLISECOND, step: 6n };
/** What the tries in a band of costs may take. If its proof is not in sight by then, the search gives up. */
const BAND_WORK = 300 * MILLISECOND;
/** Each round of an optimisation has this many bits more routes than the last. */
const GROWTH_BITS = 3;

/** Searches a boxed program, in a core first if it has one. True if it has no point that is still wanted. */
function* searchBox(program: Program, wanted: Wanted, allowance: number, budget: Budget): Steps<boolean> {
  const placed = regionOf(program, budget);
  if (!placed) return true;
  const { region, pointOf } = placed;
  const inRegion: Wanted = { ...wanted, offer: (point) => wanted.offer(pointOf(point)) };
  yield* searchCore(region, inRegion, Math.min(allowance, CORE_WORK), budget);
  return wanted.least() > wanted.most() || (yield* searchRegion(region, inRegion, allowance, budget));
}

function* searchCore(region: Region, wanted: Wanted, allowance: number, budget: Budget): Steps<void> {
  const bounds = coreOf(region);
  const placed = bounds && regionOf({ cost: region.cost, rows: region.rows, ...bounds }, budget);
  if (!placed) return;
  const core = { ...placed.region, base: placed.region.base + region.base };
  yield* searchRegion(core, { ...wanted, offer: (point) => wanted.offer(placed.pointOf(point)) }, allowance, budget);
}

function* steps(state: SharedState, budget: Budget): Steps<boolean> {
  const { program, box, incumbent, relaxation } = state;
  const cheapest = leastCost({ ...program, ...box }) as bigint;
  const dearest = mostCost({ ...program, ...box }) as bigint;
  const least = (): bigint => max(cheapest, state.bound() ?? cheapest);
  const most = (): bigint => min(dearest, (integerCutoff(incumbent) ?? dearest + 1n) - 1n);
  const upTo = (limit: bigint): Wanted => ({ least, most: () => min(limit, most()), offer: incumbent.offer });
  /** Nothing more is wanted once any search has found a better point. */
  const firstUpTo = (limit: bigint): Wanted => {
    const before = integerCutoff(incumbent);
    return { ...upTo(limit), least: () => (integerCutoff(incumbent) === before ? least() : limit + 1n) };
  };
  if (!relaxation || cheapest === dearest) {
    return yield* searchBox(levelSet(state, least(), dearest), upTo(dearest), Number.POSITIVE_INFINITY, budget);
  }

  // First any point, and then ever better ones for as long as they come easily.
  for (let limit = most(), before = integerCutoff(incumbent); least() <= most(); before = integerCutoff(incumbent)) {
    const step = (limit - least()) / DESCENT.step;
    const band = levelSet(state, before === undefined ? undefined : limit - step, limit);
    yield* searchBox(band, firstUpTo(limit), DESCENT.work, budget);
    if (integerCutoff(incumbent) === before) break;
    limit = most() - (most() - least()) / DESCENT.step;
  }

  for (const near of lowCorners({ ...program, ...box })) {
    if (integerCutoff(incumbent) !== undefined) break;
    yield* searchBox(near, firstUpTo(dearest), BAND_WORK, budget);
  }

  const { corner, network } = relaxation;
  const counter = routeCounter(corner.costs, corner.spans, budget);
  for (let bits = log2(network.group.order) + GROWTH_BITS; least() <= most(); bits += GROWTH_BITS) {
    const cost = roundLimit(corner, relaxation.incumbent, counter, bits);
    const limit = cost === undefined ? most() : min(most(), floorDiv(corner.value + cost, corner.determinant));
    // A point at the bound is the end of the solve. In a wider band it is the proof that matters.
    const allowance = limit === least() ? Number.POSITIVE_INFINITY : BAND_WORK;
    if (!(yield* searchBox(levelSet(state, least(), limit), upTo(limit), allowance, budget))) return false;
    incumbent.raise(limit + 1n);
  }
  return true;
}

export const bkz: Search = {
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
      weight: WEIGHT.bkz(state.groupOdds, hasObjective),
      steps: steps(state, groupBudget(state, MEMORY.lattice)),
    };
  },
};
