/** The search tree of assembly/branch, behind an interface of bigints. */
import type { Budget } from "../../exact/budget.js";
import { floorDiv, gcdOf } from "../../exact/integer.js";
import type { Point, Program } from "../../exact/program.js";
import type { Start } from "../../exact/tableau.js";
import { openWorkspace, type Workspace } from "../workspace.js";
import { type Plan, storedLength } from "./plan.js";

/** A program in which every variable has both bounds. */
export interface BoxedProgram extends Program {
  readonly lower: readonly bigint[];
  readonly upper: readonly bigint[];
}

/** The kernel's contract: no bound of a variable is larger than the first, and no other number than the second. */
export const LARGEST_BOUND = 2n ** 50n;
export const LARGEST_DATUM = 2n ** 329n;

const STATUSES = ["finished", "paused", "stuck", "out of memory"] as const;
export type Status = (typeof STATUSES)[number];

interface Kernels {
  branchOpen(at: number, columns: number, rows: number, ...capacities: number[]): void;
  branchStart(at: number, end: number): void;
  branchSetLimit(at: number, limit: number): void;
  branchSearch(at: number, work: number): number;
  branchClose(at: number): void;
  branchSplit(at: number, column: number, below: number): void;
  branchBound(at: number): number;
  branchNodes(at: number): number;
  branchBasis(at: number, places: number): void;
}

/** The words at the head of the kernel's block. */
const FIELD = {
  top: 0,
  cost: 1,
  rootLower: 2,
  rootUpper: 3,
  start: 4,
  column: 5,
  entry: 6,
  priority: 7,
  lower: 8,
  upper: 9,
  point: 10,
} as const;

export class Tree {
  readonly #program: BoxedProgram;
  readonly #plan: Plan;
  readonly #workspace: Workspace<Kernels>;
  readonly #kernels: Kernels;
  readonly #at: number;
  readonly #places: number;
  readonly #doubles: Float64Array;
  readonly #words: Uint32Array;
  /** The kernel counts costs in this unit, so that it can round its bounds up to whole ones. */
  readonly #unit: bigint;

  /** `onPoint` hears of the points that the search believes feasible. The tree must be released. */
  constructor(program: BoxedProgram, plan: Plan, budget: Budget, onPoint: (point: Point) => void) {
    const { cost, rows } = program;
    const variables = cost.length + rows.length;
    this.#program = program;
    this.#plan = plan;
    this.#unit = gcdOf(cost) || 1n;
    this.#workspace = openWorkspace<Kernels>(plan.bytes, budget);
    this.#kernels = this.#workspace.kernels;
    this.#places = this.#workspace.allocate(variables);
    this.#at = this.#workspace.allocate(plan.bytes - variables);
    const { buffer } = this.#workspace.memory;
    this.#doubles = new Float64Array(buffer);
    this.#words = new Uint32Array(buffer);
    this.#workspace.host.report = () => {
      onPoint(this.#integers(FIELD.point));
      return 0;
    };
    const { rowCapacity, entryCapacity, nodes, changes } = plan;
    this.#kernels.branchOpen(this.#at, cost.length, rows.length, rowCapacity, entryCapacity, nodes, changes);
  }

  #address(field: number): number {
    return this.#words[this.#at / 4 + field];
  }

  #integers(field: number): bigint[] {
    const first = this.#address(field) / 8;
    const values: bigint[] = [];
    for (let j = 0; j < this.#program.cost.length; j++) values.push(BigInt(this.#doubles[first + j]));
    return values;
  }

  /** Copies rows in from `first` on, until about `entries` entries are done. Returns the next row. */
  loadRows(first: number, entries: number): number {
    const { cost, rows } = this.#program;
    const doubles = this.#doubles;
    const words = this.#words;
    const lower = this.#address(FIELD.rootLower) / 8 + cost.length;
    const upper = this.#address(FIELD.rootUpper) / 8 + cost.length;
    const start = this.#address(FIELD.start) / 4;
    const column = this.#address(FIELD.column) / 4;
    const entry = this.#address(FIELD.entry) / 8;
    words[start] = 0;
    let i = first;
    for (; i < rows.length && words[start + i] - words[start + first] < entries; i++) {
      const row = rows[i];
      const at = words[start + i];
      const length = storedLength(row, cost.length);
      const isWhole = length === cost.length;
      for (let k = 0; k < length; k++) {
        words[column + at + k] = isWhole ? k : row.columns[k];
        doubles[entry + at + k] = 0;
      }
      for (let k = 0; k < row.columns.length; k++) {
        doubles[entry + at + (isWhole ? row.columns[k] : k)] = Number(row.coefficients[k]);
      }
      words[start + i + 1] = at + length;
      doubles[lower + i] = row.lower === undefined ? -Infinity : Number(row.lower);
      doubles[upper + i] = row.upper === undefined ? Infinity : Number(row.upper);
    }
    return i;
  }

  /** Makes the root the current node, once all the rows are in. */
  start(priority: readonly number[] = []): void {
    const { cost, lower, upper, rows } = this.#program;
    const unit = this.#unit;
    this.#write(FIELD.cost, unit === 1n ? cost : cost.map((price) => price / unit));
    this.#write(FIELD.rootLower, lower);
    this.#write(FIELD.rootUpper, upper);
    this.#write(FIELD.priority, priority.slice(0, cost.length));
    const end = this.#at + this.#plan.bytes - cost.length - rows.length;
    if (end - this.#address(FIELD.top) < this.#plan.tableauBytes) throw new Error("The search tree outgrew its plan");
    this.#kernels.branchStart(this.#at, end);
  }

  #write(field: number, values: readonly (bigint | number)[]): void {
    const first = this.#address(field) / 8;
    for (let j = 0; j < values.length; j++) this.#doubles[first + j] = Number(values[j]);
  }

  /** From now on only points that cost less than `cutoff` are wanted. It must never rise. */
  setCutoff(cutoff: bigint | undefined): void {
    const limit = cutoff === undefined ? Infinity : Number(floorDiv(cutoff - 1n, this.#unit));
    // Past 2^53 the conversion may have rounded down, and a limit that is too low would prune good points.
    const isExact = Number.isSafeInteger(limit) || limit === Infinity;
    const raised = Math.max(limit, -Number.MAX_VALUE) * (1 + Math.sign(limit) * 2 ** -51);
    this.#kernels.branchSetLimit(this.#at, isExact ? limit : raised);
  }

  /** Searches for roughly this many milliseconds. After "stuck", the current node must be closed or split. */
  search(milliseconds: number): Status {
    return STATUSES[this.#kernels.branchSearch(this.#at, milliseconds * 1e6)];
  }

  /** The program over the current node's box. */
  node(): BoxedProgram {
    return { ...this.#program, lower: this.#integers(FIELD.lower), upper: this.#integers(FIELD.upper) };
  }

  /** Where the simplex stands at the current node. */
  basis(): Start {
    const { cost, rows } = this.#program;
    this.#kernels.branchBasis(this.#at, this.#places);
    const places = new Int8Array(this.#workspace.memory.buffer, this.#places, cost.length + rows.length);
    const variables = [...places.keys()];
    return { basis: variables.filter((j) => places[j] === 0), atUpper: variables.filter((j) => places[j] < 0) };
  }

  close(): void {
    this.#kernels.branchClose(this.#at);
  }

  /** Replaces the current node by x[column] <= below and x[column] > below, neither of which may be empty. */
  split(column: number, below: bigint): void {
    this.#kernels.branchSplit(this.#at, column, Number(below));
  }

  /** Proved: every feasible point costs at least this, or at least the cutoff. */
  bound(): bigint | undefined {
    const bound = this.#kernels.branchBound(this.#at);
    return Number.isFinite(bound) ? BigInt(Math.ceil(bound)) * this.#unit : undefined;
  }

  nodes(): number {
    return this.#kernels.branchNodes(this.#at);
  }

  release(): void {
    this.#workspace.release();
  }
}
