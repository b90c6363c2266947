/** The record of one solve: the best point, the best bound, and which stage earned them, at what cost. */

import * as clock from "../core/clock.js";
import { costAt, isFeasible, type Program } from "../core/program.js";
import type { End } from "../core/rational.js";
import {
  add,
  compare,
  type Fractions,
  formatRational,
  higherEnd,
  lesserEnd,
  magnitude,
  type Rational,
  rational,
  subtract,
  ZERO,
} from "../core/rational.js";
import type { Lowered } from "../model/lower.js";
import type { SearchLog, Stage } from "../search/log.js";
import type { Incumbent } from "../search/problem.js";
import type { Group } from "../supergroup/1-group/group.js";
import type { DeltaCandidate } from "../supergroup/6-delta/refine.js";
import type { CandidateStats, Checkpoint, Progress, SolveStats, StageStats } from "./outcome.js";

export interface Recorder {
  readonly log: SearchLog;
  /** The best point's cost. */
  cost(): End;
  /** Keeps a point that has been checked, if it is the best so far. */
  keep(point: Fractions): void;
  /** Records a proof that every point costs at least this, or at least the best one's cost. */
  raise(bound: Rational): void;
  /** Whether the searches' bound has met their best point. */
  isClosed(): boolean;
  /** The best point and bound of this solve. With `withEarlier`, an earlier solve's take their place where they are better. */
  checkpoint(withEarlier: boolean): Checkpoint;
  stats(): SolveStats;
}

type Account = { milliseconds: number; gain?: Rational; bound?: Rational; cost?: Rational };
type Moment = { readonly milliseconds: number; readonly stage: Stage; readonly bound: End; readonly cost: End };

const TIMELINE_LENGTH = 256;
const PROGRESS_MILLISECONDS = 50;

export function openRecorder(
  lowered: Lowered,
  onProgress?: (progress: Progress) => void,
  earlier: Checkpoint = {},
): Recorder {
  const { program } = lowered;
  const started = clock.now();
  const accounts = new Map<Stage, Account>();
  const candidates: CandidateStats[] = [];
  let timeline: Moment[] = [];
  let stage: Stage = "presolve";
  let point: Fractions | undefined;
  let cost: End;
  let bound: End;
  let group: Group | undefined;
  let nodes = 0;
  let told = Number.NEGATIVE_INFINITY;

  const earlierCost = earlier.point && costAt(program, earlier.point);
  const inUnits = (value?: Rational): string | undefined => value && formatRational(lowered.objective(value));
  const distance = (gain: Rational): string =>
    formatRational(magnitude(subtract(lowered.objective(gain), lowered.objective(ZERO))));
  const account = (): Account =>
    accounts.get(stage) ?? (accounts.set(stage, { milliseconds: 0 }).get(stage) as Account);
  const now = (): Moment => ({
    milliseconds: clock.now() - started,
    stage,
    bound: higherEnd(bound, earlier.bound),
    cost: lesserEnd(cost, earlierCost),
  });
  const progressAt = ({ milliseconds, stage, bound, cost }: Moment): Progress => ({
    milliseconds,
    stage,
    bound: inUnits(bound),
    objective: inUnits(cost),
  });
  const tell = (): void => {
    if (!onProgress || clock.now() < told + PROGRESS_MILLISECONDS) return;
    told = clock.now();
    onProgress({ ...progressAt(now()), order: group?.order.toString() });
  };
  const record = (): void => {
    if (timeline.length >= TIMELINE_LENGTH) timeline = timeline.filter((_, k) => k % 2 === 0);
    timeline.push(now());
    tell();
  };

  const keep = (offered: Fractions): void => {
    const offeredCost = costAt(program, offered);
    if (lesserEnd(cost, offeredCost) === cost) return;
    [point, cost] = [offered, offeredCost];
    account().cost = cost;
    if (lesserEnd(earlierCost, cost) !== earlierCost) record();
  };
  const raise = (value: Rational): void => {
    const proved = lesserEnd(value, cost) as Rational;
    if (higherEnd(bound, proved) === bound) return;
    const entry = account();
    if (bound) entry.gain = add(entry.gain ?? ZERO, subtract(proved, bound));
    entry.bound = bound = proved;
    if (higherEnd(earlier.bound, bound) !== earlier.bound) record();
  };

  const log: SearchLog = {
    during(next, work) {
      stage = next;
      const entry = account();
      const from = clock.now();
      tell();
      try {
        return work();
      } finally {
        entry.milliseconds += clock.now() - from;
      }
    },
    group(next) {
      group = next;
    },
    candidate({ delta, order, dual }: DeltaCandidate, kept) {
      candidates.push({ delta: delta.map(String), order: String(order), bound: inUnits(dual.bound), kept });
    },
    nodes(count) {
      nodes += count;
    },
  };

  const stageStats = ([stage, { milliseconds, gain, bound, cost }]: [Stage, Account]): StageStats => ({
    stage,
    milliseconds,
    bound: inUnits(bound),
    gain: gain === undefined ? undefined : distance(gain),
    objective: inUnits(cost),
  });
  return {
    log,
    cost: () => cost,
    keep,
    raise,
    isClosed: () => !!cost && !!bound && compare(bound, cost) >= 0,
    checkpoint: (withEarlier) =>
      withEarlier
        ? {
            point: lesserEnd(cost, earlierCost) === cost ? point : earlier.point,
            bound: higherEnd(bound, earlier.bound),
          }
        : { point, bound },
    stats: () => ({
      milliseconds: clock.now() - started,
      route: stage,
      order: group?.order.toString(),
      invariantFactors: group?.invariantFactors.map(String),
      nodes,
      stages: Array.from(accounts, stageStats),
      candidates,
      timeline: timeline.map(progressAt),
    }),
  };
}

/** The recorder as the searches see it. It keeps only points that are feasible in the program. */
export const incumbentOf = (program: Program, { cost, keep, raise }: Recorder): Incumbent => ({
  cutoff: cost,
  offer(numerators, denominator = 1n) {
    const isGood = isFeasible(program, numerators, denominator);
    if (isGood) keep({ numerators, denominator });
    return isGood;
  },
  raise: (bound, denominator) => raise(rational(bound, denominator)),
});
