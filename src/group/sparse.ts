/**
 * Sparse routes: all the solutions of a group problem within a cost, by meeting in the middle, in time and memory near the
 * square root of the number of routes. The order of the group does not enter: an element is known by its image in the
 * largest cyclic factor, placed on the circle, and every match is checked exactly.
 */
import { attempt, type Budget, type Task } from "../exact/budget.js";
import type { Vector } from "../exact/congruence.js";
import { LimitError } from "../exact/errors.js";
import { dot, gcd } from "../exact/integer.js";
import { BINS, BYTES_PER_SET, type Part, streamPart, withMeeting } from "../wasm/group/meeting.js";
import { FULL_WEIGHT, type ScreenData, weightOf } from "../wasm/group/screen.js";
import { type Instance, MAX_WORKSPACE } from "../wasm/workspace.js";
import { routeCounter, type Split, splitAt } from "./count.js";
import { balanceFreeItems, type Item, itemsOf } from "./items.js";
import type { Network } from "./network.js";
import {
  affordableColumns,
  type GroupProblem,
  isClosed,
  isSolution,
  type Route,
  type RouteIncumbent,
  routeOf,
  screenOf,
} from "./problem.js";
import { isExhausted, roundLimit } from "./rounds.js";

/** One search, of every route within `limit`. */
interface Plan {
  readonly limit: bigint;
  readonly columns: number[];
  readonly items: readonly Item[];
  readonly screen: ScreenData;
  readonly split: Split;
}

/** Each round looks at this many times the routes of the last, in about the square root of that times as long. */
const GROWTH = 16;
/** A search shorter than this stays on one thread. */
const PARALLEL_MILLISECONDS = 120;
const PARTS_PER_THREAD = 16;
/** The counter may be off, so the store has room for this many times its estimate. */
const HEADROOM = 1.25;

/** Measured, roughly: the time to store a set and to stream one, which rise with cache misses and fresh pages. */
function nanoseconds(stored: number): { store: number; stream: number } {
  const misses = Math.min(1, Math.max(0, Math.log2(stored / 2 ** 17) / 6));
  return { store: 10 + 60 * misses, stream: 6 + 16 * misses };
}
const NANOSECONDS_PER_MATCH = 40;

/** One route in `cycle` has the target's key, and must be looked at. */
function workMilliseconds({ stored, streamed, routes }: Omit<Split, "reach" | "grain">, cycle: number): number {
  const { store, stream } = nanoseconds(stored);
  return (stored * store + streamed * stream + (routes / cycle) * NANOSECONDS_PER_MATCH) / 1e6;
}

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
  let split = splitAt(costs, size, false);
  for (let tries = 0; tries < 4; tries++) {
    budget.check();
    const { store, stream } = nanoseconds(split.stored);
    const factor = Math.min(Math.sqrt((split.streamed * stream) / (split.stored * store)), most / split.stored);
    if (factor >= 0.7 && factor < 1.5 && split.stored <= most) break;
    size = Math.max(1, size * factor * (split.stored * factor < 0.9 * most ? 1 : 0.8));
    split = splitAt(costs, size, false);
  }
  if (budget.executor.threads > 1 && split.stored + split.streamed > 1e5) split = splitAt(costs, size, true);
  return { limit, columns, items, screen, split };
}

/** Places `count` times an element on the circle, in units of 2^-64, by a unit that scatters neighbouring elements. */
function circleOf(cycle: bigint): (element: Vector, count: number) => bigint {
  let scatter = (cycle * 0x9e3779b97f4a7c15n) >> 64n;
  while (gcd(scatter, cycle) !== 1n) scatter++;
  return (element, count) => ((((element.at(-1) ?? 0n) * BigInt(count) * scatter) % cycle) << 64n) / cycle;
}

interface StreamInput {
  readonly part: Part;
  readonly problem: GroupProblem;
  readonly columns: readonly number[];
  readonly limit: bigint;
  readonly stride: bigint;
}

type StreamOutput = { readonly best?: Route; readonly complete: boolean };

function stream(input: StreamInput, budget: Budget, instance?: Instance<unknown>): StreamOutput {
  const { part, problem, columns, limit, stride } = input;
  let best: Route | undefined;
  let wanted = limit;
  try {
    streamPart(
      part,
      (terms) => {
        const route = routeOf(problem, columns, terms);
        const cost = dot(problem.costs, route);
        if (cost <= wanted && isSolution(problem, route)) [best, wanted] = [route, cost - stride];
        return weightOf(wanted, limit);
      },
      budget,
      instance,
    );
    return { best, complete: true };
  } catch (error) {
    if (error instanceof LimitError) return { best, complete: false };
    throw error;
  }
}

export const streamTask: Task<StreamInput, StreamOutput> = { name: "stream", local: true, run: stream };

function run(
  network: Network,
  problem: GroupProblem,
  chosen: Plan,
  incumbent: RouteIncumbent,
  parts: number,
  budget: Budget,
): void {
  const { limit, columns, split } = chosen;
  const keyOf = circleOf(network.group.invariantFactors.at(-1) ?? 1n);
  const expected = Math.ceil(Math.min(split.stored, storeLimit(budget)));
  const meeting = {
    items: chosen.items.map((item) => ({ ...item, key: keyOf(network.arc(columns[item.column]), item.count) })),
    target: keyOf(network.goal as Vector, 1),
    reach: split.reach,
    grain: split.grain,
    expected,
    capacity: Math.ceil(HEADROOM * expected) + 256,
    parts,
    screen: chosen.screen,
  };
  const outputs = withMeeting(meeting, budget, (shares, instance) => {
    const inputs = shares.map((part) => ({ part, problem, columns, limit, stride: incumbent.stride }));
    return parts > 1 ? budget.executor.map(streamTask, inputs, budget) : [stream(inputs[0], budget, instance)];
  });
  for (const { best } of outputs) if (best) incumbent.offer(best);
  if (outputs.every(({ complete }) => complete)) incumbent.exclude(limit);
}

/** How many routes each round takes on. Among as many as there are elements, about one reaches the target. */
function* quotas(order: number): Generator<number> {
  const enough = Math.max(3 * order, 1e6);
  // A target may have been made from a short route, and looking for one costs little.
  for (let quota = 1e8; 300 * quota < Math.min(enough, 1e90); quota *= 100) yield quota;
  for (let quota = enough; quota < 1e90; quota *= GROWTH) yield quota;
}

/**
 * Searches ever dearer routes until the incumbent closes. Yields the estimated milliseconds of each round, and returns false
 * if the routes cannot be listed. A cost at which there are too many routes to exhaust is sampled for a round's time, since
 * one solution at the least cost is enough.
 */
export function* sparseRounds(
  network: Network,
  problem: GroupProblem,
  incumbent: RouteIncumbent,
  budget: Budget,
): Generator<number, boolean, void> {
  if (!network.goal) return true;
  const { order, invariantFactors } = network.group;
  const cycle = Number(invariantFactors.at(-1) ?? 1n);
  const counter = routeCounter(problem.costs, problem.spans);
  for (const quota of quotas(Number(order))) {
    if (isExhausted(problem, incumbent)) return true;
    const limit = roundLimit(problem, incumbent, counter, quota);
    if (limit === undefined) return false;
    const size = Math.min(storeLimit(budget), 6 * Math.sqrt(quota));
    const chosen = plan(problem, limit, size, budget);
    if (!chosen) return false;
    const { stored, routes } = chosen.split;
    const isSample = routes > 8 * quota;
    const milliseconds = workMilliseconds(
      isSample ? { stored, streamed: quota / stored, routes: quota } : chosen.split,
      cycle,
    );
    yield milliseconds;
    if (isClosed(incumbent)) return true;
    const { threads } = budget.executor;
    const parts = milliseconds > PARALLEL_MILLISECONDS && threads > 1 ? PARTS_PER_THREAD * threads : 1;
    const allowance = (isSample ? 3 : 6) * milliseconds + 5;
    attempt(budget, allowance, (slice) => run(network, problem, chosen, incumbent, parts, slice));
  }
  return false;
}
