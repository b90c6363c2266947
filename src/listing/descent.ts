/**
 * Every point of a box, depth first, in memory that does not grow. Each column takes the counts that leave its rows within reach
 * of their sides, and a table of residues says whether the columns after it can still meet the equation. The tables start small,
 * and give way to those of a larger supergroup whenever the work lost in dead ends would have paid for them.
 */
import { type Budget, spend } from "../exact/budget.js";
import { activity, isFeasible, type Point } from "../exact/program.js";
import { MILLISECOND, type Steps } from "../exact/work.js";
import { openDescent } from "../wasm/listing/descent.js";
import { residuesBytes, residuesWork } from "../wasm/listing/residues.js";
import type { Counts } from "./counts.js";
import type { Guide } from "./guide.js";

const STEP_WORK = MILLISECOND / 4;
const SMALL = Array.from({ length: 256 }, (_, count) => BigInt(count));
const GROWTH = 4;
const MOST_TABLE_BYTES = 2 ** 28;

export interface Descent {
  /** Gives each point once, with its slack if the guide has one. `take` must copy it. */
  steps(take: (point: Point) => void): Steps<boolean>;
  /** Whether the search has been past this point, which has no slack. */
  hasPassed(point: Point): boolean;
  release(): void;
}

/** The guide has at least one open column. */
export function descentOf({ program, order, tables }: Guide, counts: Counts, budget: Budget): Descent {
  const { levels, isCoarse } = counts;
  const kernel = openDescent(counts, budget);
  const isExact = !isCoarse.includes(true);
  const point = [...program.lower];

  /** Returns the number of points. */
  function apply(changes: Float64Array, take: (point: Point) => void): number {
    let found = 0;
    for (let at = 0; at < changes.length; at++, found++) {
      for (; changes[at] >= 0; at += 2) {
        const [j, count] = [order[changes[at]], changes[at + 1]];
        const above = count < SMALL.length ? SMALL[count] : BigInt(count);
        point[j] = program.lower[j] === 0n ? above : program.lower[j] + above;
      }
      if (isExact || isFeasible(program, point)) take(point);
    }
    return found;
  }

  function* steps(take: (point: Point) => void): Steps<boolean> {
    const widest = levels.reduce((sum, { step, span }) => sum + Math.abs(step) * span, 0);
    const mostBytes = Math.min(MOST_TABLE_BYTES, budget.memory / 4);
    const pointWork = 200 + 10 * point.length;
    let modulus = tables && !isCoarse[tables.equation] ? Number(tables.modulus) : Number.POSITIVE_INFINITY;
    for (let lostWork = 0; !kernel.isDone(); yield STEP_WORK) {
      const isAllowed = modulus <= GROWTH * widest && residuesBytes(levels, modulus) <= mostBytes;
      if (isAllowed && lostWork >= residuesWork(levels, modulus)) {
        yield* kernel.tabulate(modulus);
        [modulus, lostWork] = [GROWTH * modulus, 0];
      }
      const before = budget.meter.work;
      const found = apply(kernel.advance(STEP_WORK), take);
      lostWork += Math.max(0, budget.meter.work - before - found * pointWork);
      spend(budget, found * pointWork);
    }
    return true;
  }

  function hasPassed(given: Point): boolean {
    const frontier = kernel.frontier();
    if (!frontier) return true;
    const whole = tables ? [...given, activity(program.rows[tables.equation], [...given, 0n])] : given;
    const countAt = (level: number): number => Number(whole[order[level]] - program.lower[order[level]]);
    const level = frontier.findIndex((count, k) => countAt(k) !== count);
    return level >= 0 && countAt(level) < frontier[level];
  }

  return { steps, hasPassed, release: kernel.release };
}
