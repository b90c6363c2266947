import type { Budget } from "../core/budget.js";
import type { Point, Program } from "../core/program.js";
import type { SearchLog, Stage } from "./log.js";

/** What is known about a program's optimum. Every search reads it and adds to it. */
export interface Incumbent {
  /** Every point below the cutoff is wanted, and none lowers it. Only the searches that `listByRoutes` runs know this. */
  readonly isEvery?: boolean;
  /** Only points that cost less than this are wanted: the best point's cost, or a caller's ceiling. */
  cutoff(): bigint | undefined;
  /** Checks the point exactly, and keeps it if it is the best so far. Says whether it is feasible. */
  offer(point: Point): boolean;
  /** Records a proof that every point costs at least `bound`, or at least the cutoff. */
  raise(bound: bigint): void;
}

/** What can be left out of `auto`, for measuring its worth: a stage, or the sparse search's Lagrangian prices. */
export type Feature = Stage | "prices";

/** A program whose optimum is to be proved, and the means to do it. */
export interface Problem {
  readonly program: Program;
  readonly incumbent: Incumbent;
  readonly budget: Budget;
  readonly log: SearchLog;
  readonly without: readonly Feature[];
}
