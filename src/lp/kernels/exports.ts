/** The exports of assembly/lp/index.ts. Each takes first the address of the block that holds its program. */
export interface SimplexKernels {
  simplexOpen(at: number, columns: number, rows: number, entries: number, capacity: number): void;
  simplexScale(at: number): number;
  simplexLoadBasis(at: number): void;
  simplexStoreBasis(at: number): void;
  simplexRestart(at: number, hasNewCosts: boolean, isFresh: boolean): void;
  simplexSolve(at: number, ceiling: number, pivots: number, work: number): number;
  simplexStrongBranch(
    at: number,
    column: number,
    lower: number,
    upper: number,
    ceiling: number,
    pivots: number,
  ): number;
  simplexUndoBranch(at: number): void;
  simplexObjective(at: number): number;
  simplexPivots(at: number): number;
  simplexReadValues(at: number): void;
  simplexReadDuals(at: number): void;
  simplexReadRay(at: number): number;
  simplexReadInverseRow(at: number, column: number): number;
}

/** In the order of LpStatus in assembly/lp/lp.ts. */
export const LP_STATUSES = ["optimal", "infeasible", "unbounded", "too costly", "unfinished", "out of room"] as const;

/** The words at the head of the block: where its used part ends, and the addresses of its arrays. */
export const SIMPLEX_FIELDS = [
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
export const simplexBytes = (columns: number, rows: number, entries: number, capacity: number): number =>
  2 ** 15 + 200 * (columns + rows) + 280 * rows + 24 * entries + 96 * capacity;
