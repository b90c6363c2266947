/**
 * Runs a round in slices, as Schroeppel and Shamir do. A slice is the half routes whose keys lie in one range, so its hash table
 * stays in the cache, and any thread or machine can take it as a task. The tasks of one batch all start from the same cutoff, and
 * their solutions are taken in afterwards, in order, so the result does not depend on how many ran at once.
 */

import { batchSize, runBatch } from "../../../core/batches.js";
import { attempt, type Budget, metered, requireMemory, spend, type Task } from "../../../core/budget.js";
import { LimitError } from "../../../core/errors.js";
import { dot, min } from "../../../core/integer.js";
import { later } from "../../../core/wasm/collect.js";
import { MILLISECOND, type Steps } from "../../../core/work.js";
import { isClosed, isSolution, type Route, type RouteIncumbent, routeCheckWork } from "../../1-group/problem.js";
import { type Meeting, type MeetingPlan, openMeeting } from "../kernels/meeting.js";
import { type RouteTerm, routeOf, weightOf } from "../kernels/screen.js";
import type { RoundPlan } from "./plan.js";
import type { MappedRegion, RouteRegion } from "./region.js";

interface Input {
  readonly meeting: MeetingPlan;
  readonly region: RouteRegion;
  readonly columns: readonly number[];
  /** The slices from..to-1, and the most work that they may take. */
  readonly from: number;
  readonly to: number;
  readonly allowance: number;
  /** The true costs that are wanted. */
  readonly least: bigint;
  readonly most: bigint;
  readonly stride: bigint;
  readonly isEvery?: boolean;
}

type Output = { readonly routes: readonly Route[]; readonly isFinished: boolean; readonly work: number };

/** Each thread keeps the lists of its last task, since its next is nearly always of the same round. */
let kept: { readonly signature: string; readonly meeting: Meeting } | undefined;
const KEPT_MILLISECONDS = 1000;
let uses = 0;

function dropLists(): void {
  kept?.meeting.release();
  kept = undefined;
}

/** This thread's lists for the plan. Whether they must be built depends on the thread, so that work is not counted here. */
function keptLists(plan: MeetingPlan, budget: Budget): Meeting {
  const { screen, ...rest } = plan;
  const signature = [...Object.values(rest), ...Object.values(screen)].join(";");
  if (kept?.signature !== signature) {
    dropLists();
    kept = { signature, meeting: openMeeting(plan, metered(budget)) };
  }
  const use = ++uses;
  later(() => use === uses && dropLists(), KEPT_MILLISECONDS);
  return kept.meeting;
}

const ROUTE_BYTES = 400;

function joinSlices(input: Input, budget: Budget): Output {
  const { region, columns, from, to, least, stride, isEvery } = input;
  const checking = routeCheckWork(region);
  let routes: Route[] = [];
  let { most } = input;
  const weight = (): number => (most < least ? -1 : weightOf(region.slope * most + region.offset, region.limit));
  const join = (allowed: Budget): void => {
    const isWhole = to - from === 2 ** input.meeting.sliceBits;
    const meeting = isWhole ? openMeeting(input.meeting, metered(budget)) : keptLists(input.meeting, budget);
    const visit = (terms: RouteTerm[]): number => {
      const route = routeOf(region, columns, terms);
      const cost = region.baseCost + dot(region.trueCosts, route);
      if (cost <= most && isSolution(region, route)) {
        if (!isEvery) [routes, most] = [[route], cost - stride];
        else if (cost >= least) requireMemory(budget, routes.push(route) * (ROUTE_BYTES + 8 * route.length));
      }
      spend(allowed, checking);
      return weight();
    };
    try {
      for (let slice = from; slice < to && weight() >= 0; slice++) meeting.join(slice, weight(), visit, allowed);
    } finally {
      if (isWhole) meeting.release();
    }
  };
  let isFinished = false;
  try {
    isFinished = attempt(budget, input.allowance, join);
  } catch (error) {
    // At a time limit or an abort, return the routes found so far. The caller meets the same limit once it has offered them.
    if (!(error instanceof LimitError) || error.limit === "memory") throw error;
  }
  return { routes, isFinished, work: budget.meter.work };
}

export const sliceTask: Task<Input, Output> = { name: "slices", run: joinSlices };

/** A task is long enough to be worth sending, and a round of less than two stays on its thread. */
const TASK_WORK = 20 * MILLISECOND;
/** A task that takes this many times its estimate is cut off, and tried again with this many times as much. */
const PATIENCE = 6;

/** Offers the wanted routes of the round, which is for true costs up to `limit`. */
export function* searchSlices(
  { region, routeOf }: MappedRegion,
  plan: RoundPlan,
  limit: bigint,
  incumbent: RouteIncumbent,
  budget: Budget,
): Steps<void> {
  const { columns, bytes, listWork, joinWork } = plan;
  const meeting = plan.meeting();
  const slices = 2 ** meeting.sliceBits;
  const tasks = joinWork > TASK_WORK ? Math.min(slices, 2 ** Math.floor(Math.log2(joinWork / TASK_WORK))) : 1;
  const size = batchSize(tasks);
  let estimate = joinWork / tasks;
  spend(budget, listWork);
  try {
    for (let [done, expected] = [0, tasks > 1 ? estimate : 0]; done < tasks && !isClosed(incumbent); ) {
      const count = Math.min(size, tasks - done);
      const wanted = {
        least: incumbent.least(),
        most: min(limit, incumbent.most() ?? limit),
        stride: incumbent.stride,
        isEvery: incumbent.isEvery,
      };
      const allowance = PATIENCE * estimate + MILLISECOND;
      const inputs = Array.from({ length: count }, (_, k) => {
        const from = ((done + k) * slices) / tasks;
        return { meeting, region, columns, from, to: from + slices / tasks, allowance, ...wanted };
      });
      yield* runBatch(sliceTask, { inputs, work: count * expected, bytes }, budget, ({ routes, isFinished, work }) => {
        for (const route of routes) incumbent.offer(routeOf(route));
        spend(budget, work);
        expected = work;
        if (isFinished) done++;
        else estimate = allowance;
        return isFinished && !isClosed(incumbent);
      });
    }
  } finally {
    if (tasks > 1) dropLists();
  }
}
