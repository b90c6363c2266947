/** What goes into a solve and what comes out, as plain data that can cross to a thread or a queue. */

import type { Limit } from "../core/errors.js";
import type { Fractions, Rational } from "../core/rational.js";
import type { LinearSolution } from "../lp/solve.js";
import type { Stage } from "../search/log.js";
import type { Feature } from "../search/problem.js";
import type { DualMethod } from "../supergroup/4-ascent/dual.js";

export type Status = "optimal" | "infeasible" | "unbounded" | "limit";

/** `auto` runs every search; `supergroup` is Theorem 7 alone, with no search; `cuts` adds the paper's cut, then searches. */
export type Method = "auto" | "supergroup" | "cuts";

/** Where a solve had got to, in the lowered program's terms. */
export interface Checkpoint {
  readonly point?: Fractions;
  readonly bound?: Rational;
  /** Whether the point is in the model's own variables, as it is if some stay continuous. It is left out if the solve had not begun. */
  readonly isMixed?: boolean;
  /** The relaxation of a model with continuous variables, if it was solved exactly. */
  readonly relaxation?: LinearSolution;
}

export interface SolveParameters {
  readonly method?: Method;
  readonly dual?: DualMethod;
  /** Stop once the best point is proved to be within this share of the bound. */
  readonly gap?: Rational;
  /** Stop, as at a time limit, after this much counted work. */
  readonly allowance?: number;
  readonly without?: readonly Feature[];
  /**
   * Where an earlier solve of the same model had got to when it ran out of time. The searches are not told of it, since how far it got
   * depended on the clock. It only keeps the progress, and the outcome at a limit, from being worse than it was.
   */
  readonly earlier?: Checkpoint;
}

/** Exact numbers here are text, in the model's own units. */
export interface Progress {
  readonly milliseconds: number;
  readonly stage: Stage;
  readonly order?: string;
  readonly bound?: string;
  readonly objective?: string;
}

export interface StageStats {
  readonly stage: Stage;
  readonly milliseconds: number;
  /** The last bound that it proved, and how far it moved the bound in all. */
  readonly bound?: string;
  readonly gain?: string;
  /** The objective of the last better point that it found. */
  readonly objective?: string;
}

export interface CandidateStats {
  readonly delta: readonly string[];
  readonly order: string;
  /** L*; left out where the candidate proved the model infeasible. */
  readonly bound?: string;
  readonly kept: boolean;
}

export interface SolveStats {
  readonly milliseconds: number;
  /** The stage that ran last, which for a proved answer is the one that proved it. */
  readonly route: Stage;
  /** The last group that was in use, if any was. */
  readonly order?: string;
  readonly invariantFactors?: readonly string[];
  readonly nodes: number;
  readonly stages: readonly StageStats[];
  readonly candidates: readonly CandidateStats[];
  /** The bound and the best objective as they changed; thinned out on a long solve. */
  readonly timeline: readonly Progress[];
}

export interface Outcome {
  readonly status: Status;
  readonly limit?: Limit;
  /** The best point's objective, and its value for each variable, in order. */
  readonly objective?: Rational;
  readonly values?: readonly Rational[];
  /** If the model has several: the point's value for each objective, from the first. */
  readonly objectives?: readonly Rational[];
  readonly bound?: Rational;
  /** At the optimum of a linear program: for each constraint, and for each variable. */
  readonly duals?: readonly Rational[];
  readonly reducedCosts?: readonly Rational[];
  readonly stats: SolveStats;
  readonly checkpoint: Checkpoint;
  /** The work that was counted. */
  readonly work: number;
}

/** The outcome of a solve that was stopped before it had begun. */
export function unstartedOutcome(limit: Limit): Outcome {
  const stats = { milliseconds: 0, route: "presolve", nodes: 0, stages: [], candidates: [], timeline: [] } as const;
  return { status: "limit", limit, stats, checkpoint: {}, work: 0 };
}

export const hasBegun = ({ isMixed }: Checkpoint): boolean => isMixed !== undefined;
