import type { Steps } from "../core/work.js";
import type { Group } from "../supergroup/1-group/group.js";
import type { DeltaCandidate } from "../supergroup/6-delta/refine.js";

const STAGES = [
  "presolve",
  "lp",
  "table",
  "ascent",
  "supergroup",
  "ladder",
  "cuts",
  "enumeration",
  "sparse",
  "lattice",
  "bkz",
  "states",
  "hulls",
  "branch",
  "tree",
] as const;

export type Stage = (typeof STAGES)[number];

/** What to leave out, so that the searches are these alone. */
export const allBut = (...stages: readonly Stage[]): Stage[] => STAGES.filter((stage) => !stages.includes(stage));

/** Where the searches say what they are doing. It has no say in the answer. */
export interface SearchLog {
  /** Runs `work`, and puts its time, and whatever it does for the incumbent, down to `stage`. */
  during<T>(stage: Stage, work: () => T): T;
  /** The group now in use. */
  group(group: Group): void;
  candidate(candidate: DeltaCandidate, kept: boolean): void;
  nodes(count: number): void;
}

/** Takes the steps, and puts each down to `stage`. */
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
