/** The record of one solve: the best point, the best bound, and which stage earned them, at what cost. */
import type { Candidate } from "../dual/refine.js";
import { abs, dot, min } from "../exact/integer.js";
import { higher, isFeasible, lesser, type Point, type Side } from "../exact/program.js";
import { formatRational, type Rational, rational, subtract, ZERO } from "../exact/rational.js";
import type { Group } from "../group/group.js";
import type { Lowered } from "../model/lower.js";
import type { SearchLog, Stage } from "../search/log.js";
import type { Incumbent } from "../search/problem.js";
import type { CandidateStats, Checkpoint, Progress, StageStats, Stats } from "./outcome.js";

export interface Recorder {
  readonly incumbent: Incumbent;
  readonly log: SearchLog;
  /** Whether the searches' bound has met their best point. */
  isClosed(): boolean;
  /** The searches' point and bound; if `withEarlier`, the earlier solve's wherever those are better. */
  checkpoint(withEarlier: boolean): Checkpoint;
  stats(): Stats;
}

type Account = { milliseconds: number; gain?: bigint; bound?: bigint; cost?: bigint };
type Moment = { readonly milliseconds: number; readonly stage: Stage; readonly bound: Side; readonly cost: Side };

const TIMELINE_LENGTH = 256;
const PROGRESS_MILLISECONDS = 50;

export function openRecorder(
  lowered: Lowered,
  onProgress?: (progress: Progress) => void,
  earlier: Checkpoint = {},
): Recorder {
  const { program } = lowered;
  const started = performance.now();
  const accounts = new Map<Stage, Account>();
  const candidates: CandidateStats[] = [];
  let timeline: Moment[] = [];
  let stage: Stage = "presolve";
  let point: Point | undefined;
  let cost: Side;
  let bound: Side;
  let group: Group | undefined;
  let nodes = 0;
  let told = Number.NEGATIVE_INFINITY;

  const earlierCost = earlier.point && dot(program.cost, earlier.point);
  const inUnits = (value?: Rational): string | undefined => value && formatRational(lowered.objective(value));
  const text = (value: Side): string | undefined => (value === undefined ? undefined : inUnits(rational(value)));
  const distance = (gain: bigint): string => {
    const { numerator, denominator } = subtract(lowered.objective(rational(gain)), lowered.objective(ZERO));
    return formatRational({ numerator: abs(numerator), denominator });
  };
  const account = (): Account =>
    accounts.get(stage) ?? (accounts.set(stage, { milliseconds: 0 }).get(stage) as Account);
  const now = (): Moment => ({
    milliseconds: performance.now() - started,
    stage,
    bound: higher(bound, earlier.bound),
    cost: lesser(cost, earlierCost),
  });
  const progressAt = ({ milliseconds, stage, bound, cost }: Moment): Progress => ({
    milliseconds,
    stage,
    bound: text(bound),
    objective: text(cost),
  });
  const tell = (): void => {
    if (!onProgress || performance.now() < told + PROGRESS_MILLISECONDS) return;
    told = performance.now();
    onProgress({ ...progressAt(now()), order: group?.order.toString() });
  };
  const record = (): void => {
    if (timeline.length >= TIMELINE_LENGTH) timeline = timeline.filter((_, k) => k % 2 === 0);
    timeline.push(now());
    tell();
  };

  const incumbent: Incumbent = {
    cutoff: () => cost,
    offer(offered) {
      if (!isFeasible(program, offered)) return false;
      const offeredCost = dot(program.cost, offered);
      if (cost !== undefined && offeredCost >= cost) return true;
      [point, cost] = [offered, offeredCost];
      account().cost = cost;
      if (earlierCost === undefined || cost < earlierCost) record();
      return true;
    },
    raise(value) {
      const proved = min(value, cost ?? value);
      if (bound !== undefined && proved <= bound) return;
      const entry = account();
      if (bound !== undefined) entry.gain = (entry.gain ?? 0n) + proved - bound;
      bound = proved;
      entry.bound = bound;
      if (earlier.bound === undefined || bound > earlier.bound) record();
    },
  };

  const log: SearchLog = {
    during(next, work) {
      stage = next;
      const entry = account();
      const from = performance.now();
      tell();
      try {
        return work();
      } finally {
        entry.milliseconds += performance.now() - from;
      }
    },
    group(next) {
      group = next;
    },
    candidate({ delta, order, dual }: Candidate, kept) {
      candidates.push({ delta: delta.map(String), order: String(order), bound: inUnits(dual.bound), kept });
    },
    nodes(count) {
      nodes += count;
    },
  };

  const stageStats = ([stage, { milliseconds, gain, bound, cost }]: [Stage, Account]): StageStats => ({
    stage,
    milliseconds,
    bound: text(bound),
    gain: gain === undefined ? undefined : distance(gain),
    objective: text(cost),
  });
  return {
    incumbent,
    log,
    isClosed: () => cost !== undefined && bound === cost,
    checkpoint: (withEarlier) =>
      withEarlier
        ? { point: lesser(cost, earlierCost) === cost ? point : earlier.point, bound: higher(bound, earlier.bound) }
        : { point, bound },
    stats: () => ({
      milliseconds: performance.now() - started,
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
