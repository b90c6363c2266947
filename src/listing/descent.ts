/**
 * Every point of a box, depth first, in memory that does not grow. Each column takes the counts that leave its rows within reach
 * of their sides, and a table of residues says whether the columns after it can still meet the equation. The tables start small,
 * and give way to those of a larger supergroup whenever the work lost in dead ends would have paid for them.
 */
import { type Budget, spend } from "../exact/budget.js";
import { isFeasible, type Point } from "../exact/program.js";
import { MILLISECOND, type Steps } from "../exact/work.js";
import type { Counts, Level } from "./counts.js";
import type { Guide } from "./guide.js";
import { type Column, residueOf, residuesWork, residueTables } from "./residues.js";

const STEP_WORK = MILLISECOND / 4;
const SMALL = Array.from({ length: 256 }, (_, count) => BigInt(count));
const GROWTH = 4;
/** The tables only save work, so a count may be tried without their leave. That keeps a step short. */
const LONGEST_SKIP = 2 ** 16;
const MOST_TABLE_BYTES = 2 ** 28;

export class Descent {
  readonly #guide: Guide;
  readonly #counts: Counts;
  readonly #budget: Budget;
  /** Each level as the tables see it; none if there can be no tables. */
  readonly #columns: readonly Column[];
  /** For each level down to `#depth`: the count in hand, and the last one to try. At `#depth`, the one in hand is done with. */
  readonly #count: Float64Array;
  readonly #last: Float64Array;
  readonly #sums: Float64Array;
  #depth = 0;
  #tables: readonly Float64Array[] = [];
  #lostWork = 0;

  /** The guide has at least one open column. */
  constructor(guide: Guide, counts: Counts, budget: Budget) {
    this.#guide = guide;
    this.#counts = counts;
    this.#budget = budget;
    this.#columns = this.#tableColumns();
    this.#count = new Float64Array(counts.levels.length);
    this.#last = new Float64Array(counts.levels.length);
    this.#sums = new Float64Array(counts.uppers.length);
    this.#enter(0);
  }

  /** Gives each point once, with its slack if the guide has one. */
  *steps(take: (point: bigint[]) => void): Steps<boolean> {
    const columns = this.#columns;
    const widest = columns.reduce((sum, { step, span }) => sum + Math.abs(step) * span, 0);
    const mostLabels = Math.min(MOST_TABLE_BYTES, this.#budget.memory / 4) / 8 / (columns.length + 1);
    for (let modulus = Number(this.#guide.tables?.modulus); this.#depth >= 0; yield STEP_WORK) {
      const isWorthwhile =
        modulus <= Math.min(mostLabels, GROWTH * widest) && this.#lostWork >= residuesWork(columns, modulus);
      if (isWorthwhile) {
        this.#tables = [];
        this.#tables = yield* residueTables(columns, modulus, this.#budget);
        [modulus, this.#lostWork] = [GROWTH * modulus, 0];
      }
      this.#advance(take);
    }
    return true;
  }

  /** Whether the search has been past this point, which has no slack. */
  hasPassed(point: Point): boolean {
    const { order, program } = this.#guide;
    for (let k = 0; k <= this.#depth && order[k] < point.length; k++) {
      const count = Number(point[order[k]] - program.lower[order[k]]);
      if (count !== this.#count[k] || k === this.#depth) return count <= this.#count[k];
    }
    // Only the slack is left, and it has one value.
    return this.#depth < 0 || this.#count[this.#depth] >= this.#last[this.#depth];
  }

  #tableColumns(): Column[] {
    const { tables } = this.#guide;
    if (!tables || this.#counts.isCoarse[tables.equation]) return [];
    return this.#counts.levels.map(({ rows, entries, span }) => ({
      step: entries[rows.indexOf(tables.equation)] ?? 0,
      weight: entries[rows.indexOf(tables.weight)] ?? 0,
      span,
    }));
  }

  #add({ rows, entries }: Level, times: number): void {
    const sums = this.#sums;
    for (let e = 0; e < rows.length; e++) sums[rows[e]] += times * entries[e];
  }

  /** Goes down to a level, just before its first count, unless it has none. */
  #enter(depth: number): void {
    const level = this.#counts.levels[depth];
    const { rows, entries, least, most } = level;
    let first = 0;
    let last = level.span;
    for (let e = 0; e < rows.length; e++) {
      const entry = entries[e];
      const sum = this.#sums[rows[e]];
      first = Math.max(first, Math.ceil(((entry > 0 ? least[e] : most[e]) - sum) / entry));
      last = Math.min(last, Math.floor(((entry > 0 ? most[e] : least[e]) - sum) / entry));
    }
    if (first > last) {
      if (depth === 0) this.#depth = -1;
      return;
    }
    this.#depth = depth;
    this.#count[depth] = first - 1;
    this.#last[depth] = last;
    this.#add(level, first - 1);
  }

  /** How far the level's count must rise for its table to leave some hope. If none does, that is one past the last. */
  #stepsToNext(depth: number): number {
    const { equation = 0, weight: row = 0 } = this.#guide.tables ?? {};
    const { step, weight } = this.#columns[depth];
    const { uppers } = this.#counts;
    const sums = this.#sums;
    const table = this.#tables[depth];
    const stride = residueOf(step, table.length);
    let residue = residueOf(uppers[equation] - sums[equation], table.length);
    let room = uppers[row] - sums[row];
    const most = Math.min(this.#last[depth] - this.#count[depth] + 1, LONGEST_SKIP);
    for (let steps = 1; steps < most; steps++) {
      residue += residue < stride ? table.length - stride : -stride;
      room -= weight;
      if (table[residue] <= room) return steps;
    }
    return most;
  }

  #advance(take: (point: bigint[]) => void): void {
    const { levels, isCoarse } = this.#counts;
    const { program, order } = this.#guide;
    const [count, last] = [this.#count, this.#last];
    const isExact = !isCoarse.includes(true);
    const pointWork = 40 * program.cost.length;
    let [work, found] = [0, 0];
    while (this.#depth >= 0 && work < STEP_WORK) {
      const depth = this.#depth;
      const level = levels[depth];
      work += 8 + 4 * level.rows.length;
      if (count[depth] >= last[depth]) {
        this.#add(level, -count[depth]);
        this.#depth--;
        continue;
      }
      const steps = this.#tables.length > 0 ? this.#stepsToNext(depth) : 1;
      work += 2 * steps;
      count[depth] += steps;
      this.#add(level, steps);
      if (count[depth] > last[depth]) continue;
      if (depth + 1 < levels.length) {
        this.#enter(depth + 1);
        continue;
      }
      const point = program.lower.slice();
      for (let k = 0; k <= depth; k++) if (count[k] > 0) point[order[k]] += SMALL[count[k]] ?? BigInt(count[k]);
      if (isExact || isFeasible(program, point)) take(point);
      work += pointWork;
      found++;
    }
    this.#lostWork += Math.max(0, work - 2 * found * pointWork);
    spend(this.#budget, work);
  }
}
