/** A solve that moves to the pool starts again from its best point and bound. Its two records are made one here. */
import { add, formatRational } from "../exact/rational.js";
import { toRational } from "../formats/index.js";
import type { StageStats, Stats } from "../solve/outcome.js";

const sum = (a?: string, b?: string): string | undefined =>
  a && b ? formatRational(add(toRational(a), toRational(b))) : (a ?? b);

/** `milliseconds` is the time from the start of the first part to the end of the second. */
export function joinStats(first: Stats, second: Stats, milliseconds: number): Stats {
  const reached = first.timeline.at(-1);
  const stages = new Map(first.stages.map((entry) => [entry.stage, entry]));
  // The second part's first stage is handed what the first part reached, and has not earned it.
  const earned = (entry: StageStats, key: "bound" | "objective"): string | undefined =>
    entry[key] === reached?.[key] ? undefined : entry[key];
  for (const entry of second.stages) {
    const before = stages.get(entry.stage);
    const joined = {
      stage: entry.stage,
      milliseconds: entry.milliseconds + (before?.milliseconds ?? 0),
      bound: earned(entry, "bound") ?? before?.bound,
      gain: sum(before?.gain, entry.gain),
      objective: earned(entry, "objective") ?? before?.objective,
    };
    stages.set(entry.stage, joined);
  }
  const handed = [reached?.bound, reached?.objective].filter((known) => known !== undefined).length;
  const offset = milliseconds - second.milliseconds;
  const later = second.timeline
    .slice(handed)
    .map((moment) => ({ ...moment, milliseconds: moment.milliseconds + offset }));
  return {
    milliseconds,
    route: second.route,
    order: second.order ?? first.order,
    invariantFactors: second.invariantFactors ?? first.invariantFactors,
    nodes: first.nodes + second.nodes,
    stages: [...stages.values()],
    // The second part tries the same candidates again.
    candidates: second.candidates.length >= first.candidates.length ? second.candidates : first.candidates,
    timeline: [...first.timeline, ...later],
  };
}
