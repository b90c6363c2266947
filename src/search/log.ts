/** How the searches report what they are doing, for `stats` and the trace. */
import type { Steps } from "../core/work.js";
import type { Group } from "../supergroup/1-group/group.js";
import type { DeltaCandidate } from "../supergroup/6-delta/refine.js";

/** The names under which `stats` reports the work. */
const STAGES = [
  "presolve",
  "lp",
  "table",
  "ascent",
  "supergroup",
  "ladder",
  "cuts",
  "enumeration",
  "sparse", // Meeting in the middle.
  "lattice", // Branching on the reduced lattice of routes.
  "bkz", // Lattice enumeration.
  "states",
  "hulls",
  "branch", // The dense tree.
  "tree", // The sparse tree.
] as const;

export type Stage = (typeof STAGES)[number];

/** Every stage except these. As the option `without`, it lets only these stages run. */
export const allBut = (...stages: readonly Stage[]): Stage[] => STAGES.filter((stage) => !stages.includes(stage));

/** Receives the searches' reports. Nothing that it does affects the answer. */
export interface SearchLog {
  /** Runs `work`, and credits its time, and any point or bound that it finds, to `stage`. */
  during<T>(stage: Stage, work: () => T): T;
  /** Records the group that is now in use. */
  group(group: Group): void;
  candidate(candidate: DeltaCandidate, kept: boolean): void;
  nodes(count: number): void;
}

/** The same steps, each of which is credited to `stage`. */
export function* asStage<Result>(log: SearchLog, stage: Stage, steps: Steps<Result>): Steps<Result> {
  try {
    for (;;) {
      const step = log.during(stage, () => steps.next());
      if (step.done) return step.value;
      yield step.value;
    }
  } finally {
    steps.return(undefined as Result);
  }
}

export const noLog: SearchLog = {
  during: (_, work) => work(),
  group: () => {},
  candidate: () => {},
  nodes: () => {},
};
