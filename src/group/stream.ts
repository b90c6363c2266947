/**
 * The streamed side of a sparse search. Its parts run in batches. Those of one batch all start from the same cutoff, and
 * what they find is taken in afterwards, in order, so it does not matter how many of them ran at once.
 */
import { attempt, type Budget, metered, spend, type Task } from "../exact/budget.js";
import { LimitError } from "../exact/errors.js";
import { dot, min } from "../exact/integer.js";
import type { Steps } from "../exact/work.js";
import { type Meeting, type Part, streamPart } from "../wasm/group/meeting.js";
import { weightOf } from "../wasm/group/screen.js";
import type { Instance } from "../wasm/workspace.js";
import {
  checkingWork,
  type GroupProblem,
  isClosed,
  isSolution,
  type Route,
  type RouteIncumbent,
  routeOf,
} from "./problem.js";

/** More batches would pass on a better cutoff sooner, and leave threads waiting more often. */
export const BATCHES = 8;

export interface Stream {
  readonly problem: GroupProblem;
  readonly columns: readonly number[];
  /** The cost that has the kernel's full weight. */
  readonly limit: bigint;
  readonly stride: bigint;
  /** The most work that one part may take. */
  readonly allowance: number;
}

/** A part, and the range of costs that is wanted from it. */
type Input = Stream & { readonly part: Part; readonly least: bigint; readonly most: bigint };

type Output = { readonly best?: Route; readonly complete: boolean; readonly work: number };

function runPart(input: Input, budget: Budget, instance?: Instance<unknown>): Output {
  const { part, problem, columns, limit, stride, least, allowance } = input;
  const checking = checkingWork(problem);
  let best: Route | undefined;
  let { most } = input;
  let complete = false;
  try {
    complete = attempt(budget, allowance, (allowed) => {
      const visit: Parameters<typeof streamPart>[2] = (terms) => {
        const route = routeOf(problem, columns, terms);
        const cost = dot(problem.costs, route);
        if (cost <= most && isSolution(problem, route)) [best, most] = [route, cost - stride];
        spend(allowed, checking);
        return weightOf(most < least ? -1n : most, limit);
      };
      streamPart(part, weightOf(most, limit), visit, allowed, instance);
    });
  } catch (error) {
    // The caller meets the same limit, once it has taken the route in.
    if (!(error instanceof LimitError)) throw error;
  }
  return { best, complete, work: budget.meter.work };
}

export const streamTask: Task<Input, Output> = { name: "stream", local: true, run: runPart };

/** Offers the best route of each part, and says whether every part was searched to its end. `work` is the estimate for all. */
export function* streamInBatches(
  { parts, threads, instance }: Meeting,
  stream: Stream,
  work: number,
  incumbent: RouteIncumbent,
  budget: Budget,
): Steps<boolean> {
  const size = Math.ceil(parts.length / BATCHES);
  let complete = true;
  for (let first = 0; first < parts.length; first += size) {
    if (parts.length > 1) yield work / BATCHES;
    const wanted = { least: incumbent.least(), most: min(stream.limit, incumbent.most() ?? stream.limit) };
    const inputs = parts.slice(first, first + size).map((part) => ({ ...stream, ...wanted, part }));
    const outputs = threads > 1 ? budget.executor.map(streamTask, inputs, budget) : [];
    for (const [k, input] of inputs.entries()) {
      if (isClosed(incumbent)) return true;
      const output = outputs[k] ?? runPart(input, metered(budget), instance);
      if (output.best) incumbent.offer(output.best);
      spend(budget, output.work);
      complete &&= output.complete;
    }
  }
  return complete;
}
