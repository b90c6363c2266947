/** The host's side of the kernel in assembly/search/dense-tree, behind an interface of bigints. */
import type { Budget } from "../../../core/budget.js";
import { floorDiv, gcdOf } from "../../../core/integer.js";
import type { Point } from "../../../core/program.js";
import { openWorkspace, type Workspace } from "../../../core/wasm/workspace.js";
import { addressOf, type BoxedProgram, type DenseBlock, FIELD, readColumns, writeColumns, writeRows } from "./block.js";
import { type DenseHeuristic, type DenseKernels, type DenseStatus, FIGURE, HEURISTIC, STATUSES } from "./exports.js";
import type { MemoryPlan } from "./plan.js";

export class DenseTree {
  readonly #program: BoxedProgram;
  readonly #plan: MemoryPlan;
  readonly #workspace: Workspace<DenseKernels>;
  readonly #kernels: DenseKernels;
  readonly block: DenseBlock;
  readonly #places: number;
  /** The kernel counts costs in this unit, so that it can round its bounds up to whole ones. */
  readonly #unit: bigint;

  /** `onPoint` is called with each point that the search proposes, which has not been checked. The caller must call `release`. */
  constructor(program: BoxedProgram, plan: MemoryPlan, budget: Budget, onPoint: (point: Point) => void) {
    const { cost, rows } = program;
    const { rowCapacity, entryCapacity, nodes, changes, bytes } = plan;
    this.#program = program;
    this.#plan = plan;
    this.#unit = gcdOf(cost) || 1n;
    this.#workspace = openWorkspace<DenseKernels>(bytes, budget);
    this.#kernels = this.#workspace.kernels;
    this.#places = this.#workspace.allocate(cost.length + rows.length);
    const at = this.#workspace.allocate(bytes - cost.length - rows.length);
    const { buffer } = this.#workspace.memory;
    const [doubles, words] = [new Float64Array(buffer), new Uint32Array(buffer)];
    this.block = { at, columns: cost.length, doubles, words };
    this.#workspace.onReport(() => {
      onPoint(readColumns(this.block, FIELD.point));
      return 0;
    });
    this.#kernels.denseOpen(this.block.at, cost.length, rows.length, rowCapacity, entryCapacity, nodes, changes);
  }

  /** Copies rows in from `first` on, until about `entries` entries are done. Returns the next row. */
  loadRows(first: number, entries: number): number {
    return writeRows(this.block, this.#program.rows, first, entries);
  }

  /** Makes the root the current node, once all the rows are in. */
  start(priority: readonly number[] = []): void {
    const { cost, lower, upper, rows } = this.#program;
    const block = this.block;
    const unit = this.#unit;
    writeColumns(block, FIELD.cost, unit === 1n ? cost : cost.map((price) => price / unit));
    writeColumns(block, FIELD.rootLower, lower);
    writeColumns(block, FIELD.rootUpper, upper);
    writeColumns(block, FIELD.priority, priority);
    const end = this.block.at + this.#plan.bytes - cost.length - rows.length;
    if (end - addressOf(block, FIELD.top) < this.#plan.tableauBytes) throw new Error("The dense tree outgrew its plan");
    this.#kernels.denseStart(this.block.at, end);
  }

  /** From now on only points that cost less than `cutoff` are wanted. It must never rise. */
  setCutoff(cutoff: bigint | undefined): void {
    const limit = cutoff === undefined ? Infinity : Number(floorDiv(cutoff - 1n, this.#unit));
    // Past 2^53 the conversion may have rounded down, and a limit that is too low would prune good points.
    const isExact = Number.isSafeInteger(limit) || limit === Infinity;
    const raised = Math.max(limit, -Number.MAX_VALUE) * (1 + Math.sign(limit) * 2 ** -51);
    this.#kernels.denseSetLimit(this.block.at, isExact ? limit : raised);
  }

  /** Searches for roughly this much work. After "stuck", the current node must be closed or split. */
  search(work: number): DenseStatus {
    return STATUSES[this.#kernels.denseSearch(this.block.at, work)];
  }

  /** The program over the current node's box. */
  node(): BoxedProgram {
    const lower = readColumns(this.block, FIELD.lower);
    return { ...this.#program, lower, upper: readColumns(this.block, FIELD.upper) };
  }

  /** The current node's basis, as a warm start for the exact simplex. */
  basis(): Int8Array {
    const { cost, rows } = this.#program;
    this.#kernels.denseBasis(this.block.at, this.#places);
    return new Int8Array(this.#workspace.memory.buffer, this.#places, cost.length + rows.length).slice();
  }

  close(): void {
    this.#kernels.denseClose(this.block.at);
  }

  /** Replaces the current node by x[column] <= below and x[column] > below, neither of which may be empty. */
  split(column: number, below: bigint): void {
    this.#kernels.denseSplit(this.block.at, column, Number(below));
  }

  /** Proved: every feasible point costs at least this, or at least the cutoff. */
  bound(): bigint | undefined {
    const bound = this.#figure(FIGURE.bound);
    return Number.isFinite(bound) ? BigInt(Math.ceil(bound)) * this.#unit : undefined;
  }

  /** Parks the main search, or ends a heuristic, and goes back to the root. The search then stops at "offered". */
  suspend(): void {
    this.#kernels.denseSuspend(this.block.at);
  }

  /** At the solved root: drops slack cuts and adds new ones, Gomory's with at most `longest` terms. Returns how many it added. */
  cut(longest: number): number {
    return this.#kernels.denseCut(this.block.at, longest);
  }

  /** At the solved root: drops slack cuts. */
  purgeCuts(): void {
    this.#kernels.densePurgeCuts(this.block.at);
  }

  /** At the root: drops every cut. */
  dropCuts(): void {
    this.#kernels.denseDropCuts(this.block.at);
  }

  /** Leaves the solved root for a search that looks for points and proves nothing. */
  startHeuristic(kind: DenseHeuristic, coreSize: number, best: Point = []): void {
    writeColumns(this.block, FIELD.point, best);
    this.#kernels.denseHeuristic(this.block.at, HEURISTIC[kind], coreSize);
  }

  /** Leaves the root for the main search: where it was parked, or from the root again. */
  resume(afresh: boolean): void {
    this.#kernels.denseResume(this.block.at, afresh);
  }

  /** Makes the main search stop at "offered" before it splits a node whose subtree is likely to take this much work. */
  offerAbove(work: number): void {
    this.#kernels.denseOfferAbove(this.block.at, work);
  }

  #figure(figure: number): number {
    return this.#kernels.denseFigure(this.block.at, figure);
  }

  /** The root's bound, in the kernel's own unit: a measure of progress. */
  rootBound(): number {
    return this.#figure(FIGURE.rootBound);
  }

  /** The most that a point may cost, in the same unit. */
  limit(): number {
    return this.#figure(FIGURE.limit);
  }

  nodes(): number {
    return this.#figure(FIGURE.nodes);
  }

  /** The work so far. */
  work(): number {
    return this.#figure(FIGURE.work);
  }

  /** The work that a subtree takes at the current node's depth. */
  subtreeWork(): number {
    return this.#figure(FIGURE.subtreeWork);
  }

  cutCount(): number {
    return this.#figure(FIGURE.rows) - this.#program.rows.length;
  }

  /** How many columns the current node leaves unfixed. */
  freeColumns(): number {
    return this.#figure(FIGURE.freeColumns);
  }

  release(): void {
    this.#workspace.release();
  }
}
