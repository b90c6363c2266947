/**
 * Every point of a box, depth first, in memory that does not grow. Each column takes the counts that leave its rows within reach
 * of their sides, and a table of residues says whether the columns after it can still meet the equation. The tables start small,
 * and give way to those of a larger supergroup whenever the work lost in dead ends would have paid for them.
 */
import { type Budget, spend } from "../exact/budget.js";
import { isFeasible, type Point } from "../exact/program.js";
import { MILLISECOND, type Steps } from "../exact/work.js";
import type { Counts } from "./counts.js";
import type { Guide } from "./guide.js";
import { type Column, releaseTables, residueOf, residuesWork, residueTables } from "./residues.js";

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
  /** The last point that was given, and its counts. */
  readonly #point: bigint[];
  readonly #shown: Float64Array;
  #depth = 0;
  #tables: readonly Float64Array[] = [];
  /** Of this step, and of all the dead ends since the tables were made. */
  #work = 0;
  #lostWork = 0;

  /** The guide has at least one open column. */
  constructor(guide: Guide, counts: Counts, budget: Budget) {
    this.#guide = guide;
    this.#counts = counts;
    this.#budget = budget;
    this.#columns = this.#tableColumns();
    this.#count = new Float64Array(counts.spans.length);
    this.#last = new Float64Array(counts.spans.length);
    this.#sums = new Float64Array(counts.uppers.length);
    this.#point = [...guide.program.lower];
    this.#shown = new Float64Array(counts.spans.length);
    this.#enter(0);
  }

  /** Gives each point once, with its slack if the guide has one. `take` must copy it. */
  *steps(take: (point: Point) => void): Steps<boolean> {
    const columns = this.#columns;
    const widest = columns.reduce((sum, { step, span }) => sum + Math.abs(step) * span, 0);
    const mostLabels = Math.min(MOST_TABLE_BYTES, this.#budget.memory / 4) / 8 / (columns.length + 1);
    for (let modulus = Number(this.#guide.tables?.modulus); this.#depth >= 0; yield STEP_WORK) {
      const isWorthwhile =
        modulus <= Math.min(mostLabels, GROWTH * widest) && this.#lostWork >= residuesWork(columns, modulus);
      if (isWorthwhile) {
        this.release();
        this.#tables = yield* residueTables(columns, modulus, this.#budget);
        [modulus, this.#lostWork] = [GROWTH * modulus, 0];
      }
      this.#advance(take);
    }
    return true;
  }

  /** Lets other tables have the memory of these. */
  release(): void {
    releaseTables(this.#tables);
    this.#tables = [];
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
    const { spans, starts, rows, entries } = this.#counts;
    const entryIn = (row: number, level: number): number => {
      for (let e = starts[level]; e < starts[level + 1]; e++) if (rows[e] === row) return entries[e];
      return 0;
    };
    return Array.from(spans, (span, level) => ({
      step: entryIn(tables.equation, level),
      weight: entryIn(tables.weight, level),
      span,
    }));
  }

  #add(level: number, times: number): void {
    if (times === 0) return;
    const { starts, rows, entries } = this.#counts;
    const sums = this.#sums;
    for (let e = starts[level]; e < starts[level + 1]; e++) sums[rows[e]] += times * entries[e];
  }

  /** Goes down from a level, past those that have just one count, to stand before the first count of the next. */
  #enter(from: number): void {
    const { spans, starts, rows, entries, least, most } = this.#counts;
    const sums = this.#sums;
    for (let depth = from; ; depth++) {
      let first = 0;
      let last = spans[depth];
      for (let e = starts[depth]; e < starts[depth + 1]; e++) {
        const entry = entries[e];
        const below = (entry > 0 ? least[e] : most[e]) - sums[rows[e]];
        const above = (entry > 0 ? most[e] : least[e]) - sums[rows[e]];
        // Most rows leave the counts as they are, and a product tells that sooner than a quotient.
        if ((below - first * entry) * entry > 0) first = Math.ceil(below / entry);
        if ((above - last * entry) * entry < 0) last = Math.floor(above / entry);
      }
      this.#work += 6 + 3 * (starts[depth + 1] - starts[depth]);
      if (first > last) {
        if (depth === 0) this.#depth = -1;
        return;
      }
      const isForced = first === last && depth + 1 < spans.length;
      this.#depth = depth;
      this.#count[depth] = isForced ? first : first - 1;
      this.#last[depth] = last;
      this.#add(depth, this.#count[depth]);
      if (!isForced) return;
    }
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

  /** Only the entries whose counts have changed are made again. */
  #pointInHand(): Point {
    const { program, order } = this.#guide;
    const [count, shown, point] = [this.#count, this.#shown, this.#point];
    for (let k = 0; k < count.length; k++) {
      if (count[k] === shown[k]) continue;
      const [least, above] = [program.lower[order[k]], SMALL[count[k]] ?? BigInt(count[k])];
      point[order[k]] = least === 0n ? above : least + above;
      shown[k] = count[k];
    }
    return point;
  }

  #advance(take: (point: Point) => void): void {
    const { spans, starts, isCoarse } = this.#counts;
    const { program } = this.#guide;
    const [count, last] = [this.#count, this.#last];
    const isExact = !isCoarse.includes(true);
    const pointWork = 200 + 10 * program.cost.length;
    let found = 0;
    for (this.#work = 0; this.#depth >= 0 && this.#work < STEP_WORK; ) {
      const depth = this.#depth;
      this.#work += 6 + 2 * (starts[depth + 1] - starts[depth]);
      if (count[depth] >= last[depth]) {
        this.#add(depth, -count[depth]);
        this.#depth--;
        continue;
      }
      const steps = this.#tables.length > 0 ? this.#stepsToNext(depth) : 1;
      this.#work += 10 + 3 * steps;
      count[depth] += steps;
      this.#add(depth, steps);
      if (count[depth] > last[depth]) continue;
      if (depth + 1 < spans.length) {
        this.#enter(depth + 1);
        continue;
      }
      const point = this.#pointInHand();
      if (isExact || isFeasible(program, point)) take(point);
      this.#work += pointWork;
      found++;
    }
    this.#lostWork += Math.max(0, this.#work - found * pointWork);
    spend(this.#budget, this.#work);
  }
}
