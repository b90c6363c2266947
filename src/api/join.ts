/** A solve that moves to the pool starts again there. This joins the statistics of its two parts. */
import type { SolveStats } from "../solve/outcome.js";

/** `milliseconds` is the time from the start of the first part to the end of the second. */
export function joinStats(first: SolveStats, second: SolveStats, milliseconds: number): SolveStats {
  // The second part takes the same steps again, so whichever got further has all that the other found.
  const further = second.nodes >= first.nodes && second.stages.length >= first.stages.length ? second : first;
  const timeOf = ({ stages }: SolveStats, stage: string): number =>
    stages.find((entry) => entry.stage === stage)?.milliseconds ?? 0;
  const offset = milliseconds - second.milliseconds;
  const later = second.timeline.map((moment) => ({ ...moment, milliseconds: moment.milliseconds + offset }));
  return {
    ...further,
    milliseconds,
    stages: further.stages.map((entry) => ({
      ...entry,
      milliseconds: timeOf(first, entry.stage) + timeOf(second, entry.stage),
    })),
    timeline: [...first.timeline, ...later],
  };
}
