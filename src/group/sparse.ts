/**
 * Sparse routes: all the solutions of a group problem within a cost, by meeting in the middle, in time and memory near the
 * square root of the number of routes. The order of the group does not enter: an element is known by its image in the
 * largest cyclic factor, placed on the circle, and every match is checked exactly.
 */
import { type Budget, spend } from "../exact/budget.js";
import type { Vector } from "../exact/congruence.js";
import { gcd } from "../exact/integer.js";
import { bigintWork, MILLISECOND, type Steps } from "../exact/work.js";
import { BINS, BYTES_PER_SET, openMeeting } from "../wasm/group/meeting.js";
import { FULL_WEIGHT, type ScreenData } from "../wasm/group/screen.js";
import { MAX_WORKSPACE } from "../wasm/workspace.js";
import { grainFor, routeCounter, type Split, splitAt } from "./count.js";
import { balanceFreeItems, type Item, itemsOf } from "./items.js";
import type { Network } from "./network.js";
import { affordableColumns, type GroupProblem, isClosed, type RouteIncumbent, screenOf } from "./problem.js";
import { isExhausted, roundLimit } from "./rounds.js";
import { BATCHES, streamInBatches } from "./stream.js";

/** One search, of every route within `limit`. */
interface Plan {
  readonly limit: bigint;
  readonly columns: number[];
  readonly items: readonly Item[];
  /** The items' costs, in bins. */
  readonly costs: readonly number[];
  readonly screen: ScreenData;
  readonly split: Split;
}

/** Each round looks at this many times the routes of the last, in about the square root of that times as long. */
const GROWTH = 16;
/** A stream shorter than this is one part, and stays on one thread. */
const PARALLEL_WORK = 60 * MILLISECOND;
/** A part is dealt this many pieces of the stream, which evens out their lengths. */
const PIECES_PER_PART = 24;
/** Each part walks past all the pieces, so with p parts this is lost p^2 times. They are as many as lose 2% in all. */
const WALK_WORK = 50 * PIECES_PER_PART;
const MOST_PARTS_PER_BATCH = 64;
/** The count may be off, so the store has room for this many times its estimate. */
const HEADROOM = 1.25;

/** The work to store a set and to stream one, which rise with cache misses and fresh pages. */
function workPerSet(stored: number): { store: number; stream: number } {
  const misses = Math.min(1, Math.max(0, Math.log2(stored / 2 ** 17) / 6));
  return { store: 10 + 60 * misses, stream: 6 + 16 * misses };
}
const WORK_PER_MATCH = 40;

export const storeLimit = (budget: Budget): number =>
  (0.9 * Math.min(budget.memory, MAX_WORKSPACE)) / (HEADROOM * BYTES_PER_SET);

/** Undefined if the routes cannot be listed, as when a step is free and has no span. */
function plan(problem: GroupProblem, limit: bigint, most: number, budget: Budget): Plan | undefined {
  const columns = affordableColumns(problem, limit);
  const items = itemsOf(problem, columns, limit, budget);
  if (!items) return undefined;
  const screen = screenOf(problem, columns);
  balanceFreeItems(items, screen, budget);

  const costs = items.map(({ weight }) => (weight / FULL_WEIGHT) * (BINS - 1));
  let size = Math.min(most / 3, 2 ** 12);
  let split = splitAt(costs, size, budget);
  for (let tries = 0; tries < 4; tries++) {
    const { store, stream } = workPerSet(split.stored);
    const factor = Math.min(Math.sqrt((split.streamed * stream) / (split.stored * store)), most / split.stored);
    if (factor >= 0.7 && factor < 1.5 && split.stored <= most) break;
    size = Math.max(1, size * factor * (split.stored * factor < 0.9 * most ? 1 : 0.8));
    split = splitAt(costs, size, budget);
  }
  return { limit, columns, items, costs, screen, split };
}

/** Places `count` times an element on the circle, in units of 2^-64, by a unit that scatters neighbouring elements. */
function circleOf(cycle: bigint): (element: Vector, count: number) => bigint {
  let scatter = (cycle * 0x9e3779b97f4a7c15n) >> 64n;
  while (gcd(scatter, cycle) !== 1n) scatter++;
  return (element, count) => ((((element.at(-1) ?? 0n) * BigInt(count) * scatter) % cycle) << 64n) / cycle;
}

/** A search of the routes within one cost, and the work that it is expected to take. */
export type Round = { readonly work: number; readonly steps: Steps<void> };

/**
 * Where the plan has far more routes than `quota`, the round only samples them: one solution at the least cost is enough.
 * Its division into parts depends on the plan alone, and not on the threads, so its outcome does too.
 */
function roundOf(
  network: Network,
  problem: GroupProblem,
  chosen: Plan,
  quota: number,
  incumbent: RouteIncumbent,
  budget: Budget,
): Round {
  const { limit, columns, items, split } = chosen;
  const cycle = network.group.invariantFactors.at(-1) ?? 1n;
  const isSample = split.routes > 8 * quota;
  const { streamed, routes } = isSample ? { streamed: quota / split.stored, routes: quota } : split;
  const { store, stream } = workPerSet(split.stored);
  const storeWork = split.stored * store + items.length * (300 + 6 * bigintWork(cycle));
  // One route in `cycle` has the target's key, and must be looked at.
  const streamWork = streamed * stream + (routes / Number(cycle)) * WORK_PER_MATCH;
  const pairs = Math.ceil(Math.sqrt((0.02 * streamWork) / WALK_WORK) / BATCHES / 2);
  const parts = storeWork + streamWork < PARALLEL_WORK ? 1 : BATCHES * Math.min(2 * pairs, MOST_PARTS_PER_BATCH);

  function* steps(): Steps<void> {
    // A store is worth nothing without its stream, so the first step announces both.
    yield storeWork + streamWork;
    if (isClosed(incumbent)) return;
    spend(budget, storeWork);
    const keyOf = circleOf(cycle);
    const expected = Math.ceil(Math.min(split.stored, storeLimit(budget)));
    const meeting = openMeeting(
      {
        items: items.map((item) => ({ ...item, key: keyOf(network.arc(columns[item.column]), item.count) })),
        target: keyOf(network.goal as Vector, 1),
        reach: split.reach,
        grain: grainFor(
          chosen.costs,
          split,
          parts === 1 ? Number.POSITIVE_INFINITY : streamed / (PIECES_PER_PART * parts),
        ),
        expected,
        capacity: Math.ceil(HEADROOM * expected) + 256,
        parts,
        probeWork: Math.round(stream),
        screen: chosen.screen,
      },
      budget,
    );
    try {
      const allowance = ((isSample ? 1 : 6) * (storeWork + streamWork) + 5 * MILLISECOND) / parts;
      const stream = { problem, columns, limit, stride: incumbent.stride, allowance };
      if (yield* streamInBatches(meeting, stream, streamWork, incumbent, budget)) incumbent.exclude(limit);
    } finally {
      meeting.release();
    }
  }
  return { work: storeWork + streamWork, steps: steps() };
}

/** No round gets through more routes than this. */
const MOST_ROUTES = 1e90;

/** How many routes each round takes on. Among as many as there are elements, about one reaches the target. */
function* quotas(order: number): Generator<number> {
  const enough = Math.max(3 * order, 1e6);
  // A target may have been made from a short route, and looking for one costs little.
  for (let quota = 1e8; 300 * quota < Math.min(enough, MOST_ROUTES); quota *= 100) yield quota;
  for (let quota = enough; quota < MOST_ROUTES; quota *= GROWTH) yield quota;
}

/** Rounds of ever dearer routes, each to be run before the next is asked for. They end early if the routes cannot be listed. */
export function* sparseRounds(
  network: Network,
  problem: GroupProblem,
  incumbent: RouteIncumbent,
  budget: Budget,
): Generator<Round, void, void> {
  const counter = routeCounter(problem.costs, problem.spans, budget);
  for (const quota of quotas(Number(network.group.order))) {
    if (isExhausted(problem, incumbent)) return;
    const limit = roundLimit(problem, incumbent, counter, Math.log2(quota));
    if (limit === undefined) return;
    const chosen = plan(problem, limit, Math.min(storeLimit(budget), 6 * Math.sqrt(quota)), budget);
    if (!chosen) return;
    yield roundOf(network, problem, chosen, quota, incumbent, budget);
  }
}

/** Searches until no route is still wanted, and then returns true. */
export function* searchSparsely(
  network: Network,
  problem: GroupProblem,
  incumbent: RouteIncumbent,
  budget: Budget,
): Steps<boolean> {
  if (!network.goal) return true;
  for (const { steps } of sparseRounds(network, problem, incumbent, budget)) yield* steps;
  return isExhausted(problem, incumbent);
}
