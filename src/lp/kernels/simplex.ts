/** The sparse simplex of assembly/lp. It only proposes: nothing that it says has been proved. */
import type { Budget } from "../../core/budget.js";
import { openWorkspace, type Workspace } from "../../core/wasm/workspace.js";
import { blockBytes, FIELDS, OUTCOMES, type SimplexKernels } from "./exports.js";

/** Line k is entries start[k]..start[k + 1]-1. */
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

export type SimplexStatus = Exclude<(typeof OUTCOMES)[number], "out of room">;

export type SimplexLimits = { readonly ceiling?: number; readonly pivots?: number; readonly work?: number };

const NONE = Number.POSITIVE_INFINITY;

export class Simplex {
  /** For each column and row. After a change to these, `restart`. A solve may replace the arrays. */
  lower!: Float64Array;
  upper!: Float64Array;
  cost!: Float64Array;
  /** The size of a value, for each variable, and of a cost, that the tolerances are shares of. */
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

  /** It starts from the basis of the rows' activities. Release it. */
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
    const bytes = blockBytes(columns, all - columns, entries, this.#capacity);
    const space = openWorkspace<SimplexKernels>(bytes, this.#budget);
    [this.#space, this.#kernels, this.#at] = [space, space.kernels, space.allocate(bytes)];
    space.kernels.simplexOpen(this.#at, columns, all - columns, entries, this.#capacity);
    const { buffer } = space.memory;
    const head = new Uint32Array(buffer, this.#at, FIELDS.length);
    const address = (field: (typeof FIELDS)[number]): number => head[FIELDS.indexOf(field)];
    if (address("top") > this.#at + bytes) throw new Error("The simplex outgrew its plan");
    new Int32Array(buffer, address("start")).set(rows.start.subarray(0, -1));
    new Int32Array(buffer, address("end")).set(rows.start.subarray(1));
    new Int32Array(buffer, address("column")).set(rows.index.subarray(0, entries));
    new Float64Array(buffer, address("entry"), entries).set(rows.value.subarray(0, entries));
    [this.cost, this.lower, this.upper, this.scale, this.#value] = (
      ["cost", "lower", "upper", "scale", "value"] as const
    ).map((field) => new Float64Array(buffer, address(field), all));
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

  /** Rows beyond its end are basic. */
  setBasis(basis: Basis): void {
    this.#place.fill(0, basis.length).set(basis);
    this.#kernels.simplexLoadBasis(this.#at);
  }

  /** Makes the next solve read the bounds again, from the same basis; with `isFresh`, after factoring that anew. */
  restart({ hasNewCosts = false, isFresh = false } = {}): void {
    this.#kernels.simplexRestart(this.#at, hasNewCosts, isFresh);
  }

  /** After "unfinished" or "too costly", another call goes on from there. */
  solve({ ceiling = NONE, pivots = NONE, work = NONE }: SimplexLimits = {}): SimplexStatus {
    for (; ; this.#grow()) {
      const outcome = OUTCOMES[this.#kernels.simplexSolve(this.#at, ceiling, pivots, work)];
      if (outcome !== "out of room") return outcome;
    }
  }

  /** From an optimal basis: takes a few pivots with other bounds on a basic column, lets `read` look, and takes them back. */
  trial<Result>(
    column: number,
    lower: number,
    upper: number,
    { ceiling = NONE, pivots = NONE }: SimplexLimits,
    read: (outcome: SimplexStatus) => Result,
  ): Result {
    const result = read(
      OUTCOMES[this.#kernels.simplexTrial(this.#at, column, lower, upper, ceiling, pivots)] as SimplexStatus,
    );
    this.#kernels.simplexEndTrial(this.#at);
    return result;
  }

  objective(): number {
    return this.#kernels.simplexObjective(this.#at);
  }

  pivots(): number {
    return this.#kernels.simplexPivots(this.#at);
  }

  /** The columns and then the rows' activities. Like the arrays below, it is overwritten by the next such call. */
  values(): Float64Array {
    this.#kernels.simplexReadValues(this.#at);
    return this.#value;
  }

  /** A price for each row: at least 0 on a lower side, and at most 0 on an upper. */
  duals(): Float64Array {
    this.#kernels.simplexReadDuals(this.#at);
    return this.#multiplier;
  }

  /** After "infeasible": such prices for Farkas's proof, and the basic variable that cannot reach its bounds. */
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
