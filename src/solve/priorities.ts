/** Objectives in order of priority: each is solved for in turn, with rows that hold those before it to what they reached. */

import { overCommonDenominator } from "../core/rational.js";
import type { Steps } from "../core/work.js";
import { finish } from "../core/work.js";
import type { Model } from "../model/model.js";
import { compareScores, noWorseThan, objectivesOf, scoresOf, withObjective } from "../model/objectives.js";
import type { Outcome, SolveStats } from "./outcome.js";
import { unstartedOutcome } from "./outcome.js";

/** Adds a later objective's times and nodes to the statistics. Their bounds and objectives stay those of the first. */
function addStats(first: SolveStats, later: SolveStats): SolveStats {
  const stages = new Map(first.stages.map((entry) => [entry.stage, entry]));
  for (const { stage, milliseconds } of later.stages)
    stages.set(stage, {
      ...stages.get(stage),
      stage,
      milliseconds: milliseconds + (stages.get(stage)?.milliseconds ?? 0),
    });
  const [milliseconds, nodes] = [first.milliseconds + later.milliseconds, first.nodes + later.nodes];
  return { ...first, milliseconds, nodes, route: later.route, stages: [...stages.values()] };
}

/** Solves for each later objective in turn, given the outcome for the first. `solve` is told the work so far. */
export function* breakTies(
  model: Model,
  first: Outcome,
  solve: (next: Model, work: number) => Steps<Outcome>,
): Steps<Outcome> {
  if (!first.values) return first;
  const objectives = objectivesOf(model);
  let { values, limit, stats, work } = first;
  let scores = scoresOf(objectives, values);
  let isUnbounded = false;
  for (let k = 1; k < objectives.length && (limit ?? "gap") === "gap" && !isUnbounded; k++) {
    const held = objectives.slice(0, k).map((objective, i) => noWorseThan(objective, scores[i]));
    const next = yield* solve(
      withObjective({ ...model, constraints: [...model.constraints, ...held] }, objectives[k]),
      work,
    );
    if (next.status === "infeasible") throw new Error("A later objective has no point, though the one before it has");
    [limit, stats, work] = [next.limit ?? limit, addStats(stats, next.stats), work + next.work];
    isUnbounded = next.status === "unbounded";
    const found = next.values && { values: next.values, scores: scoresOf(objectives, next.values) };
    if (found && compareScores(objectives, found.scores, scores) < 0) ({ values, scores } = found);
  }
  const record = { stats, work, checkpoint: { ...first.checkpoint, point: overCommonDenominator(values) } };
  // Past a gap, the points that are held need not be the best ones, so a ray among them proves nothing.
  if (isUnbounded && !limit) return { status: "unbounded", ...record };
  const best = { values, objective: scores[0], objectives: scores, bound: first.bound };
  return limit ? { status: "limit", limit, ...best, ...record } : { status: "optimal", ...best, ...record };
}

/** The outcome of an abort that comes before the first objective's ties have been broken. */
export function stoppedBeforeTies(model: Model, first: Outcome): Outcome {
  function* aborted(): Steps<Outcome> {
    yield 0;
    return unstartedOutcome("abort");
  }
  return finish(breakTies(model, first, aborted));
}
