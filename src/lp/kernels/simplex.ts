/** The host's side of the sparse simplex in assembly/lp. It only proposes: nothing that it says has been proved. */
import type { Budget } from "../../core/budget.js";
import { openWorkspace, type Workspace } from "../../core/wasm/workspace.js";

/** The exports of assembly/lp/index.ts. Each takes first the address of the block that holds its program. */
interface SimplexKernels {
  simplexOpen(at: number, columns: number, rows: number, entries: number, capacity: number): void;
  simplexScale(at: number): number;
  simplexLoadBasis(at: number): void;
  simplexStoreBasis(at: number): void;
  simplexRestart(at: number, hasNewCosts: boolean, isFresh: boolean): void;
  simplexSolve(at: number, ceiling: number, pivots: number, work: number): number;
  simplexStrongBranch(at: number, j: number, lower: number, upper: number, ceiling: number, pivots: number): number;
  simplexUndoBranch(at: number): void;
  simplexObjective(at: number): number;
  simplexPivots(at: number): number;
  simplexReadValues(at: number): void;
  simplexReadDuals(at: number): void;
  simplexReadRay(at: number): number;
  simplexReadInverseRow(at: number, column: number): number;
}

/** In the order of LpStatus in assembly/lp/lp.ts. */
const LP_STATUSES = ["optimal", "infeasible", "unbounded", "too costly", "unfinished", "out of room"] as const;

/** The words at the head of the block: where its used part ends, and the addresses of its arrays. */
const SIMPLEX_FIELDS = [
  "top",
  "start",
  "end",
  "column",
  "entry",
  "cost",
  "lower",
  "upper",
  "scale",
  "value",
  "place",
  "multiplier",
] as const;

/** An upper bound on the bytes that `simplexOpen` lays out. */
const simplexBytes = (columns: number, rows: number, entries: number, capacity: number): number =>
  2 ** 15 + 200 * (columns + rows) + 280 * rows + 24 * entries + 96 * capacity;

/** A sparse matrix by rows or by columns. Row or column k has the entries start[k]..start[k + 1]-1. */
export interface Matrix {
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly value: Float64Array;
}

/** A linear program in doubles. The bounds are those of the columns, and then of the rows' activities. */
export interface FloatLp {
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rows: Matrix;
}

/** For each column and row: 0 in the basis, 1 at its lower bound or free, and -1 at its upper bound. */
export type Basis = Int8Array;

export type SimplexStatus = Exclude<(typeof LP_STATUSES)[number], "out of room">;

type SimplexLimits = { readonly ceiling?: number; readonly pivots?: number; readonly work?: number };

export class Simplex {
  /** Views of the kernel's bounds and costs, for each column and row. Call `restart` after a change. A solve may replace the arrays. */
  lower!: Float64Array;
  upper!: Float64Array;
  cost!: Float64Array;
  /** The kernel divides each variable by its `scale` and the objective by `objectiveScale`, so its tolerances are relative to these. */
  scale!: Float64Array;
  objectiveScale = 1;

  readonly #lp: FloatLp;
  readonly #budget: Budget;
  #space!: Workspace<SimplexKernels>;
  #kernels!: SimplexKernels;
  #at = 0;
  #capacity: number;
  #value!: Float64Array;
  #place!: Basis;
  #multiplier!: Float64Array;

  /** Starts from the slack basis. The caller must call `release`. */
  constructor(lp: FloatLp, budget: Budget) {
    this.#lp = lp;
    this.#budget = budget;
    const rows = lp.rows.start.length - 1;
    this.#capacity = lp.rows.start[rows] + 12 * rows + 64;
    this.#open();
    this.setBasis(new Int8Array(lp.lower.length).fill(1, 0, lp.cost.length));
  }

  #open(): void {
    const { cost, lower, upper, rows } = this.#lp;
    const [columns, all] = [cost.length, lower.length];
    const entries = rows.start[all - columns];
    const bytes = simplexBytes(columns, all - columns, entries, this.#capacity);
    const space = openWorkspace<SimplexKernels>(bytes, this.#budget);
    [this.#space, this.#kernels, this.#at] = [space, space.kernels, space.allocate(bytes)];
    space.kernels.simplexOpen(this.#at, columns, all - columns, entries, this.#capacity);
    const { buffer } = space.memory;
    const head = new Uint32Array(buffer, this.#at, SIMPLEX_FIELDS.length);
    const address = (field: (typeof SIMPLEX_FIELDS)[number]): number => head[SIMPLEX_FIELDS.indexOf(field)];
    if (address("top") > this.#at + bytes) throw new Error("The simplex outgrew its plan");
    new Int32Array(buffer, address("start")).set(rows.start.subarray(0, -1));
    new Int32Array(buffer, address("end")).set(rows.start.subarray(1));
    new Int32Array(buffer, address("column")).set(rows.index.subarray(0, entries));
    new Float64Array(buffer, address("entry"), entries).set(rows.value.subarray(0, entries));
    const arrays = (["cost", "lower", "upper", "scale", "value"] as const).map(address);
    [this.cost, this.lower, this.upper, this.scale, this.#value] = arrays.map(
      (at) => new Float64Array(buffer, at, all),
    );
    this.#place = new Int8Array(buffer, address("place"), all);
    this.#multiplier = new Float64Array(buffer, address("multiplier"), all - columns);
    this.cost.fill(0).set(cost);
    this.lower.set(lower);
    this.upper.set(upper);
    this.objectiveScale = space.kernels.simplexScale(this.#at);
  }

  /** Moves to a memory with more room for the factor. */
  #grow(): void {
    const basis = this.basis();
    const [cost, lower, upper] = [this.cost, this.lower, this.upper].map((values) => values.slice());
    this.release();
    this.#capacity *= 3;
    this.#open();
    this.cost.set(cost);
    this.lower.set(lower);
    this.upper.set(upper);
    this.setBasis(basis);
    this.restart({ hasNewCosts: true });
  }

  basis(): Basis {
    this.#kernels.simplexStoreBasis(this.#at);
    return this.#place.slice();
  }

  /** Rows beyond the end of `basis` become basic, so a basis from before cuts were added will do. */
  setBasis(basis: Basis): void {
    this.#place.fill(0, basis.length).set(basis);
    this.#kernels.simplexLoadBasis(this.#at);
  }

  /** Makes the next solve read the bounds again, from the same basis; with `isFresh`, after factoring that anew. */
  restart({ hasNewCosts = false, isFresh = false } = {}): void {
    this.#kernels.simplexRestart(this.#at, hasNewCosts, isFresh);
  }

  /** After "unfinished" or "too costly", another call goes on from there. */
  solve({ ceiling = Infinity, pivots = Infinity, work = Infinity }: SimplexLimits = {}): SimplexStatus {
    for (; ; this.#grow()) {
      const outcome = LP_STATUSES[this.#kernels.simplexSolve(this.#at, ceiling, pivots, work)];
      if (outcome !== "out of room") return outcome;
    }
  }

  /** Strong branching from an optimal basis: takes a few pivots with new bounds on a basic column, calls `read`, and undoes the pivots. */
  strongBranch<Result>(
    column: number,
    lower: number,
    upper: number,
    { ceiling = Infinity, pivots = Infinity }: SimplexLimits,
    read: (outcome: SimplexStatus) => Result,
  ): Result {
    const status = LP_STATUSES[this.#kernels.simplexStrongBranch(this.#at, column, lower, upper, ceiling, pivots)];
    const result = read(status as SimplexStatus);
    this.#kernels.simplexUndoBranch(this.#at);
    return result;
  }

  objective(): number {
    return this.#kernels.simplexObjective(this.#at);
  }

  pivots(): number {
    return this.#kernels.simplexPivots(this.#at);
  }

  /** The values of the columns and then of the rows' activities. The next call overwrites the array, as with the three methods below. */
  values(): Float64Array {
    this.#kernels.simplexReadValues(this.#at);
    return this.#value;
  }

  /** A price for each row: at least 0 on a lower side, and at most 0 on an upper. */
  duals(): Float64Array {
    this.#kernels.simplexReadDuals(this.#at);
    return this.#multiplier;
  }

  /** After "infeasible": the rows' multipliers for Farkas's proof, and the basic variable that cannot reach its bounds. */
  ray(): { multipliers: Float64Array; blocked: number } {
    return { blocked: this.#kernels.simplexReadRay(this.#at), multipliers: this.#multiplier };
  }

  /** The multiples of the rows whose sum has this basic column with coefficient 1, and no other basic variable. */
  inverseRow(column: number): Float64Array | undefined {
    return this.#kernels.simplexReadInverseRow(this.#at, column) ? this.#multiplier : undefined;
  }

  release(): void {
    this.#space.release();
  }
}
