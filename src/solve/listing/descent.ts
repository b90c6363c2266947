/**
 * Every point of a box, depth first, in memory that does not grow. Each column takes the counts that leave its rows within reach
 * of their sides, and a table of residues says whether the columns after it can still meet the equation. The tables start small,
 * and give way to those of a larger supergroup whenever the work lost in dead ends would have paid for them.
 */
import { type Budget, spend } from "../../core/budget.js";
import { abs, bitLength, max, min } from "../../core/integer.js";
import { activity, isFeasible, type Point } from "../../core/program.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import type { Guide } from "./guide.js";
import { type Levels, type LevelTerm, openDescent } from "./kernels/descent.js";
import { residuesBytes, residuesWork } from "./kernels/residues.js";
import { type ColumnMove, type Moves, moved, moveOf, movesBetween } from "./moves.js";

/** The kernel's input, with one level for each open column. */
export interface Counts extends Levels {
  /** For each row, whether it has lost bits. */
  readonly isCoarse: readonly boolean[];
}

const MOST_SPANS = 2n ** 40n;
const ROW_BITS = 50;

/**
 * Converts the guide's program to doubles for the kernel. A count is how far an open column is above its lower bound. Undefined
 * unless the spans add up to less than 2^40. A row whose terms could add up to 2^50 loses its last bits, and its lower side is
 * widened to make up for that. So every sum is an exact integer, and no point is lost.
 */
export function countsOf({ program: { lower, upper, rows }, centre, order, tables }: Guide): Counts | undefined {
  const spans = order.map((j) => upper[j] - lower[j]);
  const allSpans = spans.reduce((sum, span) => sum + span, 0n);
  if (allSpans >= MOST_SPANS) return undefined;
  const levelOf = lower.map(() => -1);
  for (const [level, j] of order.entries()) levelOf[j] = level;
  const levels = spans.map((): LevelTerm[] => []);
  const [uppers, isCoarse]: [number[], boolean[]] = [[], []];
  rows.forEach((row, i) => {
    const terms = row.columns
      .map((j, k) => ({ level: levelOf[j], entry: row.coefficients[k] }))
      .filter(({ level }) => level >= 0)
      .sort((a, b) => b.level - a.level);
    const size = terms.reduce((sum, { level, entry }) => sum + abs(entry) * spans[level], 0n);
    const shift = BigInt(Math.max(0, bitLength(size) - ROW_BITS));
    const origin = activity(row, lower);
    const within = (side: bigint): bigint => max(-size - 1n, min(size + 1n, side - origin)) >> shift;
    let least = row.lower === undefined ? Number.NEGATIVE_INFINITY : Number(within(row.lower) - (shift && allSpans));
    let most = row.upper === undefined ? Number.POSITIVE_INFINITY : Number(within(row.upper));
    uppers.push(most);
    isCoarse.push(shift > 0n);
    for (const term of terms) {
      const [span, entry] = [Number(spans[term.level]), Number(term.entry >> shift)];
      if (entry === 0) continue;
      levels[term.level].push({ row: i, entry, least, most });
      if (entry > 0) least -= entry * span;
      else most -= entry * span;
    }
  });
  const entryIn = (row: number | undefined, level: number): number =>
    levels[level].find((term) => term.row === row)?.entry ?? 0;
  return {
    levels: levels.map((terms, k) => ({
      span: Number(spans[k]),
      step: entryIn(tables?.equation, k),
      weight: entryIn(tables?.weight, k),
      usual: Number(centre[order[k]] - lower[order[k]]),
      terms,
    })),
    target: tables ? uppers[tables.equation] : 0,
    room: tables ? uppers[tables.weight] : 0,
    isCoarse,
  };
}

const STEP_WORK = MILLISECOND / 4;
const LEAST_STEP_WORK = STEP_WORK / 16;
/** The move to each count below this is made once, and shared by all the points that have it. */
const SHARED_COUNTS = 256;
const GROWTH = 4;
const MOST_TABLE_BYTES = 2 ** 28;

export interface Descent {
  /** Gives each point once, without its slack. */
  steps(take: (moves: Moves) => void): Steps<boolean>;
  /** Whether the descent has already been past this point, which is given without its slack. */
  hasPassed(point: Point): boolean;
  release(): void;
}

/** The guide must have at least one open column. */
export function descentOf({ program, centre, order, tables, cheaper }: Guide, counts: Counts, budget: Budget): Descent {
  const { levels, isCoarse } = counts;
  const { lower, upper } = program;
  const kernel = openDescent(counts, budget);
  const isExact = !isCoarse.includes(true);
  const slack = tables && centre.length - 1;
  /** The moves of the point that is being read. Those of the fixed columns come first, and never change. */
  const moves = movesBetween(centre, lower).filter(({ column }) => lower[column] === upper[column]);
  const fixed = moves.length;
  const known = levels.map(({ span }) => new Array<ColumnMove>(Math.min(span + 1, SHARED_COUNTS)));

  function moveTo(level: number, count: number): ColumnMove {
    const column = order[level];
    const move = moveOf(column, lower[column] + BigInt(count) - centre[column]);
    if (count < SHARED_COUNTS) known[level][count] = move;
    return move;
  }

  /** Passes on the points that the kernel has written, and returns their number. */
  function read(pairs: Float64Array, take: (moves: Moves) => void): number {
    let found = 0;
    for (let at = 0; at < pairs.length; at++, found++) {
      let length = fixed;
      for (; pairs[at] >= 0; at += 2) {
        const [level, count] = [pairs[at] | 0, pairs[at + 1]];
        if (!isExact || order[level] !== slack) moves[length++] = known[level][count] ?? moveTo(level, count);
      }
      const own = moves.slice(0, length);
      if (isExact) take(own);
      else if (isFeasible(program, moved(centre, own))) take(own.filter(({ column }) => column !== slack));
    }
    return found;
  }

  function* steps(take: (moves: Moves) => void): Steps<boolean> {
    const widest = levels.reduce((sum, { step, span }) => sum + Math.abs(step) * span, 0);
    const mostBytes = Math.min(MOST_TABLE_BYTES, budget.memory / 4);
    const pointWork = 200 + 10 * centre.length;
    let modulus = tables && !isCoarse[tables.equation] ? Number(tables.modulus) : Number.POSITIVE_INFINITY;
    for (let lostWork = 0; !kernel.isDone(); yield STEP_WORK) {
      const isAllowed = modulus <= GROWTH * widest && residuesBytes(levels, modulus) <= mostBytes;
      const untilPaid = isAllowed ? residuesWork(levels, modulus) - lostWork : Number.POSITIVE_INFINITY;
      if (untilPaid <= 0) {
        yield* kernel.tabulate(modulus);
        // The ways to the cheaper points are dead ends too, but no table of least weights closes them.
        [modulus, lostWork] = [GROWTH * modulus, -cheaper * pointWork];
        continue;
      }
      const before = budget.meter.work;
      const found = read(kernel.advance(Math.max(LEAST_STEP_WORK, Math.min(STEP_WORK, untilPaid))), take);
      lostWork += Math.max(0, budget.meter.work - before - found * pointWork);
      spend(budget, found * pointWork);
    }
    return true;
  }

  function hasPassed(given: Point): boolean {
    const frontier = kernel.frontier();
    if (!frontier) return true;
    const whole = tables ? [...given, activity(program.rows[tables.equation], [...given, 0n])] : given;
    const countAt = (level: number): number => Number(whole[order[level]] - lower[order[level]]);
    const level = frontier.findIndex((count, k) => countAt(k) !== count);
    return level >= 0 && countAt(level) < frontier[level];
  }

  return { steps, hasPassed, release: kernel.release };
}
